package ibm

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

// This file turns Terraform arguments into what IBM's provider would send.

// argument maps a Terraform argument to a policy attribute.
type argument struct{ name, attribute string }

var (
	subjectArguments = []string{"ibm_id", "access_group_id", "iam_service_id", "profile_id", "iam_id"}
	sharedArguments  = []string{"id", "version", "timeouts", "description", "transaction_id", "roles", "resource_attributes"}
	accessArguments  = slices.Concat(sharedArguments, subjectArguments,
		[]string{"resources", "resource_tags", "tags", "account_management", "rule_conditions", "rule_operator", "pattern"})

	// In the order of the API's example, where the account comes third.
	resourcesArguments = []argument{
		{"service", "serviceName"}, {"resource_instance_id", "serviceInstance"}, {"region", "region"},
		{"resource_type", "resourceType"}, {"resource", "resource"}, {"resource_group_id", "resourceGroupId"},
		{"service_type", "serviceType"}, {"service_group_id", "service_group_id"},
	}
	sourceArguments = []argument{
		{"source_service_name", "serviceName"}, {"source_service_account", "accountId"}, {"source_resource_instance_id", "serviceInstance"},
		{"source_resource_type", "resourceType"}, {"source_resource_group_id", "resourceGroupId"},
	}
	targetArguments = []argument{
		{"target_service_name", "serviceName"}, {"target_resource_instance_id", "serviceInstance"},
		{"target_resource_type", "resourceType"}, {"target_resource_group_id", "resourceGroupId"},
	}
)

func argumentNames(arguments []argument, more ...string) []string {
	for _, a := range arguments {
		more = append(more, a.name)
	}
	return more
}

// readArguments drops empty strings, as IBM's provider does.
func readArguments(r *input.Reader, n *input.Node, arguments []argument) []condition {
	var attributes []condition
	for _, a := range arguments {
		if value := r.Given(n.Get(a.name)); value.Set {
			attributes = append(attributes, equals(a.attribute, value))
		}
	}
	return attributes
}

func newTerraformPolicy(r *input.Reader, n *input.Node) *policy {
	p := &policy{at: n, name: cloud.Name(n, "name"), fromTerraform: true, roles: r.Texts(n.Get("roles"))}
	if len(p.roles) == 0 {
		r.Missing(n.Get("roles"))
	}
	return p
}

// readAccessResource reads policy_ibm, or one of the vendor's four access policies.
func readAccessResource(r *input.Reader, n *input.Node) *policy {
	if cloud.Own(n) {
		r.Object(n, cloud.OwnKeys(append([]string{"account_id", "custom_role", "json"}, accessArguments...)...)...)
	} else {
		r.Resource(n, append([]string{"name", "account_id", "custom_role"}, accessArguments...)...)
	}
	p := newTerraformPolicy(r, n)
	p.ownAccount, p.pattern = true, r.Given(n.Get("pattern"))
	p.readSubject(r, n)
	p.readResource(r, n)
	p.tags = p.readSet(r, n.Get("resource_tags"))
	p.readRuleConditions(r, n)
	p.version1 = p.rule == nil && !p.pattern.Set && !cloud.Own(n)
	return p
}

func (p *policy) readSubject(r *input.Reader, n *input.Node) {
	var given, unknown []*input.Node
	for _, name := range subjectArguments {
		if member := n.Get(name); member.Kind == input.Pending {
			unknown = append(unknown, member)
		} else if !member.Empty() {
			given = append(given, member)
		}
	}
	// IBM's provider computes iam_id and the deprecated argument beside it from each other.
	if len(given) == 2 && given[1].Key == "iam_id" && (given[0].Key == "iam_service_id" || given[0].Key == "profile_id") {
		given = given[1:]
	}
	if len(given) == 0 && len(unknown) > 0 {
		given = unknown[len(unknown)-1:]
	} else if cloud.Own(n) && len(unknown) > 0 {
		r.Pending(unknown[0])
	}
	if len(given) != 1 {
		at := n.Get("iam_id")
		if len(given) > 1 {
			at = given[1]
		}
		r.Report(finding.InvalidValue, at, "Set exactly one of ibm_id, iam_id and access_group_id, to a value that is not empty.")
		p.pendingScope = true
		return
	}
	key, value := given[0].Key, r.Text(given[0])
	if key == "iam_service_id" || key == "profile_id" {
		if key = "iam_id"; value.Known() && !strings.HasPrefix(value.S, "iam-") {
			value.S = "iam-" + value.S
		}
	}
	p.subject = []condition{equals(key, value)}
}

func (p *policy) readResource(r *input.Reader, n *input.Node) {
	blocks, set, management := r.List(n.Get("resources")), n.Get("resource_attributes"), r.Flag(n.Get("account_management"))
	if len(blocks) > 1 {
		r.Report(finding.InvalidValue, blocks[1], "A policy has at most one resources block. Write a policy for each.")
	}
	for _, block := range blocks[:min(len(blocks), 1)] {
		if block.Kind != input.Null { // an empty block, in state
			p.readResourcesBlock(r, block)
		}
	}
	p.resource = append(p.resource, p.readSet(r, set)...)
	hasBlock, hasSet := len(blocks) > 0 && blocks[0].Kind != input.Pending, len(set.Items) > 0
	if hasBlock && hasSet {
		r.Report(finding.Malformed, set, "resources and resource_attributes exclude each other; keep one.")
	}
	p.pendingScope = p.pendingScope || management.Pending
	if management.S == "true" {
		if hasBlock || hasSet {
			r.Report(finding.Malformed, management.At, "account_management excludes resources and resource_attributes; keep one.")
		}
		p.resource = append(p.resource, constant("serviceType", "platform_service", management.At))
	}
	if len(p.resource) == 0 && !p.pendingScope {
		p.resource = append(p.resource, constant("serviceType", "service", n.Get("resources")))
	}
	if a := p.find("accountId"); a != nil {
		r.Report(codeRepeatedAttribute, a.at, "Remove accountId: IBM's provider appends its own, and the API refuses two. In policy_ibm, use account_id.")
	} else if id := r.Given(n.Get("account_id")); id.Set {
		at := slices.IndexFunc(p.resource, func(a condition) bool { return a.key.S != "serviceName" && a.key.S != "serviceInstance" })
		if at < 0 {
			at = len(p.resource)
		}
		p.resource = slices.Insert(p.resource, at, equals("accountId", id))
	}
}

func (p *policy) readResourcesBlock(r *input.Reader, block *input.Node) {
	if !r.Resource(block, argumentNames(resourcesArguments, "attributes")...) {
		p.pendingScope = true
		return
	}
	p.resource = readArguments(r, block, resourcesArguments)
	more := block.Get("attributes")
	if r.Pending(more) {
		p.pendingScope = true
	} else if !more.Empty() && r.Object(more, more.Keys...) {
		for _, member := range more.Children() {
			if member.Kind != input.Null && p.find(member.Key) == nil {
				p.resource = append(p.resource, equals(member.Key, r.Text(member)))
			}
		}
	}
}

// readSet reads blocks of name, value and operator.
func (p *policy) readSet(r *input.Reader, set *input.Node) []condition {
	var attributes []condition
	for _, n := range r.List(set) {
		if !r.Object(n, "name", "value", "operator") {
			p.pendingScope = true
			continue
		}
		a := condition{at: n, key: r.Required(n.Get("name")), operator: r.Given(n.Get("operator")), values: []input.Text{r.Required(n.Get("value"))}}
		if a.key.Pending || a.operator.Pending {
			p.pendingScope = true
			continue
		}
		if set.Key == "subject_attributes" && !a.operator.Set {
			a = anyResourceGroup(a)
		}
		if a.operator.S == stringExists && !p.authorization && !cloud.Own(p.at) {
			r.Report(finding.Malformed, a.operator.At, "IBM's provider sends this value as a string, but stringExists takes a Boolean. Use stringMatch with \"*\".")
		}
		a.operator = a.operator.Or(stringEquals)
		attributes = append(attributes, a)
	}
	return attributes
}

// anyResourceGroup turns a source resource group of "*" into a test that there is one.
func anyResourceGroup(a condition) condition {
	if a.key.S == "resourceGroupId" && a.values[0].S == "*" {
		a.operator.S, a.values[0].S = stringExists, "true"
	}
	return a
}

func (p *policy) readRuleConditions(r *input.Reader, n *input.Node) {
	blocks := convertConditions(r, cloud.ReadConditions(r, n.Get("rule_conditions")))
	switch {
	case len(blocks) == 1 && len(blocks[0].members) > 0:
		r.Report(codeLoneGroup, blocks[0].at, "IBM's provider drops the conditions of a lone rule_conditions group, and sends only its operator. "+
			"Give each condition a rule_conditions block of its own, and set rule_operator = %q.", blocks[0].operator.S)
		p.rule = &blocks[0]
	case len(blocks) == 1:
		p.rule = &blocks[0]
	case len(blocks) > 1:
		operator := r.Given(n.Get("rule_operator"))
		p.rule = &condition{at: n.Get("rule_conditions"), operator: operator, members: blocks, pending: operator.Pending}
	}
}

func convertConditions(r *input.Reader, blocks []cloud.Condition) []condition {
	conditions := make([]condition, len(blocks))
	for i, b := range blocks {
		conditions[i] = condition{at: b.At, operator: b.Operator, members: convertConditions(r, b.Members), pending: b.Pending}
		if len(b.Members) == 0 {
			conditions[i].key, conditions[i].values, conditions[i].list = b.Key, b.Values, len(b.Values) > 1
		} else if b.Test() && !b.Key.Pending {
			r.Report(finding.SuspectValue, b.At, "A block with conditions is a group, so its key and value are ignored. Move them into a conditions block.")
		}
	}
	return conditions
}

// readAuthorizationResource reads ibm_iam_authorization_policy. Its two ways of
// naming each side exclude each other, and a plan shows the unused one as unknown.
func readAuthorizationResource(r *input.Reader, n *input.Node) *policy {
	r.Resource(n, slices.Concat(sharedArguments, argumentNames(sourceArguments, "subject_attributes"), argumentNames(targetArguments))...)
	p := newTerraformPolicy(r, n)
	p.authorization = true
	side := func(set *input.Node, arguments []argument) (attributes []condition, flat bool) {
		anyKnown := slices.ContainsFunc(arguments, func(a argument) bool { return n.Member(a.name).Text != "" })
		if !set.Empty() && (set.Kind != input.Pending || !anyKnown) {
			return p.readSet(r, set), false
		}
		// A plan cannot tell an unset resource type from one that is unknown. No
		// cloud generates such a name, so it is taken to be unset.
		arguments = slices.DeleteFunc(slices.Clone(arguments), func(a argument) bool {
			return a.attribute == "resourceType" && n.Member(a.name).Kind == input.Pending
		})
		attributes = readArguments(r, n, arguments)
		for i := range attributes {
			if set.Key == "subject_attributes" {
				attributes[i] = anyResourceGroup(attributes[i])
			}
		}
		return attributes, true
	}
	p.subject, p.ownSource = side(n.Get("subject_attributes"), sourceArguments)
	p.resource, p.ownAccount = side(n.Get("resource_attributes"), targetArguments)
	return p
}
