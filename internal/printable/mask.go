package printable

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Masked stands in a message for a sensitive value, as it does in Terraform's own.
const Masked = "(sensitive value)"

// shortSecret is the length below which a secret is masked only as a word of its own. Such a text is part of many
// ordinary words, and masking those would give it away.
const shortSecret = 4

// Masker hides some values wherever a message shows them.
type Masker struct {
	// spellings holds each secret as it is and as messages escape it, the longest first.
	spellings []string
}

// NewMasker returns a Masker for the secrets.
func NewMasker(secrets []string) Masker {
	var spellings []string
	for _, secret := range secrets {
		if secret == "" {
			continue
		}
		quoted := strconv.Quote(secret)
		spellings = append(spellings, secret, Line(secret), quoted[1:len(quoted)-1])
	}
	slices.SortFunc(spellings, func(a, b string) int { return cmp.Or(len(b)-len(a), strings.Compare(a, b)) })
	return Masker{spellings: slices.Compact(spellings)}
}

// Mask returns a message without the secrets.
func (m Masker) Mask(message string) string {
	shown := slices.DeleteFunc(slices.Clone(m.spellings), func(s string) bool { return !strings.Contains(message, s) })
	if len(shown) == 0 {
		return message
	}
	var masked strings.Builder
	for at := 0; at < len(message); {
		found := slices.IndexFunc(shown, func(secret string) bool { return startsAt(message, at, secret) })
		if found < 0 {
			masked.WriteByte(message[at])
			at++
			continue
		}
		masked.WriteString(Masked)
		at += len(shown[found])
	}
	return masked.String()
}

func startsAt(message string, at int, secret string) bool {
	rest, found := strings.CutPrefix(message[at:], secret)
	if !found || len(secret) >= shortSecret {
		return found
	}
	before, _ := utf8.DecodeLastRuneInString(message[:at])
	after, _ := utf8.DecodeRuneInString(rest)
	return !inWord(before) && !inWord(after)
}

func inWord(c rune) bool { return unicode.IsLetter(c) || unicode.IsDigit(c) }
