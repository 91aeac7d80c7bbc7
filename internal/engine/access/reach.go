package access

import (
	"fmt"
	"slices"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// reach finds, without trying each, the principals or the buckets that a statement may match. They are its
// members, and are known by their place in the list that it was made from.
type reach struct {
	// envs holds each member's values. It is nil for one that cannot be bound, and that so may match anything.
	envs    []*rule.Env
	all     []int
	columns map[string]*column
	// failed remembers the results of failing.
	failed map[string][]int
}

// column holds the members by their value of one variable.
type column struct {
	fitting glob.Index[[]int]
	// known lists the members that have a value, absent those that have none, and open the rest.
	known, absent, open []int
	// invented lists those whose value is a name with a made-up part.
	invented []int
}

// newReach indexes the members for the tests within some expressions. It heeds only the variables
// whose names are in own.
func newReach(envs []*rule.Env, expressions []*rule.Expr, own map[string]bool) *reach {
	r := &reach{envs: envs, columns: map[string]*column{}, failed: map[string][]int{}}
	for member := range envs {
		r.all = append(r.all, member)
	}
	var vars []*rule.Var
	for _, expression := range expressions {
		expression.Walk(func(e *rule.Expr) {
			for _, v := range []*rule.Var{e.Var, e.Other} {
				if v != nil && r.columns[v.Name] == nil {
					r.columns[v.Name] = &column{}
					vars = append(vars, v)
				}
			}
			for i := range e.Patterns {
				if outline, ok := e.Patterns[i].Outline(); ok {
					r.columns[e.Var.Name].fitting.At(outline)
				}
			}
		})
	}
	for _, v := range vars {
		if own[v.Name] {
			r.fill(v, r.columns[v.Name])
		}
	}
	return r
}

// names lists the fields that users give a random part and then match with patterns.
var names = []string{request.Bucket.String(), request.PrincipalName.String(), request.Groups.String()}

func (r *reach) fill(v *rule.Var, c *column) {
	var found []*[]int
	for member, env := range r.envs {
		// A value that repeats another, as the caller's account does the bucket's, is not the member's own.
		if env == nil || env.Get(v).State == rule.Alias {
			c.open = append(c.open, member)
			continue
		}
		value, _ := env.Lookup(v, nil)
		switch value.State {
		case rule.Absent:
			c.absent = append(c.absent, member)
		case rule.Known:
			c.known = append(c.known, member)
			for _, text := range valuesOf(value) {
				if slices.Contains(names, v.FieldName()) && env.HoldsInvented(text) {
					c.invented = append(c.invented, member)
				}
				found = c.fitting.AppendFitting(found[:0], text)
				for _, members := range found {
					*members = append(*members, member)
				}
			}
		default:
			c.open = append(c.open, member)
		}
	}
}

// members is a set of members, as lists that may overlap. They are joined only once the smallest set is found.
type members [][]int

func (m members) size() int {
	size := 0
	for _, list := range m {
		size += len(list)
	}
	return size
}

func (m members) list() []int {
	list := slices.Concat(m...)
	slices.Sort(list)
	return slices.Compact(list)
}

// of returns members among which are all that can meet an expression.
func (r *reach) of(e *rule.Expr) members {
	everyone := members{r.all}
	switch {
	case e.Op == rule.OpFalse:
		return nil
	case e.Op == rule.OpAnd:
		return r.ofAll(e.Args)
	case e.Op == rule.OpOr:
		var union members
		for _, arg := range e.Args {
			union = append(union, r.of(arg)...)
		}
		return union
	case e.Op == rule.OpMatch && !e.Invert && r.tells(e.Var):
		return append(r.fitting(e), r.columns[e.Var.Name].open)
	case e.Op == rule.OpNot && e.Args[0].Op == rule.OpPresent && r.tells(e.Args[0].Var):
		c := r.columns[e.Args[0].Var.Name]
		return members{c.absent, c.open}
	}
	return everyone
}

// ofAll returns members among which are all that can meet every one of some expressions.
func (r *reach) ofAll(args []*rule.Expr) members {
	smallest := members{r.all}
	narrow := func(found members) {
		if found.size() < smallest.size() {
			smallest = found
		}
	}
	for _, arg := range args {
		narrow(r.of(arg))
	}
	// A negated test has no index, and is worth trying on each member only if nothing else has narrowed them.
	const few = 8
	for _, arg := range args {
		if smallest.size() > few && arg.Op == rule.OpNot && arg.Args[0].Op == rule.OpMatch && r.tells(arg.Args[0].Var) {
			narrow(members{r.failing(arg.Args[0])})
		}
	}
	return smallest
}

// failing returns the members that may fail a test of patterns.
func (r *reach) failing(test *rule.Expr) []int {
	key := fmt.Appendf(nil, "%s %t ", test.Var.Name, test.Invert)
	for i := range test.Patterns {
		key = test.Patterns[i].AppendKey(key)
	}
	found, known := r.failed[string(key)]
	if known {
		return found
	}
	for member, env := range r.envs {
		if env == nil || env.Get(test.Var).State == rule.Alias || env.Test(test, nil) != rule.Yes {
			found = append(found, member)
		}
	}
	r.failed[string(key)] = found
	return found
}

// tells reports whether a variable tells members apart. One that none of them has may be bound by a frame.
func (r *reach) tells(v *rule.Var) bool { return len(r.columns[v.Name].known) > 0 }

// fitting returns the members with a known value that may fit the patterns of a test.
func (r *reach) fitting(test *rule.Expr) members {
	c := r.columns[test.Var.Name]
	var found members
	for i := range test.Patterns {
		outline, ok := test.Patterns[i].Outline()
		if !ok {
			return members{c.known}
		}
		found = append(found, *c.fitting.At(outline))
	}
	return append(found, r.mayFitAtApply(test, c))
}

// mayFitAtApply returns the members whose name has a made-up part that a wildcard pattern may turn out to fit.
func (r *reach) mayFitAtApply(test *rule.Expr, c *column) []int {
	hasWildcard := slices.ContainsFunc(test.Patterns, func(pattern glob.Pattern) bool {
		_, whole := pattern.Head()
		return !whole
	})
	if !hasWildcard {
		return nil
	}
	var found []int
	for _, member := range c.invented {
		if r.envs[member].Test(test, nil) == rule.MaybePending {
			found = append(found, member)
		}
	}
	return found
}

// singledOut returns the members that some pattern within an expression tells from the first few, the strangers.
func (r *reach) singledOut(expression *rule.Expr, strangers int) members {
	var found members
	expression.Walk(func(e *rule.Expr) {
		if e.Op != rule.OpMatch {
			return
		}
		for _, list := range append(r.fitting(e), r.columns[e.Var.Name].open) {
			if len(list) > 0 && list[0] >= strangers {
				found = append(found, list)
			}
		}
	})
	return found
}

// compared returns the members that have their own value for a variable which an expression compares with
// another, such as a group's tag with a bucket's. Those of other accounts have their own lines already.
func (r *reach) compared(expression *rule.Expr) members {
	var found members
	expression.Walk(func(e *rule.Expr) {
		if e.Other == nil || e.Var.FieldName() == request.PrincipalAccount.String() {
			return
		}
		for _, v := range []*rule.Var{e.Var, e.Other} {
			found = append(found, r.columns[v.Name].known, r.columns[v.Name].absent)
		}
	})
	return found
}
