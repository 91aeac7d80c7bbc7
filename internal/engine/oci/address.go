package oci

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/oci/syntax"
)

// address is where a compartment lies, as far as that is known. The zero address is the root.
type address struct {
	// levels leads down to the compartment, from a child of the root.
	levels []level
	// floats means that levels starts at an unknown depth instead, with a compartment
	// of which only the OCID is known: the anchor.
	floats bool
	// pending means that the address is unknown until apply, and has no levels.
	pending bool
}

// level is one compartment of an address. A name or an ID that is not known is "".
type level struct {
	name string
	id   string
	// idPending means that its ID comes at apply or, of an anchor, that it may then turn out to be one of the set's.
	idPending bool
}

func floatingAt(id string) address { return address{levels: []level{{id: id}}, floats: true} }

func (a address) isRoot() bool { return !a.pending && len(a.levels) == 0 }

// rooted reports whether the whole path from the root is known.
func (a address) rooted() bool { return !a.pending && !a.floats }

func (a address) anchor() string { return a.levels[0].id }

// last returns the compartment's own level, which is empty for the root.
func (a address) last() level {
	if len(a.levels) == 0 {
		return level{}
	}
	return a.levels[len(a.levels)-1]
}

// names lists the names below the root, or below the anchor.
func (a address) names() []string {
	names := make([]string, 0, 6) // as deep as compartments go
	for _, l := range a.levels {
		if l.name != "" {
			names = append(names, l.name)
		}
	}
	return names
}

func (a address) path() string { return strings.Join(a.names(), ":") }

func (a address) child(l level) address {
	if a.pending {
		return a
	}
	return address{levels: append(slices.Clip(a.levels), l), floats: a.floats}
}

// String names the compartment in a message.
func (a address) String() string {
	switch {
	case a.pending:
		return input.PendingText
	case a.isRoot():
		return "the root"
	case !a.floats:
		return a.path()
	case a.path() == "":
		return a.anchor()
	}
	return a.path() + " below " + a.anchor()
}

// place writes the levels as a place variable holds them; see compartmentVars.
func (a address) place() string {
	var text strings.Builder
	if !a.floats {
		text.WriteString(":")
	}
	for _, l := range a.levels {
		text.WriteString(l.name + "=" + l.id + ":")
	}
	return text.String()
}

// pattern matches the places that agree with the address.
func (a address) pattern() glob.Pattern {
	parts := []glob.Pattern{colon}
	if a.floats {
		parts = []glob.Pattern{glob.Any}
	}
	for _, l := range a.levels {
		id := glob.Segment
		if l.id != "" {
			id = glob.Literal(l.id)
		}
		parts = append(parts, glob.Literal(l.name+"="), id, colon)
	}
	return glob.Concat(parts...)
}

// excludes reports whether the other compartment is surely neither this one nor below it.
func (a address) excludes(other address) bool {
	switch {
	case a.pending || other.pending:
		return false
	case other.floats && (!a.floats || differ(a.anchor(), other.anchor())):
		return false // the other's anchor may lie anywhere
	case a.floats && !other.floats:
		return true // the set holds all the other's ancestors, and the anchor is none of them
	case len(other.levels) < len(a.levels):
		return true
	}
	return !slices.EqualFunc(a.levels, other.levels[:len(a.levels)], func(mine, theirs level) bool {
		return strings.EqualFold(mine.name, theirs.name)
	})
}

// merge returns all that two addresses of one compartment say, unless they contradict each other.
func merge(a, b address) (merged address, agree bool) {
	if len(a.levels) < len(b.levels) {
		return merge(b, a)
	}
	// Both end at the same compartment, and only a floating one may start further down.
	depth := len(a.levels) - len(b.levels)
	if depth > 0 && !b.floats {
		return address{}, false
	}
	merged = address{levels: slices.Clone(a.levels), floats: a.floats && b.floats}
	for i, theirs := range b.levels {
		mine := &merged.levels[depth+i]
		if differ(mine.name, theirs.name) || differ(mine.id, theirs.id) {
			return address{}, false
		}
		mine.name = cmp.Or(mine.name, theirs.name)
		mine.id = cmp.Or(mine.id, theirs.id)
		mine.idPending = mine.id == "" && (mine.idPending || theirs.idPending)
	}
	return merged, true
}

// differ reports whether two names or IDs are both known, and not the same.
func differ(a, b string) bool { return a != "" && b != "" && !strings.EqualFold(a, b) }

var errPath = errors.New(`write names from the root with colons between them, such as "A:B", and "" for the root`)

func isPath(text string) bool {
	hasEmptyName := text != "" && strings.Contains(":"+text+":", "::")
	return !hasEmptyName && !strings.Contains(text, "=") && !syntax.IsOCID(text)
}

func splitPath(path string) []string {
	return slices.DeleteFunc(strings.Split(path, ":"), func(name string) bool { return name == "" })
}
