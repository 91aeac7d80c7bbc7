package obs

import (
	"strings"
	"unicode/utf8"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

// This file holds what the APIs refuse.

const (
	maxIAMCharacters = 6144
	maxBucketBytes   = 20 << 10
	letters          = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789"
)

// over reports a count above a limit, and whether it was.
func (c *compiler) over(at *input.Node, n, limit int, noun string) bool {
	if n > limit {
		c.Report(finding.CloudLimit, at, "This has %s; the cloud accepts %d. Split or shorten it.", input.Plural(n, noun), limit)
	}
	return n > limit
}

// disputed is over, for a limit that the vendor also gives as a lower figure.
func (c *compiler) disputed(at *input.Node, n, lower, limit int, noun string) {
	if !c.over(at, n, limit, noun) && n > lower {
		c.Report(finding.NearLimit, at, "This has %s; the vendor gives the limit both as %d and as %d.", input.Plural(n, noun), lower, limit)
	}
}

func (c *compiler) validate(p *policy) {
	at, json := p.source, p.json()
	if at == nil {
		at = p.at.Get("statement")
	}
	if !p.iam() {
		if c.over(at, len(json), maxBucketBytes, "byte"); p.version.Known() && p.version.S != "2008-10-17" {
			c.Report(finding.Malformed, p.version.At, "OBS documents only the version 2008-10-17, in the S3 format, and none in its own. Remove Version.")
		}
		return
	}
	depends := at.Get("Depends")
	switch {
	case p.version.S == "1.0" && !p.custom:
		return // a preset role, which the limits of custom policies do not bind
	case p.version.S == "1.0", !p.version.Set && p.source != nil:
		c.Report(finding.Malformed, p.version.At, `A custom policy needs "Version": "1.1"; version 1.0 is only for preset roles.`)
	case p.version.Known() && p.version.S != "1.1":
		c.UnknownName(p.version, "IAM policy version", []string{"1.1", "1.0"})
	case at.Has("Depends") && depends.Kind != input.Null:
		c.Report(finding.Malformed, depends, "A custom policy has no Depends. Remove it, and attach those roles yourself.")
	}
	if !c.over(at, utf8.RuneCountInString(json), maxIAMCharacters, "character") && at.Parent != nil && at.Parent.Kind == input.String && !p.at.Has("json") {
		if n := utf8.RuneCountInString(at.Parent.Text); n > maxIAMCharacters {
			c.Report(finding.NearLimit, at, "This has %d characters with its white space; IAM accepts %d, and does not say whether that counts. Use jsonencode().", n, maxIAMCharacters)
		}
	}
	if len(p.statements) > 8 {
		c.over(at, len(p.statements), 8, "statement")
	}
	for i := range p.statements {
		c.validateIAM(&p.statements[i])
	}
}

// validateElements reports the elements that a statement lacks or cannot have.
func (c *compiler) validateElements(p *policy, s *statement) {
	required := []element{s.actions, s.principals, s.resources}
	if p.iam() {
		required = required[:1]
		for _, e := range []element{s.actions, s.resources} {
			if e.negated {
				c.Report(finding.Unsupported, e.at, "The vendor does not document %s for version 1.1. List what the statement covers.", e.at.Key)
			}
		}
		if len(s.principals.values) > 0 {
			c.Report(finding.InvalidValue, s.principals.at, "An IAM policy has no principal: it belongs to the user or group that it is attached to. This looks like a bucket policy.")
		}
	}
	for _, e := range required {
		if len(e.values) == 0 && (e.at.Kind == input.Null || e.at.Key == "action") {
			c.Missing(e.at)
		}
	}
}

func (c *compiler) validateIAM(s *statement) {
	c.over(s.actions.at, len(s.actions.values), 100, "action")
	for _, a := range s.actions.values {
		if c.over(a.At, len(a.S), 128, "character"); strings.Trim(a.S, letters+":*-_./ ") != "" || strings.Contains(a.S, " ") {
			c.Report(finding.Malformed, a.At, "%q has characters that an action cannot have.", a.S)
		}
	}
	c.disputed(s.resources.at, len(s.resources.values), 10, 20, "resource")
	for _, r := range s.resources.values {
		if c.disputed(r.At, utf8.RuneCountInString(r.S), 128, 1500, "character"); strings.Contains(r.S, " ") {
			c.Report(finding.Malformed, r.At, "IAM refuses a resource with a space. Put * in its place.")
		} else {
			c.characters(r, `:-_*./\`, "Put * in its place.")
		}
	}
	c.over(s.at, len(s.tests), 10, "condition")
	for _, t := range s.tests {
		c.over(t.key.At, len(t.values), 10, "value")
		for _, v := range t.values {
			if c.over(v.At, utf8.RuneCountInString(v.S), 1024, "character"); v.Known() && v.S == "" {
				c.Report(finding.Malformed, v.At, "IAM refuses an empty condition value. To test for a missing key, use Null or IfExists.")
			}
			// Dates and patterns need the last four, though the vendor's list lacks them.
			c.characters(v, `-,./_@#$%&:+*?`, "Match around it with StringMatch.")
		}
	}
}

func (c *compiler) characters(value input.Text, punctuation, advice string) {
	if rest := strings.TrimLeft(value.S, letters+punctuation); rest != "" {
		r, _ := utf8.DecodeRuneInString(rest)
		c.Report(finding.Unsettled, value.At, "IAM's list of characters does not have %q, so it may refuse this. %s", r, advice)
	}
}
