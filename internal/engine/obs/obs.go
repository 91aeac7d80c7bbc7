// Package obs compiles the IAM policies, bucket policies and ACLs of Huawei Cloud
// and Open Telekom Cloud OBS.
package obs

import (
	"embed"
	"slices"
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

// Cloud reads the policies of OBS.
var Cloud = &cloud.Cloud{
	Name:       cloudName,
	FormOf:     formOf,
	Schemas:    schemas,
	Issued:     issued,
	Compile:    compile,
	Render:     render,
	Bucket:     func(n *input.Node) input.Text { return new(input.Reader).Given(n.Get("bucket")) },
	Markers:    []string{"Statement", "bucket"},
	Wrappers:   []string{"session_policy"},
	TextForm:   "the name of an OBS system permission",
	ReportSlip: reportSlip,
}

// form is a way of passing a policy or an ACL.
type form = cloud.Form

const (
	foreign    form = ""
	systemName form = "system name"
	document   form = "document"
	session    form = "session"
	role       form = "role"     // policy_obs_iam, a vendor's role, or the API's answer
	bucketed   form = "bucketed" // anything that names its bucket
	wrapped    form = "wrapped"  // what a command-line tool prints around a policy
	version5   form = "version 5"
)

func formOf(n *input.Node) form {
	text := func(keys ...string) bool {
		return slices.ContainsFunc(keys, func(key string) bool { return n.Get(key).Scalar() })
	}
	switch {
	case n.Kind == input.String && systemRow(n.Text) != nil:
		return systemName
	case n.Kind != input.Object:
		return foreign
	case n.Has("Statement"), text("Version") && n.Member("Version").Kind != input.Pending && len(n.Member("Version").Text) <= len("2008-10-17"):
		return document
	case n.Has("session_policy"):
		return session
	case n.Has("policy_document"):
		return version5
	case cloud.Own(n) && n.Has("bucket"), text("bucket") && (n.Member("bucket").Kind == input.Pending || !input.IsJSON(n.Member("bucket").Text)) && bucketLike(n):
		return bucketed
	case cloud.Own(n) && n.Has("policy"), n.Has("statement") && text("display_layer", "display_name"),
		n.Has("policy") && text("type", "description", "display_name", "name", "catalog"):
		return role
	case text("Policy") && len(n.Keys) == 1, n.Member("roles").Kind == input.List && n.Has("links", "total_number"):
		return wrapped
	}
	return foreign
}

func pick[T any](first bool, a, b T) T {
	if first {
		return a
	}
	return b
}

// bucketLike tells an object that names its bucket from a map with such a key
// whose value is unknown.
func bucketLike(n *input.Node) bool {
	return n.Member("bucket").Kind != input.Pending || n.Has("policy", "acl", "grants", "key", "id", "public_permission", "account_permission")
}
