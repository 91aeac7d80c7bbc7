package syntax

import (
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

// This file has the grammar of a statement, up to its condition:
//
//	(allow | deny) subject action in location [where condition]
//	[deny] endorse subject action in remote [where condition]
//	[deny] admit subject of tenancy action in location [where condition]
//	define (tenancy | group | dynamic-group | compartment) ALIAS as OCID

func (p *parser) statement() *Statement {
	p.read = Parts{}
	p.variants = nil
	p.doubleQuotes = nil

	s := &Statement{Kind: Kind(p.require(Openers...))}
	if s.Kind == Define {
		s.Definition = p.definition()
		return s
	}
	if s.Kind == "deny" {
		s.Deny = true
		s.Kind = Kind(p.keyword(string(Endorse), string(Admit)))
		if s.Kind == "" {
			s.Kind = Allow
		}
	}
	s.Subject = p.subject()
	if s.Kind == Admit {
		s.Origin = p.origin(s.Subject)
	}
	if !p.at("{") {
		p.require("to")
	}
	p.read.Subject = p.problem == nil

	if s.Kind != Allow && p.atWord(Associate) {
		p.association(s)
	} else {
		p.action(s)
		p.read.Action = p.problem == nil
		p.require("in")
		s.Location = p.locationOf(s.Kind)
	}
	if p.keyword("where") != "" {
		p.read.Location = true
		s.Where = p.condition(0)
	}
	s.Variants = p.variants
	return s
}

func (p *parser) definition() Definition {
	var d Definition
	d.Of = p.require("tenancy", "group", "dynamic-group", "compartment")
	d.Alias = p.name("an alias")
	p.require("as")
	d.OCID = p.ocid()
	return d
}

func (p *parser) ocid() string {
	word := p.word()
	if !IsOCID(word) && !p.ids.Identifies(word) {
		p.expected("an OCID", p.ids.Advice(word))
	}
	return p.requireWord("an OCID")
}

// name reads a name, quoted or not.
func (p *parser) name(what string) string {
	if p.at("'") {
		start := p.offset
		text := p.quoted()
		if text == "" {
			p.failAt(start, finding.Syntax, "expected "+what+", found empty quotes.")
		}
		return text
	}
	// A mocked ID gets the same answer as the OCID that it stands for.
	word := p.word()
	if IsOCID(word) || (p.ids.Identifies(word) && p.ids.Advice(word) != "") {
		p.expected(what, `An OCID needs "id" before it, and cannot be part of a path.`)
	}
	return p.requireWord(what)
}

// separated reads one or more items with a symbol between them.
func separated[T any](p *parser, symbol string, item func() T) []T {
	items := []T{item()}
	for p.symbol(symbol) {
		items = append(items, item())
	}
	return items
}

func (p *parser) subject() Subject {
	s := Subject{Kind: p.subjectKind()}
	switch s.Kind {
	case Resource:
		s.Names = []Name{{Name: p.name("a resource type")}, {Name: p.name("a resource name")}}
	case Service:
		s.Names = separated(p, ",", func() Name { return Name{Name: p.name("a service name")} })
	case Group, DynamicGroup:
		p.group(&s)
		for p.symbol(",") {
			p.group(&s)
		}
	case AnyUser, AnyGroup:
	}
	return s
}

func (p *parser) subjectKind() SubjectKind {
	if p.atWord("user") {
		p.expected("a subject", "There is no user subject; use a group, or any-user where request.user.id = '...'.")
	}
	if p.keyword("dynamicgroup") != "" {
		p.variants = append(p.variants, joinedKeyword)
		return DynamicGroup
	}
	return SubjectKind(p.require("group", "dynamic-group", "service", "any-user", "any-group", "resource"))
}

// group adds one group to a subject. After one OCID, "id" may be left out.
func (p *parser) group(s *Subject) {
	if p.keyword("id") != "" || len(s.IDs) > 0 {
		s.IDs = append(s.IDs, p.ocid())
		return
	}
	if len(s.Names) > 0 && p.atWord("group", "dynamic-group", "service", "to") {
		p.expected("a group name", "Name the kind of subject once, and put commas only between names.")
	}
	name := Name{Name: p.name("a group name")}
	if p.symbol("/") {
		name = Name{Domain: name.Name, Name: p.name("a group name")}
	}
	s.Names = append(s.Names, name)
}

func (p *parser) origin(subject Subject) Location {
	p.require("of")
	if p.atWord("any-tenancy") && !subject.Everyone() {
		p.expected(`"tenancy"`, "Only any-user and any-group can be of any-tenancy.")
	}
	return p.otherTenancy()
}

func (p *parser) action(s *Statement) {
	if p.symbol("{") {
		s.Permissions = separated(p, ",", p.permission)
		p.requireSymbol("}", `"," or "}"`)
		return
	}
	s.Verb = p.require(Verbs...)
	if p.atWord(Verbs...) {
		p.expected("a resource type", "A statement has one verb, which holds the lesser ones.")
	}
	s.ResourceType = p.requireWord("a resource type")
}

func (p *parser) permission() string { return p.requireWord("a permission") }

// association passes "associate TYPE in PLACE with TYPE in PLACE".
func (p *parser) association(s *Statement) {
	s.Verb = p.require(Associate)
	p.associated()
	p.require("with")
	p.associated()
}

func (p *parser) associated() {
	p.requireWord("a resource type")
	p.require("in")
	switch {
	case p.atWord("any-tenancy"):
		p.otherTenancy()
	case p.keyword("tenancy") != "":
		hasAlias := p.word() != "" && !p.atWord("with", "where") && !p.atWord(Openers...)
		if hasAlias {
			p.name("a tenancy alias")
		}
	default:
		p.location()
		if p.keyword("of") != "" {
			p.otherTenancy()
		}
	}
}

func (p *parser) locationOf(kind Kind) Location {
	if kind != Endorse {
		return p.location()
	}
	if p.keyword("compartment") == "" {
		return p.otherTenancy()
	}
	alias := p.name("a compartment alias")
	p.require("of")
	location := p.otherTenancy()
	location.Path = []string{alias}
	return location
}

func (p *parser) otherTenancy() Location {
	if p.require("tenancy", "any-tenancy") == "any-tenancy" {
		return Location{AnyTenancy: true}
	}
	return Location{Tenancy: p.name("a tenancy alias")}
}

func (p *parser) location() Location {
	if p.require("compartment", "tenancy") != "compartment" {
		return Location{}
	}
	if p.keyword("id") != "" {
		return Location{ID: p.ocid()}
	}
	depth := 0
	path := separated(p, ":", func() string {
		start := p.offset
		name := p.name("a compartment name")
		depth++
		if p.problem == nil && (strings.ContainsAny(name, ":=") || depth > input.MaxDepth) {
			p.back(start)
			p.expected("a compartment name", `A name has no ":" or "=", and a path has at most six.`)
		}
		return name
	})
	return Location{Path: path}
}
