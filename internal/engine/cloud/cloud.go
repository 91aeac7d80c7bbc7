// Package cloud is what a cloud's package must provide, and the parts that the
// clouds share: request variables, binding, rule_conditions and catalogue files.
package cloud

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// Cloud reads one vendor's policies.
type Cloud struct {
	Name string
	// Recognizes reports whether a value is one of this cloud's, by its looks.
	Recognizes func(*input.Node) bool
	// Compile reads values that Recognizes accepted, and reports their findings.
	// An unknown value among them may be any policy.
	Compile func(*input.Reader, []*input.Node) *rule.Program
	// Render returns the native form of one of this provider's resources, which is
	// the first of the values that are decided together.
	Render func(*input.Reader, []*input.Node) input.Value
	// Bucket returns the one bucket that such a resource names, if it does.
	Bucket func(*input.Node) input.Text
	// Vendor reports whether a value is a whole resource of the vendor's provider.
	Vendor func(*input.Node) bool
}

// OtherPolicies is the argument that holds what is decided with a resource.
const OtherPolicies = "other_policies"

// Own reports whether a value is one of this provider's resources.
func Own(n *input.Node) bool { return n.Has("on_widen") && n.Has(OtherPolicies) }

// OwnKeys adds the arguments that all of this provider's resources have.
func OwnKeys(keys ...string) []string {
	return slices.Concat(keys, []string{"name", "assert", "prove", OtherPolicies, "ignore_findings", "on_widen"})
}

// Name is what messages call a policy: the first of its keys that is set, or its place.
func Name(n *input.Node, keys ...string) string {
	for _, key := range keys {
		switch name := n.Member(key); {
		case name.Kind == input.Unknown:
			return input.Later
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
				return []string{cloud + " would refuse " + policy + " as it stands, though it is decided here: " + f.Message}
			}
		}
		return nil
	}
}

// Anything returns a statement for each pool that may match any request. They
// stand for a policy that is unknown until apply.
func Anything(at *input.Node, pools ...*rule.Pool) []*rule.Statement {
	var statements []*rule.Statement
	for _, pool := range pools {
		statements = append(statements, &rule.Statement{
			Policy: Name(at), Label: input.Later, At: at, Pool: pool, Permissions: Every, When: rule.Waiting(), Partial: true,
		})
	}
	return statements
}

// Every holds all permissions.
var Every = rule.Permissions{^uint64(0), ^uint64(0), ^uint64(0), ^uint64(0)}

// Rows reads an embedded catalogue: comment lines, a heading, then rows of cells
// between tabs, where "-" is an empty cell.
func Rows(table string) [][]string {
	var rows [][]string
	for line := range strings.Lines(table) {
		if line = strings.TrimRight(line, "\r\n"); line != "" && line[0] != '#' {
			cells := strings.Split(line, "\t")
			for i, cell := range cells {
				if cell == "-" {
					cells[i] = ""
				}
			}
			rows = append(rows, cells)
		}
	}
	return rows[1:]
}

// Items splits a catalogue cell at its commas.
func Items(cell string) []string {
	return strings.FieldsFunc(cell, func(c rune) bool { return c == ',' })
}

// NextPage warns of a listing that points to a further page.
func NextPage(r *input.Reader, next *input.Node) {
	if !next.Empty() {
		r.Report(finding.PartialListing, next, "This listing goes on in another page. Pass every page, or the answers miss what it holds.")
	}
}

// Wildcards warns of a * under an operator that does not expand it.
func Wildcards(r *input.Reader, values []input.Text, operator, instead string) {
	for _, v := range values {
		if strings.Contains(v.S, "*") {
			r.Report(finding.LiteralWildcard, v.At, "Under %s, the * in %q is an ordinary character. Use %s.", operator, v.S, instead)
		}
	}
}
