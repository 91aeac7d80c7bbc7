package glob_test

import (
	"testing"

	"terraform-provider-policy/internal/engine/glob"
)

func TestAMatchThatTurnsOnInventedCharactersIsNoticed(t *testing.T) {
	const text = "logs-a1b2c3d4-eu"
	for pattern, want := range map[string]bool{
		"logs-a1b2c3d4-eu":  false, // the value itself
		"logs-ffffffff-eu":  false, // another value
		"logs-*":            false,
		"*-eu":              false,
		"logs-????????-eu":  false,
		"logs-???????-eu":   false,
		"data-*":            false,
		"*/*":               false,
		"*a1b2c3d4*":        false,
		"logs-ffffffff-*":   false,
		"logs-fffffffffff*": false,
		"logs-a*":           true, // it matches, but by chance
		"logs-f*":           true,
		"*prod*":            true,
		"*4-eu":             true,
		"logs-fffffff?-eu":  true,
	} {
		if got := new(glob.Wild(pattern)).TurnsOn(glob.Literal(text), []string{"a1b2c3d4"}); got != want {
			t.Errorf("%s: got %v, want %v", pattern, got, want)
		}
	}
}

func TestTwoPatternsThatMeetInInventedCharactersAreNoticed(t *testing.T) {
	for _, c := range []struct {
		pattern, subject string
		want             bool
	}{
		{"0*", "a1b2/*", true},
		{"0*.txt", "a1b2/*", true},
		{"*0", "*/a1b2", true},
		{"x/0*", "*/a1b2/*.csv", true},
		{"*", "a1b2/*", false},
		{"*.csv", "a1b2/*", false},
		{"*/x/*", "a1b2/*", false},
		{"a1b2/x*", "a1b2/*", false},
		{"ffff/*", "a1b2/*", false},
		{"0*.txt", "a1b2/*.csv", false},
		{"data/*", "logs/a1b2/*", false},
	} {
		if got := new(glob.Wild(c.pattern)).TurnsOn(glob.Wild(c.subject), []string{"a1b2"}); got != c.want {
			t.Errorf("%s on %s: got %v, want %v", c.pattern, c.subject, got, c.want)
		}
	}
	if !new(glob.Wild("LOGS-0*")).TurnsOn(glob.Literal("logs-a1b2").Fold(), []string{"a1b2"}) {
		t.Error("a subject that ignores case has strings in every case")
	}
}

func TestAPatternThatCountsCharactersTurnsOnTheirNumber(t *testing.T) {
	for pattern, want := range map[string]bool{
		"logs-????-eu": true, // it matches, but by chance
		"logs-???-eu":  true,
		"logs-??????*": true,
		"logs-?*":      false,
		"log?-*":       false,
		"data-????-eu": false,
		"logs-a1b2-e?": false,
		"logs-*-eu":    false,
	} {
		got := new(glob.Wild(pattern)).TurnsOnLength(glob.Literal("logs-a1b2-eu"), "a1b2")
		if got != want {
			t.Errorf("%s: got %v, want %v", pattern, got, want)
		}
	}
}
