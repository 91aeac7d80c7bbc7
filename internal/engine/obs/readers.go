package obs

import (
	"regexp"
	"slices"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/schema"
)

// stackReader fills a stack from the items of a policy set.
type stackReader struct {
	*input.Reader
	*stack
}

func newStackReader(r *input.Reader) *stackReader { return &stackReader{Reader: r, stack: newStack()} }

// readStack reads every item, and then links what refers to one another.
func readStack(r *input.Reader, items []cloud.Item) *stack {
	reader := newStackReader(r)
	for _, item := range items {
		reader.noteMadeUp(item)
		reader.read(item)
	}
	reader.link()
	return reader.stack
}

func (r *stackReader) read(item cloud.Item) {
	switch {
	case item.Type != nil:
		r.Pending(item.Node)
		r.noteOwnAccount(item)
		readerOf(item.Type).read(r, item)
	case item.Form != noForm:
		formReaders[item.Form](r, item)
	default:
		r.Pending(item.Node)
		r.pendingItems = append(r.pendingItems, item.Node)
	}
}

var formReaders = map[cloud.Form]func(*stackReader, cloud.Item){
	roleNameForm:      (*stackReader).readRoleName,
	documentForm:      (*stackReader).readDocument,
	sessionForm:       (*stackReader).readSession,
	roleForm:          (*stackReader).readRoleForm,
	bucketForm:        (*stackReader).readBucketForm,
	listedBucketForm:  (*stackReader).readBucketData,
	printedPolicyForm: (*stackReader).readPrintedPolicy,
	roleListForm:      (*stackReader).readRoleList,
}

// typeReader is the one reader for some of the vendors' types.
type typeReader struct {
	read  func(*stackReader, cloud.Item)
	types []string
}

func reads(read func(*stackReader, cloud.Item), types ...string) *typeReader {
	return &typeReader{read: read, types: types}
}

// The starts of the types' names.
const (
	huawei      = "huaweicloud_"
	telekom     = "opentelekomcloud_"
	huaweiData  = schema.DataPrefix + huawei
	telekomData = schema.DataPrefix + telekom
)

var typeReaders = []*typeReader{
	// Buckets and objects.
	reads((*stackReader).readBucket, huawei+"obs_bucket", telekom+"obs_bucket", telekom+"s3_bucket"),
	reads((*stackReader).readBucketData, telekomData+"obs_bucket"),
	reads(each("buckets", (*stackReader).readBucketData), huaweiData+"obs_buckets"),
	reads((*stackReader).readBucketPolicy,
		huawei+"obs_bucket_policy", telekom+"obs_bucket_policy", telekom+"s3_bucket_policy"),
	reads((*stackReader).readACLResource,
		huawei+"obs_bucket_acl", huawei+"obs_bucket_object_acl", telekom+"obs_bucket_acl", telekom+"obs_bucket_object_acl"),
	reads((*stackReader).readObject, huawei+"obs_bucket_object", telekom+"obs_bucket_object", telekom+"s3_bucket_object"),
	reads((*stackReader).readObjectData,
		huaweiData+"obs_bucket_object", telekomData+"obs_bucket_object", telekomData+"s3_bucket_object"),
	reads((*stackReader).readKey, huawei+"kms_key", telekom+"kms_key_v1"),

	// Roles and identity policies.
	reads((*stackReader).readRole, huawei+"identity_role", telekom+"identity_role_v3"),
	reads((*stackReader).readRoleData, huaweiData+"identity_custom_role", telekomData+"identity_role_custom_v3"),
	reads(each("roles", (*stackReader).readRoleData), huaweiData+"identity_roles"),
	reads((*stackReader).readUnscopedRole, huaweiData+"identity_role"),
	reads(each("permissions", (*stackReader).readUnscopedRole), huaweiData+"identity_permissions"),
	reads((*stackReader).readTelekomRoleName, telekomData+"identity_role_v3"),
	reads((*stackReader).readIdentityPolicy, huawei+"identity_policy", huawei+"identityv5_policy"),
	reads(each("policies", (*stackReader).readIdentityPolicyName), huaweiData+"identityv5_policies"),
	reads((*stackReader).readPolicyVersions, huaweiData+"identityv5_policy_versions"),

	// Users, groups and agencies.
	reads((*stackReader).readUser,
		huawei+"identity_user", huawei+"identityv5_user", telekom+"identity_user_v3", telekomData+"identity_user_v3"),
	reads((*stackReader).readUserList, huaweiData+"identity_users", huaweiData+"identityv5_users"),
	reads((*stackReader).readGroup, huawei+"identity_group", huawei+"identityv5_group", telekom+"identity_group_v3",
		huaweiData+"identity_group", telekomData+"identity_group_v3"),
	reads((*stackReader).readGroupList, huaweiData+"identity_groups", huaweiData+"identityv5_groups"),
	reads((*stackReader).readMembers,
		huawei+"identity_group_membership", huawei+"identityv5_group_membership", telekom+"identity_group_membership_v3"),
	reads((*stackReader).readGroupsOfUser, telekom+"identity_user_group_membership_v3"),
	reads((*stackReader).readAgency, huawei+"identity_agency", huawei+"identity_service_agency",
		huawei+"identity_trust_agency", telekom+"identity_agency_v3"),
	reads((*stackReader).readAgencyName, telekomData+"identity_agency_v3"),
	reads(each("agencies", (*stackReader).readAgencyName),
		huaweiData+"identity_agencies", huaweiData+"identityv5_agencies"),

	// Who holds what.
	reads((*stackReader).readAssignment, huawei+"identity_group_role_assignment", huawei+"identity_role_assignment",
		huawei+"identity_user_role_assignment", telekom+"identity_role_assignment_v3"),
	reads(each("role_assignments", (*stackReader).readListedAssignment), huaweiData+"identity_role_assignments"),
	reads((*stackReader).readAttachment, huawei+"identity_policy_agency_attach", huawei+"identityv5_policy_agency_attach",
		huawei+"identityv5_policy_group_attach", huawei+"identityv5_policy_user_attach"),
	reads((*stackReader).readAttachedPolicies, huaweiData+"identityv5_agency_attached_policies",
		huaweiData+"identityv5_group_attached_policies", huaweiData+"identityv5_user_attached_policies"),
	reads((*stackReader).readAttachedEntities, huaweiData+"identityv5_policy_attached_entities"),
	reads((*stackReader).readProject, telekomData+"identity_project_v3"),
	reads(each("projects", (*stackReader).readProject), telekomData+"identity_projects_v3"),

	// Guards.
	reads((*stackReader).readPublicBlock, huawei+"obs_bucket_bpa"),
	reads((*stackReader).readSCP, huawei+"organizations_policy"),
	reads(each("policies", (*stackReader).readSCP), huaweiData+"organizations_policies"),
	reads((*stackReader).readSCPAttachment, huawei+"organizations_policy_attach"),
	reads((*stackReader).readSCPEntities, huaweiData+"organizations_policy_attached_entities"),

	// These have no bearing.
	reads(func(*stackReader, cloud.Item) {}, huawei+"obs_bucket_replication", telekom+"obs_bucket_replication",
		huaweiData+"kms_key", huaweiData+"kms_keys", telekomData+"kms_key_v1"),
}

var readersByType = indexReaders()

func indexReaders() map[string]*typeReader {
	index := map[string]*typeReader{}
	for _, reader := range typeReaders {
		for _, name := range reader.types {
			index[name] = reader
		}
	}
	return index
}

func readerOf(t *schema.Type) *typeReader { return readersByType[t.Name] }

// each returns the reader of a data source that lists things under a key.
func each(key string, read func(*stackReader, cloud.Item)) func(*stackReader, cloud.Item) {
	return func(r *stackReader, item cloud.Item) {
		for _, listed := range r.listed(item, key) {
			read(r, listed)
		}
	}
}

// listed returns the things that an item lists under a key, each as an item.
func (r *stackReader) listed(item cloud.Item, key string) []cloud.Item {
	var items []cloud.Item
	for _, n := range r.List(item.Get(key)) {
		if n.Kind != input.Null {
			items = append(items, cloud.Item{Node: n, Type: item.Type, Caveats: item.Caveats})
		}
	}
	return items
}

var s3Spelling = regexp.MustCompile(`"(?i:s3:)|"arn:aws:|"AWS"|"CanonicalUser"`)

// chooseType picks among types that a value's attributes fit equally.
func chooseType(n *input.Node, candidates []*schema.Type) *schema.Type {
	candidate := func(name string) *schema.Type {
		at := slices.IndexFunc(candidates, func(t *schema.Type) bool { return t.Name == name })
		if at < 0 {
			return nil
		}
		return candidates[at]
	}
	s3Policy := candidate(telekom + "s3_bucket_policy")
	role := candidate(telekomData + "identity_role_v3")
	group := candidate(telekomData + "identity_group_v3")
	agency := candidate(telekom + "identity_agency_v3")
	hasAllProjects := func(block *input.Node) bool { return block.Has("all_projects") }
	name := n.Member("name").Text
	hasOtherReader := func(t *schema.Type) bool { return readerOf(t) != readerOf(candidates[0]) }
	sameReader := !slices.ContainsFunc(candidates, hasOtherReader)
	switch {
	case s3Policy != nil && sameReader && s3Spelling.MatchString(n.Member("policy").Text):
		// Open Telekom Cloud's two policy resources differ only in the format that they send.
		return s3Policy
	case role != nil && group != nil && (internalShape.MatchString(name) || findSystemPermission(name) != nil):
		// Its data sources for a role and a group have the same attributes too.
		return role
	case role != nil && group != nil:
		return group
	case agency != nil && slices.ContainsFunc(n.Get("project_role").Children(), hasAllProjects):
		// Only Open Telekom Cloud's agency has that argument.
		return agency
	case sameReader:
		return candidates[0]
	}
	return nil
}
