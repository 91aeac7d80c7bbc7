// Package solve decides whether some request meets a condition of the rule language, and finds one. It is exact, and
// counts its work against a budget.
//
// Take "the key matches logs/*, and does not match *.csv". A [Translator] turns the condition into a formula, an [F].
// Whatever the request gives is filled in, so the formula speaks only of what is open: here one [Variable], the key.
// Formulas live in a [Space], which builds each only once.
//
// [Space.Solve] holds a candidate request, at first of default values, and a trail of the formulas that the candidate
// has to meet (search.go). The default key does not match logs/*, so the key is revised: a procedure for its kind of
// value finds one that meets all its tests on the trail (texts.go, ordered.go). Where the candidate breaks a
// disjunction, the search tries each of its ways in turn (branch.go). A formula with thousands of parts, such as "none
// of these statements matches", is not unfolded: an index finds the few parts that the candidate breaks (wide.go).
// When two sets are compared, what both grant is first gathered into one formula, which then cancels (factor.go).
//
// When nothing is broken, the candidate is the answer, and [Space.Polish] makes it as plain as it can.
package solve
