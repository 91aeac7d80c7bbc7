package syntax

import (
	"iter"
	"regexp"
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

// IDs says what may stand where the grammar has an OCID.
type IDs interface {
	// Identifies reports whether a word that is not an OCID identifies a resource
	// all the same, as the random text of a mock does.
	Identifies(word string) bool
	// Advice returns a sentence about a word that looks like a mock's, or "".
	Advice(word string) string
}

type parser struct {
	scanner
	ids IDs
	// inRule is set in a dynamic group's matching rule, which has variables of its own.
	inRule bool

	// The rest is about the statement at hand.
	read         Parts
	variants     []Variant
	doubleQuotes []int
}

func newParser(text string, ids IDs) *parser { return &parser{scanner: newScanner(text), ids: ids} }

// Parse yields the statements of a text, each of which starts on a new line. It
// stops after a statement whose Problem is not confined.
func Parse(text string, ids IDs) iter.Seq[*Statement] {
	return func(yield func(*Statement) bool) {
		p := newParser(text, ids)
		for {
			if !yield(p.next()) || p.done() {
				return
			}
		}
	}
}

// next reads one statement, up to the start of another.
func (p *parser) next() *Statement {
	start := p.offset
	line := p.line
	s := p.statement()
	s.Line = line
	if !p.done() && !p.atStatement() {
		p.unfinished(s)
	}
	if p.problem == nil {
		s.Text = p.written(start)
		return s
	}
	const longest = 300
	firstLine, _, _ := strings.Cut(p.text[start:], "\n")
	s.Text = strings.ToValidUTF8(strings.TrimSpace(firstLine[:min(len(firstLine), longest)]), "")
	s.Problem = p.problem
	if p.problem.Code == finding.Syntax && (p.read.Action || findAction(s, firstLine)) {
		s.Problem.Confined = p.skipRest(start, line)
	}
	return s
}

// plainAction finds "to VERB TYPE in" before any condition.
var plainAction = regexp.MustCompile(`(?i)^[^{}=]*?\sto\s+(inspect|read|use|manage)\s+([a-z][\w-]*)\s+in\s`)

// findAction gives a statement whose subject cannot be read its verb and its type, and reports whether it could.
func findAction(s *Statement, line string) bool {
	match := plainAction.FindStringSubmatch(line)
	if match == nil || s.Kind == "" || s.Kind == Define || strings.Count(strings.ToLower(line), " to ") > 1 {
		return false
	}
	s.Verb = strings.ToLower(match[1])
	s.ResourceType = match[2]
	s.Permissions = nil
	return true
}

func (p *parser) atStatement() bool { return p.startsLine && p.atWord(Openers...) }

// skipRest passes a statement that has a problem, and reports whether it could.
// It cannot if another statement may start before the problem or in the middle
// of a line, since to pass that might be to skip a deny.
func (p *parser) skipRest(start, line int) bool {
	p.offset = start
	p.line = line
	p.keyword(Openers...)
	p.keyword(string(Endorse), string(Admit))
	for !p.done() && !p.atWord(Openers...) {
		p.advance(max(len(p.word()), 1))
	}
	inMidLine := !p.done() && !p.startsLine
	if p.offset < p.failedAt || inMidLine {
		p.offset = len(p.text)
		return false
	}
	p.problem = nil
	return true
}

// unfinished fails at what follows a whole statement.
func (p *parser) unfinished(s *Statement) {
	const end = "the end of the statement"
	switch {
	case p.atWord("where") && s.Where != nil:
		p.expected(end, "A statement has one where clause; join conditions with all {...}.")
	case p.atWord("and", "or") && s.Where != nil:
		p.expected(end, "Join conditions with all {...} or any {...}.")
	case p.atWord(Openers...):
		p.expected(end, "Start each statement on a new line.")
	case p.symbol(",") && (p.done() || p.startsLine):
		p.failAt(p.end-1, finding.StrayCharacter, trailingComma)
	case s.Where == nil && s.Kind != Define:
		p.expected(`"where" or ` + end)
	default:
		p.expected(end)
	}
}

// written returns the statement that started at an offset, on one line and with
// single quotes.
func (p *parser) written(start int) string {
	text := p.text[start:p.end]
	if len(p.doubleQuotes) > 0 {
		respelt := []byte(text)
		for _, offset := range p.doubleQuotes {
			opening := offset - start
			closing := opening + 1 + strings.IndexByte(text[opening+1:], '"')
			if !strings.Contains(text[opening:closing], "'") {
				respelt[opening] = '\''
				respelt[closing] = '\''
			}
		}
		text = string(respelt)
	}
	if !strings.Contains(text, "\n") {
		return text
	}
	var lines []string
	for line := range strings.Lines(text) {
		if trimmed := strings.Trim(line, whiteSpace); trimmed != "" {
			lines = append(lines, trimmed)
		}
	}
	return strings.Join(lines, " ")
}

// ParseStart reads the known start of one statement whose rest is unknown until
// apply. Each part that the rest could change is pending.
func ParseStart(start string, ids IDs) *Statement {
	// The last word may go on.
	wholeWords := start[:strings.LastIndexAny(start, whiteSpace)+1]
	p := newParser(wholeWords, ids)
	s := p.statement()
	s.Text = input.Trim(wholeWords) + " " + input.PendingText
	// Until its subject ends, a deny may be of any kind, and an admit of any tenancy.
	plainAllow := s.Kind == Allow && !s.Deny
	if (!plainAllow && !p.read.Subject) || !p.oneLine {
		return &Statement{Pending: Parts{Whole: true}}
	}
	s.Pending = Parts{Subject: !p.read.Subject, Action: !p.read.Action, Location: !p.read.Location}
	s.Where = &Condition{Pending: true}
	return s
}

// ParseMatchingRule reads the rule that says who is in a dynamic group.
func ParseMatchingRule(text string, ids IDs) (*Condition, *Problem) {
	return parseWhole(text, ids, func(p *parser) *Condition {
		p.inRule = true
		return p.condition(0)
	})
}

// The functions below each read one argument of a statement block, to its end, so
// that no name or value can reach into the rest of the statement.

// ParseSubject reads a subject.
func ParseSubject(text string, ids IDs) (Subject, *Problem) {
	return parseWhole(text, ids, (*parser).subject)
}

// ParseLocation reads a location in the policy's own tenancy.
func ParseLocation(text string, ids IDs) (Location, *Problem) {
	return parseWhole(text, ids, (*parser).location)
}

// ParseVariable reads a variable.
func ParseVariable(text string, ids IDs) (Value, *Problem) {
	return parseWhole(text, ids, (*parser).variable)
}

// ParseResourceType reads a resource type.
func ParseResourceType(text string, ids IDs) (string, *Problem) {
	return parseWhole(text, ids, func(p *parser) string {
		if p.keyword(Verbs...) != "" {
			p.expected("a resource type, not a verb")
		}
		return p.requireWord("a resource type")
	})
}

// ParsePermission reads a permission.
func ParsePermission(text string, ids IDs) (string, *Problem) {
	return parseWhole(text, ids, (*parser).permission)
}

func parseWhole[T any](text string, ids IDs, read func(*parser) T) (T, *Problem) {
	p := newParser(text, ids)
	part := read(p)
	if !p.done() {
		p.expected("the end of the argument", "Put a name with spaces or punctuation in single quotes.")
	}
	return part, p.problem
}
