package rule

import (
	"math/rand/v2"
	"strconv"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/request"
)

// The variables and pools of a small cloud.
var (
	testSlots Slots
	groups    = testSlots.Add(Var{Name: "groups", Multi: true, Optional: true, Fold: true})
	bucket    = testSlots.Add(Var{Name: "bucket"})
	objectKey = testSlots.Add(Var{Name: "key", Optional: true})
	source    = testSlots.Add(Var{Name: "source"})
	referer   = &Var{Name: "referer", Optional: true, AbsentByDefault: true}

	allows = &Pool{ID: 0}
	denies = &Pool{ID: 1, Deny: true}
)

const (
	read = iota
	write
)

var (
	leftOut = Value{}
	pending = Value{State: Pending}
)

// values is a request, as the variables hold it.
type values map[*Var]Value

func permissions(indexes ...int) Permissions {
	var set Permissions
	for _, i := range indexes {
		set.Add(i)
	}
	return set
}

// allow is a statement that gives read.
func allow(label string, parts ...*Expr) *Statement {
	return &Statement{Label: label, Pool: allows, Permissions: permissions(read), Gives: "read", When: And(parts...)}
}

func newProgram(statements ...*Statement) *Program {
	return &Program{
		Catalog:    &Catalog{Pools: []*Pool{allows, denies}},
		Statements: statements,
		Bind:       func(*request.Request, *Env) error { return nil },
	}
}

// evaluator returns an evaluator of a sealed program.
func evaluator(p *Program, given values) *Evaluator {
	ev := &Evaluator{Program: p}
	ev.Env.invention = p.invention
	for v, value := range given {
		ev.Env.Set(v, value)
	}
	return ev
}

func inGroup(name string) *Expr  { return Is(groups, name).Noted(Subject, "group "+name, groups) }
func inBucket(name string) *Expr { return Is(bucket, name).Noted(Place, "bucket "+name, bucket) }

func keyLike(pattern string) *Expr {
	return Match(objectKey, glob.Wild(pattern)).Noted(Condition, "key "+pattern, objectKey)
}

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// word returns one of a few words, so that statements and requests often meet.
func word(r *rand.Rand) string { return pick(r, "a", "b", "A") + strconv.Itoa(r.IntN(3)) }

func randomPattern(r *rand.Rand) glob.Pattern {
	w := word(r)
	pattern := glob.Wild(pick(r, w, w, w+"*", "*"+w, "*"+w+"*", w+"*"+word(r), "?"+w[1:]+"*", "*"))
	return pick(r, pattern, pattern, pattern, pattern.Fold(), pattern.Prefixes())
}

func randomCondition(r *rand.Rand, depth int) *Expr {
	v := pick(r, groups, bucket, objectKey, referer)
	if depth == 0 {
		return pick(r,
			Is(v, word(r)), Is(v, word(r), word(r)), Match(v, randomPattern(r)), Match(v, randomPattern(r), randomPattern(r)),
			Mismatch(v, randomPattern(r)), Present(v), Lacks(v), Intersects(v, source), Assume("a"), False.Noted(Place, "never"))
	}
	a := randomCondition(r, depth-1)
	b := randomCondition(r, r.IntN(depth))
	return pick(r, And(a, b), And(a, b), Or(a, b), Not(a), a.Noted(pick(r, Condition, Place, Subject), "a part", v))
}

func randomProgram(r *rand.Rand, size int) *Program {
	statements := make([]*Statement, size)
	for i := range statements {
		s := allow(strconv.Itoa(i), randomCondition(r, r.IntN(4)), randomCondition(r, r.IntN(2)))
		if r.IntN(2) == 0 {
			s.When = And(inGroup(word(r)), inBucket(word(r)), s.When)
		}
		s.Permissions = pick(r, permissions(read), permissions(write), Every)
		s.Gives = pick(r, "something", "something", "something", "")
		statements[i] = s
	}
	return newProgram(statements...)
}

func randomValues(r *rand.Rand) values {
	text := func() Value { return Str(word(r) + pick(r, "", "", word(r))) }
	return values{
		groups:    pick(r, Strs([]string{word(r), word(r)}), Strs([]string{word(r)}), None(), leftOut),
		bucket:    pick(r, Str(word(r)), Str(word(r)), text(), leftOut),
		objectKey: pick(r, text(), text(), text(), None(), pending),
		source:    text(),
		referer:   pick(r, text(), leftOut),
	}
}

// randomCheck asks for read, and sometimes on the source of a copy.
func randomCheck(r *rand.Rand) *Check {
	frame := pick(r, Frame{}, Frame{}.With(bucket, SameAs(source)), Frame{}.Without(objectKey))
	return &Check{Pool: allows, Permission: read, Frame: &frame}
}
