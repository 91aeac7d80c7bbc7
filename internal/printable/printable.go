// Package printable makes a message safe to show, whatever users' text it holds.
//
// A bucket named "a\x1b[2Jb" would clear the terminal that shows a message about
// it. Here it becomes the visible characters a\x1b[2Jb, as a Go or JSON author
// would read them. The provider and the command pass every message through.
package printable

import (
	"encoding/binary"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Line escapes every character that could move the cursor, end the line or
// reorder what is shown.
func Line(s string) string {
	if isPlainASCII(s) || !strings.ContainsFunc(s, unsafe) {
		return s
	}
	var escaped strings.Builder
	for len(s) > 0 {
		c, size := utf8.DecodeRuneInString(s)
		switch {
		case c == utf8.RuneError && size == 1:
			fmt.Fprintf(&escaped, `\x%02x`, s[0])
		case c != utf8.RuneError && unsafe(c):
			escaped.WriteString(strings.Trim(strconv.QuoteRuneToASCII(c), "'"))
		default:
			escaped.WriteRune(c)
		}
		s = s[size:]
	}
	return escaped.String()
}

// Text is Line for a message of several lines, whose line feeds it keeps.
func Text(s string) string {
	if !strings.ContainsFunc(s, unsafeInText) {
		return s
	}
	lines := strings.Split(s, "\n")
	for i, line := range lines {
		lines[i] = Line(line)
	}
	return strings.Join(lines, "\n")
}

// Lines returns a new list with each text escaped by Line.
func Lines(texts []string) []string {
	escaped := make([]string, len(texts))
	for i, s := range texts {
		escaped[i] = Line(s)
	}
	return escaped
}

func unsafeInText(c rune) bool {
	return c != '\n' && unsafe(c)
}

// unsafe also holds for utf8.RuneError, which a byte that is not UTF-8 is read as.
func unsafe(c rune) bool {
	if c < utf8.RuneSelf {
		return unicode.IsControl(c)
	}
	return c == utf8.RuneError || unicode.In(c, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// isPlainASCII is the quick test that nearly every text passes.
func isPlainASCII(s string) bool {
	// Eight bytes at a time. One below a space borrows, and one above a tilde carries, into its highest bit.
	const eachByte = 0x0101010101010101
	for ; len(s) >= 8; s = s[8:] {
		word := binary.LittleEndian.Uint64([]byte(s[:8]))
		if (word|(word-' '*eachByte)|(word+eachByte))&(0x80*eachByte) != 0 {
			return false
		}
	}
	for _, c := range []byte(s) {
		if c < ' ' || c > '~' {
			return false
		}
	}
	return true
}
