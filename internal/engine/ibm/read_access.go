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
	sharedArguments  = []string{"id", "version", "timeouts", "description", "transaction_id", "roles", "resource_attributes"}
	accessArguments  = slices.Concat(sharedArguments, subjectArguments, []string{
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
		if !cloud.LooksMocked(p.otherID) && !cloud.LooksMocked(given[1].Text) && !strings.HasSuffix(given[1].Text, p.otherID) {
			r.Report(finding.SuspectValue, given[0], "%s names another subject than iam_id, which wins. Remove it.", given[0].Key)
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

// readScope reads the three ways of naming the resource, which exclude one another, and the tags.
func (p *policy) readScope(r *input.Reader, n *input.Node) {
	blocks := r.List(n.Get("resources"))
	if len(blocks) > 1 {
		r.Report(finding.InvalidValue, blocks[1], "A policy has at most one resources block. Write a policy for each.")
	}
	// State has null for a block that is empty.
	if len(blocks) > 0 && blocks[0].Kind != input.Null {
		p.readResourcesBlock(r, blocks[0])
	}
	set := n.Get("resource_attributes")
	p.resource = append(p.resource, p.readAttributeBlocks(r, set)...)

	hasBlock := len(blocks) > 0 && blocks[0].Kind != input.Pending
	hasSet := len(set.Items) > 0
	if hasBlock && hasSet {
		r.Report(finding.Malformed, set, "resources and resource_attributes exclude each other; keep one.")
	}
	p.readAccountManagement(r, n.Get("account_management"), hasBlock || hasSet)
	if len(p.resource) == 0 && !p.pendingScope {
		p.resource = attributes{equals(serviceTypeKey, known(allServices, n.Get("resources")))}
	}
	p.tags = p.readAttributeBlocks(r, n.Get("resource_tags"))
}

func (p *policy) readAccountManagement(r *input.Reader, n *input.Node, hasOtherScope bool) {
	management := r.Flag(n)
	if management.Pending {
		p.pendingScope = true
	}
	// The vendor's Read sets the flag for every policy on the platform's services, however it was written.
	mirrored := p.origin != fromOwn && p.resource.literal(serviceTypeKey) == platformServices
	if management.S != "true" || mirrored {
		return
	}
	if hasOtherScope {
		r.Report(finding.Malformed, n, "account_management excludes resources and resource_attributes; keep one.")
	}
	p.resource = append(p.resource, equals(serviceTypeKey, known(platformServices, n)))
}

// readAccount reads account_id, and puts it where the API's example has it.
func (p *policy) readAccount(r *input.Reader, n *input.Node) {
	if a := p.resource.find(accountKey); a != nil {
		r.Report(codeRepeatedAttribute, a.at,
			"Remove accountId: IBM's provider appends its own, and the API refuses two. In policy_ibm, use account_id.")
		return
	}
	if !n.Has("account_id") {
		return
	}
	id := r.Given(n.Get("account_id"))
	if !id.Set {
		return
	}
	at := 0
	for at < len(p.resource) && slices.Contains([]string{serviceKey, instanceKey}, p.resource[at].key.S) {
		at++
	}
	p.resource = slices.Insert(p.resource, at, equals(accountKey, id))
}

func (p *policy) readResourcesBlock(r *input.Reader, block *input.Node) {
	if !r.Resource(block, append(argumentNames(resourcesArguments), "attributes")...) {
		p.pendingScope = true
		return
	}
	p.resource = readArguments(r, block, resourcesArguments)

	more := block.Get("attributes")
	if r.Pending(more) {
		p.pendingScope = true
		return
	}
	if more.Empty() || !r.Object(more, more.Keys...) {
		return
	}
	for _, member := range more.Children() {
		// IBM's provider ignores a key that an argument has set already.
		if member.Kind != input.Null && !p.resource.has(member.Key) {
			p.resource = append(p.resource, equals(member.Key, r.Text(member)))
		}
	}
}

// readAttributeBlocks reads blocks of name, value and operator.
func (p *policy) readAttributeBlocks(r *input.Reader, blocks *input.Node) attributes {
	list, pending := readAttributeBlocks(r, blocks)
	p.pendingScope = p.pendingScope || pending
	for _, a := range list {
		if a.operator.S == stringExists && p.origin == fromArguments && !p.authorization {
			r.Report(finding.Malformed, a.operator.At,
				`IBM's provider sends this value as a string, but stringExists takes a Boolean. Use stringMatch with "*".`)
		}
	}
	return list
}

// readAttributeBlocks returns the attributes whose name and operator are known, and whether there are others.
func readAttributeBlocks(r *input.Reader, blocks *input.Node) (list attributes, pending bool) {
	for _, n := range r.List(blocks) {
		if !r.Object(n, "name", "value", "operator") {
			pending = true
			continue
		}
		a := &condition{at: n, key: r.Required(n.Get("name"))}
		a.operator = r.Given(n.Get("operator")).Or(stringEquals)
		a.values = []input.Text{r.Required(n.Get("value"))}
		if a.key.Pending || a.operator.Pending {
			pending = true
			continue
		}
		list = append(list, a)
	}
	return list, pending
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
