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
type succession struct{ old, madeUp string }

// AlignReplaced gives each replaced object its made-up identifiers on the old side too. What follows the
// replacement then reads the same on both sides. What spells the old identifier out does not follow it, and
// shows as a loss, as it should.
func (l *Loaded) AlignReplaced(p *plan.Plan, madeUp []source.MadeUp) {
	var everywhere []string
	var short []succession
	for _, s := range successions(p, madeUp) {
		if len(s.old) >= distinctive {
			everywhere = append(everywhere, s.old, s.madeUp)
		} else {
			short = append(short, s)
		}
	}
	if everywhere == nil && short == nil {
		return
	}
	replacer := strings.NewReplacer(everywhere...)
	for m := range l.Members() {
		for i := range m.Old {
			m.Old[i] = replaced(m.Old[i], replacer)
		}
		m.alignShort(short)
		m.alignComputed()
	}
}

// successions lists them with the longest old identifier first, since a CRN holds a GUID.
func successions(p *plan.Plan, madeUp []source.MadeUp) []succession {
	former := func(reference string) string {
		dot := strings.LastIndexByte(reference, '.')
		r := p.Resource(reference[:max(dot, 0)])
		if r == nil || !r.Replaced || r.Before == nil {
			return ""
		}
		old, _ := r.Before.Values[reference[dot+1:]].(string)
		return old
	}
	var all []succession
	for _, value := range madeUp {
		if old := source.Resolve(value.Reference, former); old != "" && !value.Existing {
			all = append(all, succession{old, value.Value})
		}
	}
	slices.SortStableFunc(all, func(a, b succession) int { return cmp.Compare(len(b.old), len(a.old)) })
	return all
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

// alignShort replaces a short identifier, such as a random suffix, only in the attributes that take its successor.
func (m *Member) alignShort(short []succession) {
	if m.Before == nil || m.After == nil {
		return
	}
	old := m.Old[0]
	for i, name := range old.Keys {
		var pairs []string
		EachText(m.New[0].Member(name), func(text string) {
			for _, s := range short {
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
		attribute := m.attribute(name)
		result := m.New[0].Member(name)
		if attribute.Computed() && !attribute.Optional() && result.Kind == input.String {
			m.Old[0].Items[i] = result
		}
	}
}
