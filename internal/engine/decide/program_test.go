package decide_test

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/testkit/toy"
	"terraform-provider-policy/internal/testkit/world"
)

// These tests write programs in the rule language, to get shapes that no small policy of a cloud has.

var (
	blank     = toy.Cloud.Compile(&input.Reader{}, nil)
	bucketVar = blank.Fields[request.Bucket]
	keyVar    = blank.Fields[request.Key]
	nameVar   = blank.Fields[request.PrincipalName]
)

const getA = `{"action":"GetObject","bucket":"b","key":"a","principal":{"name":"ann"}}`

func allowing(parts ...*rule.Expr) *rule.Statement {
	return &rule.Statement{Pool: blank.Pools[0], Permissions: rule.Every, Gives: "access", When: rule.And(parts...)}
}

func denying(parts ...*rule.Expr) *rule.Statement {
	s := allowing(parts...)
	s.Pool = blank.Pools[1]
	return s
}

// programOf returns a program that is not yet sealed. Its statements are called s0, s1 and so on.
func programOf(statements ...*rule.Statement) *rule.Program {
	p := toy.Cloud.Compile(&input.Reader{}, nil)
	p.Statements = statements
	for i, s := range statements {
		s.Policy = "s" + strconv.Itoa(i)
		s.When.Walk(func(e *rule.Expr) { p.Pending = p.Pending || e.Op == rule.OpPending })
	}
	return p
}

func decideIn(t *testing.T, p *rule.Program, req string) decide.Result {
	t.Helper()
	result, err := decide.Decide(p.Seal(), world.Request(t, req))
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func keyIs(key string) *rule.Expr {
	return rule.Is(keyVar, key).Noted(rule.Condition, "key "+key, keyVar)
}

// doubts returns a reading for each letter, which is taken not to hold.
func doubts(letters string) []*rule.Expr {
	var readings []*rule.Expr
	for _, letter := range letters {
		readings = append(readings, rule.Doubt(string(letter)))
	}
	return readings
}

func TestCaveatsAreTheSmallestSetsOfReadingsThatDecide(t *testing.T) {
	all := func(letters string) *rule.Expr { return rule.And(doubts(letters)...) }
	for _, c := range []struct {
		name string
		when *rule.Expr
		want string
	}{
		{"one", all("a"), "a"},
		{"either of two", rule.Or(all("a"), all("b")), "ab"},
		{"two together", all("ab"), "ab"},
		{"one, and not its partner", rule.Or(all("a"), all("ab")), "a"},
		{"a pair, and not what only adds to it", rule.Or(all("ab"), all("abc")), "ab"},
		{"two pairs", rule.Or(all("ab"), all("abc"), all("de")), "abde"},
		{"a pair among eight", rule.Or(all("ab"), all("abcdefgh")), "ab"},
		{"more than eight, all at once", rule.Or(all("ab"), all("abcdefghi")), "abcdefghi"},
		{"none that can allow it", rule.And(all("ab"), keyIs("z")), ""},
	} {
		result := decideIn(t, programOf(allowing(c.when)), getA)
		got := strings.Join(slices.Sorted(slices.Values(result.Caveats)), "")
		if result.Decision != decide.ImplicitDeny || got != c.want {
			t.Errorf("%s: %s with the caveats %q, want %q", c.name, result.Decision, got, c.want)
		}
	}
}

func TestADenyOnAnOpenPointIsACaveatOnTheKindOfDeny(t *testing.T) {
	result := decideIn(t, programOf(denying(rule.Unsettled("The point is open."))), getA)
	want := []string{"The request is denied in any case, but a Deny may refuse it explicitly.", "The point is open."}
	if result.Decision != decide.ImplicitDeny || !slices.Equal(result.Caveats, want) {
		t.Errorf("%s with the caveats %q", result.Decision, result.Caveats)
	}
}

func TestAFieldThatOnlySeemsToMatterIsNotMissing(t *testing.T) {
	eitherWay := rule.If(keyIs("a"), rule.Unsettled("open"), rule.Unsettled("open"))
	result := decideIn(t, programOf(allowing(eitherWay)), `{"action":"GetObject","bucket":"b"}`)
	if result.Decision != decide.Undetermined || len(result.Missing) > 0 {
		t.Errorf("%s, missing %q", result.Decision, result.Missing)
	}
}

func TestTheLinesOfAReason(t *testing.T) {
	const copyA = `{"action":"CopyObject","bucket":"b","key":"a","source_bucket":"c","source_key":"z"}`
	inBucket := func(name string) *rule.Expr { return rule.Is(bucketVar, name).Noted(rule.Place, "bucket "+name) }
	never := func(show ...*rule.Var) *rule.Expr { return rule.Is(keyVar, "z").Noted(rule.Condition, "more", show...) }
	prefixVar := blank.Fields[request.Prefix]
	for _, c := range []struct {
		name    string
		program *rule.Program
		request string
		// want is the reason after its headline, and after the line that says what is lacking.
		want string
	}{
		{"one value", programOf(allowing(never(keyVar))), getA, `  needs more, but key is "a"`},
		{"a value once", programOf(allowing(never(keyVar, keyVar))), getA, `  needs more, but key is "a"`},
		{
			"two fields with one value", programOf(allowing(never(bucketVar, keyVar))),
			`{"action":"GetObject","bucket":"a","key":"a"}`, `  needs more, but bucket is "a" and key is "a"`,
		},
		{
			"values and an absence", programOf(allowing(never(bucketVar, keyVar, prefixVar))), getA,
			`  needs more, but bucket is "b", key is "a" and this request has no prefix`,
		},
		{
			"the caller's own type", programOf(allowing(never(blank.Fields[request.PrincipalType]))), getA,
			`  needs more, but principal.type is "user"`,
		},
		{"a hint", programOf(allowing(never().Hinted("mend it"))), getA, "  needs more\n  (mend it)"},
		{
			"the nearer of a copy's two misses", programOf(allowing(inBucket("c"), keyIs("y"))), copyA,
			`  needs key y, but source_key is "z"`,
		},
		{
			"the first of two that are as near", programOf(allowing(keyIs("y"))), copyA,
			`  needs key y, but key is "a"`,
		},
	} {
		reason := decideIn(t, c.program, c.request).Reason
		_, got, _ := strings.Cut(reason, "No policy allows this.\nNearest miss: s0\n")
		if got != c.want {
			t.Errorf("%s: got\n%s\nwant it to end with\n%s", c.name, reason, c.want)
		}
	}
}

func TestAStatementThatMatchesTwiceIsListedOnce(t *testing.T) {
	p := programOf(allowing(), allowing(keyIs("z")))
	result := decideIn(t, p, `{"action":"CopyObject","bucket":"b","key":"a","source_bucket":"c","source_key":"z"}`)
	_, cited, _ := strings.Cut(result.Reason, "\n")
	if !slices.Equal(result.Matched, p.Statements) || cited != "Allowed by s0\nAllowed by s1" {
		t.Errorf("%d statements match:\n%s", len(result.Matched), result.Reason)
	}
}

func TestAReasonShowsAFewFactsAndEachOnce(t *testing.T) {
	row := &rule.Row{Key: input.Text{S: "b", Set: true}, Cells: []rule.Cell{rule.Says(nameVar, rule.Str("ann"))}}
	row.Notes = []rule.RowNote{{Text: "of a way that fails", Var: keyVar}}
	for _, text := range []string{"1", "2", "3", "4", "5"} {
		row.Notes = append(row.Notes, rule.RowNote{Text: text})
	}
	p := programOf(allowing(rule.Or(keyIs("z"), rule.Is(bucketVar, "b"))), allowing())
	p.Tables = []*rule.Table{{Key: bucketVar, Rows: []*rule.Row{row}}}
	_, got, _ := strings.Cut(decideIn(t, p, getA).Reason, "\n")
	if got != "Allowed by s0\n  1\n  2\n  3\n  4\nAllowed by s1" {
		t.Errorf("got\n%s", got)
	}
}

func TestWhatAPendingPartMayChange(t *testing.T) {
	// Each of these holds for the request, whatever its pending part turns out to be.
	partly := func(weight rule.Weight, v *rule.Var) *rule.Expr {
		return rule.Or(rule.Is(keyVar, "a"), rule.PendingPart()).Noted(weight, "a part", v)
	}
	named := func(policy, label string) *rule.Program {
		p := programOf(allowing())
		p.Statements[0].Policy = policy
		p.Statements[0].Label = label
		return p
	}
	// The request is denied by its first statement, and the second is for other keys.
	elsewhere := func(part *rule.Expr) *rule.Program {
		p := programOf(denying(), denying(keyIs("z"), part))
		p.Mentions = map[request.Field][]string{request.Bucket: {"known"}}
		return p
	}
	caveats := decide.PendingParts{Caveats: true}
	wording := decide.PendingParts{Matched: true, Reason: true, Caveats: true}
	const inKnown = `{"action":"GetObject","bucket":"known","key":"a"}`
	const inOther = `{"action":"GetObject","bucket":"other","key":"a"}`
	for _, c := range []struct {
		name    string
		program *rule.Program
		request string
		want    decide.PendingParts
	}{
		{"a subject", programOf(allowing(partly(rule.Subject, nameVar))), getA, decide.PendingParts{}},
		{"a place", programOf(allowing(partly(rule.Place, bucketVar))), getA, decide.PendingParts{}},
		{"a condition", programOf(allowing(partly(rule.Condition, keyVar))), getA, caveats},
		{
			"a condition that is quoted", programOf(denying(partly(rule.Condition, keyVar))), getA,
			decide.PendingParts{Reason: true, Caveats: true},
		},
		{"a policy's name", named(input.PendingText, ""), getA, wording},
		{"a label", named("p", input.PendingText), getA, wording},
		{"a bucket that may be the one meant", elsewhere(partly(rule.Place, bucketVar)), inOther, caveats},
		{"a part that may be a bucket", elsewhere(rule.PendingPart()), inOther, caveats},
		{"a bucket beside the one that is named", elsewhere(partly(rule.Place, bucketVar)), inKnown, decide.PendingParts{}},
		{"a part that is no bucket", elsewhere(partly(rule.Subject, nameVar)), inOther, decide.PendingParts{}},
	} {
		if got := decideIn(t, c.program, c.request).Pending; got != c.want {
			t.Errorf("%s: got %+v, want %+v", c.name, got, c.want)
		}
	}
}
