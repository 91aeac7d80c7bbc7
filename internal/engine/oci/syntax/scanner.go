package syntax

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

const whiteSpace = " \t\r\n"

// scanner reads tokens on demand, since a slash may start a pattern or part a
// domain from a name. Its first problem stays and leaves it at the end of the
// text, so that the parser need not check after each step.
type scanner struct {
	text string
	// offset is where the next token starts, and end where the previous one ends.
	offset int
	end    int
	line   int
	// startsLine means that the next token is the first on its line.
	startsLine bool
	oneLine    bool

	problem  *Problem
	failedAt int
}

func newScanner(text string) scanner {
	s := scanner{text: strings.TrimPrefix(text, "\ufeff"), line: 1}
	s.oneLine = !strings.Contains(strings.TrimRight(s.text, "\r\n"), "\n")
	s.advance(0)
	return s
}

func isWordRune(c rune) bool {
	return unicode.IsLetter(c) || unicode.IsDigit(c) || unicode.IsMark(c) || strings.ContainsRune("-_.@+", c)
}

func (s *scanner) rest() string { return s.text[s.offset:] }

func (s *scanner) done() bool { return s.offset == len(s.text) }

// at reports whether the next character is one of some.
func (s *scanner) at(characters string) bool {
	return !s.done() && strings.IndexByte(characters, s.text[s.offset]) >= 0
}

// advance passes a token and the white space after it.
func (s *scanner) advance(size int) {
	s.end = s.offset + size
	s.offset = s.end
	s.startsLine = false
	for s.at(whiteSpace) {
		if s.text[s.offset] == '\n' {
			s.line++
			s.startsLine = true
		}
		s.offset++
	}
}

// fail records a problem at the next token, unless there is one already.
func (s *scanner) fail(code *finding.Code, message string) {
	if s.problem == nil {
		s.problem = &Problem{Code: code, Message: s.position() + ": " + message}
		s.failedAt = s.offset
	}
	s.offset = len(s.text)
}

// failAt is fail for a token that has been passed.
func (s *scanner) failAt(offset int, code *finding.Code, message string) {
	if s.problem == nil {
		s.back(offset)
	}
	s.fail(code, message)
}

// back returns to an earlier offset.
func (s *scanner) back(offset int) {
	s.line -= strings.Count(s.text[offset:s.offset], "\n")
	s.offset = offset
}

func (s *scanner) position() string {
	lineStart := strings.LastIndexByte(s.text[:s.offset], '\n') + 1
	column := utf8.RuneCountInString(s.text[lineStart:s.offset]) + 1
	if s.oneLine {
		return fmt.Sprintf("column %d", column)
	}
	return fmt.Sprintf("line %d, column %d", s.line, column)
}

const trailingComma = "found a trailing comma; remove it."

// expected fails with the token at hand. advice, if any, follows as a sentence.
func (s *scanner) expected(what string, advice ...string) {
	// "/*" opens a pattern here, not a comment.
	if code, message := input.Obstacle(s.rest()); code != nil && !strings.HasPrefix(s.rest(), "/*") {
		s.fail(code, message)
		return
	}
	passed := strings.TrimSpace(s.text[:s.end])
	if strings.HasSuffix(passed, ",") && (s.done() || s.at("})")) {
		s.failAt(len(passed)-1, finding.StrayCharacter, trailingComma)
		return
	}
	sentences := append([]string{"expected " + what + ", found " + s.describeToken() + "."}, advice...)
	s.fail(finding.Syntax, strings.TrimSpace(strings.Join(sentences, " ")))
}

func (s *scanner) describeToken() string {
	const longest = 80
	if s.done() {
		return "the end of the text"
	}
	if word := s.word(); word != "" {
		return fmt.Sprintf("%q", word[:min(len(word), longest)])
	}
	c, _ := utf8.DecodeRuneInString(s.rest())
	return fmt.Sprintf("%q", string(c))
}

// word returns the word at hand without passing it, or "".
func (s *scanner) word() string {
	rest := s.rest()
	for i, c := range rest {
		// Most characters are plain letters, for which the full test is too slow.
		if (c < 'a' || c > 'z') && !isWordRune(c) {
			return rest[:i]
		}
	}
	return rest
}

// atWord reports whether the word at hand is one of some, in any case.
func (s *scanner) atWord(words ...string) bool { return among(s.word(), words) != "" }

// among returns the one of words that word is, in any case, or "".
func among(word string, words []string) string {
	for _, candidate := range words {
		if strings.EqualFold(word, candidate) {
			return candidate
		}
	}
	return ""
}

// keyword passes one of the words and returns it. If none is at hand, it returns "".
func (s *scanner) keyword(words ...string) string {
	word := s.word()
	found := among(word, words)
	if found != "" {
		s.advance(len(word))
	}
	return found
}

// require is keyword, failing if none of the words is at hand.
func (s *scanner) require(words ...string) string {
	found := s.keyword(words...)
	if found == "" {
		s.expectedOneOf(words)
	}
	return found
}

func (s *scanner) expectedOneOf(words []string) {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = `"` + word + `"`
	}
	s.expected(input.Join(quoted, "or"))
}

// symbol passes a text if it is at hand, and reports whether it was.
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

// take passes a token of that size and returns it.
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

// quoted passes the text between the quote at hand and the next one like it.
func (s *scanner) quoted() string {
	quote := s.rest()[:1]
	rest := s.rest()[1:]
	size := strings.IndexAny(rest, quote+"\n")
	if size >= 0 && rest[size] != '\n' {
		return strings.Trim(s.take(size+2), quote)
	}
	line, _, _ := strings.Cut(rest, "\n")
	if curly := strings.IndexAny(line, "’”"); curly >= 0 {
		s.offset += 1 + curly
		s.expected("a closing quote")
	}
	s.fail(finding.Syntax, "this quote is not closed on its line.")
	return ""
}

// pattern passes the pattern at hand. It ends at the first slash that is not
// escaped and that ends a token.
func (s *scanner) pattern() string {
	rest := s.rest()
	for i := 1; i < len(rest) && rest[i] != '\n'; i++ {
		isSlash := rest[i] == '/' && rest[i-1] != '\\'
		endsToken := i+1 == len(rest) || strings.IndexByte(whiteSpace+",})", rest[i+1]) >= 0
		if isSlash && endsToken {
			token := s.take(i + 1)
			return strings.TrimSuffix(strings.TrimPrefix(token, "/"), "/")
		}
	}
	s.fail(finding.Syntax, "this pattern has no closing slash on its line.")
	return ""
}
