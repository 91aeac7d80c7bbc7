package textfile

import (
	"strings"
	"testing"
)

func TestDecode(t *testing.T) {
	for _, c := range []struct{ name, raw, text, problem string }{
		{"UTF-8", `{"é"}`, `{"é"}`, ""},
		{"UTF-8 with a mark", "\xef\xbb\xbf{}", "{}", ""},
		{"little-endian", "\xff\xfe{\x00\xe9\x00", "{é", ""},
		{"little-endian without a mark", "{\x00}\x00", "{}", ""},
		{"big-endian", "\xfe\xff\x00{\x00\xe9", "{é", ""},
		{"big-endian without a mark", "\x00{\x00}", "{}", ""},
		{"one byte", "{", "{", ""},
		{"half a character", "\xff\xfe{\x00}", "", "cut off in the middle of a character"},
		{"UTF-32", "\xff\xfe\x00\x00{\x00\x00\x00", "", "neither UTF-8 nor UTF-16"},
		{"Latin-1", "{\n\"\xe9\"}", "", "line 2 is neither"},
	} {
		text, err := Decode([]byte(c.raw))
		switch {
		case c.problem == "" && (err != nil || string(text) != c.text):
			t.Errorf("%s: got %q and %v, want %q", c.name, text, err, c.text)
		case c.problem != "" && (err == nil || !strings.Contains(err.Error(), c.problem)):
			t.Errorf("%s: got %v, want %q", c.name, err, c.problem)
		}
	}
}

func TestReadStopsAtItsLimit(t *testing.T) {
	const limit = 1 << 20
	if raw, err := Read(strings.NewReader(strings.Repeat(" ", limit)), limit); err != nil || len(raw) != limit {
		t.Errorf("at the limit: got %d bytes and %v", len(raw), err)
	}
	_, err := Read(strings.NewReader(strings.Repeat(" ", limit+1)), limit)
	if err == nil || !strings.Contains(err.Error(), "limit of 1 MiB") {
		t.Errorf("past the limit: got %v", err)
	}
}
