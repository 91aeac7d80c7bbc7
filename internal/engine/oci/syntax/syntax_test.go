package syntax_test

import (
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/oci/syntax"
)

// mocks knows the one mocked ID k3v9x2ab, and takes any word that ends in "ab" for a mock's.
type mocks struct{}

func (mocks) Identifies(word string) bool { return word == "k3v9x2ab" || word == "plain" }

func (mocks) Advice(word string) string {
	if strings.HasSuffix(word, "ab") {
		return "Use the mock files."
	}
	return ""
}

func parse(text string) []*syntax.Statement { return slices.Collect(syntax.Parse(text, mocks{})) }

func TestStatementsAreWrittenBackInOneSpelling(t *testing.T) {
	const start = "Allow any-user to read objects in tenancy where "
	for text, want := range map[string]string{
		"\ufeffALLOW  GROUP a,b TO READ objects IN TENANCY":       "Allow group a, b to read objects in tenancy",
		"deny group D/'a b' {X,Y} in compartment A:'B C'":         "Deny group 'D'/'a b' to {X, Y} in compartment A:'B C'",
		"allow group 'to', 'ocid1.a', é.1@x to use x in tenancy":  "Allow group 'to', 'ocid1.a', é.1@x to use x in tenancy",
		"allow group id ocid1.a, ocid1.b to use x in tenancy":     "Allow group id ocid1.a, id ocid1.b to use x in tenancy",
		"allow dynamicgroup a to use x in compartment id OCID1.c": "Allow dynamic-group a to use x in compartment id OCID1.c",
		"allow service a,b to use x in compartment id k3v9x2ab":   "Allow service a, b to use x in compartment id k3v9x2ab",
		"allow resource a b to use x in compartment plain":        "Allow resource a b to use x in compartment plain",
		"allow group to to use x in compartment zzab":             "Allow group 'to' to use x in compartment zzab",

		start + `all{target.a="x",any {target.b!=/y*/}}`:   start + "all {target.a = 'x', any {target.b != /y*/}}",
		start + `target.a in (/a\/ b/,/c/d/, request.b)`:   start + `target.a in (/a\/ b/, /c/d/, request.b)`,
		start + "target.a NOT IN ('')":                     start + "target.a not in ('')",
		start + "any {target.a, not request.b, target.c}":  start + "any {target.a, not request.b, target.c}",
		start + "request.t between 'a' and 'b'":            start + "request.t between 'a' and 'b'",
		start + "request.t before 'a'":                     start + "request.t before 'a'",
		start + "sets-equal(target.a,('x'))":               start + "sets-equal(target.a, ('x'))",
		start + "sets-intersect((target.a,'x'), target.b)": start + "sets-intersect((target.a, 'x'), target.b)",
		start + "{ target.a = ocid1.key.k }":               start + "{target.a = 'ocid1.key.k'}",
		start + "target.a = k3v9x2ab":                      start + "target.a = 'k3v9x2ab'",
		start + "target.a = //":                            start + "target.a = //",
	} {
		got := parse(text)
		if len(got) != 1 || got[0].Problem != nil || got[0].String() != want {
			t.Errorf("%s\n got %s (%v)\nwant %s", text, got[0], got[0].Problem, want)
		}
	}
}

func TestStatementsAcrossTenancies(t *testing.T) {
	got := parse(`Define group 'G 1' as ocid1.group.g
		Deny endorse any-user to read objects in compartment C of tenancy T
		Admit any-group of any-tenancy to read objects in tenancy
		Endorse group G to associate a in tenancy with b in tenancy T where target.a
		Admit group G of tenancy T to associate a in compartment C of tenancy T with b in any-tenancy
		Endorse group G to associate a in compartment C with b in tenancy where target.a
		Endorse group G to associate a in tenancy T with b in tenancy
		Endorse group G to read objects in any-tenancy`)
	if len(got) != 8 || got[7].Problem != nil {
		t.Fatalf("read %d statements; the last has the problem %v", len(got), got[len(got)-1].Problem)
	}
	for what, holds := range map[string]bool{
		"the definition":  got[0].Definition == syntax.Definition{Of: "group", Alias: "G 1", OCID: "ocid1.group.g"},
		"the deny":        got[1].Deny && got[1].Kind == syntax.Endorse && !got[2].Deny,
		"its location":    got[1].Location.Tenancy == "T" && slices.Equal(got[1].Location.Path, []string{"C"}),
		"the origins":     got[2].Origin.AnyTenancy && got[4].Origin.Tenancy == "T" && !got[4].Origin.AnyTenancy,
		"the association": got[3].Verb == syntax.Associate && got[3].Where != nil && got[5].Where != nil,
		"any tenancy":     got[7].Location.AnyTenancy,
		"the lines":       got[0].Line == 1 && got[7].Line == 8,
	} {
		if !holds {
			t.Errorf("%s: read wrongly", what)
		}
	}
}

func TestTextIsKeptOnOneLineWithSingleQuotes(t *testing.T) {
	got := parse("Allow any-user to use x in tenancy where target.a=\"a\"\n" +
		"allow  any-user to use x\r\n\n  in tenancy where any {target.a=\"b\", target.a=\"it's\", target.a=\"\"}\n")
	want := []string{
		"Allow any-user to use x in tenancy where target.a='a'",
		`allow  any-user to use x in tenancy where any {target.a='b', target.a="it's", target.a=''}`,
	}
	for i, s := range got {
		if s.Text != want[i] {
			t.Errorf("got %s\nwant %s", s.Text, want[i])
		}
	}
}

func TestVariantsAreNotedOnTheirOwnStatement(t *testing.T) {
	got := parse("Allow dynamicgroup a to use x in tenancy where {target.a = ocid1.b}\nAllow group a to use x in tenancy")
	if len(got[0].Variants) != 3 || len(got[1].Variants) != 0 {
		t.Errorf("got %v and %v", got[0].Variants, got[1].Variants)
	}
}

func TestProblemsGiveTheirPlaceAndCause(t *testing.T) {
	const start = "Allow any-user to use x in tenancy where " // 41 columns
	long := strings.Repeat("a", input.MaxValue)
	for text, want := range map[string]string{
		"":                                    `column 1: expected "allow", "deny", "endorse", "admit" or "define"`,
		"Allow user a":                        "column 7: expected a subject",
		"Allow group '' to":                   "column 13: expected a group name, found empty quotes",
		"Allow group é ! \n":                  `column 15: expected "to", found "!".`,
		"Allow group a, group b":              "Name the kind of subject once",
		"Allow group a,":                      "column 14: found a trailing comma",
		"Allow group id zzab":                 `expected an OCID, found "zzab". Use the mock files.`,
		"Allow group id ocid1.":               "expected an OCID",
		"Allow group k3v9x2ab":                `An OCID needs "id"`,
		"Allow group 'a\n'":                   "line 1, column 13: this quote is not closed",
		"Allow group 'a’":                     "column 15: found a curly quote",
		"Allow group '’":                      "column 14: found a curly quote",
		"Allow group 'a${b}'":                 "column 15: ${b} was not interpolated",
		"Allow group a" + long:                "this has 8193 bytes",
		"Allow group " + long:                 `expected "to"`,
		"Allow " + long:                       `found "` + long[:80] + `".`,
		"Allow group a # b":                   "found a comment",
		"Allow group a to associate x":        `expected "inspect"`,
		"Allow group a to {X,} in":            "column 20: found a trailing comma",
		"Allow group a to {X Y}":              `expected "," or "}"`,
		"Allow group a to use read x":         "one verb",
		"Admit group a of any-tenancy":        "Only any-user and any-group",
		"Define tenancy a as ocid1.b c":       `column 29: expected the end of the statement`,
		"Allow group a to use x in tenancy b": `expected "where" or the end`,

		"Allow group a to use x in tenancy and":                  `expected "where" or the end`,
		"Allow group a to use x in tenancy,\nAllow":              "line 1, column 34: found a trailing comma",
		"Allow group a to use x in tenancy,":                     "column 34: found a trailing comma",
		"Allow group a to use x in tenancy, b":                   `found "b"`,
		"Allow group a to use x in tenancy Deny":                 "Start each statement on a new line",
		"Allow group a to use x in tenancy\nb":                   `line 2, column 1: expected "where"`,
		"Allow group a to use x in compartment 'a=b'\n where":    "line 1, column 39: expected a compartment name",
		"Allow group a to use x in compartment " + deep("a:", 0): "column 167: expected a compartment name",

		start + "a = 'b'":                  "expected a variable",
		start + "other.a = 'b'":            "expected a variable",
		start + "target = 'b'":             "expected a variable",
		start + "target.a = b":             "Put a value in single quotes",
		start + "target.a > 'b'":           `expected "=", "!="`,
		start + "target.a not 'b'":         `expected "in"`,
		start + "target.a in 'b'":          "round brackets",
		start + "target.a in ('b' 'c')":    `expected "," or ")"`,
		start + "target.a between 'b' 'c'": `expected "and"`,
		start + "target.a = /b\n/":         "column 53: this pattern has no closing slash",
		start + `target.a = /b\/`:          "no closing slash",
		start + "all target.a":             `expected "{"`,
		start + "all {target.a":            `expected "," or "}"`,
		start + "sets-equal target.a":      `expected "("`,
		start + "sets-equal(target.a)":     `expected ","`,
		start + "target.a = 'b' or":        "Join conditions",
		start + "target.a = 'b' where":     "one where clause",
		start + "target.a = 'b' c":         `expected the end of the statement, found "c".`,
		start + deep("all{", 0):            "nested deeper",
		start + deep("all{", -1):           "expected a variable",

		start + "sets-equal(target.a, target.b": `expected ")"`,
	} {
		got := parse(text)[0].Problem
		if got == nil || !strings.Contains(got.Message, want) {
			t.Errorf("%.80q: got %.200v, want %q", text, got, want)
		}
	}
}

// deep repeats a text as often as the limit of nesting, and some more.
func deep(text string, more int) string { return strings.Repeat(text, input.MaxDepth+more) + "a" }

func TestAProblemIsConfinedOnlyIfItHidesNoStatement(t *testing.T) {
	const next = "\nDeny any-user to use y in tenancy"
	for text, confined := range map[string]bool{
		"Allow group a to use x in tenancy where b ~ 'c'\n  more words":      true,
		"Allow group a to use x in Apps":                                     true,
		"Allow group a to use x in tenancy where target.a =":                 true,
		"Allow group a to use x in Apps deny any-user to use y in tenancy":   false,
		"Allow group a to use x in compartment":                              false,
		"Deny endorse group a to use x in T":                                 true,
		"Allow user a to use x in tenancy":                                   true,
		"Allow user a to use x in b to use y in tenancy":                     false,
		"Define group to use x in tenancy":                                   false,
		"Alow group a to use x in tenancy":                                   false,
		"Allow group a to view x in tenancy":                                 false,
		"Allow group a to use x in tenancy where target.a = '${b}'":          false,
		"Allow group a to use x in tenancy where target.a = 'b', \ufeffDeny": false,
	} {
		got := parse(text + next)
		readOn := len(got) == 2 && got[1].Deny && got[1].Line == 2+strings.Count(text, "\n")
		if got[0].Problem.Confined != confined || readOn != confined {
			t.Errorf("%q: confined is %v, and %d statements were read", text, got[0].Problem.Confined, len(got))
		}
	}
}

func TestTheKnownStartOfAStatementSettlesOnlyWhatCannotChange(t *testing.T) {
	all := syntax.Parts{Subject: true, Action: true, Location: true}
	for start, want := range map[string]syntax.Parts{
		"":                                  {Whole: true},
		"Allow":                             {Whole: true},
		"Deny ":                             {Whole: true},
		"Define tenancy A as ":              {Whole: true},
		"Admit group A of tenancy ":         {Whole: true},
		"Allow group A to use x in\nAllow ": {Whole: true},
		"Allow ":                            all,
		"Allow group A ":                    all,
		"Allow group A to":                  all,
		"Allow group 'A to read objects ":   all,
		"Deny group A to ":                  {Action: true, Location: true},
		"Allow group A to read object":      {Action: true, Location: true},
		"Allow group A to {X, ":             {Action: true, Location: true},
		"Allow group A to read objects ":    {Location: true},

		"Allow group A to read objects in compartment B ":              {Location: true},
		"Allow group A to read objects in tenancy where target.a = 'b": {},
	} {
		got := syntax.ParseStart(start, mocks{})
		if got.Pending != want || !want.Whole && !got.Where.Pending {
			t.Errorf("%q: got %+v, want %+v", start, got.Pending, want)
		}
	}
	got := syntax.ParseStart("Allow group Dev", mocks{})
	if later := input.PendingText; got.Text != "Allow group "+later || strings.Count(got.String(), later) != 4 {
		t.Errorf("got %s and %s", got.Text, got)
	}
}

func TestArgumentsAreReadToTheirEnd(t *testing.T) {
	problem := func(_ any, p *syntax.Problem) bool { return p != nil }
	for what, wrong := range map[string]bool{
		"a subject":                problem(syntax.ParseSubject("group A", mocks{})),
		"a subject with more":      !problem(syntax.ParseSubject("group A to manage", mocks{})),
		"a location":               problem(syntax.ParseLocation("tenancy", mocks{})),
		"a variable":               problem(syntax.ParseVariable("target.a", mocks{})),
		"a rule's variable":        !problem(syntax.ParseVariable("instance.id", mocks{})),
		"a type":                   problem(syntax.ParseResourceType("objects", mocks{})),
		"a verb for a type":        !problem(syntax.ParseResourceType("read", mocks{})),
		"a permission":             problem(syntax.ParsePermission("OBJECT_READ", mocks{})),
		"a rule":                   problem(syntax.ParseMatchingRule("ALL {instance.id = 'a', tag.b.c.value}", mocks{})),
		"a rule without variables": !problem(syntax.ParseMatchingRule("ALL {instance}", mocks{})),
	} {
		if wrong {
			t.Errorf("%s: read wrongly", what)
		}
	}
}
