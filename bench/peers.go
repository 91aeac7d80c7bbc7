package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/cedar-policy/cedar-go"
	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/rego"

	"terraform-provider-policy/bench/workload"
)

// decider answers the query with an index. Each engine gets its policies compiled and its requests built beforehand.
type decider func(i int) (allowed bool)

func cedarDecider(grants []workload.Grant, queries []workload.Query) decider {
	const policy = `permit(principal in Group::%q, action == Action::"GetObject", resource == Bucket::%q)
		when { context.key like %q };`
	var text strings.Builder
	for _, g := range grants {
		fmt.Fprintf(&text, policy, g.Group, g.Bucket, g.Key)
	}
	policies := get(cedar.NewPolicySetFromBytes("policies", []byte(text.String())))

	entities := cedar.EntityMap{}
	var requests []cedar.Request
	for _, q := range queries {
		user := cedar.NewEntityUID("User", cedar.String("member of "+q.Group))
		group := cedar.NewEntityUID("Group", cedar.String(q.Group))
		entities[user] = cedar.Entity{UID: user, Parents: cedar.NewEntityUIDSet(group)}
		requests = append(requests, cedar.Request{
			Principal: user,
			Action:    cedar.NewEntityUID("Action", "GetObject"),
			Resource:  cedar.NewEntityUID("Bucket", cedar.String(q.Bucket)),
			Context:   cedar.NewRecord(cedar.RecordMap{"key": cedar.String(q.Key)}),
		})
	}
	return func(i int) bool {
		decision, _ := cedar.Authorize(policies, entities, requests[i])
		return decision == cedar.Allow
	}
}

// opaDecider uses a prepared query, and rules that OPA can index: equality on the action, the group and the bucket.
func opaDecider(grants []workload.Grant, queries []workload.Query) decider {
	const rule = `allow if { input.action == "GetObject"; input.group == %q; input.bucket == %q; %s(input.key, %q) }`
	var text strings.Builder
	text.WriteString("package bench\ndefault allow := false\n")
	for _, g := range grants {
		fmt.Fprintf(&text, rule+"\n", g.Group, g.Bucket, opaFunction(g.Key), strings.Trim(g.Key, "*"))
	}
	ctx := context.Background()
	query := rego.New(rego.Query("data.bench.allow"), rego.Module("bench.rego", text.String()))
	prepared := get(query.PrepareForEval(ctx))

	var inputs []rego.EvalOption
	for _, q := range queries {
		inputs = append(inputs, rego.EvalParsedInput(ast.NewObject(
			opaItem("action", "GetObject"), opaItem("group", q.Group),
			opaItem("bucket", q.Bucket), opaItem("key", q.Key),
		)))
	}
	return func(i int) bool { return get(prepared.Eval(ctx, inputs[i])).Allowed() }
}

// opaFunction names the quickest of OPA's functions for a pattern.
func opaFunction(pattern string) string {
	switch {
	case !strings.HasPrefix(pattern, "*"):
		return "startswith"
	case !strings.HasSuffix(pattern, "*"):
		return "endswith"
	}
	return "contains"
}

func opaItem(key, value string) [2]*ast.Term {
	return ast.Item(ast.StringTerm(key), ast.StringTerm(value))
}
