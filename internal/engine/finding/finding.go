// Package finding holds what lint reports, and the list of its codes.
package finding

import "strings"

// Level says how bad a finding is.
type Level uint8

const (
	// Warning means that the policy applies, but probably not as meant.
	Warning Level = iota
	// Refused means that the cloud would refuse the policy, though its meaning is plain.
	Refused
	// Unreadable means that no question about the policy can be answered.
	Unreadable
)

// Severity is the level as users see it.
func (l Level) Severity() string {
	if l == Warning {
		return "warning"
	}
	return "error"
}

// Step leads to a member of an object by Key, or else of a list by Index.
type Step struct {
	Key   string
	Index int
}

// Finding is one thing wrong with the input.
type Finding struct {
	Code     *Code
	Message  string
	Location string
	// Path leads from the root of the input to the value at fault, and stops at
	// a string that was parsed.
	Path []Step
}

func (f Finding) Error() string {
	if f.Location == "" {
		return f.Message
	}
	return f.Location + ": " + f.Message
}

// List is several findings, as one error.
type List []Finding

func (l List) Error() string {
	const shown = 5
	var lines []string
	for _, f := range l[:min(len(l), shown)] {
		lines = append(lines, f.Error())
	}
	if len(l) > shown {
		lines = append(lines, "There are more; provider::policy::lint lists them.")
	}
	return strings.Join(lines, "\n")
}
