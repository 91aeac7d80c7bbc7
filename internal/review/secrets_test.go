package review

import (
	"strings"
	"testing"
)

func TestWhatIsMasked(t *testing.T) {
	s := newSecrets([]string{
		"Allow group Auditors to read objects in compartment Apps where target.object.name = 'merger*'",
	})
	s.reveal("Apps")
	for text, want := range map[string]string{
		"group Auditors can read objects":      "group # can read objects",
		"group AUDITORS":                       "group #",
		"needs target.object.name = 'merger*'": "needs target.object.name = '#*'",
		"GetObject on a/merger.csv":            "GetObject on a/#",
		"a bucket in compartment Apps":         "a bucket in compartment Apps",
	} {
		if got := strings.ReplaceAll(s.mask(text), "(sensitive value)", "#"); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}
