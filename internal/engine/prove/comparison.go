package prove

import (
	"strings"

	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/printable"
)

// The relations of the policies after a change to those before it.
const (
	Equal        = "equal"
	Narrower     = "narrower"
	Wider        = "wider"
	Incomparable = "incomparable"
)

// Relations lists what one policy set can be to another.
var Relations = []string{Equal, Narrower, Wider, Incomparable}

// MaxExamples bounds the requests that a comparison shows in each direction.
const MaxExamples = 5

// Comparison is what a change of policies does to access.
type Comparison struct {
	Gained, Lost Change
	decide.Reservations
	// CaveatsPending means that the caveats may change at apply.
	CaveatsPending bool
}

// Change is the requests that one policy set lets through further than another does.
type Change struct {
	Examples []Example
	// Pending means that there may be such requests, or other ones, at apply.
	Pending bool
}

// Example is a request on which two policy sets differ.
type Example struct {
	*request.Request
	before, after level
}

// Relation is said of the policies after the change. known is false if it comes at apply.
func (c *Comparison) Relation() (relation string, known bool) {
	known = c.Gained.isSettled() && c.Lost.isSettled()
	switch {
	case c.Gained.exists() && c.Lost.exists():
		return Incomparable, known
	case c.Gained.exists():
		return Wider, known
	case c.Lost.exists():
		return Narrower, known
	}
	return Equal, known
}

func (c Change) exists() bool { return len(c.Examples) > 0 }

// isSettled reports whether it is known if there is such a change. An example stays one at apply.
func (c Change) isSettled() bool { return c.exists() || !c.Pending }

// Reason describes the change, a line for each example.
func (c *Comparison) Reason() string {
	if !c.Gained.exists() && !c.Lost.exists() {
		return "Both allow exactly the same requests."
	}
	return strings.TrimSpace(c.Gained.String() + "\n" + c.Lost.String())
}

func (c Change) String() string {
	var lines []string
	for _, e := range c.Examples {
		lines = append(lines, "It "+e.verb()+" "+printable.Line(e.String()))
	}
	return strings.Join(lines, "\n")
}

// verb says what the change does to the request.
func (e Example) verb() string {
	switch {
	case e.after == allowed:
		return "now also allows"
	case e.after == undetermined && e.before == denied:
		return "may now allow"
	case e.after == undetermined:
		return "may no longer allow"
	case e.before == undetermined:
		return "now certainly denies"
	}
	return "no longer allows"
}
