// Package toy is a fourth cloud, for tests. It shows all that a cloud needs, in one folder: request
// fields of its own, a form of policy, vendor's resources, facts and operations.
//
// Its policy is { toy = "allow" or "deny", group, user, on, zone, tier }, in which each test is
// a pattern and may be left out; on tests the bucket. A bucket lies in a zone, and a zone has a tier.
package toy

import (
	"embed"
	"sync"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/engine/schema"
)

const cloudName = "Toy"

//go:embed schemas
var schemaFiles embed.FS

// Cloud reads the toy cloud's policies and resources.
var Cloud = &cloud.Cloud{
	Name:    cloudName,
	Schemas: sync.OnceValue(func() schema.Catalog { return schema.Load(schemaFiles) }),
	FormOf:  formOf,
	Compile: compile,
}

// The request fields of its own.
var (
	zoneField = request.Declare(cloudName, request.Spec{Name: "zone", Help: "the bucket's zone.", Locates: true})
	tierField = request.Declare(cloudName, request.Spec{Name: "tier", Help: "the tier of that zone."})
)

var (
	vars       = cloud.NewSchema(cloudName, "user", "anonymous")
	zone       = vars.Field(zoneField, rule.Var{Domain: cloud.NotEmpty, Examples: []string{"elsewhere"}})
	tier       = vars.Field(tierField, rule.Var{Domain: cloud.NotEmpty, Examples: []string{"other"}})
	callerID   = vars.Field(request.PrincipalID, rule.Var{Domain: cloud.NotEmpty, Examples: []string{"id-0"}})
	callerName = vars.Field(request.PrincipalName, rule.Var{Optional: true, Examples: []string{"someone"}})
	groups     = vars.Groups("groups", rule.Var{Domain: cloud.NotEmpty, Examples: []string{"others"}})

	allows = &rule.Pool{ID: 0, Name: "a policy"}
	denies = &rule.Pool{ID: 1, Name: "a deny", Deny: true}

	catalog = defineOperations()
)

// OnlyListedGroups is the caveat of an answer that would change if a user were in another group too.
const OnlyListedGroups = "The user is taken to be in no other group."

// defineOperations gives the cloud one permission, which a copy needs on both of its buckets.
func defineOperations() *rule.Catalog {
	vars.Lemma(callerName, rule.If(rule.Is(vars.Type, "anonymous"), rule.Lacks(callerName), rule.Present(callerName)))
	vars.Permissions = []string{"access"}
	vars.Pools = []*rule.Pool{allows, denies}
	operation := func(name string, frames ...rule.Frame) *rule.Operation {
		var allowed, denied []*rule.Expr
		for _, frame := range frames {
			allowed = append(allowed, rule.Matched(&rule.Check{Pool: allows, Frame: &frame}))
			denied = append(denied, rule.Matched(&rule.Check{Pool: denies, Frame: &frame}))
		}
		deny := rule.Or(denied...)
		allow := rule.And(rule.And(allowed...), rule.Not(deny))
		return &rule.Operation{Name: name, Class: rule.Read, Target: rule.OnObject, Allow: allow, Deny: deny}
	}
	target := vars.Frame(rule.OnObject)
	copying := operation("CopyObject", target, vars.Source(target))
	copying.Class = rule.Write
	copying.Source = cloud.CopySource
	return vars.Define([]*rule.Operation{operation("GetObject", target), copying})
}

func formOf(n *input.Node) cloud.Form {
	if n.Has("toy") {
		return "policy"
	}
	return ""
}

func compile(r *input.Reader, items []cloud.Item) *rule.Program {
	program := &rule.Program{Catalog: catalog, Bind: bind, Key: func(string) *rule.Var { return nil }}
	var inventory inventory
	for _, item := range items {
		if item.Type != nil {
			inventory.read(r, item)
		} else {
			program.Statements = append(program.Statements, readPolicy(r, item)...)
		}
	}
	program.Tables = inventory.tables()
	program.Lacking = lacking
	return program
}

func readPolicy(r *input.Reader, item cloud.Item) []*rule.Statement {
	if !r.Object(item.Node, "toy", "group", "user", "on", "zone", "tier") {
		return cloud.Anything(item.Node, allows, denies)
	}
	test := func(key string, v *rule.Var) *rule.Expr {
		switch pattern := r.Given(item.Get(key)); {
		case pattern.Pending:
			return rule.PendingPart()
		case pattern.Set:
			return rule.Match(v, glob.Stars(pattern.S)).Noted(rule.Condition, key+" "+pattern.S, v)
		}
		return rule.True
	}
	s := &rule.Statement{Policy: item.Label(), At: item.Node, Pool: allows, Permissions: rule.Every, Gives: "access"}
	s.When = rule.And(
		test("group", groups), test("user", callerName), test("on", vars.Bucket), test("zone", zone), test("tier", tier))
	if r.OneOf(r.Required(item.Get("toy")), "effect", "allow", "deny").S == "deny" {
		s.Pool = denies
	}
	return []*rule.Statement{s}
}

func bind(req *request.Request, env *rule.Env) error {
	if err := vars.BindFields(req, env); err != nil {
		return err
	}
	if req.Principal != request.LeftOut {
		env.Default(vars.Type, rule.Str("user"))
	}
	switch req.Groups.State {
	case request.Given:
		env.Set(groups, rule.Strs(req.Groups.Values))
	case request.Pending:
		env.Set(groups, cloud.Pending)
	case request.LeftOut:
	}
	return nil
}

func lacking(*request.Request, *rule.Operation, []*rule.Check, []*rule.Check) []string {
	return []string{"No policy allows this."}
}
