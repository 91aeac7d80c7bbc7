package provider_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/table"
	"terraform-provider-policy/internal/testkit/terraform"
)

// outcome is what a plan does with a check that expects something.
type outcome string

const (
	passes  outcome = "passes"
	warns   outcome = "passes with a caveat"
	missed  outcome = "misses"
	refused outcome = "is refused"
)

// Each decision and claim among the faults is asked as a data source and as a block. The plan must do what the
// case's own want says: in particular, a pass that rests on a caveat must warn.
func TestFaultCasesAsDataSourcesAndBlocks(t *testing.T) {
	file := testkit.Path("testdata", "faults", "cases.json")
	// Validation does not know a variable, so one case's error does not keep the others from being planned.
	config := "variable \"file\" { type = string }\nlocals { cases = jsondecode(file(var.file)) }\n"
	wanted := map[string][]outcome{}
	for i, c := range table.Load(t, file) {
		q, ok := askedIn(c, i)
		if !ok {
			continue
		}
		name := c.Member("name").Text
		config += fmt.Sprintf("data %q %q {\n%s\n%s\n}\n", q.dataSource, name, q.policies, q.body)
		config += fmt.Sprintf("resource \"policy_check\" %q {\n%s\n%s {\n%s\n}\n}\n", name, q.policies, q.block, q.body)
		wanted["data."+q.dataSource+"."+name] = q.outcomes
		wanted["policy_check."+name] = q.outcomes
	}
	f := withConfig(t, config)
	f.Write("terraform.tfvars", fmt.Sprintf("file = %q", file))
	plan := f.Events("plan -json")
	if general := plan.Of(""); len(general) > 0 {
		t.Fatalf("the configuration is not valid: %v", general)
	}
	for address, outcomes := range wanted {
		if got := outcomeOf(plan.Of(address)); !slices.Contains(outcomes, got) {
			t.Errorf("%s %s; want one of %q\n%v", address, got, outcomes, plan.Of(address))
		}
	}
}

// asked is a case as the parts of a configuration, with the outcomes that are right.
type asked struct {
	dataSource, block string
	policies, body    string
	outcomes          []outcome
}

// askedIn returns the i-th case, and reports whether it wants a certain decision or proof.
func askedIn(c input.Value, i int) (asked, bool) {
	wants := testkit.Texts(c.Member("want"))
	if len(wants) == 0 || strings.HasPrefix(wants[0], "finds:") {
		return asked{}, false
	}
	arguments := fmt.Sprintf("local.cases[%d].args", i)
	q := asked{policies: "policies = " + arguments + "[0]"}
	switch c.Member("function").Text {
	case "decide":
		q.dataSource = "policy_decision"
		q.block = "assert"
	case "prove":
		q.dataSource = "policy_proof"
		q.block = "prove"
	default:
		return asked{}, false
	}
	question := c.Member("args").Items[1]
	q.body = bodyOf(question, arguments+"[1]")
	expect := question.Member("expect").Text
	if expect == "" {
		expect = expectationFor(wants)
		q.body += fmt.Sprintf("expect = %q\n", expect)
	}
	for _, want := range wants {
		q.outcomes = append(q.outcomes, outcomesOf(want, expect)...)
	}
	return q, true
}

// expectationFor returns an expectation that one of the right decisions meets, if any can.
func expectationFor(wants []string) string {
	if slices.Contains(wants, "allow") || slices.Contains(wants, "allow+caveat") {
		return "allow"
	}
	return "deny"
}

// bodyOf writes a question as the body of a block, whose arguments refer to the question's members.
func bodyOf(question input.Value, reference string) string {
	var body strings.Builder
	for i, key := range question.Keys {
		member := reference + "." + key
		switch key {
		case "principal":
			fmt.Fprintf(&body, "principal {\n%s}\n", bodyOf(question.Items[i], member))
		case "except":
			for j, exception := range question.Items[i].Items {
				fmt.Fprintf(&body, "except {\n%s}\n", bodyOf(exception, fmt.Sprintf("%s[%d]", member, j)))
			}
		default:
			fmt.Fprintf(&body, "%s = %s\n", key, member)
		}
	}
	return body.String()
}

// outcomesOf lists what a word of want allows, for a check with an expectation.
func outcomesOf(want, expect string) []outcome {
	result, needsCaveat := strings.CutSuffix(want, "+caveat")
	isMet := result == "holds" || strings.HasSuffix(result, expect)
	switch {
	case result == "error":
		return []outcome{refused}
	case !isMet:
		return []outcome{missed}
	case needsCaveat:
		return []outcome{warns}
	default:
		return []outcome{passes, warns}
	}
}

// outcomeOf reads a check's diagnostics. Lint's findings on the policies have no bearing on it.
func outcomeOf(diagnostics []terraform.Diagnostic) outcome {
	says := func(text string) bool {
		return slices.ContainsFunc(diagnostics, func(d terraform.Diagnostic) bool {
			return strings.Contains(d.Detail, text)
		})
	}
	switch {
	case says("but the decision is"), says("Counterexample"):
		return missed
	case says("The check passes, but with a caveat"):
		return warns
	case slices.ContainsFunc(diagnostics, isError):
		return refused
	default:
		return passes
	}
}
