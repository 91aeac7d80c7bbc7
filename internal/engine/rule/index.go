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

// appendKeys appends the keys of a single test, if a request that meets the test
// must have one of them.
func appendKeys(keys []key, e *Expr) (_ []key, ok bool) {
	if e.Op == OpNot && e.Args[0].Op == OpPresent {
		return append(keys, key{v: e.Args[0].Var, kind: absentKey}), true
	}
	if e.Op != OpMatch || e.Invert {
		return keys, false
	}
	start := len(keys)
	for i := range e.Patterns {
		switch head, whole := e.Patterns[i].Head(); {
		case whole:
			keys = append(keys, key{e.Var, wholeKey, glob.Folded(head)})
		case head != "":
			keys = append(keys, key{e.Var, prefixKey, glob.Folded(head)})
		default:
			return keys[:start], false
		}
	}
	return keys, true
}

// popularity counts the tests that have each key. Keys that share a counter only
// make the index choose less well, and a fixed table stays in the processor's cache.
type popularity [1 << 15]int32

func (p *popularity) of(k key) *int32 {
	hash := uint32(2166136261) + uint32(len(k.v.Name))<<8 + uint32(k.kind)
	for i := range len(k.text) {
		hash = (hash ^ uint32(k.text[i])) * 16777619
	}
	return &p[(hash^hash>>15)%uint32(len(p))]
}

func newIndex(statements []*Statement) *index {
	x := &index{}
	if len(statements) == 1 {
		x.always = []int32{0}
	}
	if len(statements) <= 1 {
		return x
	}
	var keys []key
	counts, columns := &popularity{}, map[string]*column{}
	for _, s := range statements {
		s.When.Walk(func(e *Expr) {
			keys, _ = appendKeys(keys[:0], e)
			for _, k := range keys {
				*counts.of(k)++
			}
		})
	}
	for i, s := range statements {
		var ok bool
		if keys, _, ok = counts.guard(keys[:0], s.When); !ok {
			x.always = append(x.always, int32(i))
		}
		for _, k := range keys {
			x.add(columns, k, int32(i))
		}
	}
	return x
}

// guard appends the keys to file an expression under, if it has any. Their cost
// is the number of tests that share them.
func (p *popularity) guard(keys []key, e *Expr) (_ []key, cost int, ok bool) {
	start := len(keys)
	switch e.Op {
	case OpFalse:
		return keys, 0, true
	case OpAnd:
		for _, arg := range e.Args {
			best := len(keys)
			more, c, found := p.guard(keys, arg)
			if keys = more[:best]; found && (!ok || c < cost) {
				keys, cost, ok = slices.Delete(more, start, best), c, true
			}
		}
		return keys, cost, ok
	case OpOr:
		for _, arg := range e.Args {
			var c int
			if keys, c, ok = p.guard(keys, arg); !ok {
				return keys[:start], 0, false
			}
			cost += c
		}
		return keys, cost, true
	default:
		keys, ok = appendKeys(keys, e)
		for _, k := range keys[start:] {
			// Fewer requests lack a value than share one.
			if cost += int(*p.of(k)); k.kind != absentKey {
				cost += 3 * int(*p.of(k))
			}
		}
		return keys, cost, ok
	}
}

// newNearIndex files each statement under every value that it names.
func newNearIndex(statements []*Statement) *index {
	x, columns := &index{knownOnly: true}, map[string]*column{}
	var keys []key
	for i, s := range statements {
		s.When.Walk(func(e *Expr) {
			keys, _ = appendKeys(keys[:0], e)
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
