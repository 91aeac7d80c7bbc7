package obs

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

// policyReader fills a policy from JSON or from blocks.
type policyReader struct {
	*input.Reader
	policy *policy
}

// looksLikeIAM tells a bare IAM policy from a bare bucket policy.
func looksLikeIAM(document *input.Node) bool {
	statements := new(input.Reader).List(document.Get("Statement"))
	hasPrincipal := func(s *input.Node) bool { return s.Has("Principal", "NotPrincipal") }
	if slices.ContainsFunc(statements, hasPrincipal) {
		return false
	}
	version := document.Member("Version")
	if version.Kind != input.Null {
		// A bucket policy's version is a date.
		return !strings.Contains(version.Text, "-")
	}
	return slices.ContainsFunc(statements, func(s *input.Node) bool {
		return strings.Contains(strings.ToLower(s.Member("Action").JSON()), `"obs:`)
	})
}

// readJSON reads the policy from JSON, as text or decoded.
func (r policyReader) readJSON(n *input.Node) {
	p := r.policy
	// It stays so if the document cannot be read.
	p.version = pendingText(n)
	if n.Kind == input.String && !input.IsJSON(n.Text) && !strings.Contains(n.Text, "${") {
		r.Report(finding.Syntax, n, "Expected a policy as JSON text, which starts with {. Use jsonencode() or file().")
		p.statements = []*statement{{at: n, pending: true}}
		return
	}
	n = r.Decode(n)
	p.source = n
	keys := []string{"Version", "Statement", "Id"}
	if p.iam() {
		keys = []string{"Version", "Statement", "Depends"}
	}
	if !r.Object(n, keys...) {
		p.statements = []*statement{{at: n, pending: true}}
		return
	}
	r.readVersion(n.Get("Version"))
	statements := n.Get("Statement")
	if statements.Empty() {
		r.Missing(statements)
	}
	r.wantArray(statements)
	for _, item := range r.List(statements) {
		p.statements = append(p.statements, r.readStatement(item))
	}
}

func (r policyReader) readVersion(n *input.Node) {
	version := r.Text(n)
	// jsonencode writes the numbers 1.0 and 5.0 without their fraction.
	if version.S == "1" || version.S == "5" {
		version.S += ".0"
	}
	r.policy.version = version
	if n.Kind == input.Number {
		r.reportUnquoted(n, version.S, huaweiProvider)
	}
}

// reportUnquoted reports a number or a Boolean where the cloud wants a string.
// The provider of fatalFor cannot even decode it.
func (r policyReader) reportUnquoted(n *input.Node, text string, fatalFor sender) {
	switch p := r.policy; {
	case p.sender == ownResource:
		// Its json has the string.
	case p.sender == fatalFor && p.iam() && !p.identity():
		r.Report(finding.Malformed, n, "The vendor's provider needs a string here, and fails at apply. Write %q.", text)
	default:
		r.Report(codeUnquoted, n, "The vendor's samples have a string here, and %s may be refused. Write %q.",
			n.Kind, text)
	}
}

// wantArray reports a single value where version 1.1 wants an array.
func (r policyReader) wantArray(n *input.Node) {
	if !r.policy.iam() || r.policy.identity() {
		return
	}
	if n.Kind != input.List && n.Kind != input.Null && n.Kind != input.Pending {
		r.Report(finding.Malformed, n, "IAM wants an array for %s, even of one value. Put it in brackets.", n.Key)
	}
}

var statementKeys = []string{
	"Effect", "Action", "NotAction", "Resource", "NotResource", "Principal", "NotPrincipal", "Condition", "Sid",
	"Version",
}

func (r policyReader) readStatement(n *input.Node) *statement {
	if !r.Object(n, statementKeys...) {
		return &statement{at: n, pending: true}
	}
	if n.Has("Version") {
		r.Report(finding.Malformed, n.Get("Version"), "Version belongs at the top level, not in a statement. "+
			"For bucket policies, OBS documents only 2008-10-17, in the S3 format.")
	}
	s := &statement{at: n}
	s.sid = r.Raw(n.Get("Sid"))
	s.effect = r.OneOf(r.Required(n.Get("Effect")), "effect", effectAllow, effectDeny)
	s.principals = r.readElement(n.Get("Principal"), n.Get("NotPrincipal"), r.readPrincipals)
	s.actions = r.readElement(n.Get("Action"), n.Get("NotAction"), r.readValues)
	r.wantArray(s.actions.at)
	if r.policy.iam() && n.Get("Resource").Has("uri") {
		// A policy that lets its holder switch to agencies lists them so.
		r.Object(n.Get("Resource"), "uri")
		s.resources = r.readElement(n.Get("Resource").Get("uri"), n.Get("NotResource"), r.readValues)
	} else {
		s.resources = r.readElement(n.Get("Resource"), n.Get("NotResource"), r.readValues)
	}
	r.wantArray(s.resources.at)
	r.readCondition(s, n.Get("Condition"))
	return s
}

// readElement reads whichever of an element and its Not twin is there.
func (r policyReader) readElement(plain, not *input.Node, read func(*element)) element {
	e := element{at: plain}
	both := plain.Kind != input.Null && not.Kind != input.Null
	switch {
	case both && (r.Pending(plain) || r.Pending(not)):
		// One of them may turn out to be null.
		return element{at: plain, values: []input.Text{pendingText(plain)}, keys: []string{""}}
	case both:
		r.Report(finding.InvalidValue, not, "A statement has either %s or %s, not both.", plain.Key, not.Key)
	case not.Kind != input.Null:
		e = element{at: not, negated: true}
	}
	read(&e)
	// The example in Huawei's provider creates a service control policy with no actions.
	mayBeEmpty := r.policy.identity() && e.at.Key == "Action"
	if e.at.Kind != input.Null && len(e.values) == 0 && !mayBeEmpty {
		r.Report(finding.InvalidValue, e.at, "%s must not be empty.", e.at.Key)
	}
	return e
}

func (r policyReader) readValues(e *element) { e.values = r.values(e.at) }

// values reads a list of strings. Version 5.0 has policy variables, so there a
// ${g:...} is no template that was left unfilled.
func (r policyReader) values(list *input.Node) []input.Text {
	var values []input.Text
	for _, item := range r.List(list) {
		if r.policy.identity() && hasVariable(item.Text) {
			values = append(values, r.Raw(item))
		} else {
			values = append(values, r.Required(item))
		}
	}
	return values
}

func hasVariable(text string) bool { return strings.Contains(text, "${g:") }

func (r policyReader) readPrincipals(e *element) {
	add := func(key string, list *input.Node) {
		for _, value := range r.Texts(list) {
			e.values = append(e.values, value)
			e.keys = append(e.keys, key)
		}
	}
	for _, item := range r.List(e.at) {
		if item.Kind != input.Object {
			add("", item)
		} else if r.Object(item, keyID, keyFederated, keyService, keyAWS, keyCanonicalUser) {
			for _, member := range item.Children() {
				add(member.Key, member)
			}
		}
	}
}
