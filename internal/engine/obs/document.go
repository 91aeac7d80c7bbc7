package obs

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

// The kinds of policy document.
const (
	formatIAM = "iam"
	formatOBS = "obs"
	formatS3  = "s3"
)

// policy is an IAM policy, a session policy or a bucket policy.
type policy struct {
	at   *input.Node
	name string
	// format is "" for a bucket policy until its content shows which it has.
	format     string
	version    input.Text
	statements []statement
	// source is the JSON that the policy was read from; nil for blocks.
	source *input.Node
	bucket input.Text
	// vendor is "huawei" or "otc" where a resource shows it.
	vendor string
	// custom means that the policy is to be created, and session that it limits credentials.
	custom, session bool
}

type statement struct {
	at                             *input.Node
	sid, effect                    input.Text
	principals, actions, resources element
	tests                          []test
	// pending means that the whole statement is unknown until apply, or unreadable.
	pending bool
	// Compiling the statement fills in these.
	parsed  []principal
	caveats []string
}

// element is a Principal, Action or Resource, or its Not twin.
type element struct {
	at      *input.Node
	negated bool
	values  []input.Text
	// kinds holds, for each principal, the key that it stands under, such as ID.
	kinds []string
}

// test is one key of a Condition.
type test struct {
	operator, key input.Text
	values        []input.Text
}

func (t *test) pending() bool { return t.operator.Pending || t.key.Pending }

func (p *policy) iam() bool { return p.format == formatIAM }

// looksLikeIAM tells a bare IAM policy from a bare bucket policy.
func looksLikeIAM(n *input.Node) bool {
	statements := new(input.Reader).List(n.Get("Statement"))
	if slices.ContainsFunc(statements, func(s *input.Node) bool { return s.Has("Principal", "NotPrincipal") }) {
		return false
	}
	if version := n.Member("Version"); version.Kind != input.Null {
		return !strings.Contains(version.Text, "-")
	}
	return slices.ContainsFunc(statements, func(s *input.Node) bool { return strings.Contains(strings.ToLower(s.Member("Action").JSON()), `"obs:`) })
}

// readJSON reads a policy from JSON, as text or decoded.
func (p *policy) readJSON(r *input.Reader, n *input.Node) {
	if n.Kind == input.String && !input.IsJSON(n.Text) && !strings.Contains(n.Text, "${") {
		r.Report(finding.Syntax, n, "Expected a policy as JSON text, which starts with {. Use jsonencode() or file().")
		n = &input.Node{Value: &input.Value{Kind: input.Pending}, Parent: n}
	}
	n = r.Decode(n)
	p.source, p.version = n, input.Text{Set: true, Pending: true, At: n}
	if n.Member("Version").Text == "5.0" || n.Member("Version").Text == "5" {
		refuseVersion5(r, n.Get("Version"))
		return
	}
	if !r.Object(n, "Version", "Statement", pick(p.iam(), "Depends", "Id")) {
		p.statements = []statement{{at: n, pending: true}}
		return
	}
	if p.version = r.Text(n.Get("Version")); p.version.S == "1" {
		p.version.S = "1.0" // an unquoted number
	}
	if n.Get("Statement").Empty() {
		r.Missing(n.Get("Statement"))
	}
	p.needsArray(r, n.Get("Statement"))
	for _, item := range r.List(n.Get("Statement")) {
		p.statements = append(p.statements, p.readStatement(r, item))
	}
}

func refuseVersion5(r *input.Reader, at *input.Node) {
	r.Report(finding.Unsupported, at, "Version 5.0 identity policies are not supported: their operators, and how they combine with version 1.1, are not established. Use version 1.1.")
}

// needsArray reports a single value where IAM wants an array.
func (p *policy) needsArray(r *input.Reader, n *input.Node) {
	if p.iam() && n.Kind != input.List && n.Kind != input.Null && n.Kind != input.Pending {
		r.Report(finding.Malformed, n, "IAM wants an array for %s, even of one value. Put it in brackets.", n.Key)
	}
}

func (p *policy) readStatement(r *input.Reader, n *input.Node) statement {
	keys := []string{"Effect", "Action", "NotAction", "Resource", "NotResource", "Principal", "NotPrincipal", "Condition", "Sid", "Version"}
	if !r.Object(n, keys...) {
		return statement{at: n, pending: true}
	}
	if n.Has("Version") {
		r.Report(finding.Malformed, n.Get("Version"), "Version belongs at the top level, not in a statement. For bucket policies, OBS documents only 2008-10-17, in the S3 format.")
	}
	s := statement{at: n, sid: r.Raw(n.Get("Sid")), effect: r.OneOf(r.Required(n.Get("Effect")), "effect", "Allow", "Deny")}
	s.principals = readElement(r, n.Get("Principal"), n.Get("NotPrincipal"), readPrincipals)
	s.actions = readElement(r, n.Get("Action"), n.Get("NotAction"), readTexts)
	s.resources = readElement(r, n.Get("Resource"), n.Get("NotResource"), readTexts)
	p.needsArray(r, s.actions.at)
	p.needsArray(r, s.resources.at)
	if p.iam() && s.sid.Set {
		r.Report(finding.Malformed, s.sid.At, "A version 1.1 statement has no Sid, and IAM refuses keys that it does not know. Remove it.")
	}
	p.readCondition(r, &s, n.Get("Condition"))
	return s
}

func readTexts(r *input.Reader, e *element) { e.values = r.Texts(e.at) }

func readElement(r *input.Reader, plain, not *input.Node, read func(*input.Reader, *element)) element {
	e := element{at: plain}
	switch {
	case plain.Kind != input.Null && not.Kind != input.Null && (plain.Kind == input.Pending || not.Kind == input.Pending):
		r.PendingCount++ // one of them may turn out to be null
		return element{at: plain, values: []input.Text{{Set: true, Pending: true, At: plain}}, kinds: []string{""}}
	case plain.Kind != input.Null && not.Kind != input.Null:
		r.Report(finding.InvalidValue, not, "A statement has either %s or %s, not both.", plain.Key, not.Key)
	case not.Kind != input.Null:
		e = element{at: not, negated: true}
	}
	if read(r, &e); e.at.Kind != input.Null && len(e.values) == 0 {
		r.Report(finding.InvalidValue, e.at, "%s must not be empty.", e.at.Key)
	}
	return e
}

func readPrincipals(r *input.Reader, e *element) {
	for _, item := range r.List(e.at) {
		members := []*input.Node{item}
		if item.Kind == input.Object && r.Object(item, "ID", "Federated", "Service", "AWS", "CanonicalUser") {
			members = item.Children()
		} else if item.Kind == input.Object {
			members = nil
		}
		for _, member := range members {
			for _, value := range r.Texts(member) {
				if e.values, e.kinds = append(e.values, value), append(e.kinds, ""); member != item {
					e.kinds[len(e.kinds)-1] = member.Key
				}
			}
		}
	}
}

func (p *policy) readCondition(r *input.Reader, s *statement, n *input.Node) {
	object := func(n *input.Node) bool {
		if r.Pending(n) {
			s.tests = append(s.tests, test{operator: input.Text{Set: true, Pending: true, At: n}})
		} else if n.Kind != input.Object {
			r.Report(finding.InvalidValue, n, `Expected an object such as {"StringEquals": {"key": ["value"]}}, found %s.`, n.Kind)
		}
		return n.Kind == input.Object
	}
	if n.Kind == input.Null || !object(n) {
		return
	}
	for _, operator := range p.lastOfEach(r, s, n) {
		if !object(operator) {
			continue
		}
		if operator.Empty() {
			r.Report(finding.InvalidValue, operator, "%s has no key to test.", operator.Key)
		}
		for _, key := range p.lastOfEach(r, s, operator) {
			p.needsArray(r, key)
			s.tests = append(s.tests, test{
				operator: input.Text{S: operator.Key, Set: true, At: operator}, key: input.Text{S: key.Key, Set: true, At: key}, values: r.Texts(key),
			})
		}
	}
}

// lastOfEach returns an object's members without those that a later one repeats.
func (p *policy) lastOfEach(r *input.Reader, s *statement, n *input.Node) []*input.Node {
	members := n.Children()
	if len(members) == 1 {
		return members
	}
	last := map[string]*input.Node{}
	for _, member := range members {
		last[member.Key] = member
	}
	return slices.DeleteFunc(members, func(member *input.Node) bool {
		switch {
		case last[member.Key] == member:
			return false
		case p.iam():
			r.Report(finding.Unsupported, member, "%s is given twice, and IAM does not say which counts. Put all its values in one place.", member.Key)
		default:
			r.Report(codeRepeatedKey, member, "%s is given again later, and only the last counts. Put all its values in one place.", member.Key)
			if n.Key == "Condition" {
				s.caveats = append(s.caveats, "An operator is repeated; OBS is taken to keep only the last, as it does for a repeated key.")
			}
		}
		return true
	})
}

// readBlocks reads statement blocks: this provider's, or those of Open Telekom Cloud's role.
func (p *policy) readBlocks(r *input.Reader, blocks *input.Node) {
	p.version = input.Text{At: blocks}
	if p.iam() {
		p.version = p.version.Or("1.1")
	}
	for _, n := range r.List(blocks) {
		if !r.Object(n, "sid", "effect", "principals", "not_principals", "actions", "not_actions", "resources", "not_resources", "rule_conditions", "action", "resource", "condition") {
			p.statements = append(p.statements, statement{at: n, pending: true})
			continue
		}
		s := statement{at: n, sid: r.Raw(n.Get("sid")), effect: r.OneOf(r.Text(n.Get("effect")), "effect", "Allow", "Deny").Or("Allow")}
		if n.Has("action") {
			// The vendor's provider leaves out an empty list or string.
			s.actions, s.resources = element{at: n.Get("action"), values: r.Texts(n.Get("action"))}, element{at: n.Get("resource"), values: r.Texts(n.Get("resource"))}
			if condition := n.Get("condition"); !condition.Empty() {
				p.readCondition(r, &s, r.Decode(condition))
			}
		} else {
			s.actions = readElement(r, n.Get("actions"), n.Get("not_actions"), readTexts)
			s.resources = readElement(r, n.Get("resources"), n.Get("not_resources"), readTexts)
			s.addBlocks(r, cloud.ReadConditions(r, n.Get("rule_conditions")))
		}
		s.principals = readElement(r, n.Get("principals"), n.Get("not_principals"), func(r *input.Reader, e *element) {
			for _, value := range r.Texts(e.at) {
				e.values, e.kinds = append(e.values, value), append(e.kinds, p.kindOf(value.S))
			}
		})
		p.statements = append(p.statements, s)
	}
}

func (s *statement) addBlocks(r *input.Reader, blocks []cloud.Condition) {
	for _, b := range blocks {
		t := test{operator: b.Operator, key: b.Key, values: b.Values}
		switch {
		case b.Pending:
			s.tests = append(s.tests, test{operator: input.Text{Set: true, Pending: true, At: b.At}})
		case len(b.Members) > 0 && (!strings.EqualFold(b.Operator.S, "and") || b.Test()):
			r.Report(finding.InvalidValue, b.Operator.At, `OBS requires all of a statement's conditions, so a group has only the operator "and", and no key or value. For "or", write a statement for each.`)
		case len(b.Members) > 0:
			s.addBlocks(r, b.Members)
		case slices.ContainsFunc(s.tests, func(earlier test) bool {
			return spellOperator(earlier.operator.S) == spellOperator(t.operator.S) && earlier.key.S == t.key.S
		}):
			r.Report(finding.InvalidValue, b.At, "An earlier block tests %s with %s too, and OBS would keep only the last. Put the values in one block.", t.key.S, t.operator.S)
		default:
			s.tests = append(s.tests, t)
		}
	}
}
