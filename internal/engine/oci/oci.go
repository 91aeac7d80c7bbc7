// Package oci compiles the IAM policies of Oracle Cloud Infrastructure, and the
// resources around them, for Object Storage and Archive Storage.
//
// Take "Allow group Ops to read objects in compartment Apps". read.go hands the
// value that holds it to the reader for its type, and package syntax parses it.
// compile.go turns it into a rule.Statement with the permissions OBJECT_INSPECT and
// OBJECT_READ (permission.go), under a test of the caller's groups (subject.go)
// and of the bucket's compartment (location.go).
//
// A request for GetObject is bound to the same variables (bind.go). The set's
// buckets, compartments and users (stack.go) fill in what it leaves out
// (facts.go). operations.tsv says that GetObject needs OBJECT_READ, which
// operation.go writes as a check that the statement meets. Had none met it,
// advice.go would write one that does.
package oci

import (
	"embed"
	"strings"
	"sync"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/oci/syntax"
	"terraform-provider-policy/internal/engine/schema"
)

const cloudName = "OCI"

var (
	//go:embed schemas
	schemaFiles embed.FS
	//go:embed issued.tsv
	issued string
)

// Cloud reads OCI's policies and resources.
var Cloud = &cloud.Cloud{
	Name:            cloudName,
	FormOf:          formOf,
	Schemas:         sync.OnceValue(func() schema.Catalog { return schema.Load(schemaFiles) }),
	Issued:          issued,
	Compile:         compile,
	Render:          render,
	Bucket:          func(*input.Node) input.Text { return input.Text{} },
	Markers:         []string{"statements"},
	TextForm:        "OCI statements",
	SplitsIntoLines: true,
	IDStarts: map[string]string{
		"ocid1.compartment.":  "oci_identity_compartment",
		"ocid1.dynamicgroup.": "oci_identity_dynamic_group",
		"ocid1.group.":        "oci_identity_group",
		"ocid1.key.":          "oci_kms_key",
		"ocid1.user.":         "oci_identity_user",
		"ocid1.vault.":        "oci_kms_vault",
	},
}

// The ways to give statements other than in a resource of Oracle's provider.
const (
	// textForm is one or more statements as bare text.
	textForm cloud.Form = "text"
	// ownForm is a policy_oci resource.
	ownForm cloud.Form = "policy_oci"
	// objectForm is an object that the user types, or a policy as the API returns it.
	objectForm cloud.Form = "object"
	// printedForm is what the command-line tool prints around policies.
	printedForm cloud.Form = "printed"
)

func formOf(n *input.Node) cloud.Form {
	switch {
	case n.Kind == input.String && looksLikeStatements(n.Text):
		return textForm
	case n.Has("statements") && cloud.Own(n):
		return ownForm
	case n.Has("statements"):
		return objectForm
	case n.Has("data") && n.Has("etag", "opc-next-page"):
		return printedForm
	}
	return ""
}

// looksLikeStatements tells statements from the name of another cloud's role,
// which has few words. A sentence with a wrong first word is taken for a
// statement, so that the parser can say what is wrong with it.
func looksLikeStatements(text string) bool {
	const enough = 200
	text = input.Trim(text)
	words := strings.Fields(strings.ToLower(text[:min(len(text), enough)]))
	if len(words) < 2 || words[0] == "obs" || words[0] == "tenant" {
		return false
	}
	_, opens := input.Misspelt(words[0], syntax.Openers...)
	return opens || len(words) > 3
}

// render returns the statements of a policy_oci resource, one to an item.
func render(r *input.Reader, items []cloud.Item) input.Value {
	var texts []string
	for _, s := range newReader(r).ownStatements(items[0].Node) {
		texts = append(texts, s.Text)
	}
	return input.Strs(texts...)
}
