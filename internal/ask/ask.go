// Package ask puts questions that users have written to the engine, and returns the results as users see them.
//
// Decide takes the tree { action = "GetObject", key = "a", expect = "deny" }, reads a typed request from it, and
// asks an engine.Set. It turns the typed result into the tree { decision, allowed, reason, ... }, in which a part
// that may change at apply is pending, and says how the result stands to the expectation.
//
// Every form of a question goes through here: functions, data sources, blocks, the command and the tests. So they
// all read the same fields and give the same answer. Nothing here imports Terraform.
package ask

import (
	"errors"
	"strings"

	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/printable"
)

// Answer is the result of a question, and how it stands to what was expected. All of its texts are safe to show.
type Answer struct {
	// Value is the result, with pending parts where they come at apply.
	Value input.Value
	// Miss explains an expectation that is not met, and is "" otherwise.
	Miss string
	// Pending means that it is not yet known whether the expectation is met.
	Pending bool
	// Reason and Caveats are those of the result, as far as they are known.
	Reason  string
	Caveats []string
	// Warnings holds the caveats that a met expectation rests on, and that the user should be told of.
	Warnings []decide.Warning
}

var (
	pending       = input.Value{Kind: input.Pending}
	pendingAnswer = Answer{Value: pending, Pending: true}
)

// unless returns a value, or a pending one if it may change at apply.
func unless(isPending bool, v input.Value) input.Value {
	if isPending {
		return pending
	}
	return v
}

// member is a key of a result, with its value.
type member struct {
	key   string
	value input.Value
}

func object(members ...member) input.Value {
	v := input.Value{Kind: input.Object, Keys: make([]string, len(members)), Items: make([]input.Value, len(members))}
	for i, m := range members {
		v.Keys[i] = m.key
		v.Items[i] = m.value
	}
	return v
}

// explained returns an answer that has only its reason and its caveats.
func explained(reason string, caveats []string) Answer {
	return Answer{Reason: printable.Text(reason), Caveats: printable.Lines(caveats)}
}

// grounds is the reason, with each caveat that it does not already give.
func (a Answer) grounds() string {
	text := a.Reason
	for _, caveat := range a.Caveats {
		if !strings.Contains(a.Reason, caveat) {
			text += "\nCaveat: " + caveat
		}
	}
	return text
}

func escapeWarnings(warnings []decide.Warning) []decide.Warning {
	var escaped []decide.Warning
	for _, w := range warnings {
		escaped = append(escaped, decide.Warning{Code: w.Code, Text: printable.Line(w.Text)})
	}
	return escaped
}

// located gives an error the place of the question that caused it, unless it has a place.
func located(at *input.Node, err error) error {
	if _, placed := errors.AsType[finding.List](err); placed {
		return err
	}
	r := &input.Reader{}
	r.Report(finding.InvalidValue, at, "%s", input.Sentence(err))
	return r.Err()
}
