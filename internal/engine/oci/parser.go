package oci

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

var openers = []string{allow, "deny", endorse, admit, define}

type parser struct {
	scanner
	// doubles holds the offsets of the values in double quotes.
	doubles []int
}

// parse reads the statements of a text, each of which starts on a new line.
// After an error the last of them is pending.
func parse(r *input.Reader, n *input.Node) []*statement {
	if !r.Document(n) {
		return nil
	}
	p := &parser{scanner: newScanner(n.Text)}
	var statements []*statement
	for len(statements) == 0 || !p.done() {
		start, line := p.offset, p.line
		s := p.statement()
		if !p.done() && (!p.newLine || !slices.Contains(openers, strings.ToLower(p.word()))) {
			p.unfinished(s)
		}
		s.at = &input.Node{Value: &input.Value{Line: line}, Parent: n}
		if statements = append(statements, s); p.code != nil {
			written, _, _ := strings.Cut(p.text[start:], "\n")
			r.Report(p.code, n, "Statement %d, %s\n  %s", len(statements), p.problem, strings.ToValidUTF8(strings.TrimSpace(written[:min(len(written), 300)]), ""))
			*s = statement{at: s.at}
			s.pending.whole = true
			break
		}
		s.text = p.written(start)
	}
	return statements
}

func (p *parser) unfinished(s *statement) {
	switch word := strings.ToLower(p.word()); {
	case word == "where" && s.where != nil:
		p.expected("the end of the statement", "A statement has one where clause; join conditions with all {...}.")
	case (word == "and" || word == "or") && s.where != nil:
		p.expected("the end of the statement", "Join conditions with all {...} or any {...}.")
	case slices.Contains(openers, word):
		p.expected("the end of the statement", "Start each statement on a new line.")
	case p.symbol(",") && (p.done() || p.newLine):
		p.offset = p.end - 1
		p.fail(finding.StrayCharacter, "found a trailing comma; remove it.")
	case s.where == nil && s.kind != define:
		p.expected(`"where" or the end of the statement`)
	default:
		p.expected("the end of the statement")
	}
}

// written returns the statement that started at an offset, on one line and with
// single quotes.
func (p *parser) written(start int) string {
	text := p.text[start:p.end]
	if len(p.doubles) > 0 {
		b := []byte(text)
		for _, open := range p.doubles {
			open -= start
			closing := open + 1 + strings.IndexByte(text[open+1:], '"')
			if !strings.Contains(text[open:closing], "'") {
				b[open], b[closing] = '\'', '\''
			}
		}
		text, p.doubles = string(b), nil
	}
	if !strings.Contains(text, "\n") {
		return text
	}
	var lines []string
	for line := range strings.Lines(text) {
		if line = strings.Trim(line, " \t\r\n"); line != "" {
			lines = append(lines, line)
		}
	}
	return strings.Join(lines, " ")
}

func (p *parser) statement() *statement {
	s := &statement{kind: p.require(openers...)}
	if s.kind == define {
		s.subject.kind = p.require("tenancy", "group", "dynamic-group", "compartment")
		s.alias = p.part("an alias")
		p.require("as")
		s.ocid = p.ocid()
		return s
	}
	if s.deny = s.kind == "deny"; s.deny {
		if s.kind = p.keyword(endorse, admit); s.kind == "" {
			s.kind = allow
		}
	}
	if s.subject = p.subject(); s.kind == admit {
		p.require("of")
		if strings.EqualFold(p.word(), "any-tenancy") && !strings.HasPrefix(s.subject.kind, "any-") {
			p.expected(`"tenancy"`, "Only any-user and any-group can be of any-tenancy.")
		}
		s.origin = p.tenancy()
	}
	p.action(s)
	if p.keyword("where") != "" {
		s.where = p.condition(0)
	}
	return s
}

func (p *parser) ocid() string {
	if !isOCID(p.word()) {
		p.expected("an OCID")
	}
	return p.requireWord("an OCID")
}

// part reads a name, quoted or not.
func (p *parser) part(what string) string {
	start := p.offset
	if text, found := p.quoted("'"); found {
		if text == "" && p.code == nil {
			p.offset = start
			p.fail(finding.Syntax, "expected "+what+", found empty quotes.")
		}
		return text
	}
	if isOCID(p.word()) {
		p.expected(what, `An OCID needs "id" before it, and cannot be part of a path.`)
	}
	return p.requireWord(what)
}

func (p *parser) subject() subject {
	if strings.EqualFold(p.word(), "user") {
		p.expected("a subject", "There is no user subject; use a group, or any-user where request.user.id = '...'.")
	}
	s := subject{kind: p.require("group", "dynamic-group", "service", "any-user", "any-group", "resource")}
	switch s.kind {
	case "resource":
		s.names = []name{{name: p.part("a resource type")}, {name: p.part("a resource name")}}
	case "service":
		for more := true; more; more = p.symbol(",") {
			s.names = append(s.names, name{name: p.part("a service name")})
		}
	case "group", "dynamic-group":
		for more := true; more; more = p.symbol(",") {
			if p.keyword("id") != "" || len(s.ids) > 0 {
				s.ids = append(s.ids, p.ocid())
				continue
			}
			if word := strings.ToLower(p.word()); len(s.names) > 0 && (word == "group" || word == "dynamic-group" || word == "service" || word == "to") {
				p.expected("a group name", "Name the kind of subject once, and put commas only between names.")
			}
			n := name{name: p.part("a group name")}
			if p.symbol("/") {
				n = name{n.name, p.part("a group name")}
			}
			s.names = append(s.names, n)
		}
	}
	return s
}

func (p *parser) action(s *statement) {
	if !strings.HasPrefix(p.rest(), "{") {
		p.require("to")
	}
	if s.kind != allow && p.keyword("associate") != "" {
		s.verb = "associate" // never about storage
		for _, joiner := range []string{"", "with"} {
			if joiner != "" {
				p.require(joiner)
			}
			p.requireWord("a resource type")
			p.require("in")
			p.anywhere()
		}
		return
	}
	if p.symbol("{") {
		for more := true; more; more = p.symbol(",") {
			s.permissions = append(s.permissions, p.requireWord("a permission"))
		}
		p.requireSymbol("}", `"," or "}"`)
	} else {
		if s.verb = p.require(verbs...); slices.Contains(verbs, strings.ToLower(p.word())) {
			p.expected("a resource type", "A statement has one verb, which holds the lesser ones.")
		}
		s.resourceType = p.requireWord("a resource type")
	}
	if p.require("in"); s.kind != endorse {
		s.location = p.location()
	} else if p.keyword("compartment") == "" {
		s.location = p.tenancy()
	} else {
		alias := p.part("a compartment alias")
		p.require("of")
		s.location = p.tenancy()
		s.location.path = []string{alias}
	}
}

func (p *parser) tenancy() location {
	if p.require("tenancy", "any-tenancy") == "any-tenancy" {
		return location{anyTenancy: true}
	}
	return location{tenancy: p.part("a tenancy alias")}
}

// anywhere passes a location in this tenancy or another.
func (p *parser) anywhere() {
	if p.keyword("any-tenancy") != "" {
		return
	}
	l := p.location()
	next := strings.ToLower(p.word())
	if p.keyword("of") != "" {
		p.tenancy()
	} else if l.String() == "tenancy" && next != "" && next != "with" && next != "where" && !slices.Contains(openers, next) {
		p.part("a tenancy alias")
	}
}

func (p *parser) location() location {
	var l location
	switch {
	case p.require("compartment", "tenancy") != "compartment":
	case p.keyword("id") != "":
		l.id = p.ocid()
	default:
		for more := true; more; more = p.symbol(":") {
			start := p.offset
			if l.path = append(l.path, p.part("a compartment name")); strings.ContainsAny(l.path[len(l.path)-1], ":=") || len(l.path) > input.MaxDepth {
				p.offset = start
				p.expected("a compartment name", `A name has no ":" or "=", and a path has at most six.`)
			}
		}
	}
	return l
}

func isVariable(word string) bool {
	scope, rest, _ := strings.Cut(word, ".")
	return rest != "" && (strings.EqualFold(scope, "request") || strings.EqualFold(scope, "target"))
}

func (p *parser) variable() value {
	if !isVariable(p.word()) {
		p.expected(`a variable, which starts with "request." or "target."`)
	}
	return value{variable, p.requireWord("a variable")}
}

func (p *parser) condition(depth int) *condition {
	if depth == input.MaxDepth {
		p.fail(finding.TooLarge, fmt.Sprintf("conditions are nested deeper than the limit of %d.", input.MaxDepth))
	}
	c := &condition{operator: p.keyword("any", "all", "not", "sets-intersect", "sets-equal")}
	switch c.operator {
	case "any", "all":
		p.requireSymbol("{", `"{"`)
		for more := true; more; more = p.symbol(",") {
			c.members = append(c.members, p.condition(depth+1))
		}
		p.requireSymbol("}", `"," or "}"`)
	case "not":
		c.operator, c.left = "not exists", []value{p.variable()}
	case "":
		c.left = []value{p.variable()}
		p.comparison(c)
	default:
		p.requireSymbol("(", `"("`)
		c.left = p.set()
		p.requireSymbol(",", `","`)
		c.right = p.set()
		p.requireSymbol(")", `")"`)
	}
	return c
}

func (p *parser) comparison(c *condition) {
	for _, operator := range []string{"=", "!="} {
		if p.symbol(operator) {
			c.operator, c.right = operator, []value{p.value()}
			return
		}
	}
	switch c.operator = p.keyword("in", "not", "before", "after", "between"); c.operator {
	case "not":
		c.operator += " " + p.require("in")
		fallthrough
	case "in":
		c.right = p.list()
	case "between":
		c.right = []value{p.value()}
		p.require("and")
		fallthrough
	case "before", "after":
		c.right = append(c.right, p.value())
	default:
		if c.operator = "exists"; !p.done() && !p.newLine && !strings.ContainsAny(p.rest()[:1], ",}") {
			p.expected(`"=", "!=", "in", "not in", "before", "after" or "between"`)
		}
	}
}

func (p *parser) set() []value {
	if strings.HasPrefix(p.rest(), "(") {
		return p.list()
	}
	return []value{p.variable()}
}

func (p *parser) list() []value {
	var values []value
	p.requireSymbol("(", `a list in round brackets`)
	for more := true; more; more = p.symbol(",") {
		values = append(values, p.value())
	}
	p.requireSymbol(")", `"," or ")"`)
	return values
}

func (p *parser) value() value {
	start := p.offset
	if text, found := p.quoted("'"); found {
		return value{quoted, text}
	}
	if text, found := p.quoted(`"`); found {
		p.doubles = append(p.doubles, start)
		return value{doubleQuoted, text}
	}
	if text, found := p.pattern(); found {
		return value{pattern, text}
	}
	if !isVariable(p.word()) {
		p.expected("a value", "Put a value in single quotes.")
	}
	return p.variable()
}
