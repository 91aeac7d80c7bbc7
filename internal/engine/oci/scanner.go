package oci

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

// scanner reads tokens on demand, since a slash may start a pattern or part a
// domain from a name. Its first error stays, and leaves it at the end.
type scanner struct {
	text   string
	offset int // of the next token
	end    int // of the previous one
	line   int
	// newLine means that the next token is the first on its line.
	newLine bool

	code    *finding.Code
	problem string
}

func newScanner(text string) scanner {
	s := scanner{text: strings.TrimPrefix(text, "\ufeff"), line: 1}
	s.advance(0)
	return s
}

func wordRune(c rune) bool {
	return unicode.IsLetter(c) || unicode.IsDigit(c) || unicode.IsMark(c) || strings.ContainsRune("-_.@+", c)
}

func isOCID(s string) bool { return len(s) > 6 && strings.EqualFold(s[:6], "ocid1.") }

func (s *scanner) rest() string { return s.text[s.offset:] }

func (s *scanner) done() bool { return s.offset == len(s.text) }

// advance passes a token and the white space after it.
func (s *scanner) advance(size int) {
	s.end, s.newLine = s.offset+size, false
	for s.offset = s.end; !s.done() && strings.IndexByte(" \t\r\n", s.text[s.offset]) >= 0; s.offset++ {
		if s.text[s.offset] == '\n' {
			s.line, s.newLine = s.line+1, true
		}
	}
}

func (s *scanner) fail(code *finding.Code, problem string) {
	if s.code == nil {
		position := input.Position(s.text, s.offset)
		if !strings.Contains(strings.TrimRight(s.text, "\r\n"), "\n") {
			position = strings.TrimPrefix(position, "line 1, ")
		}
		s.code, s.problem = code, position+": "+problem
	}
	s.offset = len(s.text)
}

// expected fails with the token at hand. advice, if any, follows as a sentence.
func (s *scanner) expected(what string, advice ...string) {
	found := "the end of the text"
	if token := s.word(); token != "" {
		found = fmt.Sprintf("%q", token[:min(len(token), 80)])
	} else if c, size := utf8.DecodeRuneInString(s.rest()); size > 0 {
		found = fmt.Sprintf("%q", string(c))
	}
	if code, problem := input.Obstacle(s.rest()); code != nil && !strings.HasPrefix(s.rest(), "/*") {
		s.fail(code, problem)
	} else if previous := strings.TrimSpace(s.text[:s.end]); strings.HasSuffix(previous, ",") && (s.done() || strings.ContainsAny(s.rest()[:1], "})")) {
		s.offset = len(previous) - 1
		s.fail(finding.StrayCharacter, "found a trailing comma; remove it.")
	} else {
		s.fail(finding.Syntax, strings.Join(append([]string{"expected " + what + ", found " + found + "."}, advice...), " "))
	}
}

// word returns the word at hand without passing it, or "".
func (s *scanner) word() string {
	rest := s.rest()
	for i, c := range rest {
		if c|0x20 >= 'a' && c|0x20 <= 'z' {
			continue
		}
		if !wordRune(c) {
			return rest[:i]
		}
	}
	return rest
}

// keyword passes one of the words, in any case, and returns it; otherwise "".
func (s *scanner) keyword(words ...string) string {
	word := s.word()
	for _, w := range words {
		if strings.EqualFold(word, w) {
			s.advance(len(word))
			return w
		}
	}
	return ""
}

// require is keyword, failing if none of the words is there.
func (s *scanner) require(words ...string) string {
	found := s.keyword(words...)
	if found == "" {
		spelt := make([]string, len(words))
		for i, w := range words {
			spelt[i] = `"` + w + `"`
		}
		s.expected(input.Join(spelt, "or"))
	}
	return found
}

func (s *scanner) symbol(text string) bool {
	found := strings.HasPrefix(s.rest(), text)
	if found {
		s.advance(len(text))
	}
	return found
}

func (s *scanner) requireSymbol(text, what string) {
	if !s.symbol(text) {
		s.expected(what)
	}
}

func (s *scanner) take(size int) string {
	if size > input.MaxValue {
		s.fail(finding.TooLarge, fmt.Sprintf("this has %d bytes; the limit is %d.", size, input.MaxValue))
		return ""
	}
	token := s.rest()[:size]
	if placeholder, found := input.Placeholder(token); found {
		s.offset += strings.Index(token, placeholder)
		s.expected("a value")
		return ""
	}
	s.advance(size)
	return token
}

func (s *scanner) requireWord(what string) string {
	word := s.word()
	if word == "" {
		s.expected(what)
	}
	return s.take(len(word))
}

// quoted passes a text between two quotes of that kind, if one is at hand.
func (s *scanner) quoted(quote string) (text string, found bool) {
	rest, found := strings.CutPrefix(s.rest(), quote)
	if !found {
		return "", false
	}
	size := strings.IndexAny(rest, quote+"\n")
	if size >= 0 && rest[size] != '\n' {
		return strings.Trim(s.take(size+2), quote), true
	}
	line, _, _ := strings.Cut(rest, "\n")
	if curly := strings.IndexAny(line, "’”"); curly >= 0 {
		s.offset += 1 + curly
		s.expected("a closing quote")
	}
	s.fail(finding.Syntax, "this quote is not closed on its line.")
	return "", true
}

// pattern passes a pattern, if one is at hand. It ends at the first slash that
// is not escaped and that ends a token.
func (s *scanner) pattern() (text string, found bool) {
	rest := s.rest()
	if !strings.HasPrefix(rest, "/") {
		return "", false
	}
	for i := 1; i < len(rest) && rest[i] != '\n'; i++ {
		if rest[i] == '/' && rest[i-1] != '\\' && (i+1 == len(rest) || strings.IndexByte(" \t\r\n,})", rest[i+1]) >= 0) {
			if token := s.take(i + 1); token != "" {
				text = token[1:i]
			}
			return text, true
		}
	}
	s.fail(finding.Syntax, "this pattern has no closing slash on its line.")
	return "", true
}
