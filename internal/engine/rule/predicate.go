package rule

import "terraform-provider-policy/internal/engine/glob"

// Test decides a test of variables within a frame, which may be nil.
func (e *Env) Test(test *Expr, f *Frame) Truth {
	if test.Other != nil {
		return e.compare(test, f)
	}
	value, v := e.Lookup(test.Var, f)
	switch {
	case value.State == Absent:
		return No
	case value.State == Known && e.invention != nil && e.turnsOnInvented(test, value):
		return MaybePending
	case value.State == Known:
		return truth(test.Test(value, nil))
	case test.Op == OpPresent && !MayLack(v, value.State):
		return Yes
	}
	return doubtOf(value.State)
}

// compare decides a test of one variable against another.
func (e *Env) compare(test *Expr, f *Frame) Truth {
	value, v := e.Lookup(test.Var, f)
	other, w := e.Lookup(test.Other, f)
	isSubset := test.Op == OpSubset
	switch {
	case value.State.Settled() && other.State.Settled():
		return truth(test.Test(value, other))
	case value.State == Absent:
		return truth(isSubset) // nothing is a subset of anything, and shares nothing
	case other.State == Absent && !isSubset:
		return No
	case v.Name == w.Name && (isSubset || !MayLack(v, value.State)):
		return Yes // both sides are one variable, whatever its value
	}
	return doubtOf(value.State).orDoubt(doubtOf(other.State))
}

// MayLack reports whether a variable that is not known may be absent. One that is unknown until apply may turn out
// to be null, and so take its default.
func MayLack(v *Var, s State) bool { return v.Optional || s == Pending && v.AbsentByDefault }

// doubtOf returns the outcome of a test that a value in that state leaves open.
func doubtOf(s State) Truth {
	if s == Pending {
		return MaybePending
	}
	return Maybe
}

// Test decides a test of variables for values that are known or absent. Only a comparison of two variables reads other.
func (e *Expr) Test(value, other *Value) bool {
	switch e.Op {
	case OpPresent:
		return value.State == Known
	case OpMatch:
		return e.someMatches(value)
	case OpRange:
		return value.State == Known && Contains(e.Spans, e.Part.Of(value.Point))
	case OpIntersects:
		return e.countShared(value, other) > 0
	case OpSubset:
		return e.countShared(value, other) == value.count()
	default:
		return false
	}
}

func (e *Expr) someMatches(value *Value) bool {
	for i := range value.count() {
		if glob.MatchAny(e.Patterns, value.at(i)) != e.Invert {
			return true
		}
	}
	return false
}

// countShared counts the texts of a value that the other has too.
func (e *Expr) countShared(value, other *Value) int {
	shared := 0
	for i := range value.count() {
		if other.has(value.at(i), e.Var.Fold || e.Other.Fold) {
			shared++
		}
	}
	return shared
}
