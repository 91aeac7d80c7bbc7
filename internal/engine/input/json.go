package input

import (
	"encoding/json"
	"fmt"
	"strings"
	"unicode/utf8"

	"terraform-provider-policy/internal/engine/finding"
)

// IsJSON reports whether a text is meant as a JSON object or array.
func IsJSON(text string) bool {
	text = strings.TrimLeftFunc(text, func(c rune) bool { return c <= ' ' || Stray(c) != "" })
	return strings.HasPrefix(text, "{") || strings.HasPrefix(text, "[")
}

// Document reports whether a text is within the size limit.
func (r *Reader) Document(n *Node) bool {
	if len(n.Text) > MaxDocument {
		r.Report(finding.TooLarge, n, "This text has %d bytes; the limit is %d. Split it.", len(n.Text), MaxDocument)
	}
	return len(n.Text) <= MaxDocument
}

// Decode returns the node itself or, for a string, the JSON value that it
// holds. After an error the value is pending.
func (r *Reader) Decode(n *Node) *Node {
	if n.Kind != String {
		return n
	}
	decoded := &Node{Value: &Value{Kind: Pending}, Parent: n}
	if !r.Document(n) {
		return decoded
	}
	p := jsonParser{text: strings.TrimPrefix(n.Text, "\ufeff"), line: 1}
	v := p.value(0)
	p.skip()
	if p.offset < len(p.text) {
		p.expected("the end of the text")
	}
	if p.code != nil {
		r.Report(p.code, n, "%s", p.problem)
		return decoded
	}
	decoded.Value = &v
	return decoded
}

// jsonParser exists because encoding/json drops repeated keys, which OBS gives a
// meaning, and the line of each value, which messages need.
type jsonParser struct {
	text         string
	offset, line int
	items        []Value // the members of every open list and object
	keys         []string
	code         *finding.Code
	problem      string
}

// Position gives an offset in a text as people count it.
func Position(text string, offset int) string {
	before := text[:offset]
	column := utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:]) + 1
	return fmt.Sprintf("line %d, column %d", strings.Count(before, "\n")+1, column)
}

// Obstacle explains the usual reasons why the text at hand is not syntax.
func Obstacle(rest string) (*finding.Code, string) {
	c, _ := utf8.DecodeRuneInString(rest)
	if placeholder, found := Placeholder(rest); found && strings.HasPrefix(rest, placeholder) {
		return finding.Uninterpolated, placeholder + " " + UninterpolatedAdvice
	}
	if name := Stray(c); name != "" {
		return finding.StrayCharacter, "found " + name + "; retype it as a plain character."
	}
	if c == '#' || strings.HasPrefix(rest, "//") || strings.HasPrefix(rest, "/*") {
		return finding.StrayCharacter, "found a comment, which the syntax does not have; remove it."
	}
	return nil, ""
}

func (p *jsonParser) fail(code *finding.Code, problem string) {
	if p.code == nil {
		p.code = code
		p.problem = "Invalid JSON at " + Position(p.text, p.offset) + ": " + problem
	}
	p.offset = len(p.text)
}

func (p *jsonParser) expected(what string) {
	rest := p.text[p.offset:]
	if code, problem := Obstacle(rest); code != nil {
		p.fail(code, problem)
	} else if c, size := utf8.DecodeRuneInString(rest); size > 0 {
		p.fail(finding.Syntax, fmt.Sprintf("expected %s, found %q.", what, c))
	} else {
		p.fail(finding.Syntax, "expected "+what+", found the end of the text.")
	}
}

// skip passes white space and returns the next byte, or 0 at the end.
func (p *jsonParser) skip() byte {
	for ; p.offset < len(p.text); p.offset++ {
		switch c := p.text[p.offset]; c {
		case '\n':
			p.line++
		case ' ', '\t', '\r':
		default:
			return c
		}
	}
	return 0
}

func (p *jsonParser) value(depth int) Value {
	c := p.skip()
	v := Value{Line: p.line}
	switch c {
	case '{':
		v.Kind = Object
		p.members(&v, '}', depth)
	case '[':
		v.Kind = List
		p.members(&v, ']', depth)
	case '"':
		v.Kind = String
		v.Text = p.quoted()
	default:
		p.word(&v)
	}
	return v
}

// word reads null, a Boolean or a number.
func (p *jsonParser) word(v *Value) {
	const wordCharacters = "+-.0123456789Eaeflnrstu"
	rest := p.text[p.offset:]
	word := strings.TrimSuffix(rest, strings.TrimLeft(rest, wordCharacters))
	switch {
	case word == "null":
	case word == "true", word == "false":
		v.Kind = Bool
		v.Text = word
	case json.Valid([]byte(word)):
		v.Kind = Number
		v.Text = word
	default:
		p.expected("a value")
		return
	}
	p.offset += len(word)
}

// members reads a list or an object. Its members gather on the parser's own stacks, so that each
// value needs one allocation of the right size.
func (p *jsonParser) members(v *Value, closer byte, depth int) {
	if depth >= MaxDepth {
		p.fail(finding.TooLarge, fmt.Sprintf("values are nested deeper than the limit of %d.", MaxDepth))
		return
	}
	p.offset++
	firstItem := len(p.items)
	firstKey := len(p.keys)
	for p.code == nil && p.skip() != closer {
		if len(p.items) > firstItem && !p.comma(closer) {
			return
		}
		if v.Kind == Object && !p.key() {
			return
		}
		item := p.value(depth + 1)
		p.items = append(p.items, item)
	}
	if p.code != nil {
		return
	}
	p.offset++
	v.Items = append(v.Items, p.items[firstItem:]...)
	v.Keys = append(v.Keys, p.keys[firstKey:]...)
	p.items = p.items[:firstItem]
	p.keys = p.keys[:firstKey]
}

// comma reads the comma between two members, and reports whether it could.
func (p *jsonParser) comma(closer byte) bool {
	if p.skip() != ',' {
		p.expected(fmt.Sprintf("',' or '%c'", closer))
		return false
	}
	comma := p.offset
	p.offset++
	if p.skip() == closer {
		p.offset = comma
		p.fail(finding.StrayCharacter, "found a trailing comma, which JSON does not allow; remove it.")
		return false
	}
	return true
}

// key reads a member's name and its colon, and reports whether it could.
func (p *jsonParser) key() bool {
	if p.skip() != '"' {
		p.expected("a name in double quotes")
		return false
	}
	p.keys = append(p.keys, p.quoted())
	if p.skip() != ':' {
		p.expected("':'")
		return false
	}
	p.offset++
	return true
}

// quoted reads a string.
func (p *jsonParser) quoted() string {
	start := p.offset
	end, plain := p.endOfString()
	if end >= len(p.text) || p.text[end] != '"' {
		if curly := strings.IndexAny(p.text[start:min(end, len(p.text))], "“”"); curly >= 0 {
			p.offset += curly
			p.expected(`'"'`)
		}
		p.fail(finding.Syntax, "this string has no closing quote on its line.")
		return ""
	}
	if !plain {
		return p.unescape(end)
	}
	s := p.text[start+1 : end]
	runsOn := end+1 < len(p.text) && !mayFollowString(p.text[end+1])
	if runsOn && strings.Contains(s, "”") {
		// The string was meant to end at the curly quote, and ran on to the next one.
		p.offset += 1 + strings.Index(s, "”")
		p.expected(`'"'`)
		return ""
	}
	p.offset = end + 1
	return s
}

func mayFollowString(c byte) bool { return c == ',' || c == ':' || c == ']' || c == '}' || c <= ' ' }

// endOfString returns where the string at hand or its line ends, and whether it is free of escapes
// and control characters.
func (p *jsonParser) endOfString() (end int, plain bool) {
	plain = true
	for end = p.offset + 1; end < len(p.text); end++ {
		switch c := p.text[end]; {
		case c == '"', c == '\n':
			return end, plain
		case c == '\\':
			end++
			plain = false
		case c < ' ':
			plain = false
		}
	}
	return end, plain
}

// unescape reads the string whose closing quote is at end.
func (p *jsonParser) unescape(end int) string {
	var s string
	if json.Unmarshal([]byte(p.text[p.offset:end+1]), &s) != nil {
		p.fail(finding.Syntax, `this string holds a control character or a bad escape; write \\ for a backslash.`)
		return ""
	}
	p.offset = end + 1
	return s
}
