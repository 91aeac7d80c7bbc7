package ibm

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

// This file turns the arguments of an access policy into what IBM's provider would send.

// argument maps a Terraform argument to a policy attribute.
type argument struct{ name, attribute string }

var (
	// iam_id comes last, since it wins over the two deprecated arguments before it.
	subjectArguments = []string{emailKey, groupKey, "iam_service_id", "profile_id", iamIDKey}
	sharedArguments  = []string{
		"id", "version", "timeouts", "description", "transaction_id", "roles", "resource_attributes",
	}
	accessArguments = slices.Concat(sharedArguments, subjectArguments, []string{
		"resources", "resource_tags", "tags", "account_management", "rule_conditions", "rule_operator", "pattern",
		"name", "account_id", "custom_role",
	})

	// They are in the order of the API's example.
	resourcesArguments = []argument{
		{"service", serviceKey},
		{"resource_instance_id", instanceKey},
		{"region", regionKey},
		{"resource_type", resourceTypeKey},
		{"resource", resourceNameKey},
		{"resource_group_id", resourceGroupKey},
		{"service_type", serviceTypeKey},
		{"service_group_id", serviceGroupKey},
	}
)

func argumentNames(arguments []argument) []string {
	var names []string
	for _, a := range arguments {
		names = append(names, a.name)
	}
	return names
}

// readArguments drops empty strings, as IBM's provider does.
func readArguments(r *input.Reader, n *input.Node, arguments []argument) attributes {
	var list attributes
	for _, a := range arguments {
		if value := r.Given(n.Get(a.name)); value.Set {
			list = append(list, equals(a.attribute, value))
		}
	}
	return list
}

// readAccessPolicy reads policy_ibm, or one of the vendor's four access policies.
func (s *set) readAccessPolicy(item cloud.Item) {
	switch {
	case accessFormOf(item.Node) == listedAccessForm:
		s.readListedPolicy(item, subjectInID(item.Node))
		return
	case item.Form == ownForm:
		s.Object(item.Node, cloud.OwnKeys(slices.Concat(accessArguments, []string{"json"})...)...)
	case item.Form == accessForm:
		s.Resource(item.Node, accessArguments...)
	}
	s.add(item, func() *policy { return readAccessArguments(s.Reader, item) })
	if item.Type == nil {
		for _, block := range s.List(item.Get("custom_role")) {
			s.readCustomRole(cloud.Item{Node: block})
		}
	}
}

func readAccessArguments(r *input.Reader, item cloud.Item) *policy {
	p := newTerraformPolicy(r, item)
	if item.Form == ownForm {
		p.origin = fromOwn
	}
	p.readSubject(r, item.Node)
	p.readScope(r, item.Node)
	p.readAccount(r, item.Node)
	p.readConditions(r, item.Node)
	p.version1 = p.origin != fromOwn && p.rule == nil && !p.pattern.Set
	return p
}

func newTerraformPolicy(r *input.Reader, item cloud.Item) *policy {
	p := &policy{at: item.Node, name: item.Label(), origin: fromArguments, ownAccount: true}
	if item.Has("name") {
		p.name = item.Label("name")
	}
	p.roles = r.Texts(item.Get("roles"))
	if len(p.roles) == 0 {
		r.Missing(item.Get("roles"))
	}
	return p
}

// readSubject reads the one argument that names the subject.
func (p *policy) readSubject(r *input.Reader, n *input.Node) {
	var given, pending []*input.Node
	for _, name := range subjectArguments {
		switch member := n.Get(name); {
		case member.Kind == input.Pending:
			pending = append(pending, member)
		case !member.Empty():
			given = append(given, member)
		}
	}
	// IBM's provider computes iam_id and the deprecated argument beside it from each other.
	if len(given) == 2 && isDeprecatedID(given[0].Key) && given[1].Key == iamIDKey {
		p.otherID = given[0].Text
		mayBeFilledIn := cloud.LooksMocked(p.otherID) || cloud.LooksMocked(given[1].Text)
		if !mayBeFilledIn && !strings.HasSuffix(given[1].Text, p.otherID) {
			r.Report(finding.SuspectValue, given[0],
				"%s names another subject than iam_id, which wins. Remove it.", given[0].Key)
		}
		given = given[1:]
	}
	switch {
	case n.Kind == input.Pending:
		given = []*input.Node{n.Get(groupKey)} // of all subjects, a group may be the widest
	case len(pending) == 0:
	case len(given) == 0:
		given = pending[len(pending)-1:]
	case p.origin == fromOwn:
		r.Pending(pending[0]) // it is an error unless it turns out null
	}
	if len(given) == 1 {
		p.subject = attributes{subjectAttribute(given[0].Key, r.Text(given[0]))}
		return
	}
	at := n.Get(iamIDKey)
	if len(given) > 1 {
		at = given[1]
	}
	r.Report(finding.InvalidValue, at,
		"Set exactly one of ibm_id, iam_id and access_group_id, to a value that is not empty.")
	p.pendingScope = true
}

func isDeprecatedID(name string) bool { return name == "iam_service_id" || name == "profile_id" }

// subjectAttribute returns the attribute that IBM's provider sends for one of subjectArguments.
func subjectAttribute(name string, value input.Text) *condition {
	if !isDeprecatedID(name) {
		return equals(name, value)
	}
	if value.Known() && !strings.HasPrefix(value.S, iamPrefix) {
		value.S = iamPrefix + value.S
	}
	value.Prefix = ""
	return equals(iamIDKey, value)
}

// readConditions reads rule_conditions, rule_operator and pattern.
func (p *policy) readConditions(r *input.Reader, n *input.Node) {
	p.pattern = r.Given(n.Get("pattern"))
	blocks := convertConditions(r, cloud.ReadConditions(r, n.Get("rule_conditions")))
	switch {
	case len(blocks) == 1:
		// One block becomes the rule itself, and rule_operator is ignored.
		p.rule = blocks[0]
		if p.rule.isGroup() && p.origin != fromDataSource {
			r.Report(codeLoneGroup, p.rule.at,
				"IBM's provider drops the conditions of a lone rule_conditions group, and sends only its operator. "+
					"Give each condition a rule_conditions block of its own, and set rule_operator = %q.", p.rule.operator.S)
		}
	case len(blocks) > 1:
		operator := r.Given(n.Get("rule_operator"))
		p.rule = &condition{at: n.Get("rule_conditions"), operator: operator, members: blocks, pendingForm: operator.Pending}
	}
}

func convertConditions(r *input.Reader, blocks []cloud.Condition) []*condition {
	var conditions []*condition
	for _, block := range blocks {
		c := &condition{at: block.At, operator: block.Operator, pendingForm: block.Pending}
		c.members = convertConditions(r, block.Members)
		switch {
		case !c.isGroup():
			c.key = block.Key
			c.values = block.Values
			c.isList = len(block.Values) > 1
		case block.Test() && !block.Key.Pending:
			r.Report(finding.SuspectValue, block.At,
				"A block with conditions is a group, so its key and value are ignored. Move them into a conditions block.")
		}
		conditions = append(conditions, c)
	}
	return conditions
}
