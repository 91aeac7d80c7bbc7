package rule

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

func failedTexts(miss Miss) []string {
	var texts []string
	for _, e := range miss.Failed {
		texts = append(texts, e.Note.Text)
	}
	return texts
}

func TestDistance(t *testing.T) {
	needsReferer := Present(referer).Noted(Condition, "a referer", referer)
	for name, c := range map[string]struct {
		when   *Expr
		cost   Weight
		failed []string
	}{
		"match":          {And(inGroup("dev"), keyLike("a/*")), 0, nil},
		"left out":       {Is(source, "x").Noted(Place, "source", source), 0, nil},
		"one part":       {And(inGroup("dev"), keyLike("b/*")), 2, []string{"key b/*"}},
		"nested parts":   {And(inGroup("ops"), And(inBucket("x"), keyLike("a/*"))), 15, []string{"group ops", "bucket x"}},
		"nearest way":    {Or(inGroup("ops"), keyLike("b/*"), keyLike("c/*")), 2, []string{"key b/*"}},
		"absent value":   {needsReferer, 3, []string{"a referer"}},
		"no value shown": {False.Noted(Condition, "never"), 2, []string{"never"}},
		"no description": {Is(bucket, "x"), 9, nil},
	} {
		p := newProgram(allow("", c.when)).Seal()
		ev := evaluator(p, values{groups: Str("dev"), bucket: Str("logs"), objectKey: Str("a/1")})
		got := ev.Nearest(&Check{Pool: allows, Permission: read})
		if got.Cost != c.cost || !slices.Equal(failedTexts(got), c.failed) || got.MayChange {
			t.Errorf("%s: got %d for %q, want %d for %q", name, got.Cost, failedTexts(got), c.cost, c.failed)
		}
		if got := ev.Nearest(&Check{Pool: allows, Permission: write}); got.Cost != c.cost+5 {
			t.Errorf("%s: got %d without the permission, want %d", name, got.Cost, c.cost+5)
		}
	}
}

// nearestByScan measures every statement.
func nearestByScan(ev *Evaluator, c *Check) (nearest *Statement, least Weight) {
	for _, s := range ev.Program.In(c.Pool) {
		r := ruler{ev: ev, frame: c.Frame}
		cost := r.distance(s.When, nil)
		if !s.Permissions.Has(c.Permission) {
			cost += Permission
		}
		if s.Gives != "" && (nearest == nil || cost < least) {
			nearest = s
			least = cost
		}
	}
	return nearest, least
}

func TestNearestIsTheFirstOfTheNearest(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for round := range 300 {
		p := randomProgram(r, pick(r, 1, 4, 30, 250))
		// Most of these statements are far off, so that the first few are seldom the nearest.
		for _, s := range p.Statements {
			s.When = And(s.When, inGroup(word(r)), keyLike(word(r)+"*"))
		}
		p.Seal()
		ev := &Evaluator{}
		for range 15 {
			ev.Reset(p)
			ev.Env = evaluator(p, randomValues(r)).Env
			check := randomCheck(r)
			got := ev.Nearest(check)
			want, cost := nearestByScan(ev, check)
			if got.Statement != want || got.Cost != cost {
				t.Fatalf("round %d: got %+v, want %+v at %d", round, got, want, cost)
			}
		}
	}
}

func TestNearestAmongThousands(t *testing.T) {
	var statements []*Statement
	for i := range 4000 {
		group := inGroup(fmt.Sprint("g", i%10))
		place := inBucket(fmt.Sprint("b", i/10%20))
		statements = append(statements, allow(fmt.Sprint(i), group, place, keyLike(fmt.Sprint("*-", i, ".csv"))))
	}
	p := newProgram(statements...).Seal()
	for _, c := range []struct{ group, bucket, key, want string }{
		{"g3", "b17", "other", "173"},
		{"g3", "other", "a-3993.csv", "3993"},
		{"other", "b19", "a-3993.csv", "3993"},
		{"other", "b19", "other", "190"},
		{"other", "other", "other", "0"},
	} {
		ev := evaluator(p, values{groups: Str(c.group), bucket: Str(c.bucket), objectKey: Str(c.key)})
		if got := ev.Nearest(&Check{Pool: allows}); got.Statement.Label != c.want || got.MayChange {
			t.Errorf("%+v: got statement %s", c, got.Statement.Label)
		}
	}
	ev := evaluator(p, values{groups: Str("g3"), bucket: Str("b17"), objectKey: pending})
	if !ev.Nearest(&Check{Pool: allows}).MayChange {
		t.Error("a pending key cannot change the nearest miss")
	}
	p.Pending = true
	ev = evaluator(p, values{groups: Str("g3"), bucket: Str("b17"), objectKey: Str("other")})
	if !ev.Nearest(&Check{Pool: allows}).MayChange {
		t.Error("a pending part among the statements that were not tried cannot change the nearest miss")
	}
}

func TestNearestAmongThousandsOfGroups(t *testing.T) {
	var statements []*Statement
	for i := range 1000 {
		name := fmt.Sprint(i)
		statements = append(statements, allow(name, inGroup(name), inBucket(name), keyLike(name+"/*")))
	}
	p := newProgram(statements...).Seal()
	for _, c := range []struct{ group, bucket, key, want string }{
		{"700", "700", "other", "700"},
		{"700", "800", "800/a", "700"},
		{"other", "800", "700/a", "800"},
	} {
		ev := evaluator(p, values{groups: Str(c.group), bucket: Str(c.bucket), objectKey: Str(c.key)})
		if got := ev.Nearest(&Check{Pool: allows}); got.Statement.Label != c.want {
			t.Errorf("%+v: got statement %s", c, got.Statement.Label)
		}
	}
}

func TestNearestWeighsAlternativesByTheLightest(t *testing.T) {
	either := Or(And(inGroup("ops"), inBucket("x")), keyLike("b/*"))
	p := newProgram(allow("place", inBucket("x")), allow("either", either)).Seal()
	ev := evaluator(p, values{groups: Str("dev"), bucket: Str("logs"), objectKey: Str("a")})
	if got := ev.Nearest(&Check{Pool: allows}); got.Statement.Label != "either" {
		t.Errorf("got %s", got.Statement.Label)
	}
}

func TestNearestMayChangeWithAPendingPart(t *testing.T) {
	p := newProgram(allow("near", keyLike("b/*")), allow("far", inGroup("ops"), PendingPart()))
	p.Pending = true
	got := evaluator(p.Seal(), values{groups: Str("dev"), objectKey: Str("a")}).Nearest(&Check{Pool: allows})
	if got.Statement.Label != "near" || !got.MayChange {
		t.Errorf("got %+v, want the near statement, and that it may change", got)
	}
}

func TestEmptyPoolHasNoNearestMiss(t *testing.T) {
	if got := evaluator(newProgram(allow("")).Seal(), nil).Nearest(&Check{Pool: denies}); got.Statement != nil {
		t.Errorf("got %+v", got)
	}
}
