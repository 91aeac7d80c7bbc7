package expr

import (
	"maps"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/source/funcs"
)

// bytesPerStep is how much text counts as one step of work.
const bytesPerStep = 64

// findings is what one walk over some values finds in them.
type findings struct {
	size int
	// widest is the length of the longest tuple or object, each of whose members has a type of its own.
	widest int
	marks  cty.ValueMarks
	// pending is set if any part is unknown, and traced if any is a Lazy that stays one.
	pending, traced bool
	// invented is the reference of a made-up value in them, or "".
	invented string
	// mayEqual is set if a made-up value in them may turn out equal to some other value. mayCoincide tells which.
	mayEqual bool
	// looseOrder is set if invented characters decide the order of a set in them, and inventedKeys if they may
	// decide that of a map.
	looseOrder, inventedKeys bool
}

func (s Scope) survey(values ...cty.Value) findings {
	found := findings{marks: cty.ValueMarks{}}
	for _, value := range values {
		s.surveyInto(&found, value)
	}
	s.steps -= found.size
	return found
}

func (s Scope) surveyInto(found *findings, value cty.Value) {
	found.size++
	bare, marks := value.Unmark()
	maps.Copy(found.marks, marks)
	switch {
	case found.size > MaxSize, bare.IsNull():
	case !bare.IsKnown():
		found.pending = true
	case bare.Type().IsCapsuleType():
		found.traced = true
	case bare.Type().IsPrimitiveType():
		s.surveyPrimitive(found, bare)
	default:
		if bare.Type().IsSetType() && s.hasLooseOrder(bare) {
			found.looseOrder = true
		}
		if bare.Type().IsTupleType() || bare.Type().IsObjectType() {
			found.widest = max(found.widest, bare.LengthInt())
		}
		hasKeys := funcs.IsMapping(bare.Type())
		for key, member := range bare.Elements() {
			if hasKeys && s.MadeUp.Holds(key.AsString()) {
				s.surveyPrimitive(found, key)
				found.inventedKeys = found.inventedKeys || bare.LengthInt() > 1
			}
			s.surveyInto(found, member)
		}
	}
}

func (s Scope) surveyPrimitive(found *findings, value cty.Value) {
	if value.Type() == cty.String {
		found.size += len(value.AsString()) / bytesPerStep
	}
	if isHuge(value) {
		found.size = MaxSize + 1
		return
	}
	if reference := s.invented(value); reference != "" {
		found.invented = reference
		found.mayEqual = found.mayEqual || value.Type() == cty.Number || s.MadeUp.MayEqual(value.AsString())
	}
}

// mayCoincide reports whether two of the strings and numbers in some values, which differ now, may turn out equal.
func (s Scope) mayCoincide(values ...cty.Value) bool {
	var texts []string
	for _, value := range values {
		for _, part := range cty.DeepValues(value) {
			texts = append(texts, textsAt(Bare(part))...)
		}
	}
	return s.MadeUp.MayCoincide(texts)
}

// textsAt returns the text of a string or a number, or the keys of a map.
func textsAt(value cty.Value) []string {
	switch {
	case !value.IsKnown() || value.IsNull():
		return nil
	case value.Type() == cty.String:
		return []string{value.AsString()}
	case value.Type() == cty.Number:
		return []string{numberText(value)}
	case funcs.IsMapping(value.Type()):
		return slices.Collect(maps.Keys(value.AsValueMap()))
	}
	return nil
}

func numberText(number cty.Value) string { return number.AsBigFloat().Text('g', 30) }

// maxExponent is the largest binary exponent of a number. Spelling out 1e999999999 would never end.
const maxExponent = 2048

func isHuge(value cty.Value) bool {
	if value.Type() != cty.Number || !value.IsKnown() || value.IsNull() {
		return false
	}
	exponent := Bare(value).AsBigFloat().MantExp(nil)
	return exponent > maxExponent || exponent < -maxExponent
}

// invented returns the reference of a made-up value in a string or number without marks, or "".
func (s Scope) invented(value cty.Value) string {
	switch {
	case !value.IsKnown() || value.IsNull():
		return ""
	case value.Type() == cty.String:
		return s.MadeUp.Reference(value.AsString())
	case value.Type() == cty.Number && s.MadeUp.HasNumbers():
		return s.MadeUp.Reference(numberText(value))
	}
	return ""
}

// size counts the parts of a value, but stops just past MaxSize: shared parts can make it exponentially large.
func size(value cty.Value) int {
	count := 0
	var walk func(cty.Value)
	walk = func(value cty.Value) {
		count++
		bare := Bare(value)
		if count > MaxSize || !bare.IsKnown() || bare.IsNull() || !bare.CanIterateElements() {
			return
		}
		for _, member := range bare.Elements() {
			walk(member)
		}
	}
	walk(value)
	return count
}

// hasLooseOrder reports whether invented characters decide the order of a set, or of a map's keys.
func (s Scope) hasLooseOrder(collection cty.Value) bool {
	isSet := collection.Type().IsSetType()
	if !isSet && !funcs.IsMapping(collection.Type()) || collection.LengthInt() < 2 {
		return false
	}
	if isSet && !collection.IsWhollyKnown() {
		return true // a pending element may come anywhere
	}
	previous := cty.NilVal
	for key := range collection.Elements() {
		if key.Type() != cty.String || key.IsNull() {
			if s.survey(key).invented != "" {
				return true
			}
			continue
		}
		if previous != cty.NilVal && s.MadeUp.DecidesOrder(previous.AsString(), key.AsString()) {
			return true
		}
		previous = key
	}
	return false
}

// MarkOrder marks a set or a map whose order is decided by invented characters.
func (s Scope) MarkOrder(value cty.Value) cty.Value {
	if value.IsKnown() && !value.IsNull() && s.hasLooseOrder(Bare(value)) {
		return value.Mark(shuffled)
	}
	return value
}

// markSets marks each such set inside a value, before something turns it into a list.
func (s Scope) markSets(value cty.Value) cty.Value {
	marked, _ := cty.Transform(value, func(_ cty.Path, part cty.Value) (cty.Value, error) {
		if part.Type().IsSetType() {
			return s.MarkOrder(part), nil
		}
		return part, nil
	})
	return marked
}

func charactersDecide(what, reference string, at hcl.Range, operands ...cty.Value) cty.Value {
	gap := Gap{Reference: reference, Reason: "the result of " + what + " would turn on its characters", At: at}
	return PendingFrom(append(operands, Pending(gap))...)
}

func orderDecides(at hcl.Range, operands ...cty.Value) cty.Value {
	gap := Gap{Reason: "the result would turn on the order of values that do not exist yet", At: at}
	return PendingFrom(append(operands, Pending(gap))...)
}

// clause turns the first sentence of one of HCL's messages into a clause.
func clause(message string) string {
	message, _, _ = strings.Cut(message, "\n")
	message = strings.TrimSuffix(message, ".")
	if message == "" {
		return "it is not valid"
	}
	return strings.ToLower(message[:1]) + message[1:]
}
