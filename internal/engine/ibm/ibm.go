// Package ibm compiles IBM Cloud IAM policies for Cloud Object Storage.
package ibm

import (
	"embed"
	"slices"
	"sync"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/schema"
)

var (
	//go:embed schemas
	schemaFiles embed.FS
	//go:embed issued.tsv
	issued string
)

var schemas = sync.OnceValue(func() schema.Catalog { return schema.Load(schemaFiles) })

// Cloud reads IBM's policies.
var Cloud = &cloud.Cloud{
	Name:    cloudName,
	FormOf:  formOf,
	Schemas: schemas,
	Issued:  issued,
	Compile: compile,
	Render:  render,
	Bucket:  ownBucket,
	Markers: []string{"control", "subjects", "actions", "roles"},
}

const (
	cloudName    = "IBM"
	service      = "cloud-object-storage"
	publicAccess = "AccessGroupId-PublicAccess"
)

// form is a way of writing a policy or a role.
type form = cloud.Form

const (
	foreign               form = ""
	version1              form = "version 1"
	version2              form = "version 2"
	accessResource        form = "access resource"
	authorizationResource form = "authorization resource"
	roleDefinition        form = "role definition"
	listing               form = "listing"
)

func formOf(n *input.Node) form {
	has := func(key string, kind input.Kind) bool { return n.Member(key).Kind == kind }
	hasText := func(keys ...string) bool {
		return slices.ContainsFunc(keys, func(key string) bool { return n.Get(key).Scalar() })
	}
	switch {
	case n.Kind != input.Object:
		return foreign
	case n.Get("control").Has("grant"), n.Get("subject").Has("attributes"), n.Get("resource").Has("attributes"):
		return version2
	case n.Has("subjects") && n.Has("roles", "resources"):
		return version1
	case n.Has("roles") && n.Has("source_service_name", "target_service_name", "subject_attributes", "source_resource_group_id", "target_resource_type"):
		return authorizationResource
	case n.Has("roles") && (hasText(subjectArguments...) || n.Has("resources", "resource_attributes", "rule_conditions", "account_management")):
		return accessResource
	case n.Has("actions") && hasText("display_name", "name", "crn"):
		return roleDefinition
	case has("custom_roles", input.List) && n.Has("service_roles", "system_roles"),
		has("policies", input.List) && (has("limit", input.Number) || n.Get("first").Has("href") || n.Get("next").Has("href")):
		return listing
	}
	return foreign
}

func ownBucket(n *input.Node) input.Text {
	p := readAccessResource(&input.Reader{}, n)
	if a := p.find("resource"); a != nil && a.operator.S == stringEquals && len(a.values) == 1 {
		return a.values[0]
	} else if a == nil && p.pendingScope {
		return input.Text{Set: true, Pending: true}
	}
	return input.Text{}
}
