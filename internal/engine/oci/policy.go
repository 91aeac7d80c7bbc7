package oci

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/oci/syntax"
	"terraform-provider-policy/internal/engine/rule"
)

// policy is statements, with the compartment that they are attached to.
type policy struct {
	at         *input.Node
	name       string
	statements []statement
	home       address
	// bare means that the statements were passed as text, and may come from several policies.
	bare bool
	// inForce holds unless the policy is reported as not active.
	inForce *rule.Expr
	caveats []string
}

// statement is a parsed statement, with its place in the input.
type statement struct {
	*syntax.Statement
	at *input.Node
}

func pendingStatement(at *input.Node) statement {
	return statement{Statement: &syntax.Statement{Pending: syntax.Parts{Whole: true}}, at: at}
}

// readBareText reads statements that come without a policy, or a value that is pending as a whole.
func (r *reader) readBareText(n *input.Node) {
	p := &policy{at: n, name: cloud.Name(n), bare: true, inForce: rule.True, statements: r.readTexts(n, anyNumber)}
	r.policies = append(r.policies, p)
}

func (r *reader) readPolicyResource(res resource) {
	r.addPolicy(res, func() []statement { return r.readTexts(res.Get("statements"), oneEach) })
}

func (r *reader) readOwnPolicy(item cloud.Item) {
	r.addPolicy(resource{Node: item.Node, item: item}, func() []statement { return r.ownStatements(item.Node) })
}

func (r *reader) ownStatements(n *input.Node) []statement {
	r.Object(n, cloud.OwnKeys("statements", "statement", "compartment", "compartment_id", "rendered_statements")...)
	statements := r.readTexts(n.Get("statements"), anyNumber)
	for _, block := range r.List(n.Get("statement")) {
		statements = append(statements, r.readBlock(block))
	}
	return statements
}

// spellings gives each key as Terraform, the command-line tool and the API spell it.
func spellings(keys ...string) []string {
	var all []string
	for _, key := range keys {
		all = append(all, key)
		if first, rest, found := strings.Cut(key, "_"); found {
			all = append(all, first+"-"+rest, first+strings.ToUpper(rest[:1])+rest[1:])
		}
	}
	return all
}

var objectKeys = spellings(
	"statements", "compartment", "compartment_id", "name", "description", "id", "state", "lifecycle_state",
	"time_created", "version_date", "defined_tags", "freeform_tags", "system_tags", "inactive_state",
	"inactive_status", "timeouts", "locks", "ETag", "policyHash", "lastUpdateETag",
)

func (r *reader) readPolicyObject(item cloud.Item) {
	if stateOf(item.Node) == "DELETED" {
		return
	}
	count := anyNumber
	if item.Has("id") {
		count = oneEach
	}
	r.addPolicy(resource{Node: item.Node, item: item}, func() []statement {
		r.Resource(item.Node, objectKeys...)
		return r.readTexts(item.Get("statements"), count)
	})
}

func (r *reader) readPrinted(n *input.Node) {
	r.Object(n, "data", "etag", "opc-next-page")
	next := n.Get("opc-next-page")
	cloud.NextPage(r.Reader, next)
	if !next.Empty() {
		r.setCaveats = append(r.setCaveats,
			"The policies are one page of a longer listing, and the rest is taken to be empty.")
	}
	for _, listed := range r.List(n.Get("data")) {
		if listed.Scalar() {
			r.readBareText(listed)
		} else {
			r.readPolicyObject(cloud.Item{Node: listed})
		}
	}
}

// addPolicy reads what the forms of a whole policy have in common.
func (r *reader) addPolicy(res resource, statements func() []statement) {
	const mostStatements = 50
	refusals := cloud.Refusals(r.Reader, cloudName)
	p := &policy{at: res.Node, name: res.label(), statements: statements()}
	p.home = r.readAttachment(res)
	p.inForce = r.readState(res)
	switch count := len(p.statements); {
	case count == 0:
		r.Report(finding.InvalidValue, res.Get("statements"), "A policy needs at least one statement.")
	case count > mostStatements:
		r.Report(finding.CloudLimit, res.Get("statements"),
			"The policy has %d statements; OCI accepts %d. Split it, for instance with chunklist().",
			count, mostStatements)
	}
	p.caveats = refusals(p.name)
	r.lintVersionDate(res)
	r.policies = append(r.policies, p)
}

var versionDateKeys = spellings("version_date")

func (r *reader) lintVersionDate(res resource) {
	for _, key := range versionDateKeys {
		date := res.Get(key)
		mocked := res.item.Mocked() && cloud.LooksMocked(date.Text)
		if date.Text != "" && !mocked {
			r.Report(finding.Unsettled, date,
				"%s pins the services' behaviour to a date. It is ignored here: answers follow today's catalogue.", key)
		}
	}
}

// readState returns whether a policy is in force. Oracle's SDK says to use one only
// when it is ACTIVE, but not what the others grant.
func (r *reader) readState(res resource) *rule.Expr {
	state := stateOf(res.Node)
	if !slices.Contains([]string{"CREATING", "INACTIVE", "DELETING"}, state) {
		return rule.True
	}
	r.Report(finding.Unsettled, res.Node,
		"The policy is %s, not ACTIVE, so it may have no effect. It is decided as if it were active.", state)
	return rule.Assume("The policy " + res.label() + " is " + state + ", but is taken to be in force.")
}

var compartmentIDKeys = spellings("compartment_id")

// readAttachment returns the compartment that a policy is attached to.
func (r *reader) readAttachment(res resource) address {
	path := r.Given(res.Get("compartment"))
	var id input.Text
	for _, key := range compartmentIDKeys {
		if !id.Set {
			id = r.Given(res.Get(key))
		}
	}
	switch {
	case path.Known() && id.Known():
		r.Report(finding.InvalidValue, id.At, "Give either compartment or compartment_id, not both.")
	case id.Set && !path.Pending:
		return r.compartmentAt(res, id)
	case path.Pending:
	case !isPath(path.S):
		r.Report(finding.InvalidValue, path.At, "%q is not a path: %s.", path.S, errPath)
	default:
		return r.tree.atPath(splitPath(path.S))
	}
	return address{pending: true}
}
