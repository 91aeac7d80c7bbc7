package tfvalue

import (
	"fmt"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// StableJSON returns JSON text that means the same after Terraform has stored it.
//
// Terraform puts every string into Unicode's composed form (NFC), so "e" and a combining accent become one "é". A
// cloud compares keys byte for byte, and a Deny would move to another key. Text that would change is therefore
// written in ASCII, with escapes.
func StableJSON(text string) string {
	if norm.NFC.IsNormalString(text) {
		return text
	}
	var escaped strings.Builder
	for _, c := range text {
		if c < utf8.RuneSelf {
			escaped.WriteRune(c)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, c) {
			fmt.Fprintf(&escaped, `\u%04x`, unit)
		}
	}
	return escaped.String()
}
