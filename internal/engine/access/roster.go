package access

import (
	"cmp"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// roster collects the principals that either side holds or names, each once.
type roster struct {
	principals []*principal
	// byKey finds a principal by whatever shows that two sides mean the same one.
	byKey map[string]*principal
}

// addRows adds the stack's own principals.
func (r *roster) addRows(s *side) {
	if s.callers == nil {
		return
	}
	for _, row := range s.callers.Rows {
		if row.Key.Pending {
			continue // it may be anyone, so it shows in what the strangers may do
		}
		f := &form{row: row}
		s.callers.Identify(row, &f.request)
		// A principal that is renamed keeps its ID. One that is replaced has a new, made-up one.
		keys := []string{"row " + row.Key.S}
		if ev, err := s.identify(f); err == nil {
			for _, id := range row.IDs {
				if !ev.Env.HoldsInvented(id) {
					keys = append(keys, "ID "+id)
				}
			}
		}
		// Two rows of one side are two principals, whatever they share.
		r.add(s, f, row.Label, keys, func(p *principal) bool { return p.forms[s] == nil })
	}
}

// addNamed adds a principal that a policy names, unless it is one of the stack's.
func (r *roster) addNamed(s *side, sides []*side, named rule.Example) {
	f := &form{request: *named.Request}
	kind := f.request.Text(request.PrincipalType)
	if kind == anonymous || slices.ContainsFunc(sides, func(each *side) bool { return each.holds(f) }) {
		return
	}
	isGroup := len(f.request.Groups.Values) > 0 && s.find(f) == nil
	if isGroup {
		// The example is one member, and the line is about them all.
		f.request.Remove(request.PrincipalName)
		f.request.Remove(request.PrincipalID)
	} else {
		f.request.Remove(request.Groups)
	}
	// One that cannot be bound is left to the strangers, for whom the statement that names it is then a limit.
	if _, err := s.identify(f); err != nil {
		return
	}

	// A group is the same on both sides if it keeps its name or its ID.
	keys := []string{"label " + named.Label}
	for _, v := range s.identity {
		value := f.identity[v.Name]
		if groups := valuesOf(&value); v.Multi && isGroup && len(groups) == 1 {
			account := f.request.Text(request.PrincipalAccount)
			keys = append(keys, strings.Join([]string{kind, account, v.Name, groups[0]}, "\n"))
		}
	}
	r.add(s, f, named.Label, keys, func(*principal) bool { return true })
}

// add files a form under a principal that shares a key with it and that fits, or else under a new one.
func (r *roster) add(s *side, f *form, label string, keys []string, fits func(*principal) bool) {
	var p *principal
	for _, key := range keys {
		if found := r.byKey[key]; p == nil && found != nil && fits(found) {
			p = found
		}
	}
	if p == nil {
		kind := cmp.Or(f.request.Text(request.PrincipalType), "user")
		p = &principal{Principal: Principal{Label: label}, kind: kind, forms: map[*side]*form{}, first: f}
		r.principals = append(r.principals, p)
	}
	if p.forms[s] == nil {
		p.forms[s] = f
	}
	for _, key := range keys {
		if r.byKey[key] == nil {
			r.byKey[key] = p
		}
	}
}

// identify fills in a form's identity.
func (s *side) identify(f *form) (*rule.Evaluator, error) {
	ev, err := s.bind(f, otherBuckets)
	if err != nil {
		return nil, err
	}
	f.identity = map[string]rule.Value{}
	for _, v := range s.identity {
		value, _ := ev.Env.Lookup(v, nil)
		// The groups of one of the stack's principals are that side's alone.
		isMembership := v.Multi && f.row != nil
		if value.State == rule.Known && value.Text != unnamed && !isMembership {
			f.identity[v.Name] = *value
		}
	}
	return ev, nil
}

// holds reports whether a form only repeats one of the stack's principals.
func (s *side) holds(f *form) bool {
	if groups := f.request.Groups.Values; len(groups) == 1 {
		// A group may be a principal itself, as a dynamic group is.
		byName := &form{}
		byName.request.Set(request.PrincipalType, f.request.Text(request.PrincipalType))
		byName.request.Set(request.PrincipalName, groups[0])
		if row := s.find(byName); row != nil && row.Type != "user" {
			return true
		}
	}
	bare := &form{request: f.request}
	bare.request.Remove(request.Groups)
	bare.request.Remove(request.PrincipalAccount)
	if s.find(bare) == nil {
		return false
	}
	// A partner may have a user of the same name.
	ev, _ := s.bind(bare, otherBuckets) // find has bound it
	own, _ := ev.Env.Lookup(s.own.Fields[request.PrincipalAccount], nil)
	return !f.request.Has(request.PrincipalAccount) || own.First() == f.request.Text(request.PrincipalAccount)
}

// find returns the stack's principal that a form names, or nil.
func (s *side) find(f *form) *rule.Row {
	if s.callers == nil {
		return nil
	}
	ev, err := s.bind(f, otherBuckets)
	if err != nil {
		return nil
	}
	return ev.Env.RowOf(s.callers, nil)
}
