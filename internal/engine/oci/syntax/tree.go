// Package syntax reads and writes the text of OCI policy statements. It knows
// the grammar, and nothing of what a statement grants.
//
// Given "Allow group Ops to read objects in compartment Apps", the scanner hands
// the parser one token at a time, and Parse yields a Statement whose Kind is
// Allow, whose Subject names Ops, and whose Location has the path Apps. String
// writes such a tree back as text.
package syntax

import (
	"strings"

	"terraform-provider-policy/internal/engine/finding"
)

// Kind is the keyword that opens a statement. A deny is one of the first three
// kinds with Statement.Deny set.
type Kind string

// The kinds of statement.
const (
	Allow   Kind = "allow"
	Endorse Kind = "endorse"
	Admit   Kind = "admit"
	Define  Kind = "define"
)

// Openers lists the words that a statement can start with.
var Openers = []string{string(Allow), "deny", string(Endorse), string(Admit), string(Define)}

// Verbs lists the verbs, from the one that gives least to the one that gives most.
var Verbs = []string{"inspect", "read", "use", "manage"}

// Associate is the verb of a statement that links resources of two tenancies.
// It is never about storage.
const Associate = "associate"

// Statement is a parsed statement. Its keywords are in lower case.
type Statement struct {
	// Text is the statement as written, on one line.
	Text string
	// Line is where the statement starts in its text.
	Line int
	Kind Kind
	Deny bool

	Subject Subject
	// Origin is the tenancy that an admit statement lets in.
	Origin Location
	// A statement has either Verb and ResourceType, or Permissions.
	Verb         string
	ResourceType string
	Permissions  []string
	Location     Location
	Where        *Condition
	// Definition is all that a define statement has.
	Definition Definition

	// Variants lists what the statement writes that Oracle's syntax page lacks.
	Variants []Variant
	Pending  Parts
	// Problem is set if the text could not be read to its end.
	Problem *Problem
}

// Parts marks some parts of a statement.
type Parts struct {
	Whole    bool
	Subject  bool
	Action   bool
	Location bool
}

// Definition gives an OCID an alias.
type Definition struct {
	// Of is "tenancy", "group", "dynamic-group" or "compartment".
	Of    string
	Alias string
	OCID  string
}

// Variant is a form that Oracle publishes in examples but not in its syntax.
type Variant struct {
	// Form names it, and Instead is what the syntax page has in its place.
	Form    string
	Instead string
}

var (
	joinedKeyword = Variant{Form: "the keyword dynamicgroup", Instead: "dynamic-group"}
	bareBraces    = Variant{Form: "braces without all or any", Instead: "all {...} or any {...}"}
	bareOCID      = Variant{Form: "an OCID without quotes", Instead: "the OCID in single quotes"}
)

// Problem is why a text cannot be read.
type Problem struct {
	Code *finding.Code
	// Message starts with the position.
	Message string
	// Confined means that the action was read, and that the
	// unread rest of the statement hides no other statement.
	Confined bool
}

// SubjectKind is the keyword that opens a subject.
type SubjectKind string

// The kinds of subject.
const (
	Group        SubjectKind = "group"
	DynamicGroup SubjectKind = "dynamic-group"
	Service      SubjectKind = "service"
	AnyUser      SubjectKind = "any-user"
	AnyGroup     SubjectKind = "any-group"
	Resource     SubjectKind = "resource"
)

// Subject is whom a statement is for.
type Subject struct {
	Kind  SubjectKind
	Names []Name
	IDs   []string
}

// Everyone reports whether the subject is any-user or any-group.
func (s Subject) Everyone() bool { return s.Kind == AnyUser || s.Kind == AnyGroup }

// Name is a group in its identity domain, or a service.
type Name struct {
	Domain string
	Name   string
}

// Location is where a statement applies. The zero Location is the policy's tenancy.
type Location struct {
	Path []string
	ID   string
	// Tenancy is the alias of another tenancy, and AnyTenancy stands for all of them.
	Tenancy    string
	AnyTenancy bool
}

// Operator joins conditions, or tests a variable.
type Operator string

// The operators.
const (
	All Operator = "all"
	Any Operator = "any"
	// Braces is a group of several conditions that says neither all nor any.
	Braces Operator = ""

	Equal         Operator = "="
	NotEqual      Operator = "!="
	In            Operator = "in"
	NotIn         Operator = "not in"
	Before        Operator = "before"
	After         Operator = "after"
	Between       Operator = "between"
	Exists        Operator = "exists"
	NotExists     Operator = "not exists"
	SetsIntersect Operator = "sets-intersect"
	SetsEqual     Operator = "sets-equal"
)

// Condition is a group of Members, or a test.
type Condition struct {
	Operator Operator
	Members  []*Condition
	// Left is one variable, except in a set function.
	Left  []Value
	Right []Value
	// Pending means that the condition is unknown until apply.
	Pending bool
}

// IsGroup reports whether the condition joins others.
func (c *Condition) IsGroup() bool { return len(c.Members) > 0 }

// Variable returns the variable on the left of a test, in lower case. For a group
// or a pending condition it returns "".
func (c *Condition) Variable() string {
	if c.Pending || len(c.Left) == 0 {
		return ""
	}
	return strings.ToLower(c.Left[0].Text)
}

// Walk visits the condition, which may be nil, and all that it holds.
func (c *Condition) Walk(visit func(*Condition)) {
	if c == nil {
		return
	}
	visit(c)
	for _, member := range c.Members {
		member.Walk(visit)
	}
}

// ValueKind is the way that a value is written.
type ValueKind uint8

// The kinds of value.
const (
	Quoted ValueKind = iota
	DoubleQuoted
	Pattern
	Variable
)

// Value is one side of a test, or an item of a list.
type Value struct {
	Kind ValueKind
	// Text is without its quotes or outer slashes. A pattern keeps its escapes.
	Text string
}

// Unescaped returns the text with a pattern's escapes taken out.
func (v Value) Unescaped() string {
	if v.Kind == Pattern {
		return strings.ReplaceAll(v.Text, `\/`, "/")
	}
	return v.Text
}

// IsOCID reports whether a text has the shape of an Oracle Cloud ID.
func IsOCID(text string) bool {
	const start = "ocid1."
	return len(text) > len(start) && strings.EqualFold(text[:len(start)], start)
}

// IsVariable reports whether a word has the shape of a policy variable.
func IsVariable(word string) bool {
	scope, rest, _ := strings.Cut(word, ".")
	return rest != "" && (strings.EqualFold(scope, "request") || strings.EqualFold(scope, "target"))
}
