package report

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
)

var (
	// plainWord matches what Markdown, and GitHub after it, shows as it is.
	plainWord = regexp.MustCompile(`^["']?[\pL\pN]+([-'][\pL\pN]+)*["']?$`)
	// spannable matches what a pair of backticks protects, in a table too.
	spannable = regexp.MustCompile("^[^`|<>&\\\\(]*$")
)

// prose returns Markdown that shows a line as it is. Any word that could be markup, a link, a mention or
// an emoji becomes code, which also sets addresses off from the sentence around them.
func prose(line string) string {
	if runes := []rune(line); len(runes) > maxLine {
		line = string(runes[:maxLine]) + " (cut short)"
	}
	words := strings.Fields(line)
	for i, word := range words {
		opened := strings.TrimLeft(word, "(")
		core := strings.TrimRight(opened, ").,;:?")
		// A number at the start of a line could open a list of its own.
		opensList := i == 0 && strings.TrimLeft(core, "0123456789") == "" && core != opened
		if core == "" || plainWord.MatchString(core) && !opensList {
			continue
		}
		words[i] = word[:len(word)-len(opened)] + code(core) + opened[len(core):]
	}
	return strings.Join(words, " ")
}

func code(word string) string {
	if spannable.MatchString(word) {
		return "`" + word + "`"
	}
	var b strings.Builder
	for _, c := range word {
		if c > unicode.MaxASCII || unicode.IsLetter(c) || unicode.IsDigit(c) {
			b.WriteRune(c)
		} else {
			fmt.Fprintf(&b, "&#%d;", c)
		}
	}
	return "<code>" + b.String() + "</code>"
}
