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
