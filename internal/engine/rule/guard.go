package rule

import (
	"slices"

	"terraform-provider-policy/internal/engine/glob"
)

// A guard of a condition is a list of keys, of which every request that meets the condition has at least one. The
// condition "group is dev, and key matches a/* or b/*" has two guards: [dev] and [a/*, b/*]. An Index files the
// condition under the guard that the fewest other conditions share.

// key is something that a request may have: a value of a variable that fits an outline, or no value of it.
type key struct {
	v *Var
	keyName
}

// keyName identifies a key. It holds its variable's name, since one variable may be declared more than once.
type keyName struct {
	variable string
	outline  glob.Outline
	absent   bool
}

// guardPicker chooses guards for some conditions.
type guardPicker struct {
	// ignored names the variables that give no keys.
	ignored []string
	// popularity counts the tests that have each key.
	popularity map[keyName]int
	// keys is a stack. Each step of a choice pushes the guard that it has found.
	keys []key
}

func newGuardPicker(conditions []*Expr, items []int32, ignored []string) *guardPicker {
	g := &guardPicker{ignored: ignored, popularity: make(map[keyName]int, len(items))}
	for _, i := range items {
		g.count(conditions[i], true)
	}
	return g
}

// count adds the keys of every test in a condition. holds says whether the condition is to hold or to fail.
func (g *guardPicker) count(e *Expr, holds bool) {
	if e.Op == OpNot {
		holds = !holds
	}
	for _, arg := range e.Args {
		g.count(arg, holds)
	}
	g.keys = g.keys[:0]
	if g.pushTest(e, holds) {
		for _, k := range g.keys {
			g.popularity[k.keyName]++
		}
	}
}

// pick returns the best guard of a condition, if it has any. The next call overwrites it.
func (g *guardPicker) pick(e *Expr) (guard []key, ok bool) {
	g.keys = g.keys[:0]
	_, ok = g.push(e, true)
	return g.keys, ok
}

// push pushes a guard for the requests in which e holds or, with holds false, fails. Its cost says how many other
// tests share it. If there is no guard, it leaves the stack as it was.
func (g *guardPicker) push(e *Expr, holds bool) (cost int, ok bool) {
	switch {
	case e.Op == OpNot:
		return g.push(e.Args[0], !holds)
	case e.Op == OpFalse && holds, e.Op == OpTrue && !holds:
		return 0, true // no request meets it, so it needs no key
	case e.Op == OpAnd && holds, e.Op == OpOr && !holds:
		return g.pushCheapest(e.Args, holds)
	case e.Op == OpOr, e.Op == OpAnd:
		return g.pushAll(e.Args, holds)
	}
	start := len(g.keys)
	ok = g.pushTest(e, holds)
	for _, k := range g.keys[start:] {
		cost += g.cost(k)
	}
	return cost, ok
}

// pushCheapest guards conditions that are all needed: the guard of any one will do.
func (g *guardPicker) pushCheapest(args []*Expr, holds bool) (least int, ok bool) {
	start := len(g.keys)
	for _, arg := range args {
		endOfBest := len(g.keys)
		cost, found := g.push(arg, holds)
		if found && (!ok || cost < least) {
			g.keys = slices.Delete(g.keys, start, endOfBest)
			least = cost
			ok = true
		} else {
			g.keys = g.keys[:endOfBest]
		}
	}
	return least, ok
}

// pushAll guards alternatives: each of them needs a guard.
func (g *guardPicker) pushAll(args []*Expr, holds bool) (sum int, ok bool) {
	start := len(g.keys)
	for _, arg := range args {
		cost, found := g.push(arg, holds)
		if !found {
			g.keys = g.keys[:start]
			return 0, false
		}
		sum += cost
	}
	return sum, true
}

// pushTest pushes the keys of a single test, and reports whether they guard it.
func (g *guardPicker) pushTest(e *Expr, holds bool) bool {
	isMatch := e.Op == OpMatch && holds && !e.Invert
	isAbsence := e.Op == OpPresent && !holds
	if !isMatch && !isAbsence || slices.Contains(g.ignored, e.Var.Name) {
		return false
	}
	if isAbsence {
		g.keys = append(g.keys, key{e.Var, keyName{variable: e.Var.Name, absent: true}})
		return true
	}
	start := len(g.keys)
	for _, pattern := range e.Patterns {
		outline, ok := pattern.Outline()
		if !ok {
			g.keys = g.keys[:start]
			return false
		}
		g.keys = append(g.keys, key{e.Var, keyName{variable: e.Var.Name, outline: outline}})
	}
	return true
}

func (g *guardPicker) cost(k key) int {
	// Requests that ask about a value are several times as common as those that lack it.
	const commoner = 4
	if k.absent {
		return g.popularity[k.keyName]
	}
	return commoner * g.popularity[k.keyName]
}
