package ibm

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
)

// origin is where a policy was written.
type origin uint8

const (
	// fromJSON is a document of the API. Only there are roles given by CRN, and not by display name.
	fromJSON origin = iota
	// fromOwn is a policy_ibm resource.
	fromOwn
	// fromArguments is a vendor's resource, or its arguments in an object.
	fromArguments
	// fromDataSource is a policy that exists already, and of which some parts are hidden.
	fromDataSource
	// fromResourceKey is the policy that IBM creates along with a resource key.
	fromResourceKey
	// fromRestriction is no policy, but the resource of a context-based restriction.
	fromRestriction
)

// policy is a policy as the API receives it, however it was written.
type policy struct {
	at     *input.Node
	name   string
	origin origin
	// authorization means that the subject is a service.
	authorization bool
	// version1 means that it is sent to the version 1 API, which has fewer operators.
	version1 bool

	subject, resource, tags attributes
	roles                   []input.Text
	rule                    *condition
	pattern                 input.Text

	// ownAccount and ownSource mean that IBM's provider adds its own account to the resource, or
	// to the subject of an authorization.
	ownAccount, ownSource bool
	// pendingScope means that a whole block of the subject or the resource is pending.
	pendingScope bool
	// mocked means that the resource comes from a mock provider. Its otherID is then the argument
	// beside iam_id, since either of the two may be the one that was set.
	mocked  bool
	otherID string
	// key is set for the policy of a resource key.
	key *resourceKey

	// doubts says what the policy may hold beyond what was read. Each makes its grants undetermined.
	doubts []string
	// caveats go with every answer that cites the policy. refusal is the one that says why IBM would refuse it.
	caveats, refusal []string
}

const publicAccess = "AccessGroupId-PublicAccess"

// isPublic reports whether the policy is for the Public Access group, which is everybody.
func (p *policy) isPublic() bool {
	return len(p.subject) == 1 && p.subject.literal(groupKey) == publicAccess
}

// mayBePublic reports whether the subject is pending, and may turn out to be the Public Access group.
func (p *policy) mayBePublic() bool {
	group := p.subject.find(groupKey)
	return group != nil && group.isPending() && group.admits(publicAccess)
}

// isWritten reports whether the user wrote the policy as one, and so can act on advice about it.
func (p *policy) isWritten() bool { return p.origin != fromDataSource && p.origin != fromResourceKey }

// attributes lists every attribute of the subject and of the resource, and the tags.
func (p *policy) attributes() attributes { return slices.Concat(p.subject, p.resource, p.tags) }

// The names of attributes.
const (
	iamIDKey = "iam_id"
	// emailKey is Terraform's argument for a user. IBM's provider looks the IAM ID up.
	emailKey = "ibm_id"
	groupKey = "access_group_id"

	accountKey       = "accountId"
	serviceKey       = "serviceName"
	instanceKey      = "serviceInstance"
	resourceGroupKey = "resourceGroupId"
	resourceTypeKey  = "resourceType"
	resourceNameKey  = "resource"
	regionKey        = "region"
	serviceTypeKey   = "serviceType"
	serviceGroupKey  = "service_group_id"

	pathKey      = "path"
	prefixKey    = "prefix"
	delimiterKey = "delimiter"
)

// The values of serviceType and of resourceType.
const (
	allServices      = "service"
	platformServices = "platform_service"

	bucketType        = "bucket"
	vaultType         = "backup-vault"
	resourceGroupType = "resource-group"
)

// attributes is tests that must all hold.
type attributes []*condition

// find returns the test of an attribute, or nil.
func (list attributes) find(key string) *condition {
	for _, a := range list {
		if a.key.S == key {
			return a
		}
	}
	return nil
}

// has reports whether one of the attributes is tested.
func (list attributes) has(keys ...string) bool {
	return slices.ContainsFunc(list, func(a *condition) bool { return slices.Contains(keys, a.key.S) })
}

// literal returns the one exact value that an attribute must have, or "".
func (list attributes) literal(key string) string { return list.find(key).literal() }

// reachStorage reports whether a resource's attributes can hold for Cloud Object Storage.
func (list attributes) reachStorage() bool {
	kind := list.find(resourceTypeKey)
	fitsType := kind.admits(bucketType) || kind.admits(vaultType) || kind.admits(noValue)
	return list.reach(storageService) && fitsType
}

// reach reports whether a resource's attributes can hold for an IAM-enabled service.
func (list attributes) reach(service string) bool {
	return list.find(serviceKey).admits(service) &&
		list.find(serviceTypeKey).admits(allServices) &&
		list.find(serviceGroupKey).admits(noValue)
}

// canonical spells conditions so that their order does not show.
func canonical(conditions ...*condition) string {
	var spelt []string
	for _, c := range conditions {
		switch {
		case c == nil:
		case c.pendingForm:
			spelt = append(spelt, input.PendingText)
		default:
			spelt = append(spelt, c.String()+"("+canonical(c.members...)+")")
		}
	}
	slices.Sort(spelt)
	return strings.Join(spelt, ";")
}
