package printable

import (
	"slices"
	"testing"
)

func TestQuickTestSeesEveryByteInEveryPlace(t *testing.T) {
	for _, filler := range []byte(" a~") {
		for place := range 19 {
			for c := range 256 {
				text := slices.Repeat([]byte{filler}, 19)
				text[place] = byte(c)
				if got := isPlainASCII(string(text)); got != (0x20 <= c && c < 0x7F) {
					t.Fatalf("%q: got %v", text, got)
				}
			}
		}
	}
}
