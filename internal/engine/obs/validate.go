package obs

import (
	"strings"
	"unicode/utf8"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

// What the APIs accept. Where there are two figures, the vendor gives both.
const (
	maxBucketPolicyBytes = 20 << 10
	maxGrants            = 100
	maxIAMCharacters     = 6144
	maxStatements        = 8
	maxActions           = 100
	maxActionLength      = 128
	safeResources        = 10
	maxResources         = 20
	safeResourceLength   = 128
	maxResourceLength    = 1500
	maxConditions        = 10
	maxValues            = 10
	maxValueLength       = 1024
)

const letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789"

// validate reports what the API would refuse in a policy as a whole.
func (c *compiler) validate(p *policy) {
	at := p.source
	if at == nil {
		at = p.at.Get("statement")
	}
	switch {
	case !p.iam():
		c.validateBucketPolicy(p, at)
	case p.identity():
		// The limits of version 1.1 do not bind it.
		c.validateIdentityVersion(p)
	case p.version.S == presetVersion && !p.custom:
		// Nor do they bind a preset role.
	default:
		c.validateCustomPolicy(p, at)
	}
}

func (c *compiler) validateBucketPolicy(p *policy, at *input.Node) {
	c.checkLimit(at, len(p.json()), maxBucketPolicyBytes, "byte")
	if p.version.Known() && p.version.S != s3Version {
		c.Report(finding.Malformed, p.version.At, "OBS documents only the version 2008-10-17, in the S3 format, and "+
			"none in its own. Remove Version.")
	}
}

func (c *compiler) validateIdentityVersion(p *policy) {
	switch {
	case p.version.Pending:
	case p.version.S != identityVersion:
		c.Report(finding.Malformed, p.version.At, `This resource needs "Version": "5.0". A policy of version 1.1 `+
			"belongs in huaweicloud_identity_role.")
	case p.sender == huaweiProvider:
		c.Report(finding.Malformed, p.version.At, `A role needs "Version": "1.1". A policy of version 5.0 belongs in `+
			"huaweicloud_identityv5_policy.")
	}
}

func (c *compiler) validateCustomPolicy(p *policy, at *input.Node) {
	// Huawei's provider sends only the keys that IAM knows.
	sendsAllKeys := p.sender != huaweiProvider
	switch {
	case p.version.S == presetVersion, !p.version.Set && p.source != nil:
		c.Report(finding.Malformed, p.version.At, `A custom policy needs "Version": "1.1"; version 1.0 is only for `+
			"preset roles.")
	case p.version.Known() && p.version.S != customVersion:
		c.UnknownName(p.version, "IAM policy version", []string{customVersion, identityVersion, presetVersion})
	case at.Member("Depends").Kind != input.Null && sendsAllKeys:
		c.Report(finding.Malformed, at.Get("Depends"), "A custom policy has no Depends. Remove it, and attach those "+
			"roles yourself.")
	}
	c.validateLength(p, at)
	c.checkLimit(at, len(p.statements), maxStatements, "statement")
	for _, s := range p.statements {
		if s.sid.Set && p.source != nil && sendsAllKeys {
			c.Report(finding.Malformed, s.sid.At, "A version 1.1 statement has no Sid, and IAM refuses keys that it "+
				"does not know. Remove it.")
		}
		c.validateActions(s.actions)
		c.validateResources(s.resources)
		c.validateTests(s)
	}
}

func (c *compiler) validateLength(p *policy, at *input.Node) {
	compact := utf8.RuneCountInString(p.json())
	c.checkLimit(at, compact, maxIAMCharacters, "character")
	// This provider's resource renders the policy without white space.
	if compact > maxIAMCharacters || at.Parent == nil || p.sender == ownResource {
		return
	}
	written := utf8.RuneCountInString(at.Parent.Text)
	if written > maxIAMCharacters {
		c.Report(finding.NearLimit, at, "This has %d characters with its white space; IAM accepts %d, and does not say "+
			"whether that counts. Use jsonencode().", written, maxIAMCharacters)
	}
}

func (c *compiler) validateActions(actions element) {
	c.checkLimit(actions.at, len(actions.values), maxActions, "action")
	for _, value := range actions.values {
		c.checkLimit(value.At, len(value.S), maxActionLength, "character")
		if strings.Trim(value.S, letters+":*-_./") != "" {
			c.Report(finding.Malformed, value.At, "%q has characters that an action cannot have.", value.S)
		}
	}
}

func (c *compiler) validateResources(resources element) {
	c.checkDisputedLimit(resources.at, len(resources.values), safeResources, maxResources, "resource")
	for _, value := range resources.values {
		length := utf8.RuneCountInString(value.S)
		c.checkDisputedLimit(value.At, length, safeResourceLength, maxResourceLength, "character")
		if strings.Contains(value.S, " ") {
			c.Report(finding.Malformed, value.At, "IAM refuses a resource with a space. Put * in its place.")
		} else {
			c.checkCharacters(value, `:-_*./\`, "Put * in its place.")
		}
	}
}

func (c *compiler) validateTests(s *statement) {
	c.checkLimit(s.at, len(s.tests), maxConditions, "condition")
	for _, t := range s.tests {
		c.checkLimit(t.key.At, len(t.values), maxValues, "value")
		for _, value := range t.values {
			c.checkLimit(value.At, utf8.RuneCountInString(value.S), maxValueLength, "character")
			if value.Known() && value.S == "" {
				c.Report(finding.Malformed, value.At, "IAM refuses an empty condition value. To test for a missing "+
					"key, use Null or IfExists.")
			}
			// Dates and patterns need the last four, though the vendor's list lacks them.
			c.checkCharacters(value, `-,./_@#$%&:+*?`, "Match around it with StringMatch.")
		}
	}
}

// validateElements reports the elements that a statement lacks or cannot have.
func (c *statementCompiler) validateElements() {
	s := c.statement
	c.require(s.actions)
	if !c.policy.iam() {
		c.require(s.principals)
		c.require(s.resources)
		return
	}
	for _, e := range []element{s.actions, s.resources} {
		if e.negated && !c.policy.identity() {
			c.Report(finding.Unsupported, e.at, "The vendor does not document %s for version 1.1. List what the "+
				"statement covers.", e.at.Key)
		}
	}
	if len(s.principals.values) > 0 {
		c.Report(finding.InvalidValue, s.principals.at, "An IAM policy has no principal: it belongs to the user or "+
			"group that it is attached to. This looks like a bucket policy.")
	}
}

func (c *statementCompiler) require(e element) {
	// Reading has reported an empty list, except in Open Telekom Cloud's block.
	if len(e.values) == 0 && (e.at.Kind == input.Null || e.at.Key == "action") {
		c.Missing(e.at)
	}
}

func (c *compiler) checkLimit(at *input.Node, n, limit int, noun string) {
	if n > limit {
		c.Report(finding.CloudLimit, at, "This has %s; the cloud accepts %d. Split or shorten it.",
			input.Plural(n, noun), limit)
	}
}

func (c *compiler) checkDisputedLimit(at *input.Node, n, safe, limit int, noun string) {
	c.checkLimit(at, n, limit, noun)
	if n > safe && n <= limit {
		c.Report(finding.NearLimit, at, "This has %s; the vendor gives the limit both as %d and as %d.",
			input.Plural(n, noun), safe, limit)
	}
}

func (c *compiler) checkCharacters(value input.Text, punctuation, advice string) {
	rest := strings.TrimLeft(value.S, letters+punctuation)
	if rest != "" {
		char, _ := utf8.DecodeRuneInString(rest)
		c.Report(finding.Unsettled, value.At, "IAM's list of characters does not have %q, so it may refuse this. %s",
			char, advice)
	}
}
