package provider

import (
	"strings"
	"testing"

	"terraform-provider-policy/internal/source"
)

func TestWhichGapsBearOnAValue(t *testing.T) {
	const needed = `role.r["a"].statement[0].resource`
	bears := map[string]bool{
		needed:                            true,
		`role.r["a"].statement`:           true,
		needed + "[1]":                    true,
		`role.r["a"].statement[0].action`: false,
		`role.r["a"].statement[0].res`:    false,
		`role.r["b"].statement`:           false,
		needed + "_type":                  false,
	}
	for argument, want := range bears {
		bearing := gaps{{Argument: argument}}.bearingOn([]string{needed})
		if got := len(bearing) == 1; got != want {
			t.Errorf("%s bears on it: %t, want %t", argument, got, want)
		}
	}
}

func TestEveryGapGetsAdvice(t *testing.T) {
	cases := []struct {
		gap  source.Gap
		says string
	}{
		{source.Gap{Reference: "var.a", Fix: "Add it to values."}, "Add it to values."},
		{source.Gap{Reference: "var.a"}, "calling module"},
		{source.Gap{Reference: "data.http.a"}, "-target"},
	}
	for _, c := range cases {
		if got := (gaps{c.gap}).describe(); !strings.Contains(got, c.says) {
			t.Errorf("%+v should say %q, but says %q", c.gap, c.says, got)
		}
	}
}
