package oci_test

import (
	"fmt"
	"testing"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
)

// own returns a policy_oci resource with one statement block, whose members replace the usual ones.
func own(t *testing.T, members string) *engine.Set {
	t.Helper()
	const usual = `"subject":"group Team","verb":"read","resource_type":"objects","location":"tenancy"`
	rest := testkit.JSON(t, `{"on_widen":null,"other_policies":null,"statements":null}`)
	return engine.Read(input.Root("policies", rest.With("statement", input.ListOf(overlay(t, usual, members)))))
}

func test(key, operator string, values ...string) string {
	return fmt.Sprintf(`{"key":%q,"operator":%q,"value":%s}`, key, operator, texts(values...))
}

func conditions(operator string, tests ...string) string {
	return fmt.Sprintf(`"rule_operator":%q,"rule_conditions":%s`, operator, list(tests...))
}

func TestStatementBlocks(t *testing.T) {
	const (
		name   = "target.bucket.name"
		noVerb = `"verb":null,"resource_type":null,`
	)
	isB := test(name, "=", "b")
	isC := test(name, "=", "c")
	for members, want := range map[string]string{
		``:                "allow|Allow group Team to read objects in tenancy)",
		`"effect":"deny"`: "explicit_deny|Deny group Team",

		noVerb + `"permissions":["OBJECT_READ","BUCKET_READ"]`: "allow|to {OBJECT_READ, BUCKET_READ} in",
		noVerb + `"permissions":[]`:                            "error|Give either verb and resource_type, or permissions",
		`"permissions":["OBJECT_READ"]`:                        "error|Give either",
		`"verb":null`:                                          "error|Give either",
		`"resource_type":null`:                                 "error|Give either",
		`"verb":null,"permissions":["OBJECT_READ"]`:            "error|Give either",
		`"resource_type":null,"permissions":["OBJECT_READ"]`:   "error|Give either",
		`"subject":"group A to manage buckets"`:                "error|the end of the argument",
		`"colour":"red"`:                                       "error|colour",

		conditions("", isB): "allow|where target.bucket.name = 'b')",

		conditions("", test(name, "=", "a", "b")):  "allow|in ('a', 'b')",
		conditions("", test(name, "!=", "a", "b")): "deny|not in ('a', 'b')",
		conditions("", test(name, "!=", "a")):      "allow|name != 'a'",
		conditions("", test(name, "=", "/b*/")):    "allow|= /b*/",
		conditions("", test(name, "exists")):       "allow",
		conditions("", test(name, "exists", "b")):  "error|exists takes 0 values, not 1",
		conditions("", test(name, "=")):            "error|= takes 1 value, not 0",

		conditions("", test(name, "=", "it's")): "error|no way to write a single quote",

		conditions("", test(name, "=", "a\tb")):                                        "error|control character",
		conditions("", isB, isC):                                                       "error|rule_operator must be",
		conditions("all", isB, isC):                                                    "deny",
		conditions("and", isB, isC):                                                    "deny",
		conditions("any", isB, isC):                                                    "allow",
		conditions("or", isB, isC):                                                     "allow",
		conditions("", `{"operator":"any","conditions":`+list(isB, isC)+`}`):           "allow",
		conditions("", `{"operator":"any","key":"a","conditions":`+list(isB, isC)+`}`): "error|is a group",

		`"effect":"?"`:                       "pending",
		`"subject":"?"`:                      "pending",
		`"location":"?"`:                     "pending",
		`"verb":"?"`:                         "pending",
		`"resource_type":"?"`:                "pending",
		noVerb + `"permissions":"?"`:         "pending",
		noVerb + `"permissions":["?"]`:       "pending",
		`"rule_conditions":["?"]`:            "pending",
		conditions("?", isB, isC):            "pending",
		conditions("", test("?", "=", "b")):  "pending",
		conditions("", test(name, "?", "b")): "pending",
		conditions("", test(name, "=", "?")): "pending",

		`"subject":"?","verb":"inspect"`:             "deny",
		conditions("any", isB, test(name, "=", "?")): "allow",
	} {
		decidesIn(t, own(t, members), usualRequest, query{``, want})
	}
}

func TestFormsOfAPolicy(t *testing.T) {
	statements := `"statements":` + texts(manageAll)
	for policies, want := range map[string]string{
		`"` + manageAll + `"`:                       "allow",
		`{"statements":[["` + manageAll + `"],""]}`: "allow",
		`{"statements":[1]}`:                        "error|Expected a statement as text",
		`"Alow group"`:                              "error|expected \"allow\"",
		`"Let the team read objects"`:               "error|expected \"allow\"",
		`"Three plain words"`:                       "error|Expected a policy",
		`"Allow"`:                                   "error|Expected a policy",

		`{` + statements + `,"compartment":"A","compartment_id":"` + root + `"}`: "error|not both",
		`{` + statements + `,"compartment":"A::B"}`:                              "error|is not a path",

		`{` + statements + `,"compartmentId":"Apps"}`: "error|For a path of names, use compartment",

		`{` + statements + `,"compartment":"?","compartment_id":"` + root + `"}`: "allow",

		`{"id":"p","statements":["` + manageAll + `\n` + manageAll + `"]}`: "allow+|This item holds 2 statements",
		`{"id":"p","statements":[""]}`:                                     "error",
	} {
		decides(t, policies, usualRequest, query{``, want})
	}
}
