package input

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/finding"
)

// Reader takes typed values out of nodes, and collects what is wrong with them.
type Reader struct {
	Findings finding.List
	// PendingCount counts the pending values that were needed.
	PendingCount int
	// PendingNodes lists them, with repeats.
	PendingNodes []*Node
	counts       [finding.Unreadable + 1]int
	deferred     []func()
}

// Report adds a finding at a node.
func (r *Reader) Report(code *finding.Code, at *Node, format string, args ...any) {
	r.counts[code.Level]++
	if r.counts[code.Level] > MaxFindings+1 {
		return
	}
	f := finding.Finding{Code: code, Message: fmt.Sprintf(format, args...), Location: at.Location(), Path: at.Path()}
	if r.counts[code.Level] > MaxFindings {
		f.Message += fmt.Sprintf(" Findings of this severity stop here, after %d.", MaxFindings)
	}
	r.Findings = append(r.Findings, f)
}

// Defer puts off a check that no answer depends on until Complete.
func (r *Reader) Defer(check func()) { r.deferred = append(r.deferred, check) }

// Complete runs the checks that were put off.
func (r *Reader) Complete() {
	for _, check := range r.deferred {
		check()
	}
	r.deferred = nil
}

// Failures counts the findings that make the input unreadable.
func (r *Reader) Failures() int { return r.counts[finding.Unreadable] }

// Err returns the findings that make the input unreadable, if there are any.
func (r *Reader) Err() error {
	if r.Failures() == 0 {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(r.Findings), func(f finding.Finding) bool {
		return f.Code.Level != finding.Unreadable
	})
}

// Pending reports whether the node is pending, and notes that it was needed.
func (r *Reader) Pending(n *Node) bool {
	if n.Kind == Pending {
		r.PendingCount++
		r.PendingNodes = append(r.PendingNodes, n)
	}
	return n.Kind == Pending
}

// Raw reads a string as it is. Numbers and Booleans count as their spelling.
func (r *Reader) Raw(n *Node) Text {
	switch {
	case n.Kind == Null:
		return Text{At: n}
	case r.Pending(n):
		return Text{Set: true, Pending: true, Prefix: n.Prefix, At: n}
	case !n.Scalar():
		r.Report(finding.InvalidValue, n, "Expected a string, found %s.", n.Kind)
	case len(n.Text) > MaxValue:
		r.Report(finding.TooLarge, n, "This value has %d bytes; the limit is %d.", len(n.Text), MaxValue)
	default:
		return Text{S: n.Text, Set: true, At: n}
	}
	// Pending keeps later checks from reporting the same value again.
	return Text{Set: true, Pending: true, At: n}
}

// Text reads a string of a policy, and reports what editors and templates leave in one.
func (r *Reader) Text(n *Node) Text {
	t := r.Raw(n)
	if t.Known() && !r.Inspect(t.S, n) {
		return Text{Set: true, Pending: true, At: n}
	}
	return t
}

// Given is Text for a vendor's resource, where "" means unset.
func (r *Reader) Given(n *Node) Text {
	if n.Empty() {
		return Text{At: n}
	}
	return r.Text(n)
}

// Required reads a string that must be there.
func (r *Reader) Required(n *Node) Text {
	if n.Kind == Null {
		r.Missing(n)
		return Text{Set: true, Pending: true, At: n}
	}
	return r.Text(n)
}

// Missing reports that a node is null or empty.
func (r *Reader) Missing(n *Node) {
	if n.Key == "" {
		r.Report(finding.InvalidValue, n, "Expected a value, found null. Remove it, for instance with compact().")
		return
	}
	r.Report(finding.InvalidValue, n, "%s is required and must not be empty.", n.Key)
}

// List returns the items of a list. Any other value counts as a list of itself,
// so a pending list has one pending item.
func (r *Reader) List(n *Node) []*Node {
	switch n.Kind {
	case List:
		return n.Children()
	case Null:
		return nil
	default:
		return []*Node{n}
	}
}

// Texts reads a list of strings, or one string.
func (r *Reader) Texts(n *Node) []Text {
	items := r.List(n)
	texts := make([]Text, len(items))
	for i, item := range items {
		texts[i] = r.Required(item)
	}
	return texts
}

// Flag reads a Boolean, quoted or not, as "true" or "false".
func (r *Reader) Flag(n *Node) Text { return r.OneOf(r.Raw(n), "Boolean", "true", "false") }

// OneOf checks a text against choices, whatever its case, and returns the choice.
func (r *Reader) OneOf(t Text, what string, choices ...string) Text {
	if !t.Known() {
		return t
	}
	for _, choice := range choices {
		if strings.EqualFold(strings.TrimSpace(t.S), choice) {
			t.S = choice
			return t
		}
	}
	r.UnknownName(t, what, choices)
	return Text{Set: true, Pending: true, At: t.At}
}

// UnknownName reports a name that is not among the known ones.
func (r *Reader) UnknownName(t Text, what string, known []string) {
	r.Report(finding.UnknownName, t.At, "Unknown %s %q.%s", what, t.S, Hint(t.S, known))
}

// Object checks that a node is an object with only the given keys, each once.
// It reports whether the node's members can be read.
func (r *Reader) Object(n *Node, keys ...string) bool {
	if r.Pending(n) {
		return false
	}
	if n.Kind != Object {
		r.Report(finding.InvalidValue, n, "Expected an object, found %s.", n.Kind)
		return false
	}
	if r.Crowded(n) {
		return false
	}
	ok := true
	for i, key := range n.Keys {
		member := Node{Value: &n.Items[i], Parent: n, Key: key}
		switch {
		case !slices.Contains(keys, key):
			r.UnknownName(Text{S: key, At: new(member)}, "field", keys)
			ok = false
		case n.find(key) != i:
			r.Report(finding.InvalidValue, new(member), "The field %q is given twice; keep one.", key)
			ok = false
		}
	}
	return ok
}

// Crowded reports an object with more members than the limit.
func (r *Reader) Crowded(n *Node) bool {
	if len(n.Keys) > MaxMembers {
		r.Report(finding.TooLarge, n, "This has %d keys; the limit is %d.", len(n.Keys), MaxMembers)
	}
	return len(n.Keys) > MaxMembers
}

// Resource is Object for a vendor's resource. It also lets through unset
// attributes, which a later version of that provider may have added.
func (r *Reader) Resource(n *Node, keys ...string) bool {
	keys = slices.Clip(keys)
	for i, key := range n.Keys[:min(len(n.Keys), MaxMembers)] {
		if member := (Node{Value: &n.Items[i]}); member.Empty() && !slices.Contains(keys, key) {
			keys = append(keys, key)
		}
	}
	return r.Object(n, keys...)
}
