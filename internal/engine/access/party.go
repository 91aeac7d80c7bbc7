package access

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// The types of principal that a summary treats apart.
const (
	anonymous    = "anonymous"
	wholeAccount = "account"
)

// principal is one line of a summary, on both sides of a change.
type principal struct {
	Principal
	kind string
	// stranger marks the one that stands for every principal of its type which nothing singles out.
	stranger bool
	// forms holds how each side that knows the principal spells it, and first is the first of them.
	forms map[*side]*form
	first *form
	// parts holds the two principals that this one is at once, if it is such.
	parts []*principal
	rank  int
}

// form is a principal as one side has it.
type form struct {
	request request.Request
	// row is set for one of the stack's principals.
	row *rule.Row
	// identity holds its names, IDs and groups, by the name of their variable.
	identity map[string]rule.Value
}

// on returns the principal's form on a side. A side that does not know it borrows the other's.
func (p *principal) on(s *side) *form { return cmp.Or(p.forms[s], p.first) }

type bucket struct {
	Bucket
	rank int
}

var otherBuckets = &bucket{Bucket: Bucket{Name: OtherBuckets}}

// roster collects the principals of both sides, each once.
type roster struct {
	principals []*principal
	byKey      map[string]*principal
	byRow      map[*rule.Row]*principal
}

// listPrincipals returns the strangers, and then every other principal by its label.
func listPrincipals(sides []*side) []*principal {
	r := &roster{byKey: map[string]*principal{}, byRow: map[*rule.Row]*principal{}}
	for _, s := range sides {
		r.addRows(s)
	}
	for _, s := range sides {
		for _, named := range s.own.Callers {
			r.addNamed(s, sides, named)
		}
	}
	slices.SortStableFunc(r.principals, func(a, b *principal) int { return strings.Compare(a.Label, b.Label) })
	all := append(strangers(sides[0]), r.principals...)
	for i, p := range all {
		p.rank = i
	}
	return all
}

func strangers(s *side) []*principal {
	var all []*principal
	for _, kind := range s.own.Fields[request.PrincipalType].Choices {
		p := &principal{kind: kind, stranger: true, first: &form{}}
		p.first.request.Set(request.PrincipalType, kind)
		switch kind {
		case anonymous:
			p.Principal = Principal{Label: "anyone", Anyone: true}
			all = slices.Insert(all, 0, p)
			continue
		case wholeAccount:
			p.Label = "the owning account"
		default:
			p.Label = "any " + strings.NewReplacer("_id", " ID", "_", " ", "federated", "federated user").Replace(kind)
		}
		all = append(all, p)
	}
	return all
}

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
		r.byRow[row] = r.add(s, f, row.Label, keys, false)
	}
}

// addNamed adds a principal that a policy names, unless it is one of the stack's.
func (r *roster) addNamed(s *side, sides []*side, named rule.Example) {
	f := &form{request: *named.Request}
	kind := f.request.Text(request.PrincipalType)
	isGroup := len(f.request.Groups.Values) > 0
	if isGroup {
		// The example is one member, and the line is about them all.
		f.request.Remove(request.PrincipalName)
		f.request.Remove(request.PrincipalID)
	} else {
		f.request.Remove(request.Groups)
	}
	// One that cannot be bound is left to the strangers, for whom the statement that names it is then a limit.
	if _, err := s.identify(f); err != nil || kind == anonymous {
		return
	}
	for _, each := range sides {
		if row := each.find(f); row != nil && r.byRow[row] != nil {
			r.byRow[row].adopt(s, f)
			return
		}
	}

	// A group is the same on both sides if it keeps its name or its ID.
	keys := []string{"label " + named.Label}
	for _, v := range s.identity {
		value := f.identity[v.Name]
		for _, group := range valuesOf(&value) {
			if v.Multi && isGroup && len(valuesOf(&value)) == 1 {
				keys = append(keys, strings.Join([]string{kind, f.request.Text(request.PrincipalAccount), v.Name, group}, "\n"))
			}
		}
	}
	r.add(s, f, named.Label, keys, true)
}

// add files a form under the principal that shares a key with it, or else under a new one. Only with
// mayRepeat can that be a principal which the side has already.
func (r *roster) add(s *side, f *form, label string, keys []string, mayRepeat bool) *principal {
	var p *principal
	for _, key := range keys {
		if found := r.byKey[key]; p == nil && found != nil && (mayRepeat || found.forms[s] == nil) {
			p = found
		}
	}
	if p == nil {
		kind := cmp.Or(f.request.Text(request.PrincipalType), "user")
		p = &principal{Principal: Principal{Label: label}, kind: kind, forms: map[*side]*form{}, first: f}
		r.principals = append(r.principals, p)
	}
	p.adopt(s, f)
	for _, key := range keys {
		if r.byKey[key] == nil {
			r.byKey[key] = p
		}
	}
	return p
}

func (p *principal) adopt(s *side, f *form) {
	if p.forms[s] == nil {
		p.forms[s] = f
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

// listBuckets returns the buckets of both sides by name, and then the one that stands for all others.
func listBuckets(sides []*side) []*bucket {
	byName := map[string]*bucket{}
	spelling := func(name string) string {
		if sides[0].own.Fields[request.Bucket].Fold {
			return glob.Folded(name)
		}
		return name
	}
	held := map[string]bool{}
	for _, s := range sides {
		if s.buckets == nil {
			continue
		}
		for _, row := range s.buckets.Rows {
			if !row.Key.Pending && byName[row.Key.S] == nil {
				byName[row.Key.S] = &bucket{Bucket: Bucket{Name: row.Key.S, Address: row.Address}}
				held[spelling(row.Key.S)] = true
			}
		}
	}
	for _, s := range sides {
		for _, name := range s.own.Mentions[request.Bucket] {
			if !held[spelling(name)] {
				byName[name] = &bucket{Bucket: Bucket{Name: name}}
				held[spelling(name)] = true
			}
		}
	}

	var all []*bucket
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		all = append(all, byName[name])
	}
	all = append(all, new(*otherBuckets))
	for i, b := range all {
		b.rank = i
	}
	return all
}
