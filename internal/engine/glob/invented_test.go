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
		if got := new(glob.Wild(pattern)).TurnsOn(text, []string{"a1b2c3d4"}); got != want {
			t.Errorf("%s: got %v, want %v", pattern, got, want)
		}
	}
}
