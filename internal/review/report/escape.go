package report

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"terraform-provider-policy/internal/printable"
)

var (
	// token matches a word, with any spaces that it has within quotes or within a masked value.
	token = regexp.MustCompile(`(?:"(?:[^"\\]|\\.)*"|` + regexp.QuoteMeta(printable.Masked) + `|\S)+`)
	// plainWord matches what Markdown, and GitHub after it, shows as it is.
	plainWord = regexp.MustCompile(`^(["']?[\pL\pN]+([-'][\pL\pN]+)*["']?|` + regexp.QuoteMeta(printable.Masked) + `)$`)
	// unspannable matches what a pair of backticks does not protect in a table, or from a careless reader of Markdown.
	unspannable = regexp.MustCompile("[`|<>&\\\\]|\\]\\(")
)

// prose returns Markdown that shows a line as it is. Any word that could be markup, a link, a mention or
// an emoji becomes code, which also sets addresses off from the sentence around them. A line that is indented,
// as a statement to copy is, becomes code as a whole.
func prose(line string) string {
	if runes := []rune(line); len(runes) > maxLine {
		line = string(runes[:maxLine]) + " (cut short)"
	}
	if text := strings.TrimSpace(line); text != "" && strings.HasPrefix(line, " ") {
		return code(text)
	}
	words := token.FindAllString(line, -1)
	for i, word := range words {
		before, core, after := withoutPunctuation(word)
		// A number at the start of a line could open a list of its own.
		opensList := i == 0 && strings.TrimLeft(core, "0123456789") == "" && after != ""
		if core != "" && (opensList || !plainWord.MatchString(core)) {
			words[i] = before + code(core) + after
		}
	}
	// Neighbouring spans read better as one.
	return strings.ReplaceAll(strings.Join(words, " "), "` `", " ")
}

// withoutPunctuation splits off what belongs to the sentence around a word.
func withoutPunctuation(word string) (before, core, after string) {
	core = word
	for strings.HasPrefix(core, "(") && !strings.HasPrefix(core, printable.Masked) {
		core = core[1:]
	}
	before = word[:len(word)-len(core)]
	for core != "" && strings.ContainsAny(core[len(core)-1:], ").,;:?") && !strings.HasSuffix(core, printable.Masked) {
		core = core[:len(core)-1]
	}
	return before, core, word[len(before)+len(core):]
}

func code(text string) string {
	if !unspannable.MatchString(text) {
		return "`" + text + "`"
	}
	var b strings.Builder
	for _, c := range text {
		if c > unicode.MaxASCII || c == ' ' || unicode.IsLetter(c) || unicode.IsDigit(c) {
			b.WriteRune(c)
		} else {
			fmt.Fprintf(&b, "&#%d;", c)
		}
	}
	return "<code>" + b.String() + "</code>"
}
