package syntax

import (
	"fmt"
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

// This file has the grammar of a condition:
//
//	[all | any] { condition, ... }
//	VARIABLE (= | != | before | after) value
//	VARIABLE [not] in ( value, ... )
//	VARIABLE between value and value
//	[not] VARIABLE
//	(sets-intersect | sets-equal) ( set, set )

func (p *parser) condition(depth int) *Condition {
	if depth == input.MaxDepth {
		p.fail(finding.TooLarge, fmt.Sprintf("conditions are nested deeper than the limit of %d.", input.MaxDepth))
	}
	switch {
	case p.atWord("all", "any"):
		operator := Operator(p.keyword("all", "any"))
		return &Condition{Operator: operator, Members: p.members(depth)}
	case p.at("{"):
		p.variants = append(p.variants, bareBraces)
		return &Condition{Operator: Braces, Members: p.members(depth)}
	case p.atWord("sets-intersect", "sets-equal"):
		return p.setFunction()
	case p.keyword("not") != "":
		return &Condition{Operator: NotExists, Left: []Value{p.variable()}}
	default:
		return p.comparison()
	}
}

func (p *parser) members(depth int) []*Condition {
	p.requireSymbol("{", `"{"`)
	if p.problem != nil {
		return nil
	}
	members := separated(p, ",", func() *Condition { return p.condition(depth + 1) })
	p.requireSymbol("}", `"," or "}"`)
	return members
}

func (p *parser) setFunction() *Condition {
	c := &Condition{Operator: Operator(p.keyword("sets-intersect", "sets-equal"))}
	p.requireSymbol("(", `"("`)
	c.Left = p.set()
	p.requireSymbol(",", `","`)
	c.Right = p.set()
	p.requireSymbol(")", `")"`)
	return c
}

func (p *parser) comparison() *Condition {
	c := &Condition{Left: []Value{p.variable()}}
	c.Operator = p.operator()
	switch c.Operator {
	case Exists:
	case In, NotIn:
		c.Right = p.list()
	case Between:
		from := p.value()
		p.require("and")
		c.Right = []Value{from, p.value()}
	default:
		c.Right = []Value{p.value()}
	}
	return c
}

func (p *parser) operator() Operator {
	switch {
	case p.symbol("="):
		return Equal
	case p.symbol("!="):
		return NotEqual
	case p.keyword("not") != "":
		p.require("in")
		return NotIn
	case p.atWord("in", "before", "after", "between"):
		return Operator(p.keyword("in", "before", "after", "between"))
	}
	// A variable by itself asks whether the request has it.
	if !p.done() && !p.startsLine && !p.at(",}") {
		p.expected(`"=", "!=", "in", "not in", "before", "after" or "between"`)
	}
	return Exists
}

func (p *parser) set() []Value {
	if p.at("(") {
		return p.list()
	}
	return []Value{p.variable()}
}

func (p *parser) list() []Value {
	p.requireSymbol("(", "a list in round brackets")
	values := separated(p, ",", p.value)
	p.requireSymbol(")", `"," or ")"`)
	return values
}

func (p *parser) value() Value {
	switch word := p.word(); {
	case p.at("'"):
		return Value{Kind: Quoted, Text: p.quoted()}
	case p.at(`"`):
		p.doubleQuotes = append(p.doubleQuotes, p.offset)
		return Value{Kind: DoubleQuoted, Text: p.quoted()}
	case p.at("/"):
		return Value{Kind: Pattern, Text: p.pattern()}
	case IsOCID(word) || p.ids.Identifies(word):
		p.variants = append(p.variants, bareOCID)
		return Value{Kind: Quoted, Text: p.take(len(word))}
	case !IsVariable(word):
		p.expected("a value", "Put a value in single quotes.")
	}
	return p.variable()
}

func (p *parser) variable() Value {
	word := p.word()
	ofRule := p.inRule && strings.Contains(word, ".")
	if !IsVariable(word) && !ofRule {
		p.expected(`a variable, which starts with "request." or "target."`)
	}
	return Value{Kind: Variable, Text: p.requireWord("a variable")}
}
