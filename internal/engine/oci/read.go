package oci

import (
	"slices"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

// reader reads the items of a set into policies, and a stack of everything else.
type reader struct {
	*input.Reader
	*stack
	policies []*policy
	// setCaveats go with every answer.
	setCaveats []string
}

func newReader(r *input.Reader) *reader { return &reader{Reader: r, stack: newStack()} }

// resourceType says how one type of Oracle's provider is read.
type resourceType struct {
	read func(*reader, resource)
	// list is the attribute in which a data source lists such resources, if it does.
	list  string
	stage stage
}

// stage orders the readers.
type stage int

const (
	// A group's name has that of its identity domain in it.
	domainStage stage = iota - 1
	resourceStage
	// A statement may refer to any other resource, by an ID that only that resource shows to be one.
	policyStage
)

// resourceTypes has every type of the files in schemas.
var resourceTypes = map[string]resourceType{
	"data.oci_identity_tenancy": {read: (*reader).readTenancy},

	"oci_identity_compartment":       {read: (*reader).readCompartment},
	"data.oci_identity_compartment":  {read: (*reader).readCompartment},
	"data.oci_identity_compartments": {read: (*reader).readCompartment, list: "compartments"},

	"oci_identity_group":               {read: (*reader).readGroup},
	"data.oci_identity_group":          {read: (*reader).readGroup},
	"data.oci_identity_groups":         {read: (*reader).readGroup, list: "groups"},
	"oci_identity_dynamic_group":       {read: (*reader).readDynamicGroup},
	"data.oci_identity_dynamic_groups": {read: (*reader).readDynamicGroup, list: "dynamic_groups"},

	"oci_identity_user":                        {read: (*reader).readUser},
	"data.oci_identity_user":                   {read: (*reader).readUser},
	"data.oci_identity_users":                  {read: (*reader).readUser, list: "users"},
	"oci_identity_user_group_membership":       {read: (*reader).readMembership},
	"data.oci_identity_user_group_memberships": {read: (*reader).readMembership, list: "memberships"},

	"oci_identity_policy":        {read: (*reader).readPolicyResource, stage: policyStage},
	"data.oci_identity_policies": {read: (*reader).readPolicyResource, list: "policies", stage: policyStage},

	"oci_identity_domain":       {read: (*reader).readDomain, stage: domainStage},
	"data.oci_identity_domain":  {read: (*reader).readDomain, stage: domainStage},
	"data.oci_identity_domains": {read: (*reader).readDomain, list: "domains", stage: domainStage},

	"oci_identity_domains_group":       {read: (*reader).readDomainGroup},
	"data.oci_identity_domains_group":  {read: (*reader).readDomainGroup},
	"data.oci_identity_domains_groups": {read: (*reader).readDomainGroup, list: "groups"},
	"oci_identity_domains_user":        {read: (*reader).readDomainUser},
	"data.oci_identity_domains_user":   {read: (*reader).readDomainUser},
	"data.oci_identity_domains_users":  {read: (*reader).readDomainUser, list: "users"},

	"oci_identity_domains_dynamic_resource_group":      {read: (*reader).readDomainDynamicGroup},
	"data.oci_identity_domains_dynamic_resource_group": {read: (*reader).readDomainDynamicGroup},
	"data.oci_identity_domains_dynamic_resource_groups": {
		read: (*reader).readDomainDynamicGroup, list: "dynamic_resource_groups",
	},

	"oci_kms_key":         {read: (*reader).readKey},
	"data.oci_kms_key":    {read: (*reader).readKey},
	"data.oci_kms_keys":   {read: (*reader).readKey, list: "keys"},
	"oci_kms_vault":       {read: (*reader).readVault},
	"data.oci_kms_vault":  {read: (*reader).readVault},
	"data.oci_kms_vaults": {read: (*reader).readVault, list: "vaults"},

	"oci_objectstorage_bucket":                {read: (*reader).readBucket},
	"data.oci_objectstorage_bucket":           {read: (*reader).readBucket},
	"data.oci_objectstorage_bucket_summaries": {read: (*reader).readBucketSummary, list: "bucket_summaries"},

	"oci_objectstorage_preauthrequest":       {read: (*reader).readLink},
	"data.oci_objectstorage_preauthrequest":  {read: (*reader).readLink},
	"data.oci_objectstorage_preauthrequests": {read: (*reader).readLink, list: "preauthenticated_requests"},

	"oci_objectstorage_object_lifecycle_policy": {read: (*reader).readLifecycle},
	"oci_objectstorage_replication_policy":      {read: (*reader).readReplication},

	"data.oci_objectstorage_object_lifecycle_policy": {read: noBearing},
	"data.oci_objectstorage_replication_policy":      {read: noBearing},
	"data.oci_objectstorage_replication_policies":    {read: noBearing},
	"data.oci_objectstorage_namespace":               {read: noBearing},
}

// noBearing reads a type that gives no access, and for which no grant is looked for.
func noBearing(*reader, resource) {}

// resource is a resource of Oracle's provider, or one that a data source lists.
type resource struct {
	*input.Node
	// item is the resource itself, or the data source that lists it.
	item cloud.Item
}

// label is what messages call the resource.
func (r resource) label() string {
	if r.Node == r.item.Node {
		return r.item.Label("name", "display_name")
	}
	return cloud.Name(r.Node, "name", "display_name")
}

// place is the resource's address, or else where it stands in the input.
func (r resource) place() string {
	if r.Node == r.item.Node && r.item.Address != "" {
		return r.item.Address
	}
	return cloud.Name(r.Node)
}

// stateOf returns the lifecycle state of a resource, however its key is spelt. One
// that is unknown until apply is "", since Terraform waits until it is ACTIVE.
func stateOf(n *input.Node) string {
	for _, key := range stateKeys {
		if state := n.Member(key).Text; state != "" {
			return state
		}
	}
	return ""
}

var stateKeys = spellings("state", "lifecycle_state")

func (r *reader) readAll(items []cloud.Item) {
	for _, item := range items {
		r.setCaveats = append(r.setCaveats, item.Caveats...)
	}
	r.readStage(items, domainStage)
	r.readStage(items, resourceStage)
	r.allowForUnknownItems(items)
	r.link()
	r.readStage(items, policyStage)
}

// allowForUnknownItems lets a value that is wholly unknown until apply be a user or a membership
// too, in a set that has such things. It is also read as a policy that may say anything.
func (r *reader) allowForUnknownItems(items []cloud.Item) {
	isUnknown := func(item cloud.Item) bool { return item.Type == nil && item.Kind == input.Pending }
	at := slices.IndexFunc(items, isUnknown)
	if at < 0 || len(r.users)+len(r.memberships) == 0 {
		return
	}
	anyID := input.Text{Set: true, Pending: true}
	unknown := resource{Node: items[at].Node, item: items[at]}
	r.memberships = append(r.memberships, membership{resource: unknown, userID: anyID, groupID: anyID})
}

func (r *reader) readStage(items []cloud.Item, now stage) {
	for _, item := range items {
		if stageOf(item) == now {
			r.readItem(item)
		}
	}
}

func stageOf(item cloud.Item) stage {
	if item.Type == nil {
		return policyStage
	}
	return resourceTypes[item.Type.Name].stage
}

func (r *reader) readItem(item cloud.Item) {
	switch {
	case item.Type != nil:
		r.readResources(item)
	case item.Form == ownForm:
		r.readOwnPolicy(item)
	case item.Form == objectForm:
		r.readPolicyObject(item)
	case item.Form == printedForm:
		r.readPrinted(item.Node)
	default:
		r.readBareText(item.Node)
	}
}

func (r *reader) readResources(item cloud.Item) {
	t := resourceTypes[item.Type.Name]
	nodes := []*input.Node{item.Node}
	if t.list != "" {
		nodes = r.listed(item, item.Get(t.list))
	}
	for _, n := range nodes {
		switch {
		case n.Kind != input.Object && n.Kind != input.Pending:
			r.Report(finding.InvalidValue, n, "Expected an object, found %s.", n.Kind)
		case stateOf(n) != "DELETED":
			t.read(r, resource{Node: n, item: item})
		}
	}
}

// listed returns what a data source has found.
func (r *reader) listed(item cloud.Item, list *input.Node) []*input.Node {
	if item.Mocked() && list.Empty() {
		r.setCaveats = append(r.setCaveats, item.Label()+" is mocked and lists nothing; a real one may list more.")
	}
	return r.List(list)
}
