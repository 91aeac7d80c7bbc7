package obs

import (
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// stack is all that a policy set says.
type stack struct {
	// The bucket's side.
	buckets        []*bucket
	objects        []*object
	bucketPolicies []*bucketPolicy
	acls           []*acl
	keys           []kmsKey

	// The caller's side.
	users       directory
	groups      directory
	agencies    directory
	memberships []membership
	roles       []*role
	assignments []*assignment
	projects    []project
	sessions    []*policy
	pages       []page
	// assigned means that roles are held only as the assignments say. Until the set has an
	// assignment, an attachment or an agency, every role in it is the caller's.
	assigned bool
	// delegations says, for each agency, who may act as it.
	delegations []string
	// someMemberPending means that it is not yet known who is in which group.
	someMemberPending bool

	// The guards.
	publicBlocks   []*publicBlock
	scps           []*scp
	scpAttachments []scpAttachment

	// pendingItems holds the values that may turn out to be anything.
	pendingItems []*input.Node
	// caveats go with every answer.
	caveats []string

	// bucketIDs holds the buckets' names by any id that is not the name, as under a mock provider.
	// bucketARNs does the same for their ARNs.
	bucketIDs  map[string]string
	bucketARNs map[string]string
	// sharedBucketIDs holds a second bucket's name, for an id that two have.
	sharedBucketIDs map[string]string
	// account is the one in which the stack assigns its roles, if it says so.
	account input.Text
	// The stack's own resources give a domain_id: one that is real, one that is made up or mocked,
	// or one that is pending.
	ownAccounts     map[string]bool
	standInAccounts map[string]bool
	pendingAccount  *input.Node
	// madeUp holds the values that stand for identifiers which are yet to be issued.
	madeUp map[string]bool
	// madeUpAccounts lists those that stand for an account, which exists already and so may be any.
	madeUpAccounts []string
	// mocked means that some resource comes from a mock provider.
	mocked bool
}

func newStack() *stack {
	return &stack{
		users:           newDirectory(typeUser),
		groups:          newDirectory(typeGroup),
		agencies:        newDirectory(typeAgency),
		bucketIDs:       map[string]string{},
		sharedBucketIDs: map[string]string{},
		bucketARNs:      map[string]string{},
		ownAccounts:     map[string]bool{},
		standInAccounts: map[string]bool{},
		madeUp:          map[string]bool{},
	}
}

// link resolves the references between resources, once all of them are read.
func (r *stackReader) link() {
	r.checkPages()
	r.linkBuckets()
	r.linkMemberships()
	r.linkAssignments()
}

// hasBucketSide reports whether anything is attached to a bucket, so that the caller could be anyone.
func (s *stack) hasBucketSide() bool {
	return len(s.buckets)+len(s.objects)+len(s.bucketPolicies)+len(s.acls)+len(s.publicBlocks) > 0
}

// flag reads a Boolean attribute, as a condition that is true, false or pending.
func (r *stackReader) flag(n *input.Node) *rule.Expr {
	if n.Empty() {
		return rule.False
	}
	return textIs(r.Flag(n), "true")
}

// textIs is the condition, true, false or pending, that a text has a value.
func textIs(text input.Text, value string) *rule.Expr { return sameText(text, knownText(value, nil)) }

// sameText is the condition, true, false or pending, that two texts are equal.
func sameText(a, b input.Text) *rule.Expr {
	switch {
	case !a.Pending && !b.Pending:
		return rule.Const(a.S == b.S)
	case a.Pending && strings.HasPrefix(b.S+b.Prefix, a.Prefix), b.Pending && strings.HasPrefix(a.S+a.Prefix, b.Prefix):
		return rule.PendingPart()
	}
	return rule.False
}

// firstGiven reads the first of some attributes that is set.
func (r *stackReader) firstGiven(n *input.Node, keys ...string) input.Text {
	for _, key := range keys {
		if !n.Get(key).Empty() {
			return r.Text(n.Get(key))
		}
	}
	return input.Text{At: n.Get(keys[0])}
}

// reportSharedID reports two resources that have one ID, though their names show that they are two.
func (r *stackReader) reportSharedID(id input.Text, first, second string) {
	r.Report(finding.InvalidValue, id.At, "The ID %q is that of both %s and %s, so it is not known which is meant. "+
		"If a mock_resource or override_resource gives it, give each resource an id of its own, or none.",
		id.S, first, second)
}
