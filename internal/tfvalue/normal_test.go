package tfvalue_test

import (
	"testing"

	"terraform-provider-policy/internal/tfvalue"
)

func TestStableJSON(t *testing.T) {
	cases := []struct{ name, text, want string }{
		{"ASCII", `["a\n"]`, `["a\n"]`},
		{"composed letters stay readable", "[\"r\u00e9sum\u00e9\"]", "[\"r\u00e9sum\u00e9\"]"},
		{"a combining accent", "[\"e\u0301\"]", `["e\u0301"]`},
		{"an accent that would join an escape", "[\"\\n\u0301\"]", `["\n\u0301"]`},
		{"a sign that becomes a letter", "[\"\u212b\"]", `["\u212b"]`},
		{"Hangul in parts", "[\"\u1112\u1161\"]", `["\u1112\u1161"]`},
		{"beyond the basic plane", "[\"e\u0301\U0001f600\"]", `["e\u0301\ud83d\ude00"]`},
	}
	for _, c := range cases {
		if got := tfvalue.StableJSON(c.text); got != c.want {
			t.Errorf("%s: got %+q, want %+q", c.name, got, c.want)
		}
	}
}
