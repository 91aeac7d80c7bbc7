package source

import (
	"slices"

	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/source/expr"
)

// items merges two lists or sets.
func (m *merger) items(known, written cty.Value, f *field) cty.Value {
	writtenItems := itemsOf(written)
	isSet := f.valueType.IsSetType() || known.Type().IsSetType()
	var merged []cty.Value
	switch {
	case !known.IsKnown():
		for _, item := range writtenItems {
			merged = append(merged, m.merge(cty.DynamicVal, item, f.child("")))
		}
	case isSet || written.Type().IsSetType() || expr.Shuffled(written):
		merged = m.unordered(itemsOf(known), writtenItems, f.child(""))
	case len(writtenItems) != expr.Bare(known).LengthInt():
		m.disagree("the plan has %d items, but the source gives %d", expr.Bare(known).LengthInt(), len(writtenItems))
		return known
	default:
		for i, item := range itemsOf(known) {
			merged = append(merged, m.merge(item, writtenItems[i], f.child("")))
		}
	}
	if isSet {
		merged = distinct(merged)
	}
	return expr.OrderedLike(cty.TupleVal(merged), written)
}

func itemsOf(value cty.Value) []cty.Value {
	var items []cty.Value
	for _, element := range expr.Elements(value) {
		items = append(items, element.Value)
	}
	return items
}

// unordered merges items that cannot be paired by position. Each on either side must fit one on the other.
func (m *merger) unordered(known, written []cty.Value, f *field) []cty.Value {
	var merged []cty.Value
	fitted := make([]bool, len(known))
	positions := positionsOfTexts(known)
	for _, item := range written {
		if i, isThere := positions[textOf(item)]; isThere {
			fitted[i] = true
			merged = append(merged, m.merge(known[i], item, f))
			continue
		}
		var fits []cty.Value
		for i, candidate := range known {
			trial := merger{unsetIsNull: m.unsetIsNull}
			result := trial.merge(candidate, item, f)
			if trial.disagreement == "" {
				fits = append(fits, result)
				fitted[i] = true
			}
		}
		if len(fits) == 0 && !isZero(item) {
			m.disagree("the source gives an item that the plan does not have")
		}
		if len(fits) == 1 {
			merged = append(merged, fits[0])
			continue
		}
		// It is not clear which of Terraform's items this one is, so it can take nothing from them. Those that are
		// wholly known are in the result whichever it is.
		alone := m.merge(cty.DynamicVal, item, f)
		knownFits := slices.DeleteFunc(slices.Clone(fits), func(fit cty.Value) bool { return !fit.IsWhollyKnown() })
		switch {
		case alone.IsWhollyKnown(), len(fits) == 0:
			merged = append(merged, alone)
		case len(knownFits) == len(fits):
			merged = append(merged, knownFits...)
		default:
			merged = append(append(merged, knownFits...), alone)
		}
	}
	for i, item := range known {
		// The plugin SDK leaves a blank item in a set where it has removed one.
		if !fitted[i] && !isZero(item) {
			m.disagree("the plan has an item that the source does not give")
		}
	}
	return merged
}

// positionsOfTexts tells where each known string or number is, so that a long set need not be searched for it. One that
// stands twice is left out.
func positionsOfTexts(items []cty.Value) map[string]int {
	positions := map[string]int{}
	unusable := []string{""}
	for i, item := range items {
		text := textOf(item)
		if _, isRepeat := positions[text]; isRepeat {
			unusable = append(unusable, text)
		}
		positions[text] = i
	}
	for _, text := range unusable {
		delete(positions, text)
	}
	return positions
}

// distinct drops the repeats among those items that are wholly known.
func distinct(items []cty.Value) []cty.Value {
	seen := map[string]bool{}
	return slices.DeleteFunc(items, func(item cty.Value) bool {
		if !item.IsWhollyKnown() {
			return false
		}
		content := string(Input(item).AppendContent(nil))
		repeated := seen[content]
		seen[content] = true
		return repeated
	})
}
