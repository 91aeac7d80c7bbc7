package oci_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/ask"
	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/table"
)

// The tables of this package write values as JSON, in which "?" is unknown until apply.
//
// What they want of a result is its outcome, and then texts that it must hold, all between bars:
// "deny|lacks OBJECT_READ|!Nearest miss". A text after ! must not be in it. The outcome is a
// decision, holds or fails, a relation, the codes of the findings, pending or error. "deny" is an
// implicit deny. A decision that has a caveat ends in +, and one that is undetermined is followed by
// its missing context.

// query is a request or a claim, as members that replace those of the usual one, and what is wanted of it.
type query struct{ members, want string }

const (
	usualRequest = `"action":"GetObject","bucket":"b","key":"k","compartment":"Apps","principal":{"groups":["Team"]}`
	// A stack says where its bucket lies.
	stackRequest = `"action":"GetObject","bucket":"reports","key":"k","principal":{"groups":["Dev"]}`
)

// overlay returns an object with some members replaced, or removed where they are null.
func overlay(t *testing.T, usual, members string) input.Value {
	t.Helper()
	all := testkit.JSON(t, testkit.Object(usual, members))
	object := input.Value{Kind: input.Object}
	for i, key := range all.Keys {
		if !slices.Contains(all.Keys[i+1:], key) {
			object = object.With(key, all.Items[i])
		}
	}
	return object
}

func decides(t *testing.T, policies, usual string, queries ...query) {
	t.Helper()
	decidesIn(t, engine.Read(input.Root("policies", testkit.JSON(t, policies))), usual, queries...)
}

func decidesIn(t *testing.T, set *engine.Set, usual string, queries ...query) {
	t.Helper()
	for _, q := range queries {
		result, err := ask.Decide(set, input.Root("request", overlay(t, usual, q.members)))
		check(t, set.Root().JSON()+"\n"+q.members, decisionOf(result.Value), result.Value, err, q.want)
	}
}

// decision returns only the decision on a request.
func decision(t *testing.T, policies, request string) string {
	t.Helper()
	result, err := table.Call("decide", testkit.JSON(t, policies), overlay(t, request, ""))
	if err != nil {
		t.Fatal(err)
	}
	return result.Member("decision").Text
}

func decisionOf(result input.Value) string {
	if result.Member("decision").Text == "" {
		return "pending"
	}
	outcome := strings.TrimPrefix(result.Member("decision").Text, "implicit_")
	if outcome == "undetermined" {
		return strings.Join(append([]string{outcome}, testkit.Texts(result.Member("missing_context"))...), " ")
	}
	if len(result.Member("caveats").Items) > 0 {
		return outcome + "+"
	}
	return outcome
}

func proves(t *testing.T, policies string, queries ...query) {
	t.Helper()
	outcomes := map[string]string{"true": "holds", "false": "fails", "": "pending"}
	for _, q := range queries {
		claim := overlay(t, `"expect":"deny","actions":["GetObject"]`, q.members)
		result, err := table.Call("prove", testkit.JSON(t, policies), claim)
		check(t, policies+"\n"+q.members, outcomes[result.Member("holds").Text], result, err, q.want)
	}
}

func compares(t *testing.T, before, after, want string) {
	t.Helper()
	result, err := table.Call("compare", testkit.JSON(t, before), testkit.JSON(t, after))
	check(t, before+"\n"+after, result.Member("relation").Text, result, err, want)
}

func lints(t *testing.T, policies, want string) {
	t.Helper()
	findings, _ := table.Read(testkit.JSON(t, policies))
	var codes, messages []string
	for _, f := range findings {
		codes = append(codes, f.Code)
		messages = append(messages, f.Location+": "+f.Message)
	}
	check(t, policies, strings.Join(codes, " "), input.Strs(messages...), nil, want)
}

func check(t *testing.T, question, outcome string, result input.Value, err error, want string) {
	t.Helper()
	said := allText(result)
	if err != nil {
		outcome = "error"
		said = err.Error()
	}
	parts := strings.Split(want, "|")
	ok := outcome == parts[0]
	for _, part := range parts[1:] {
		text, unwanted := strings.CutPrefix(part, "!")
		ok = ok && strings.Contains(said, text) != unwanted
	}
	if !ok {
		t.Errorf("%s\nwant %s\n got %s: %s", question, want, outcome, said)
	}
}

func allText(v input.Value) string {
	text := v.Text
	for _, item := range v.Items {
		if more := allText(item); more != "" {
			text += more + "\n"
		}
	}
	return text
}

// texts writes statements as a list.
func texts(statements ...string) string { return input.Strs(statements...).JSON() }

// attached writes a policy in a compartment, which is given by its path or its OCID.
func attached(compartment string, statements ...string) string {
	key := "compartment"
	if strings.HasPrefix(compartment, "ocid1.") {
		key = "compartment_id"
	}
	return fmt.Sprintf(`{%q:%q,"statements":%s}`, key, compartment, texts(statements...))
}

func list(values ...string) string { return "[" + strings.Join(values, ",") + "]" }
