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
// holds. After an error the value is unknown.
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
	if p.skip(); p.offset < len(p.text) {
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
		p.code, p.problem = code, "Invalid JSON at "+Position(p.text, p.offset)+": "+problem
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
		v.Kind, v.Text = String, p.quoted()
	default:
		rest := p.text[p.offset:]
		word := rest[:len(rest)-len(strings.TrimLeft(rest, "+-.0123456789Eaeflnrstu"))]
		switch {
		case word == "null":
		case word == "true" || word == "false":
			v.Kind, v.Text = Bool, word
		case json.Valid([]byte(word)):
			v.Kind, v.Text = Number, word
		default:
			p.expected("a value")
			return v
		}
		p.offset += len(word)
	}
	return v
}

func (p *jsonParser) members(v *Value, closer byte, depth int) {
	if depth >= MaxDepth {
		p.fail(finding.TooLarge, fmt.Sprintf("values are nested deeper than the limit of %d.", MaxDepth))
		return
	}
	p.offset++
	firstItem, firstKey := len(p.items), len(p.keys)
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
	if p.code == nil {
		p.offset++
		v.Items, v.Keys = append(v.Items, p.items[firstItem:]...), append(v.Keys, p.keys[firstKey:]...)
		p.items, p.keys = p.items[:firstItem], p.keys[:firstKey]
	}
}

func (p *jsonParser) comma(closer byte) bool {
	comma := p.offset
	if p.skip() != ',' {
		p.expected(fmt.Sprintf("',' or '%c'", closer))
	} else if p.offset++; p.skip() == closer {
		p.offset = comma
		p.fail(finding.StrayCharacter, "found a trailing comma, which JSON does not allow; remove it.")
	}
	return p.code == nil
}

func (p *jsonParser) key() bool {
	if p.skip() != '"' {
		p.expected("a name in double quotes")
		return false
	}
	if p.keys = append(p.keys, p.quoted()); p.skip() != ':' {
		p.expected("':'")
		return false
	}
	p.offset++
	return true
}

func (p *jsonParser) quoted() string {
	start, plain := p.offset, true
	end := start + 1
	for ; end < len(p.text) && p.text[end] != '"' && p.text[end] != '\n'; end++ {
		if p.text[end] == '\\' {
			end, plain = end+1, false
		} else if p.text[end] < ' ' {
			plain = false
		}
	}
	if end >= len(p.text) || p.text[end] != '"' {
		if curly := strings.IndexAny(p.text[start:min(end, len(p.text))], "“”"); curly >= 0 {
			p.offset += curly
			p.expected(`'"'`)
		}
		p.fail(finding.Syntax, "this string has no closing quote on its line.")
		return ""
	}
	s := p.text[start+1 : end]
	if !plain {
		var unescaped string
		if json.Unmarshal([]byte(p.text[start:end+1]), &unescaped) != nil {
			p.fail(finding.Syntax, `this string holds a control character or a bad escape; write \\ for a backslash.`)
			return ""
		}
		s = unescaped
	}
	if curly := strings.Index(s, "”"); plain && curly >= 0 && end+1 < len(p.text) && !strings.ContainsAny(p.text[end+1:end+2], ",:]} \t\r\n") {
		// The string was meant to end at the curly quote, and ran on to the next one.
		p.offset += 1 + curly
		p.expected(`'"'`)
		return ""
	}
	p.offset = end + 1
	return s
}
