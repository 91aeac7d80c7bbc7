// Package obs compiles the policies, ACLs and stacks of Huawei Cloud and Open
// Telekom Cloud OBS.
//
// Take a role that allows obs:object:GetObject, an assignment of it to the group
// team, and a membership that puts ann into team.
//
// Reading comes first. readers.go hands each value to the one reader for its type
// or form, and together they fill a stack: the role with its policy, the
// assignment, ann and her group. The stack then links them by their IDs.
//
// Compiling follows. Each statement of the role becomes a rule.Statement in the
// pool iamAllow, whose condition is its resources, its Condition and "the caller
// is in team" (roles.go, statement.go). Ann becomes a row that gives her groups
// (facts.go). Bucket policies, ACLs and guards go into pools of their own.
//
// An operation such as GetObject asks those pools. It needs one of the ways into
// a bucket (ways.go), and no layer may refuse it (layers.go). When a request
// names ann, bind.go sets its variables, her row adds team, and the way for the
// account's own users finds the statement.
package obs

import (
	"embed"
	"sync"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/schema"
)

const cloudName = "OBS"

var (
	//go:embed schemas
	schemaFiles embed.FS
	//go:embed issued.tsv
	issued string
)

var schemas = sync.OnceValue(func() schema.Catalog { return schema.Load(schemaFiles) })

// Cloud reads the policies and resources of OBS.
var Cloud = &cloud.Cloud{
	Name:       cloudName,
	Schemas:    schemas,
	Issued:     issued,
	Choose:     chooseType,
	FormOf:     formOf,
	Compile:    compile,
	Render:     render,
	Bucket:     func(n *input.Node) input.Text { return new(input.Reader).Given(n.Get("bucket")) },
	Markers:    []string{"Statement", "bucket"},
	Wrappers:   []string{"session_policy"},
	TextForm:   "the name of an OBS system permission",
	ReportSlip: reportSlip,
}

// render returns the policy of one of this provider's resources as JSON, or null
// for a bucket with only an ACL.
func render(r *input.Reader, items []cloud.Item) input.Value {
	reader := newStackReader(r)
	var p *policy
	if own := items[0]; own.Form == roleForm {
		p = reader.rolePolicy(own)
	} else {
		p = reader.bucketPolicyOf(own)
	}
	if p == nil {
		return input.Value{}
	}
	return input.Str(p.json())
}
