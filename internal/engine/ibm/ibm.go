// Package ibm compiles IBM Cloud's policies and resources for Cloud Object Storage.
//
// Take an ibm_iam_access_group_policy that makes the group "readers" a Content Reader of one bucket.
//
//  1. read.go hands it to the one reader for its type, which turns it into a policy: what IBM's API
//     would receive. Groups, instances, buckets and restrictions go into the stack instead.
//  2. link.go finds the group and the instance that the policy's IDs refer to, if the set holds them.
//  3. validate.go reports what the API would refuse, and the lint files what it would accept though
//     the author probably meant something else.
//  4. compile.go makes it a statement. grant.go turns its roles into actions, and subject.go,
//     resource.go and rule.go turn the rest into a condition on the variables of variables.go.
//  5. operations.go says which actions an operation needs, that no guard may refuse it (guard.go), and
//     that the bucket must be able to use its key (key.go).
//  6. The facts files say who is in the group and where the bucket lives, and the bind files set the
//     variables for a request.
package ibm

import (
	"embed"
	"sync"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/schema"
)

const (
	cloudName = "IBM"
	// storageService is the name of Cloud Object Storage in policies, actions and CRNs.
	storageService = "cloud-object-storage"
)

var (
	//go:embed schemas
	schemaFiles embed.FS
	//go:embed issued.tsv
	issued string
)

// Cloud reads IBM's policies and resources.
var Cloud = &cloud.Cloud{
	Name:    cloudName,
	Schemas: sync.OnceValue(func() schema.Catalog { return schema.Load(schemaFiles) }),
	Issued:  issued,
	Choose:  chooseType,
	FormOf:  formOf,
	Compile: compile,
	Render:  render,
	Bucket:  ownBucket,
	Markers: []string{"control", "subjects", "actions", "roles"},
	IDStarts: map[string]string{
		"AccessGroupId-": "ibm_iam_access_group",
		"ServiceId-":     "ibm_iam_service_id",
		"Profile-":       "ibm_iam_trusted_profile",
	},
}
