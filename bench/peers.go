package main

import (
	"context"
	"fmt"
	"strings"

	"github.com/cedar-policy/cedar-go"
	"github.com/open-policy-agent/opa/v1/ast"
	"github.com/open-policy-agent/opa/v1/rego"
)

// decider answers the query with that index. Like ours, each peer gets its
// policies compiled and its requests built beforehand.
type decider func(i int) bool

func cedarDecider(n int, queries []query) decider {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, `permit(principal in Group::%q, action == Action::"GetObject", resource == Bucket::%q) when { context.key like "%s*" };`+"\n", group(i), bucket(i), prefix(i))
	}
	policies := get(cedar.NewPolicySetFromBytes("policies", []byte(text.String())))
	entities := cedar.EntityMap{}
	var requests []cedar.Request
	for _, q := range queries {
		user := cedar.NewEntityUID("User", cedar.String("member of "+q.group))
		entities[user] = cedar.Entity{UID: user, Parents: cedar.NewEntityUIDSet(cedar.NewEntityUID("Group", cedar.String(q.group)))}
		requests = append(requests, cedar.Request{
			Principal: user, Action: cedar.NewEntityUID("Action", "GetObject"), Resource: cedar.NewEntityUID("Bucket", cedar.String(q.bucket)),
			Context: cedar.NewRecord(cedar.RecordMap{"key": cedar.String(q.key)}),
		})
	}
	return func(i int) bool {
		decision, _ := cedar.Authorize(policies, entities, requests[i])
		return decision == cedar.Allow
	}
}

// opaDecider uses rules that OPA can index: equality on the action, the group and the bucket.
func opaDecider(n int, queries []query) decider {
	var text strings.Builder
	text.WriteString("package bench\ndefault allow := false\n")
	for i := range n {
		fmt.Fprintf(&text, "allow if { input.action == \"GetObject\"; input.group == %q; input.bucket == %q; startswith(input.key, %q) }\n", group(i), bucket(i), prefix(i))
	}
	ctx := context.Background()
	prepared := get(rego.New(rego.Query("data.bench.allow"), rego.Module("bench.rego", text.String())).PrepareForEval(ctx))
	var inputs []rego.EvalOption
	for _, q := range queries {
		item := func(key, value string) [2]*ast.Term { return ast.Item(ast.StringTerm(key), ast.StringTerm(value)) }
		inputs = append(inputs, rego.EvalParsedInput(ast.NewObject(item("action", "GetObject"), item("group", q.group), item("bucket", q.bucket), item("key", q.key))))
	}
	return func(i int) bool { return get(prepared.Eval(ctx, inputs[i])).Allowed() }
}
