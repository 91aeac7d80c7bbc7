package obs

import (
	"fmt"
	"slices"

	"terraform-provider-policy/internal/engine/input"
)

// sender is what carries a policy to the cloud. It decides which slips reach the
// API, and which advice fits.
type sender uint8

const (
	// unknownSender is that of a bare document.
	unknownSender sender = iota
	// ownResource renders a corrected copy of the policy.
	ownResource
	huaweiProvider
	telekomProvider
)

// The versions of IAM's policy language, and the only one of bucket policies.
const (
	presetVersion   = "1.0"
	customVersion   = "1.1"
	identityVersion = "5.0"
	s3Version       = "2008-10-17"
)

const (
	effectAllow = "Allow"
	effectDeny  = "Deny"
)

// policy is a document of statements: an IAM policy, a session policy, a service
// control policy or a bucket policy.
type policy struct {
	at         *input.Node
	name       string
	format     format
	sender     sender
	version    input.Text
	statements []*statement
	// source is the JSON that the policy was read from; nil for blocks.
	source *input.Node
	// bucket is the bucket whose policy this is, if that is given.
	bucket input.Text
	// custom means that the policy is yet to be created, so that IAM's limits bind it.
	custom bool
	// identityOnly means that the policy's resource takes no version but 5.0.
	identityOnly bool
	// unscoped means that a data source has dropped each statement's Resource and Condition.
	unscoped bool
	// preset means that the vendor wrote the policy.
	preset bool
	// refusal is the caveat of a policy that the cloud would refuse, and caveats
	// says what of its resource was not read.
	refusal []string
	caveats []string
}

func (p *policy) iam() bool { return p.format == formatIAM }

// identity reports whether the policy is in IAM's newer language, version 5.0.
func (p *policy) identity() bool { return p.identityOnly || p.iam() && p.version.S == identityVersion }

type statement struct {
	at         *input.Node
	sid        input.Text
	effect     input.Text
	principals element
	actions    element
	resources  element
	tests      []test
	// pending means that the whole statement is unknown until apply, or unreadable.
	pending bool

	// Compiling the statement fills in these.
	parsed  []principal
	caveats []string
}

func (s *statement) denies() bool { return s.effect.S == effectDeny }

// partlyPending reports whether it is not yet known whom or what the statement covers.
func (s *statement) partlyPending() bool {
	if s.pending || s.effect.Pending || slices.ContainsFunc(s.tests, test.pending) {
		return true
	}
	return s.principals.pending() || s.actions.pending() || s.resources.pending()
}

func (s *statement) addCaveat(format string, args ...any) {
	s.caveats = append(s.caveats, fmt.Sprintf(format, args...))
}

// element is a Principal, Action or Resource, or its Not twin.
type element struct {
	at      *input.Node
	negated bool
	values  []input.Text
	// keys holds, for each principal, the key that it stands under, such as ID.
	keys []string
}

func (e element) pending() bool { return anyPending(e.values) }

func (e element) String() string {
	const most = 6
	text := input.Quoted(e.values[:min(len(e.values), most)]...)
	if len(e.values) > most {
		text += fmt.Sprintf(" and %d more", len(e.values)-most)
	}
	if e.negated {
		return "anything but " + text
	}
	return text
}

// test is one key of a Condition.
type test struct {
	operator input.Text
	key      input.Text
	values   []input.Text
}

func (t test) pending() bool { return t.operator.Pending || t.key.Pending }

func (t test) String() string { return t.key.S + " " + t.operator.S + " " + input.Quoted(t.values...) }

func (t test) hasValue(text string) bool {
	return slices.ContainsFunc(t.values, func(value input.Text) bool { return value.S == text })
}

func pendingTest(at *input.Node) test { return test{operator: pendingText(at)} }

func pendingText(at *input.Node) input.Text { return input.Text{Set: true, Pending: true, At: at} }

func knownText(text string, at *input.Node) input.Text { return input.Text{S: text, Set: true, At: at} }

func anyPending(texts []input.Text) bool {
	return slices.ContainsFunc(texts, func(text input.Text) bool { return text.Pending })
}
