package glob

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const alphabet = "aAb:é"

// words returns every string over the alphabet, and one other letter, up to a length.
func words(length int) []string {
	all := []string{""}
	for i := 0; len([]rune(all[i])) < length; i++ {
		for _, c := range alphabet + "z" {
			all = append(all, all[i]+string(c))
		}
	}
	return all
}

// randomPattern returns a pattern and a regular expression for the same strings.
func randomPattern(r *rand.Rand) (Pattern, *regexp.Regexp) {
	var parts []Pattern
	source := ""
	for range r.IntN(5) {
		switch letters := []rune(alphabet); r.IntN(7) {
		case 0, 1:
			parts = append(parts, Any)
			source += ".*"
		case 2:
			parts = append(parts, Wild("?"))
			source += "."
		case 3:
			// As in the patterns of compartments, a segment ends at a separator.
			parts = append(parts, Segment, Literal(":"))
			source += "[^:=]*:"
		default:
			letter := string(letters[r.IntN(len(letters))])
			parts = append(parts, Literal(letter))
			source += letter
		}
	}
	if r.IntN(3) == 0 {
		return Concat(parts...).Fold(), regexp.MustCompile("(?i)^" + source + "$")
	}
	return Concat(parts...), regexp.MustCompile("^" + source + "$")
}

func TestMatchAgreesWithRegexp(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	all := words(4)
	for range 400 {
		p, re := randomPattern(r)
		for _, s := range all {
			if p.Match(s) != re.MatchString(s) {
				t.Fatalf("%s on %q: got %v", re, s, p.Match(s))
			}
		}
	}
}

func TestPatternsThatAreApartShareNoString(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	all := words(4)
	apart := 0
	for range 2000 {
		p, pText := randomPattern(r)
		q, qText := randomPattern(r)
		if r.IntN(3) == 0 && !strings.Contains(p.text, segment) {
			p = p.Prefixes()
		}
		if !Apart([]Pattern{p}, []Pattern{q}) {
			continue
		}
		apart++
		if slices.ContainsFunc(all, func(s string) bool { return p.Match(s) && q.Match(s) }) {
			t.Fatalf("%s and %s share a string", pText, qText)
		}
	}
	if apart < 100 {
		t.Errorf("only %d pairs were apart", apart)
	}
}

func TestSyntaxes(t *testing.T) {
	for _, c := range []struct {
		pattern Pattern
		text    string
		want    bool
	}{
		{Stars("a?*"), "a?b", true}, {Stars("a?*"), "abb", false}, {Wild("a?"), "aé", true}, {Wild("a?"), "a", false},
		{Escaped("{{*}}?{{?}}"), "*x?", true}, {Escaped("{{*}}"), "x", false}, {Escaped(Escape("a*?")), "a*?", true},
		{Stars("a*b*c").InSegment(), "axbxc", true}, {Stars("a*b*c").InSegment(), "a:bc", false},
		{Literal("ÉK").Fold(), "é\u212a", true},
		{Stars("*a*a*a*a*b"), strings.Repeat("a", 100_000), false},
	} {
		if got := c.pattern.Match(c.text); got != c.want {
			t.Errorf("%q on %.20q: got %v", c.pattern.AppendKey(nil), c.text, got)
		}
	}
}

func TestFindAgreesWithEnumeration(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	all := words(4)
	meets := func(constraints []Constraint) func(string) bool {
		return func(s string) bool {
			return !slices.ContainsFunc(constraints, func(c Constraint) bool { return !c.Holds(s) })
		}
	}
	for i := range 3000 {
		constraints := make([]Constraint, 1+r.IntN(4))
		for j := range constraints {
			for range 1 + r.IntN(2) {
				p, _ := randomPattern(r)
				constraints[j].Patterns = append(constraints[j].Patterns, p)
			}
			constraints[j].Match = r.IntN(2) == 0
		}
		s, conflict, found := Find(constraints, func(int) bool { return true })
		var core []Constraint
		for _, j := range conflict {
			core = append(core, constraints[j])
		}
		if found && !meets(constraints)(s) {
			t.Fatalf("round %d: %q does not meet the constraints", i, s)
		}
		if at := slices.IndexFunc(all, meets(core)); !found && at >= 0 {
			t.Fatalf("round %d: %q meets the constraints that are said to conflict", i, all[at])
		}
	}
}

func TestSplitAndPrefixes(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	all := words(2)
	for range 300 {
		text := ""
		for range r.IntN(4) {
			text += []string{"a", "b", ":", "*", "?"}[r.IntN(5)]
		}
		p := Wild(text)
		prefixes := p.Prefixes()
		tails := words(3)
		for _, left := range all {
			want := slices.ContainsFunc(tails, func(tail string) bool { return p.Match(left + tail) })
			if prefixes.Match(left) != want {
				t.Fatalf("is %q a prefix of a match of %q? want %v", left, text, want)
			}
			for _, right := range all {
				got := slices.ContainsFunc(p.Split(':'), func(h Halves) bool {
					return h.Left.Match(left) && h.Right.Match(right)
				})
				if !strings.Contains(left, ":") && got != p.Match(left+":"+right) {
					t.Fatalf("%q split on %q:%q: got %v", text, left, right, got)
				}
			}
		}
	}
}

func TestAPatternThatCoversAnotherHoldsAllItsStrings(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	all := words(4)
	covered := 0
	for range 4000 {
		wide, wideText := randomPattern(r)
		narrow, narrowText := randomPattern(r)
		if !Covers([]Pattern{wide}, []Pattern{narrow}) {
			continue
		}
		covered++
		for _, s := range all {
			if narrowText.MatchString(s) && !wideText.MatchString(s) {
				t.Fatalf("%s is said to cover %s, but lacks %q", wideText, narrowText, s)
			}
		}
	}
	if covered < 100 {
		t.Errorf("only %d patterns covered another", covered)
	}
}

// level matches a compartment of that name, with any ID.
func level(name string) Pattern { return Concat(Literal(name+"="), Segment, Literal(":")) }

func TestPlainRelations(t *testing.T) {
	for name, c := range map[string]struct {
		p, q          Pattern
		covers, apart bool
	}{
		"a folder and one below it":      {p: Stars("a/*"), q: Stars("a/b/*"), covers: true},
		"a folder and one above it":      {p: Stars("a/b/*"), q: Stars("a/*")},
		"two folders":                    {p: Stars("a/*"), q: Stars("b/*"), apart: true},
		"two endings":                    {p: Stars("*.csv"), q: Stars("*.tsv"), apart: true},
		"endings in another case":        {p: Stars("*.csv").Fold(), q: Stars("*.CSV"), covers: true},
		"any case is wider than one":     {p: Stars("*.csv"), q: Stars("*.csv").Fold()},
		"a part of a longer text":        {p: Stars("*b*"), q: Stars("*abc*"), covers: true},
		"one character is not any":       {p: Wild("a?"), q: Stars("a*")},
		"a segment is not any":           {p: Segment, q: Any},
		"a compartment and its child":    {p: Concat(level("a"), Any), q: Concat(level("a"), level("b"), Any), covers: true},
		"two children of a compartment":  {p: Concat(level("a"), level("b")), q: Concat(level("a"), level("c")), apart: true},
		"the prefixes of a longer match": {p: Literal("ab"), q: Literal("ab").Prefixes()},
	} {
		p := []Pattern{c.p}
		q := []Pattern{c.q}
		if Covers(p, q) != c.covers || Apart(p, q) != c.apart || Apart(q, p) != c.apart {
			t.Errorf("%s: covers is %v and apart is %v", name, Covers(p, q), Apart(p, q))
		}
	}
}

func TestBytesThatAreNotTextAreNoWildcards(t *testing.T) {
	literal := Stars("a" + star + "*b*c")
	if literal.Match("axbc") {
		t.Error("a byte of a pattern's source passed for a star")
	}
	if anyOne := Wild("?"); !anyOne.Match(star) {
		t.Error("? does not take a byte that is not text")
	}
}

func TestManyContainsTestsTakeFewSteps(t *testing.T) {
	var constraints []Constraint
	for i := range 40 {
		constraints = append(constraints, Must(Stars("*<"+strconv.Itoa(i)+">*")))
	}
	for name, c := range map[string]struct {
		last  Constraint
		found bool
	}{
		"with an ending":           {Must(Stars("*.csv")), true},
		"with none side by side":   {MustNot(Stars("*><*")), true},
		"with one of them refused": {MustNot(Stars("*<39*")), false},
	} {
		steps := 0
		_, _, found := Find(append(constraints, c.last), func(n int) bool {
			steps += n
			return steps < 1_000_000
		})
		if found != c.found || steps >= 1_000_000 {
			t.Errorf("%s: found is %v after %d steps", name, found, steps)
		}
	}
}
