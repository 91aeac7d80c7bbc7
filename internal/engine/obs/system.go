package obs

import (
	_ "embed"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

var (
	//go:embed system.tsv
	systemTable string
	//go:embed numbered.tsv
	numberedTable string
)

// systemPermission is a role that the vendor defines, and that grants OBS actions.
type systemPermission struct {
	name string
	// actions holds patterns. inferred holds actions on which the vendor's table is unclear.
	actions  []string
	inferred []string
	// undetermined holds patterns for the actions that its description leaves open.
	undetermined []string
	aliases      []string
}

var systemPermissions = readSystemPermissions()

func readSystemPermissions() []*systemPermission {
	var list []*systemPermission
	for _, row := range cloud.Records(systemTable) {
		list = append(list, &systemPermission{
			name:         row["name"],
			actions:      cloud.Items(row["actions"]),
			inferred:     cloud.Items(row["inferred"]),
			undetermined: cloud.Items(row["undetermined"]),
			aliases:      cloud.Items(row["also"]),
		})
	}
	return list
}

func systemNames() []string {
	var names []string
	for _, permission := range systemPermissions {
		names = append(names, permission.name)
	}
	return names
}

// findSystemPermission returns the system permission of that name, or nil.
func findSystemPermission(name string) *systemPermission {
	name = input.Trim(name)
	for _, permission := range systemPermissions {
		if strings.EqualFold(permission.name, name) || slices.Contains(permission.aliases, name) {
			return permission
		}
	}
	return nil
}

// findNumbered returns the system permission behind a name such as system_all_72, or nil.
func findNumbered(providerOrRegion, numbered string) *systemPermission {
	for _, row := range cloud.Records(numberedTable) {
		if row["where"] == providerOrRegion && row["name"] == numbered {
			return findSystemPermission(row["permission"])
		}
	}
	return nil
}

// tabled lists the actions on which the vendor's table of system permissions has a row.
var tabled = strings.Fields(`ListAllMyBuckets CreateBucket DeleteBucket HeadBucket PutBucketAcl PutBucketPolicy
	PutBucketStoragePolicy ListBucket ListBucketVersions PutObject DeleteObject GetObject DeleteObjectVersion
	GetObjectVersion RestoreObject PutObjectAcl PutObjectVersionAcl GetObjectAcl GetObjectVersionAcl
	ModifyObjectMetaData PutBucketVersioning PutBucketLogging PutBucketTagging PutLifecycleConfiguration
	PutBucketWebsite PutBucketCORS PutBucketCustomDomainConfiguration PutReplicationConfiguration
	ListMultipartUploadParts AbortMultipartUpload`)

const reconstructed = "Huawei does not publish the actions of this system permission, and its list is reconstructed; "

var (
	holdsInferred = rule.Assume(reconstructed + "it is taken to hold this action.")
	holdsUntabled = rule.Doubt(reconstructed + "it is taken not to hold this action.")
)

// statement grants the permission's actions to its holders.
func (p *systemPermission) statement(at *input.Node, holders *rule.Expr) *rule.Statement {
	c := theCatalog()
	s := &rule.Statement{
		Policy: p.name, Label: "system permission", At: at, Pool: iamAllow, Gives: "the actions of " + p.name,
		Permissions: c.matching(p.actions...), When: holders, Partial: true,
	}
	if len(p.undetermined) > 0 {
		mayHold := rule.Unsettled("Huawei's description of " + p.name + " does not say whether it holds this action.")
		holds := rule.Or(rule.Is(actionName, p.actions...), mayHold)
		s.When = rule.And(holders, holds.Noted(0, "an action that "+p.name+" holds"))
		s.Permissions = s.Permissions.Union(c.matching(p.undetermined...))
	}
	if len(p.inferred) == 0 {
		return s
	}
	// The list is reconstructed, so an action that the table passes over is in doubt.
	inferred := rule.Is(actionName, p.inferred...)
	holds := rule.Or(rule.Is(actionName, p.actions...), rule.If(inferred, holdsInferred, holdsUntabled))
	s.When = rule.And(holders, holds.Noted(0, "an action that "+p.name+" holds"))
	s.Permissions = s.Permissions.Union(c.every.Without(c.matching(tabled...)))
	return s
}
