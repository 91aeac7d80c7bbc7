package stack

import (
	"cmp"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/review/plan"
	"terraform-provider-policy/internal/source"
)

// distinctive is the length from which an identifier cannot occur in another text by chance.
const distinctive = 8

// succession is an identifier that a replacement gives up, and the made-up one that takes its place.
type succession struct {
	old, madeUp string
	// identifier is the attribute that old is, or is made from.
	identifier identifier
}

// identifier is the value that one attribute of a type has in the prior state.
type identifier struct{ resourceType, attribute, value string }

// AlignReplaced gives each replaced object its made-up identifiers on the old side too. What follows the
// replacement then reads the same on both sides. What spells the old identifier out does not follow it, and
// shows as a loss, as it should.
func (l *Loaded) AlignReplaced(p *plan.Plan, madeUp []source.MadeUp) {
	var everywhere []string
	var ambiguous []succession
	all := successions(p, madeUp)
	if all == nil {
		return
	}
	owners := countIdentifiers(p)
	for _, s := range all {
		if len(s.old) >= distinctive && owners[s.identifier] == 1 {
			everywhere = append(everywhere, s.old, s.madeUp)
		} else {
			ambiguous = append(ambiguous, s)
		}
	}
	replacer := strings.NewReplacer(everywhere...)
	for m := range l.Members() {
		for i := range m.Old {
			m.Old[i] = replaced(m.Old[i], replacer)
		}
		m.alignAmbiguous(ambiguous)
		m.alignComputed()
	}
}

// successions lists them with the longest old identifier first, since a CRN holds a GUID.
func successions(p *plan.Plan, madeUp []source.MadeUp) []succession {
	var last identifier
	former := func(reference string) string {
		dot := strings.LastIndexByte(reference, '.')
		r := p.Resource(reference[:max(dot, 0)])
		if r == nil || !r.Replaced || r.Before == nil {
			return ""
		}
		attribute := reference[dot+1:]
		old, _ := r.Before.Values[attribute].(string)
		last = identifier{r.Type, attribute, old}
		return old
	}
	var all []succession
	for _, value := range madeUp {
		if old := source.Resolve(value.Reference, former); old != "" && !value.Existing {
			all = append(all, succession{old, value.Value, last})
		}
	}
	slices.SortStableFunc(all, func(a, b succession) int { return cmp.Compare(len(b.old), len(a.old)) })
	return all
}

// countIdentifiers counts the managed objects of the prior state that have each value.
func countIdentifiers(p *plan.Plan) map[identifier]int {
	count := map[identifier]int{}
	for _, r := range p.Resources {
		if r.Data || r.Before == nil {
			continue
		}
		for attribute, value := range r.Before.Values {
			if text, isText := value.(string); isText {
				count[identifier{r.Type, attribute, text}]++
			}
		}
	}
	return count
}

func replaced(v input.Value, replacer *strings.Replacer) input.Value {
	if v.Kind == input.String {
		v.Text = replacer.Replace(v.Text)
	}
	v.Items = slices.Clone(v.Items)
	for i, item := range v.Items {
		v.Items[i] = replaced(item, replacer)
	}
	return v
}

// alignAmbiguous replaces an identifier that is short, or that two objects have, only in the attributes that take its
// successor. A random suffix may be either.
func (m *Member) alignAmbiguous(ambiguous []succession) {
	if m.Before == nil || m.After == nil {
		return
	}
	old := m.Old[0]
	for i, name := range old.Keys {
		var pairs []string
		EachText(m.New[0].Member(name), func(text string) {
			for _, s := range ambiguous {
				if strings.Contains(text, s.madeUp) {
					pairs = append(pairs, s.old, s.madeUp)
				}
			}
		})
		if pairs != nil {
			old.Items[i] = replaced(old.Items[i], strings.NewReplacer(pairs...))
		}
	}
}

// alignComputed gives a replaced object the results that were made up for it, such as its account.
func (m *Member) alignComputed() {
	if !m.Replaced || m.Before == nil {
		return
	}
	for i, name := range m.Old[0].Keys {
		result := m.New[0].Member(name)
		if m.isResult(name) && result.Kind == input.String {
			m.Old[0].Items[i] = result
		}
	}
}

// isResult reports whether only the provider can set an attribute.
func (m *Member) isResult(name string) bool {
	attribute := m.attribute(name)
	return attribute.Computed() && !attribute.Optional()
}
