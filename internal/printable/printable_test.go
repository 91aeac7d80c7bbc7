package printable_test

import (
	"testing"

	"terraform-provider-policy/internal/printable"
)

func TestEscaping(t *testing.T) {
	cases := []struct{ name, given, line, text string }{
		{"plain", `a "b" \ 'c'`, `a "b" \ 'c'`, `a "b" \ 'c'`},
		{"other scripts", "résumé 数据 \ufffd", "résumé 数据 \ufffd", "résumé 数据 \ufffd"},
		{"line feed", "a\nb", `a\nb`, "a\nb"},
		{"carriage return", "a\r\nb", `a\r\nb`, "a\\r\nb"},
		{"escape", "\x1b[2J", `\x1b[2J`, `\x1b[2J`},
		{"delete", "\x7f", `\x7f`, `\x7f`},
		{"eight-bit control", "\u009b2J", `\u009b2J`, `\u009b2J`},
		{"right-to-left override", "a\u202eb", `a\u202eb`, `a\u202eb`},
		{"line separator", "a\u2028b", `a\u2028b`, `a\u2028b`},
		{"not UTF-8", "a\x9bb", `a\x9bb`, `a\x9bb`},
	}
	for _, c := range cases {
		if got := printable.Line(c.given); got != c.line {
			t.Errorf("%s: Line gives %q, want %q", c.name, got, c.line)
		}
		if got := printable.Text(c.given); got != c.text {
			t.Errorf("%s: Text gives %q, want %q", c.name, got, c.text)
		}
	}
}

func TestMasking(t *testing.T) {
	masker := printable.NewMasker([]string{"", "hunter", "hunter2-long", `a"b\c`, "al", "value"})
	cases := map[string]string{
		"nothing here":         "nothing here",
		"x/hunter2-long/y":     "x/(sensitive value)/y",
		"bighunters":           "big(sensitive value)s",
		`needs "a\"b\\c" here`: `needs "(sensitive value)" here`,
		"user al is allowed":   "user (sensitive value) is allowed",
	}
	for message, want := range cases {
		if got := masker.Mask(message); got != want {
			t.Errorf("%q gives %q, want %q", message, got, want)
		}
	}
}

func TestMarkdown(t *testing.T) {
	got := printable.Markdown("a|b <i> *c* https://x www.y\n")
	if want := `a&#124;b &#60;i&#62; \*c\* https&#58;//x www&#46;y\\u000a`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
