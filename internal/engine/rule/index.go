package rule

import (
	"slices"

	"terraform-provider-policy/internal/engine/glob"
)

// index files each statement under keys of which any request that it matches
// must have one, such as its group or the start of its key pattern.
type index struct {
	always  []int32 // statements that have no such keys
	columns []*column
	// knownOnly passes over variables that are not known.
	knownOnly bool
}

// column holds the keys of one variable, folded, so that it serves tests that
// heed case and tests that do not.
type column struct {
	v               *Var
	exact, prefixes map[string][]int32
	lengths         []int // of the prefixes
	absent, all     []int32
}

type keyKind uint8

const (
	wholeKey keyKind = iota
	prefixKey
	absentKey
)

type key struct {
	v    *Var
	kind keyKind
	text string
}

// keysOf returns the keys of a single test, and whether a request that meets
// the test must have one of them.
func keysOf(e *Expr) ([]key, bool) {
	if e.Op == OpNot && e.Args[0].Op == OpPresent {
		return []key{{v: e.Args[0].Var, kind: absentKey}}, true
	}
	if e.Op != OpMatch || e.Invert {
		return nil, false
	}
	keys := make([]key, len(e.Patterns))
	for i := range e.Patterns {
		head, whole := e.Patterns[i].Head()
		if keys[i] = (key{e.Var, wholeKey, glob.Folded(head)}); !whole {
			keys[i].kind = prefixKey
		}
		if !whole && head == "" {
			return nil, false
		}
	}
	return keys, true
}

func newIndex(statements []*Statement) *index {
	counts := map[key]int{}
	for _, s := range statements {
		s.When.Walk(func(e *Expr) {
			keys, _ := keysOf(e)
			for _, k := range keys {
				counts[k]++
			}
		})
	}
	x, columns := &index{}, map[string]*column{}
	for i, s := range statements {
		if s.Permissions.Empty() {
			continue
		}
		keys, _, ok := guard(s.When, counts)
		if !ok {
			x.always = append(x.always, int32(i))
		}
		for _, k := range keys {
			x.add(columns, k, int32(i))
		}
	}
	return x
}

// guard picks the keys to file an expression under. Their cost is the number of
// tests that share them.
func guard(e *Expr, counts map[key]int) (keys []key, cost int, ok bool) {
	switch e.Op {
	case OpFalse:
		return nil, 0, true
	case OpAnd:
		for _, arg := range e.Args {
			if k, c, found := guard(arg, counts); found && (!ok || c < cost) {
				keys, cost, ok = k, c, true
			}
		}
		return keys, cost, ok
	case OpOr:
		for _, arg := range e.Args {
			k, c, found := guard(arg, counts)
			if !found {
				return nil, 0, false
			}
			keys, cost = append(keys, k...), cost+c
		}
		return keys, cost, true
	default:
		keys, ok = keysOf(e)
		for _, k := range keys {
			// Fewer requests lack a value than share one.
			if cost += counts[k]; k.kind != absentKey {
				cost += 3 * counts[k]
			}
		}
		return keys, cost, ok
	}
}

// newNearIndex files each statement under every value that it names.
func newNearIndex(statements []*Statement) *index {
	x, columns := &index{knownOnly: true}, map[string]*column{}
	for i, s := range statements {
		s.When.Walk(func(e *Expr) {
			keys, _ := keysOf(e)
			for _, k := range keys {
				if k.kind != absentKey {
					x.add(columns, k, int32(i))
				}
			}
		})
	}
	return x
}

func (x *index) add(columns map[string]*column, k key, statement int32) {
	c := columns[k.v.Name]
	if c == nil {
		c = &column{v: k.v, exact: map[string][]int32{}, prefixes: map[string][]int32{}}
		columns[k.v.Name], x.columns = c, append(x.columns, c)
	}
	file := func(list []int32) []int32 {
		if len(list) > 0 && list[len(list)-1] == statement {
			return list
		}
		return append(list, statement)
	}
	c.all = file(c.all)
	switch k.kind {
	case wholeKey:
		c.exact[k.text] = file(c.exact[k.text])
	case prefixKey:
		c.prefixes[k.text] = file(c.prefixes[k.text])
		if at, found := slices.BinarySearch(c.lengths, len(k.text)); !found {
			c.lengths = slices.Insert(c.lengths, at, len(k.text))
		}
	case absentKey:
		c.absent = file(c.absent)
	}
}

// lookup passes each list of statements that is filed under a key of the request.
func (x *index) lookup(ev *Evaluator, f *Frame, found func([]int32)) {
	for _, c := range x.columns {
		value, _ := ev.Env.Lookup(c.v, f)
		if value.State == Absent {
			found(c.absent)
		} else if value.State != Known && !x.knownOnly {
			found(c.all)
		}
		for i := 0; i < value.count() && len(c.exact)+len(c.lengths) > 0; i++ {
			ev.folded = glob.AppendFolded(ev.folded[:0], value.at(i))
			found(c.exact[string(ev.folded)])
			for _, n := range c.lengths {
				if n > len(ev.folded) {
					break
				}
				found(c.prefixes[string(ev.folded[:n])])
			}
		}
	}
}
