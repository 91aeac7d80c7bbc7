package obs

import (
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

func (r policyReader) readCondition(s *statement, condition *input.Node) {
	if condition.Kind == input.Null || !r.isConditionObject(s, condition) {
		return
	}
	operators := r.lastOfEach(condition)
	if len(operators) < len(condition.Items) {
		s.addCaveat("An operator is repeated; OBS is taken to keep only the last, as it does for a repeated key.")
	}
	for _, operator := range operators {
		if !r.isConditionObject(s, operator) {
			continue
		}
		if operator.Empty() {
			r.Report(finding.InvalidValue, operator, "%s has no key to test.", operator.Key)
		}
		for _, key := range r.lastOfEach(operator) {
			s.tests = append(s.tests, r.readTest(operator, key))
		}
	}
}

func (r policyReader) isConditionObject(s *statement, n *input.Node) bool {
	switch {
	case r.Pending(n):
		s.tests = append(s.tests, pendingTest(n))
	case n.Kind != input.Object:
		r.Report(finding.InvalidValue, n, `Expected an object such as {"StringEquals": {"key": ["value"]}}, found %s.`,
			n.Kind)
	}
	return n.Kind == input.Object
}

func (r policyReader) readTest(operator, key *input.Node) test {
	r.wantArray(key)
	for _, item := range r.List(key) {
		// The samples of bucket policies do leave numbers unquoted.
		if item.Kind == input.Bool || item.Kind == input.Number && r.policy.iam() {
			r.reportUnquoted(item, item.Text, telekomProvider)
		}
	}
	return test{operator: knownText(operator.Key, operator), key: knownText(key.Key, key), values: r.values(key)}
}

// lastOfEach returns an object's members without those that a later one repeats.
func (r policyReader) lastOfEach(object *input.Node) []*input.Node {
	members := object.Children()
	last := map[string]*input.Node{}
	for _, member := range members {
		last[member.Key] = member
	}
	const advice = "Put all its values in one place."
	var kept []*input.Node
	for _, member := range members {
		switch {
		case last[member.Key] == member:
			kept = append(kept, member)
		case r.policy.iam():
			r.Report(finding.Unsupported, member, "%s is given twice, and IAM does not say which counts. %s",
				member.Key, advice)
		default:
			r.Report(codeRepeatedKey, member, "%s is given again later, and only the last counts. %s", member.Key, advice)
		}
	}
	return kept
}
