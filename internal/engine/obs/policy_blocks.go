package obs

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

// readEither reads a resource's statement blocks or its policy text, and reports
// whether it has either.
func (r policyReader) readEither(resource *input.Node) bool {
	blocks := resource.Get("statement")
	text := resource.Get("policy")
	surelyHas := func(n *input.Node) bool { return !n.Empty() && n.Kind != input.Pending }
	switch {
	case surelyHas(blocks) && surelyHas(text):
		r.Report(finding.InvalidValue, text, "Give either statement blocks or policy, not both.")
	case !text.Empty() && !surelyHas(blocks):
		r.readJSON(text)
	case !blocks.Empty():
		r.readBlocks(blocks)
	default:
		return false
	}
	return true
}

var blockKeys = []string{
	"sid", "effect", "principals", "not_principals", "actions", "not_actions", "resources", "not_resources",
	"rule_conditions", "action", "resource", "condition",
}

// readBlocks reads statement blocks: this provider's, or those of Open Telekom Cloud's role.
func (r policyReader) readBlocks(blocks *input.Node) {
	p := r.policy
	p.version = input.Text{At: blocks}
	if p.iam() {
		p.version = knownText(customVersion, blocks)
	}
	for _, block := range r.List(blocks) {
		p.statements = append(p.statements, r.readBlock(block))
	}
}

func (r policyReader) readBlock(block *input.Node) *statement {
	if !r.Object(block, blockKeys...) {
		return &statement{at: block, pending: true}
	}
	s := &statement{at: block}
	s.sid = r.Raw(block.Get("sid"))
	s.effect = r.OneOf(r.Text(block.Get("effect")), "effect", effectAllow, effectDeny).Or(effectAllow)
	if block.Has("action") {
		r.readTelekomBlock(s, block)
	} else {
		s.actions = r.readElement(block.Get("actions"), block.Get("not_actions"), r.readValues)
		s.resources = r.readElement(block.Get("resources"), block.Get("not_resources"), r.readValues)
		r.addTests(s, cloud.ReadConditions(r.Reader, block.Get("rule_conditions")))
	}
	s.principals = r.readElement(block.Get("principals"), block.Get("not_principals"), r.readPlainPrincipals)
	return s
}

// readTelekomBlock reads a block whose provider leaves out an empty list or string.
func (r policyReader) readTelekomBlock(s *statement, block *input.Node) {
	s.actions = element{at: block.Get("action")}
	r.readValues(&s.actions)
	s.resources = element{at: block.Get("resource")}
	r.readValues(&s.resources)
	condition := block.Get("condition")
	if !condition.Empty() {
		r.readCondition(s, r.Decode(condition))
	}
}

// readPlainPrincipals reads a list of principals, and puts each under the key that it needs.
func (r policyReader) readPlainPrincipals(e *element) {
	e.values = r.Texts(e.at)
	for _, value := range e.values {
		e.keys = append(e.keys, principalKey(value.S, r.policy.format))
	}
}

func (r policyReader) addTests(s *statement, blocks []cloud.Condition) {
	for _, block := range blocks {
		t := test{operator: block.Operator, key: block.Key, values: block.Values}
		isGroup := len(block.Members) > 0
		switch {
		case block.Pending:
			s.tests = append(s.tests, pendingTest(block.At))
		case isGroup && (!strings.EqualFold(block.Operator.S, "and") || block.Test()):
			r.Report(finding.InvalidValue, block.Operator.At, `OBS requires all of a statement's conditions, so a group `+
				`has only the operator "and", and no key or value. For "or", write a statement for each.`)
		case isGroup:
			r.addTests(s, block.Members)
		case slices.ContainsFunc(s.tests, t.repeats):
			r.Report(finding.InvalidValue, block.At, "An earlier block tests %s with %s too, and OBS would keep only "+
				"the last. Put the values in one block.", t.key.S, t.operator.S)
		default:
			s.tests = append(s.tests, t)
		}
	}
}

func (t test) repeats(earlier test) bool {
	return spellOperator(earlier.operator.S) == spellOperator(t.operator.S) && earlier.key.S == t.key.S
}
