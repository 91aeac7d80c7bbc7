package report

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"terraform-provider-policy/internal/engine/access"
)

func reads(principal, bucket, address string) Grant {
	return Grant{
		Principal: principal, Bucket: bucket, Class: "read", Actions: []string{"GetObject"}, Main: true,
		Certainty: access.Certain, Through: []Source{{Location: Location{Address: address}}},
	}
}

// large returns a report in which each of some groups gains a bucket of its own.
func large(groups int) *Report {
	r := &Report{Input: "plan", Changes: []Change{{Cloud: "oci", Relation: "wider", Settled: true}}}
	for i := range groups {
		g := reads(fmt.Sprint("group g", i), fmt.Sprint("b", i), fmt.Sprintf("t.p[%d]", i))
		r.Changes[0].Gained = append(r.Changes[0].Gained, g)
		r.Buckets = append(r.Buckets, Bucket{Cloud: "oci", Name: g.Bucket, Access: []Grant{g}})
	}
	r.Findings = []Finding{{Code: "some_code", Severity: Warning, Message: "Mind this."}}
	return r
}

func written(t *testing.T, r *Report, format Format, screen Screen) string {
	t.Helper()
	var out strings.Builder
	if err := r.Write(&out, format, screen); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestLinesAreJoinedOnlyWhereAllOfThemHold(t *testing.T) {
	deletes := reads("cy", "c", "t.q")
	deletes.Class = "delete"
	var got []string
	for _, l := range linesOf([]Grant{
		reads("ann", "a", "t.p"), reads("bo", "a", "t.p"),
		reads("ann", "b", "t.p"), reads("bo", "b", "t.p"), reads("cy", "b", "t.q"),
		reads("ann", "c", "t.p"), deletes,
		reads("ann", OtherBuckets, "t.p"),
	}, gained) {
		got = append(got, l.sentence(gained))
	}
	want := `cy can now delete objects in bucket c, through t.q
ann and bo can now read objects in buckets a and b, through t.p
cy can now read objects in bucket b, through t.q
ann can now read objects in bucket c, through t.p
ann can now read objects in any other bucket, through t.p`
	if strings.Join(got, "\n") != want {
		t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), want)
	}
}

func TestMarkdownFoldsLongSectionsAndFitsAComment(t *testing.T) {
	if short := written(t, large(10), Markdown, Screen{}); strings.Contains(short, "<details") {
		t.Errorf("ten lines are folded:\n%s", short)
	}
	folded := written(t, large(11), Markdown, Screen{})
	if strings.Count(folded, "<details><summary>11 lines") != 2 || strings.Contains(folded, "do not fit") {
		t.Errorf("the gains and the table should be folded, and whole:\n%s", folded)
	}
	long := written(t, large(5000), Markdown, Screen{})
	if len(long) > 65_536 {
		t.Errorf("the comment has %d bytes", len(long))
	}
	for _, want := range []string{"### Gains (5000)", "more lines do not fit", "Mind this.", "| Bucket |"} {
		if !strings.Contains(long, want) {
			t.Errorf("the comment lacks %q", want)
		}
	}
}

func TestProseShowsTextAsItIs(t *testing.T) {
	for text, want := range map[string]string{
		"a plain line, (quite) plain.": "a plain line, (quite) plain.",
		"*bold* and _this_":            "`*bold*` and `_this_`",
		"@all see #1 :smile:":          "`@all` see `#1 :smile`:",
		"www.example.com":              "`www.example.com`",
		"1. first":                     "`1`. first",
		"# heading":                    "`#` heading",
		`the key "a b".`:               "the key `\"a b\"`.",
		"a|b":                          "<code>a&#124;b</code>",
		"<b>":                          "<code>&#60;b&#62;</code>",
		"`":                            "<code>&#96;</code>",
		"![a](b)":                      "<code>&#33;&#91;a&#93;&#40;b</code>)",
		"  Allow group a to {B, C}":    "`Allow group a to {B, C}`",
		"user (sensitive value).":      "user (sensitive value).",
	} {
		if got := prose(text); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestTextFitsATerminal(t *testing.T) {
	shown := written(t, large(30), Text, Screen{Columns: 50, Rows: 24})
	if !strings.Contains(shown, "  group g29 can now read objects in bucket\n      b29, through t.p[29]\n") {
		t.Errorf("a long line is not folded:\n%s", shown)
	}
	for row := range strings.Lines(shown) {
		if utf8.RuneCountInString(row) > 51 {
			t.Errorf("a row is too wide: %s", row)
		}
	}
	if !strings.Contains(shown, "This takes 60 lines.") || !strings.HasSuffix(shown, "Access in OCI widens.\n") {
		t.Errorf("what does not change should be left out, and the verdict repeated:\n%s", shown)
	}
	if piped := written(t, large(30), Text, Screen{}); !strings.Contains(piped, "group g29: read; through t.p[29]") {
		t.Errorf("a pipe should get everything:\n%s", piped)
	}
}
