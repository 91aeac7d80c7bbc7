package ibm

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/schema"
)

// set is all that the items of a policy set say.
type set struct {
	*input.Reader
	policies []*policy
	roles    *roleBook
	stack    *stack
	// pendingItems holds the items that are pending as a whole and have no type.
	pendingItems []*input.Node
	// unfinished holds the listings that go on in another page.
	unfinished []*input.Node
	// managed holds the IDs of the vendor's resources, so that a data source does not repeat one.
	managed map[string]bool
}

// reader reads an item of one type or form into the set.
type reader func(*set, cloud.Item)

// policyReaders has the types that a set may hold without being a stack.
var policyReaders = map[string]reader{
	"ibm_iam_access_group_policy":         (*set).readAccessPolicy,
	"ibm_iam_authorization_policy":        (*set).readAuthorization,
	"ibm_iam_custom_role":                 (*set).readCustomRole,
	"ibm_iam_policy_template":             (*set).readTemplate,
	"ibm_iam_service_policy":              (*set).readAccessPolicy,
	"ibm_iam_trusted_profile_policy":      (*set).readAccessPolicy,
	"ibm_iam_user_policy":                 (*set).readAccessPolicy,
	"data.ibm_iam_access_group_policy":    (*set).readListedPolicies,
	"data.ibm_iam_authorization_policies": (*set).readListedAuthorizations,
	"data.ibm_iam_roles":                  func(*set, cloud.Item) {},
	"data.ibm_iam_service_policy":         (*set).readListedPolicies,
	"data.ibm_iam_trusted_profile_policy": (*set).readListedPolicies,
	"data.ibm_iam_user_policy":            (*set).readListedPolicies,
}

var stackReaders = map[string]reader{
	"ibm_cbr_rule":                      (*set).readRestriction,
	"ibm_cbr_zone":                      (*set).readZone,
	"ibm_cbr_zone_addresses":            (*set).readZoneAddresses,
	"ibm_cos_bucket":                    (*set).readBucket,
	"ibm_iam_access_group":              (*set).readGroup,
	"ibm_iam_access_group_dynamic_rule": (*set).readDynamicRule,
	"ibm_iam_access_group_members":      (*set).readMembers,
	"ibm_iam_service_id":                (*set).readServiceID,
	"ibm_iam_trusted_profile":           (*set).readProfile,
	"ibm_iam_user_invite":               (*set).readInvite,
	"ibm_kms_key":                       (*set).readRootKey,
	"ibm_resource_group":                (*set).readResourceGroup,
	"ibm_resource_instance":             (*set).readInstance,
	"ibm_resource_key":                  (*set).readResourceKey,
	"ibm_resource_tag":                  (*set).readTags,
	"data.ibm_cbr_rule":                 (*set).readRestriction,
	"data.ibm_cbr_zone":                 (*set).readZone,
	"data.ibm_cbr_zone_addresses":       (*set).readZoneAddresses,
	"data.ibm_cos_bucket":               (*set).readBucket,
	"data.ibm_iam_access_group":         (*set).readListedGroups,
	"data.ibm_iam_service_id":           (*set).readListedServiceIDs,
	"data.ibm_iam_trusted_profile":      (*set).readProfile,
	"data.ibm_kms_key":                  (*set).readListedRootKeys,
	"data.ibm_resource_group":           (*set).readResourceGroup,
	"data.ibm_resource_instance":        (*set).readInstance,
	"data.ibm_resource_key":             (*set).readResourceKey,
}

// readSet reads the data sources last, so that a resource is preferred to the data source of the same thing.
func readSet(r *input.Reader, items []cloud.Item) *set {
	s := &set{Reader: r, roles: newRoleBook(), stack: newStack(items), managed: map[string]bool{}}
	for _, item := range items {
		if !isDataSource(item) {
			s.read(item)
		}
	}
	for _, item := range items {
		if isDataSource(item) {
			s.read(item)
		}
	}
	return s
}

func isDataSource(item cloud.Item) bool { return item.Type != nil && item.Type.Data() }

func (s *set) read(item cloud.Item) {
	if item.Type == nil {
		s.readForm(item)
		return
	}
	read := policyReaders[item.Type.Name]
	if read == nil {
		read = stackReaders[item.Type.Name]
		s.stack.exists = true
		s.stack.caveats = append(s.stack.caveats, item.Caveats...)
	}
	read(s, item)
	if id := item.Member("id").Text; id != "" && !item.Type.Data() {
		s.managed[id] = true
	}
}

func (s *set) readForm(item cloud.Item) {
	switch item.Form {
	case version1Form, version2Form:
		s.readJSON(item)
	case listingForm:
		s.readListing(item)
	case ownForm, accessForm, listedAccessForm:
		s.readAccessPolicy(item)
	case authorizationForm:
		s.readAuthorization(item)
	case customRoleForm:
		s.readCustomRole(item)
	default:
		s.readPending(item)
	}
}

// readPending notes a value that may turn out to be anything.
func (s *set) readPending(item cloud.Item) {
	if !s.Pending(item.Node) {
		s.Report(finding.InvalidValue, item.Node, "This is neither an IBM policy nor a custom role.")
	}
	s.pendingItems = append(s.pendingItems, item.Node)
	s.roles.mayGrow = true

	// Neither a text nor a member of other_policies is a vendor's resource.
	isOther := func(step finding.Step) bool { return step.Key == cloud.OtherPolicies }
	if item.Prefix == "" && !slices.ContainsFunc(item.Path(), isOther) {
		s.stack.pendingItem = item.Node
	}
}

func (s *set) readTemplate(item cloud.Item) {
	s.Report(codeTemplate, item.Node,
		"A policy template grants nothing in the account that holds it, so it is not read. To check an account "+
			"that it is assigned to, pass that account's policy data sources.")
}

// chooseType picks among types that some attributes fit equally. Those that are read alike are interchangeable.
func chooseType(_ *input.Node, candidates []*schema.Type) *schema.Type {
	first := candidates[0]
	differs := func(t *schema.Type) bool { return !strings.HasSuffix(t.Name, "_policy") || t.Data() != first.Data() }
	if slices.ContainsFunc(candidates, differs) {
		return nil
	}
	return first
}

// add adds the policy that a function reads, with a caveat if reading it shows that IBM would refuse it.
func (s *set) add(item cloud.Item, read func() *policy) {
	refusals := cloud.Refusals(s.Reader, cloudName)
	p := read()
	if p == nil {
		return
	}
	p.refusal = refusals(p.name)
	p.caveats = append(p.caveats, item.Caveats...)
	p.mocked = item.Mocked()
	s.policies = append(s.policies, p)
}

// part returns an item for a value that lies inside another.
func part(whole cloud.Item, n *input.Node) cloud.Item {
	whole.Node = n
	return whole
}

// optionalTexts reads a list that a vendor's resource may leave unset.
func (s *set) optionalTexts(n *input.Node) []input.Text {
	if n.Empty() {
		return nil
	}
	return s.Texts(n)
}
