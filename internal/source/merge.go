package source

import (
	"cmp"
	"encoding/json"
	"fmt"
	"reflect"
	"strings"

	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/source/expr"
	"terraform-provider-policy/internal/source/funcs"
)

// merger fills the unknown parts of what Terraform knows from what the source has written, and checks that the
// two agree in the rest. Its results are made of tuples and objects.
type merger struct {
	// unsetIsNull gives null for an optional and computed argument that is not set, as the engine wants it.
	// An expression that refers to one gets the provider's value instead.
	unsetIsNull bool
	// disagreement is a clause that describes the first difference, or "".
	disagreement string
}

func (m *merger) disagree(format string, args ...any) {
	if m.disagreement == "" {
		m.disagreement = fmt.Sprintf(format, args...)
	}
}

func (m *merger) merge(known, written cty.Value, f *field) cty.Value {
	own := merger{unsetIsNull: m.unsetIsNull}
	merged := own.choose(known, written, f)
	switch {
	case own.disagreement == "":
	case mayKeepOld(known, f):
		merged = explained(known, expr.Gap{Reason: "the provider keeps a part of its old value"})
	default:
		m.disagreement = cmp.Or(m.disagreement, own.disagreement)
	}
	if known.HasMark(Sensitive) || written.HasMark(Sensitive) {
		return merged.Mark(Sensitive)
	}
	return merged
}

// mayKeepOld reports whether a plan may hold the state's value in place of the source's. The plugin SDK does so where
// a vendor hides a difference, and for computed blocks whose number is unknown.
func mayKeepOld(known cty.Value, f *field) bool {
	return f.respelt || f.computed && f.isBlock() && known.IsWhollyKnown()
}

func (m *merger) choose(known, written cty.Value, f *field) cty.Value {
	switch {
	case f.credential:
		return credentialFor(m.unsetIsNull)
	case f.computed && (!f.optional || isEmpty(written)):
		return m.providersOwn(known, f)
	case expr.Unwrap(written) != nil:
		return known
	case !written.IsKnown():
		return stillPending(known, written)
	case written.IsNull():
		return m.omitted(known, f)
	case written.Type().IsPrimitiveType():
		return m.primitive(known, f.conform(written), f)
	case known.IsNull():
		if !isZero(written) {
			m.disagree("the plan has no value, but the source gives one")
		}
		return known
	case f == unlisted && known.Type().IsObjectType() && written.Type().IsTupleType() && len(itemsOf(written)) == 1:
		return m.merge(known, itemsOf(written)[0], f) // a block that may stand only once
	case known.IsKnown() && (!isCollection(known) || funcs.IsMapping(known.Type()) != funcs.IsMapping(written.Type())):
		m.disagree("the source gives another kind of value")
		return known
	case funcs.IsMapping(written.Type()):
		return m.members(known, written, f)
	}
	return m.items(known, written, f)
}

// credentialFor returns what stands for a credential: null for the engine, and a pending value for an expression.
func credentialFor(engine bool) cty.Value {
	if engine {
		return null
	}
	return expr.Pending(expr.Gap{Reason: "it holds a credential, which is never read"})
}

// providersOwn merges a value that the source leaves to the provider.
func (m *merger) providersOwn(known cty.Value, f *field) cty.Value {
	switch {
	case m.unsetIsNull && f.optional:
		return unset(f)
	case m.unsetIsNull && f != unlisted:
		return known
	}
	return explained(known, expr.Gap{Reason: "a part of a nested block is computed at apply"})
}

// unset returns the value that Terraform gives to what is not written.
func unset(f *field) cty.Value {
	if f.isBlock() && f.item != nil {
		return cty.EmptyTupleVal
	}
	return null
}

// stillPending merges a value that could not be evaluated.
func stillPending(known, written cty.Value) cty.Value {
	if !known.IsKnown() && len(expr.Prefix(written)) > len(expr.Prefix(known)) {
		return written
	}
	return expr.Inherit(known, written.Marks())
}

// omitted merges a value that the source does not set, or sets to null.
func (m *merger) omitted(known cty.Value, f *field) cty.Value {
	hasDefault := f.fallback != cty.NilVal
	switch {
	case hasDefault && (!known.IsKnown() || known.IsNull()):
		return f.fallback
	case !known.IsKnown() && f.hiddenDefault:
		return explained(known, expr.Gap{Reason: "a default comes from the provider's environment"})
	case !known.IsKnown():
		return unset(f)
	case !hasDefault && !f.hiddenDefault && !f.respelt && !isZero(known):
		m.disagree("the plan has a value, but the source gives none")
	}
	return known
}

func (m *merger) primitive(known, written cty.Value, f *field) cty.Value {
	mayDiffer := f.rewritten || f.respelt || expr.Shuffled(written)
	if known.IsKnown() {
		bothZero := isZero(known) && isZero(written)
		if !mayDiffer && !bothZero && !samePrimitive(known, written) {
			m.disagree("the plan has %s, but the source gives %s", shown(known, written), shown(written, known))
		}
		return known
	}
	if prefix := expr.Prefix(known); !mayDiffer && !strings.HasPrefix(textOf(written), prefix) {
		start := shown(cty.StringVal(prefix).WithSameMarks(known), written)
		m.disagree("the plan's value starts with %s, but the source gives %s", start, shown(written, known))
	}
	if f.rewritten && !m.unsetIsNull {
		return explained(known, expr.Gap{Reason: "the provider stores an argument in another form"})
	}
	return written
}

// samePrimitive compares as Terraform's conversions and the vendors' comparisons of JSON documents do.
func samePrimitive(known, written cty.Value) bool {
	if known.IsNull() || !known.Type().IsPrimitiveType() {
		return false
	}
	a := textOf(known)
	b := textOf(written)
	if a == b {
		return true
	}
	var first, second any
	return json.Unmarshal([]byte(a), &first) == nil && json.Unmarshal([]byte(b), &second) == nil &&
		reflect.DeepEqual(first, second)
}

// maxShown is how many characters of a value a message shows.
const maxShown = 200

// shown writes a value for a message, unless it or its counterpart is sensitive.
func shown(value, counterpart cty.Value) string {
	text := []rune(textOf(value))
	switch {
	case value.HasMark(Sensitive) || counterpart.HasMark(Sensitive):
		return "(sensitive value)"
	case value.IsNull():
		return "null"
	case !value.Type().IsPrimitiveType():
		return "a collection"
	case len(text) > maxShown:
		return "a long text"
	}
	return quote(string(text))
}

func (m *merger) members(known, written cty.Value, f *field) cty.Value {
	knownMembers := membersOf(known)
	writtenMembers := membersOf(written)
	names := map[string]bool{}
	for name := range writtenMembers {
		names[name] = true
	}
	for name := range knownMembers {
		names[name] = true
	}
	for name := range f.members {
		names[name] = names[name] || !known.IsKnown()
	}
	merged := map[string]cty.Value{}
	for _, name := range sortedKeys(names) {
		if !names[name] {
			continue // the plan's provider does not have this attribute
		}
		knownMember, inPlan := knownMembers[name]
		writtenMember, inSource := writtenMembers[name]
		switch {
		case inPlan && !inSource && f.members != nil && f.members[name] == nil:
			merged[name] = knownMember // a newer provider has added it
			continue
		case inPlan && !inSource && f == unlisted && !knownMember.IsKnown():
			merged[name] = m.providersOwn(knownMember, f)
			continue
		case !known.IsKnown():
			knownMember = cty.DynamicVal
		case !inPlan:
			knownMember = null
		}
		if !inSource {
			writtenMember = null
		}
		merged[name] = m.merge(knownMember, writtenMember, f.child(name))
		if merged[name].IsNull() && (f.valueType.IsMapType() || known.IsKnown()) && !inPlan {
			delete(merged, name) // the plugin SDK drops a map's nulls
		}
	}
	return cty.ObjectVal(merged)
}

// membersOf returns the members of a map or an object with their marks, and none for a value that is not known.
func membersOf(value cty.Value) map[string]cty.Value {
	members := map[string]cty.Value{}
	if isCollection(value) {
		for _, element := range expr.Elements(value) {
			members[textOf(element.Key)] = element.Value
		}
	}
	return members
}
