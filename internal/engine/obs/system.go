package obs

import (
	_ "embed"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

//go:embed system.tsv
var systemTable string

var systemRows = cloud.Rows(systemTable)

// tabled lists the actions on which the vendor's table of system permissions has a row.
var tabled = []string{
	"ListAllMyBuckets", "CreateBucket", "DeleteBucket", "HeadBucket", "PutBucketAcl", "PutBucketPolicy", "PutBucketStoragePolicy",
	"ListBucket", "ListBucketVersions", "PutObject", "DeleteObject", "GetObject", "DeleteObjectVersion", "GetObjectVersion",
	"RestoreObject", "PutObjectAcl", "PutObjectVersionAcl", "GetObjectAcl", "GetObjectVersionAcl", "ModifyObjectMetaData",
	"PutBucketVersioning", "PutBucketLogging", "PutBucketTagging", "PutLifecycleConfiguration", "PutBucketWebsite", "PutBucketCORS",
	"PutBucketCustomDomainConfiguration", "PutReplicationConfiguration", "ListMultipartUploadParts", "AbortMultipartUpload",
}

// SystemPermissions lists the names of the system permissions.
func SystemPermissions() []string {
	var names []string
	for _, row := range systemRows {
		names = append(names, row[0])
	}
	return names
}

func systemRow(name string) []string {
	for _, row := range systemRows {
		if strings.EqualFold(row[0], input.Trim(name)) {
			return row
		}
	}
	return nil
}

func (c *compiler) systemPermission(at *input.Node, row []string) {
	c.hasIAM = true
	s := &rule.Statement{
		Policy: row[0], Label: "system permission", At: at, Pool: iamAllow, Gives: "the actions of " + row[0],
		Permissions: c.matching(cloud.Items(row[1])...), When: rule.True, Partial: true,
	}
	if inferred := cloud.Items(row[2]); len(inferred) > 0 {
		const reconstructed = "Huawei does not publish the actions of this system permission, and its list is reconstructed; it is taken "
		untabled := c.matching("*").Without(c.matching(tabled...))
		s.When = rule.Or(
			rule.Is(actionName, cloud.Items(row[1])...),
			rule.If(rule.Is(actionName, inferred...), rule.Assume(reconstructed+"to hold this action."),
				rule.And(rule.Not(rule.Is(actionName, tabled...)), rule.Doubt(reconstructed+"not to hold this action."))),
		).Noted(0, "an action that "+row[0]+" holds")
		s.Permissions = s.Permissions.Union(untabled)
	}
	c.statements = append(c.statements, s)
}

// reportSlip reports a text that is nearly the name of a system permission, and whether it is.
func reportSlip(r *input.Reader, text input.Text) bool {
	nearest, distance := input.Nearest(text.S, SystemPermissions())
	near := distance <= len(nearest)/3 || strings.HasPrefix(text.S, "OBS ") || strings.HasPrefix(text.S, "Tenant ")
	if near {
		r.UnknownName(text, "OBS system permission", SystemPermissions())
	}
	return near
}
