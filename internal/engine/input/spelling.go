package input

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/agext/levenshtein"

	"terraform-provider-policy/internal/engine/finding"
)

// Nearest returns the known name that is closest to s, ignoring case, and its
// edit distance. Two neighbours that are swapped count as one edit.
func Nearest(s string, known []string) (nearest string, distance int) {
	const longest = 200
	s = strings.ToLower(s[:min(len(s), longest)])
	distance = longest
	for _, name := range known {
		if gap := len(name) - len(s); gap >= distance || -gap >= distance {
			continue
		}
		d := edits(s, strings.ToLower(name))
		if d < distance {
			nearest = name
			distance = d
		}
	}
	return nearest, distance
}

func edits(a, b string) int {
	if isSwapOf(a, b) {
		return 1
	}
	return levenshtein.Distance(a, b, nil)
}

// isSwapOf reports whether two texts differ only in the order of two neighbours. In a name of three
// letters that is as likely to be another name, as "bos" is beside "obs".
func isSwapOf(a, b string) bool {
	const shortest = 4
	if len(a) != len(b) || len(a) < shortest {
		return false
	}
	for i := range len(a) - 1 {
		if a[i] != b[i] {
			return a[i] == b[i+1] && a[i+1] == b[i] && a[i+2:] == b[i+2:]
		}
	}
	return false
}

// Misspelt returns the known name that s, which is none of them, is most likely
// a slip for.
func Misspelt(s string, known ...string) (string, bool) {
	nearest, distance := Nearest(s, known)
	return nearest, nearest != "" && (distance <= 1 || distance == 2 && len(nearest) >= 7)
}

// Hint says, in sentences that start with a space, what an unknown name should be.
func Hint(s string, known []string) string {
	var hint string
	for _, c := range s {
		if name := Stray(c); name != "" {
			hint = " It holds " + name + "."
			break
		}
	}
	const listed = 12
	switch nearest, distance := Nearest(s, known); {
	case nearest != "" && distance <= max(2, len(s)/3):
		return fmt.Sprintf("%s Did you mean %q?", hint, nearest)
	case len(known) > 0 && len(known) <= listed:
		return hint + " Expected one of: " + strings.Join(known, ", ") + "."
	case nearest != "":
		return fmt.Sprintf("%s The nearest known name is %q.", hint, nearest)
	}
	return hint
}

// Stray names a character that word processors and web pages put in place of a
// plain one. For any other it returns "".
func Stray(c rune) string {
	var name string
	switch {
	case c == 0:
		return "a NUL character (save the file as UTF-8, not UTF-16)"
	case c < utf8.RuneSelf:
		return ""
	case strings.ContainsRune("“”‘’„‚", c):
		name = "a curly quote"
	case c == '\u00a0' || c == '\u202f' || c == '\u2007':
		name = "a non-breaking space"
	case c == '\ufeff' || c == '\u200b' || c == '\u2060':
		name = "an invisible character"
	case unicode.IsSpace(c):
		name = "a typographic space"
	default:
		return ""
	}
	return fmt.Sprintf("%s (%U)", name, c)
}

// Trim removes byte-order marks and plain white space from the ends of a text.
func Trim(s string) string { return strings.Trim(s, "\ufeff \t\r\n") }

// Placeholder returns the first ${...} in s that is not OBS's ${null}.
func Placeholder(s string) (string, bool) {
	for {
		_, rest, found := strings.Cut(s, "${")
		if !found {
			return "", false
		}
		name, after, closed := strings.Cut(rest, "}")
		if !closed {
			return "", false
		}
		if name != "null" {
			return "${" + name + "}", true
		}
		s = after
	}
}

// UninterpolatedAdvice follows the placeholder in a message.
const UninterpolatedAdvice = "was not interpolated. Read the file with templatefile(), not file(), " +
	"or write the value itself; policy variables are not supported."

// Inspect reports what editors and templates leave in a value, and whether the
// value can be used.
func (r *Reader) Inspect(s string, at *Node) bool {
	if placeholder, found := Placeholder(s); found {
		r.Report(finding.Uninterpolated, at, "%s %s", placeholder, UninterpolatedAdvice)
		return false
	}
	for i, c := range s {
		if ' ' <= c && c <= '~' {
			continue // as nearly all are
		}
		// A curly quote inside a name is an apostrophe.
		if name := Stray(c); name != "" && (i == 0 || !unicode.IsPunct(c)) {
			r.Report(finding.SuspectValue, at,
				"%q holds %s, which is compared as it is. Retype it, unless the name really has one.", s, name)
			break
		}
	}
	return true
}

// Sentence turns an error's text into a sentence.
func Sentence(err error) string {
	s := err.Error()
	if !strings.HasSuffix(s, "?") {
		s += "."
	}
	first, _, _ := strings.Cut(s, " ")
	if !slices.Contains([]string{"unknown", "an", "every", "the"}, first) {
		return s // it starts with the name of a field
	}
	return strings.ToUpper(s[:1]) + s[1:]
}

// Plural counts a noun.
func Plural(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Join lists words as a sentence does, with a conjunction before the last.
func Join(words []string, conjunction string) string {
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " " + conjunction + " " + words[len(words)-1]
}
