package madeup

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
)

// Catalogue holds the shapes of the identifiers that clouds issue. It is read from their issued.tsv files,
// whose columns are a resource type, an attribute and a shape. A shape is text with any of these in it:
//
//	{uuid} {hex:N} {base32:N}   invented characters; {number} is a run of digits of any length
//	{account} {region}          a stand-in for that of the resource's provider, which exists but is not known
//	{.name}                     another attribute of the resource
//	{.name>other}               an attribute of the new resource whose identifier that attribute holds
//	{.name~REGEX}               what the first group of REGEX matches in that attribute
//
// An attribute may have several rows, and the first that can be filled is used. A shape "=REGEX" makes nothing up:
// it says that the cloud sets this optional argument, so a known value that matches is kept although the source does
// not set it.
type Catalogue struct {
	shapes map[attribute][]Shape
	kept   map[attribute]*regexp.Regexp
}

type attribute struct{ resourceType, name string }

// Shape is one way to make up an attribute.
type Shape []part

// part is literal text, another attribute, or a run to invent.
type part struct {
	literal   string
	attribute string
	extract   *regexp.Regexp
	invented  *form
	// standsFor names what an existing run stands in for.
	standsFor string
}

// NewCatalogue reads the rows of issued.tsv files.
func NewCatalogue(rows []cloud.Record) (*Catalogue, error) {
	catalogue := &Catalogue{shapes: map[attribute][]Shape{}, kept: map[attribute]*regexp.Regexp{}}
	for _, row := range rows {
		key := attribute{resourceType: row["type"], name: row["attribute"]}
		err := catalogue.add(key, row["shape"])
		if err != nil {
			return nil, fmt.Errorf("issued.tsv: %s of %s: %w", key.name, key.resourceType, err)
		}
	}
	return catalogue, nil
}

func (c *Catalogue) add(key attribute, text string) error {
	if text == "" {
		return errors.New("it has no shape")
	}
	if pattern, kept := strings.CutPrefix(text, "="); kept {
		compiled, err := regexp.Compile(pattern)
		c.kept[key] = compiled
		return err
	}
	shape, err := parseShape(text)
	c.shapes[key] = append(c.shapes[key], shape)
	return err
}

// Shapes returns the ways to make up an attribute, best first.
func (c *Catalogue) Shapes(resourceType, name string) []Shape {
	return c.shapes[attribute{resourceType: resourceType, name: name}]
}

// Kept returns the pattern of the values that the cloud itself gives to an optional argument, or nil.
func (c *Catalogue) Kept(resourceType, name string) *regexp.Regexp {
	return c.kept[attribute{resourceType: resourceType, name: name}]
}

var uuidForm = form{pattern: "xxxxxxxx-xxxx-4xxx-axxx-xxxxxxxxxxxx", alphabet: hexDigits}

func parseShape(text string) (Shape, error) {
	var shape Shape
	for text != "" {
		literal, rest, found := strings.Cut(text, "{")
		shape = append(shape, part{literal: literal})
		if !found {
			break
		}
		inner, after, closed := strings.Cut(rest, "}")
		if !closed {
			return nil, fmt.Errorf("{%s is not closed", rest)
		}
		next, err := parsePart(inner)
		if err != nil {
			return nil, err
		}
		if next.standsFor != "" && literal != "" && after != "" {
			next.invented.before = literal[max(strings.LastIndexAny(literal, ":."), 0):]
			next.invented.after = after[:1]
		}
		shape = append(shape, next)
		text = after
	}
	return shape, nil
}

func parsePart(text string) (part, error) {
	if reference, isAttribute := strings.CutPrefix(text, "."); isAttribute {
		name, pattern, extracts := strings.Cut(reference, "~")
		if !extracts {
			return part{attribute: name}, nil
		}
		extract, err := regexp.Compile(pattern)
		if err == nil && extract.NumSubexp() != 1 {
			err = fmt.Errorf("%s needs one group", pattern)
		}
		return part{attribute: name, extract: extract}, err
	}
	var f form
	var standsFor string
	kind, count, _ := strings.Cut(text, ":")
	length, _ := strconv.Atoi(count)
	switch {
	case text == "uuid":
		f = uuidForm
	case text == "number":
		f = form{pattern: "9xxxxxxxx", alphabet: digits, varies: true}
	case text == "account":
		f = fixed(hexDigits, 32)
		standsFor = "the account"
	case text == "region":
		f = form{pattern: "xxxxxxxxxxxx", alphabet: lowercase + digits + "-", varies: true}
		standsFor = "the region"
	case kind == "hex" && length >= MinLength:
		f = fixed(hexDigits, length)
	case kind == "base32" && length >= MinLength:
		f = fixed(base32, length)
	default:
		return part{}, fmt.Errorf("{%s} is not a part of a shape", text)
	}
	f.existing = standsFor != ""
	return part{invented: &f, standsFor: standsFor}, nil
}

// Attributes gives the text of a resource's other attributes. It is "" for one that is unset or not known.
type Attributes func(name string) string

// Fill makes up the attribute with the given reference, of a resource of the named provider configuration.
// It returns false if the shape needs an attribute that has no value.
func (s *Set) Fill(shape Shape, reference, provider string, attributes Attributes) (string, bool) {
	texts := make([]string, len(shape))
	for i, p := range shape {
		texts[i] = p.literal
		if p.attribute == "" {
			continue
		}
		texts[i] = p.take(attributes(p.attribute))
		if texts[i] == "" {
			return "", false
		}
	}
	isNew := false
	for i, p := range shape {
		switch {
		case p.standsFor != "":
			texts[i] = s.standIn(p, provider)
		case p.invented != nil:
			texts[i] = s.invent(reference+"#"+strconv.Itoa(i), reference, *p.invented).text
			isNew = true
		case p.literal != "":
			isNew = true
		}
	}
	value := strings.Join(texts, "")
	if isNew { // a mere copy keeps the name of what it copies
		s.record(value, reference)
	}
	return value, true
}

func (p part) take(text string) string {
	if p.extract == nil {
		return text
	}
	if groups := p.extract.FindStringSubmatch(text); groups != nil {
		return groups[1]
	}
	return ""
}

// standIn returns the one run that stands for a provider's account or region.
func (s *Set) standIn(p part, provider string) string {
	reference := "(" + p.standsFor + " of " + provider + ")"
	r := s.bySeed[reference]
	if r == nil {
		r = s.invent(reference, reference, *p.invented)
		s.record(r.text, reference)
		s.standIns = true
	}
	if p.invented.before != "" {
		r.before = p.invented.before
		r.after = p.invented.after
	}
	return r.text
}
