// Package cloud is what a cloud's package must provide, and the parts that the clouds share: request
// variables, binding, layers, rule_conditions and catalogue files.
//
// The engine gives each value of a policy set its type or form, and hands the Items to a Cloud's
// Compile. That writes statements and tables of facts over the variables of a Schema, and Layers
// combines them into operations. When a request comes, the Bind helpers set those variables from it.
package cloud

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/engine/schema"
)

// Cloud reads one cloud's policies and resources.
type Cloud struct {
	Name string
	// Schemas returns the types of the vendors' providers that are read, or known to have no bearing.
	Schemas func() schema.Catalog
	// Issued is the table of the shapes of the identifiers that the cloud issues.
	Issued string
	// Choose, if it is set, picks among types that a value's attributes fit equally, or returns nil.
	// Without it, only types with the very same attributes are interchangeable.
	Choose func(*input.Node, []*schema.Type) *schema.Type
	// IDStarts maps the start of an ID to the one type whose IDs start so. None is the start of another.
	IDStarts map[string]string
	// FormOf returns the form of a value that is no vendor's resource, or "" if it is not this cloud's.
	FormOf func(*input.Node) Form
	// Compile reads the items of a set, and reports their findings.
	Compile func(*input.Reader, []Item) *rule.Program
	// Render returns the native form of one of this provider's resources, which is
	// the first of the items that are decided together.
	Render func(*input.Reader, []Item) input.Value
	// Bucket returns the one bucket that such a resource names, if it does.
	Bucket func(*input.Node) input.Text

	// The rest serves messages about values that no cloud recognises.

	// Markers lists the keys by which the cloud's forms are told from a map of policies, and
	// Wrappers those of them that hold a whole policy.
	Markers, Wrappers []string
	// TextForm describes the policies that are plain text, if the cloud has any.
	TextForm string
	// SplitsIntoLines means that such text may be passed as a list of lines, with blank ones among them.
	SplitsIntoLines bool
	// ReportSlip, if it is set, reports a text that is nearly such a policy, and whether it is.
	ReportSlip func(*input.Reader, input.Text) bool
}

// OtherPolicies is the argument that holds what is decided with a resource.
const OtherPolicies = "other_policies"

// Own reports whether a value is one of this provider's resources.
func Own(n *input.Node) bool { return n.Has("on_widen") && n.Has(OtherPolicies) }

// OwnKeys adds the arguments that all of this provider's resources have.
func OwnKeys(keys ...string) []string {
	common := []string{"name", "assert", "prove", OtherPolicies, "ignore_findings", "on_widen", "on_unknown"}
	return slices.Concat(keys, common)
}

// Name is what messages call a policy: the first of its keys that is set, or its place.
func Name(n *input.Node, keys ...string) string {
	for _, key := range keys {
		switch name := n.Member(key); {
		case name.Kind == input.Pending:
			return input.PendingText
		case name.Kind == input.String && name.Text != "":
			return name.Text
		}
	}
	if place := n.Name(); place != "" {
		return place
	}
	return "this policy"
}

// Refusals watches for findings that would make the cloud refuse a policy. The
// function that it returns gives the caveat for those reported since, if any.
func Refusals(r *input.Reader, cloud string) func(policy string) []string {
	start := len(r.Findings)
	return func(policy string) []string {
		for _, f := range r.Findings[start:] {
			if f.Code.Level == finding.Refused {
				refusal := cloud + " would refuse " + policy + " as it stands, though it is decided here: "
				return []string{refusal + f.Message}
			}
		}
		return nil
	}
}

// Anything returns a statement for each pool that may match any request. They
// stand for a policy that is pending.
func Anything(at *input.Node, pools ...*rule.Pool) []*rule.Statement {
	var statements []*rule.Statement
	for _, pool := range pools {
		statements = append(statements, &rule.Statement{
			Policy: Name(at), Label: input.PendingText, At: at, Pool: pool,
			Permissions: rule.Every, When: rule.PendingPart(), Partial: true,
		})
	}
	return statements
}

// NextPage warns of a listing that points to a further page.
func NextPage(r *input.Reader, next *input.Node) {
	if !next.Empty() {
		r.Report(finding.PartialListing, next,
			"This listing goes on in another page. Pass every page, or the answers miss what it holds.")
	}
}

// Wildcards warns of a * under an operator that does not expand it.
func Wildcards(r *input.Reader, values []input.Text, operator, instead string) {
	for _, v := range values {
		if strings.Contains(v.S, "*") {
			r.Report(finding.LiteralWildcard, v.At,
				"Under %s, the * in %q is an ordinary character. Use %s.", operator, v.S, instead)
		}
	}
}

// NoOtherGroup is the caveat of an answer that would change if a principal of the stack were in another group too.
// It is an ordinary default, of which a passing check does not warn: every check takes its stack to be whole.
const NoOtherGroup = "The caller is taken to be in no group but those that the stack gives it."
