package obs

import (
	_ "embed"
	"regexp"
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
	aliases  []string
}

var systemPermissions = readSystemPermissions()

func readSystemPermissions() []*systemPermission {
	var list []*systemPermission
	for _, row := range cloud.Records(systemTable) {
		list = append(list, &systemPermission{
			name:     row["name"],
			actions:  cloud.Items(row["actions"]),
			inferred: cloud.Items(row["inferred"]),
			aliases:  cloud.Items(row["also"]),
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

// otherServices lists the first words of other services' system permissions, as
// the manuals of the vendors' providers have them.
var otherServices = strings.Fields(`Agent Anti-DDoS AOM APM AutoScaling BCS BMS CBR CCE CDM CDN CES CS CSBS CSS CTS DAS
	DCS DDS DeH DGC DIS DMS DNS DRS DWS ECS ELB EPS ER EVS FunctionGraph GaussDB IAM IMS KMS LTS ModelArts MRS NAT RDS
	RMS RTS SDRS Security Server ServiceStage SFS SMN SWR TMS VBS VPC VPCEndpoint WAF`)

var (
	// roleShape is that of a system permission's name, and of a system identity policy's.
	roleShape = regexp.MustCompile(
		`^[A-Z][A-Za-z0-9-]+(( [A-Za-z]+)? ([A-Za-z]+Access|Administrator|CommonOperations)|Policy)$`)
	// wordsShape is that of any name that the vendor gives after a service's.
	wordsShape = regexp.MustCompile(`^[A-Za-z-]+( [A-Z][A-Za-z]*){1,3}$`)
	// internalShape is that of the names by which the API knows system permissions.
	internalShape = regexp.MustCompile(`^(system_all_\d+|[a-z]+_([a-z]*adm|admin|user|agency|acc|dev|opr))$`)
)

// ofOtherService reports whether a name is that of another service's system permission.
func ofOtherService(name string) bool {
	service, _, _ := strings.Cut(name, " ")
	if slices.Contains(otherServices, service) {
		return wordsShape.MatchString(name)
	}
	return roleShape.MatchString(name) && !mayBeOurs(name) && !isSystemSlip(name)
}

// mayBeOurs reports whether a name starts as those of the permissions with OBS actions do.
func mayBeOurs(name string) bool {
	return strings.HasPrefix(name, "OBS") || strings.HasPrefix(name, "Tenant ")
}

// isSystemSlip reports whether a name is very nearly that of a system permission of OBS.
func isSystemSlip(name string) bool {
	_, near := input.Misspelt(name, systemNames()...)
	return near
}

// resemblesSystemName is looser than isSystemSlip, for text that cannot be a custom role's name.
func resemblesSystemName(name string) bool {
	nearest, distance := input.Nearest(name, systemNames())
	return distance <= len(nearest)/3
}

// isRoleName reports whether a text by itself is the name of a system permission, known or not.
func isRoleName(text string) bool {
	name := input.Trim(text)
	if findSystemPermission(name) != nil || ofOtherService(name) {
		return true
	}
	wellFormed := roleShape.MatchString(name) || wordsShape.MatchString(name)
	return wellFormed && mayBeOurs(name) && !resemblesSystemName(name)
}

// reportSlip reports a text that is nearly the name of a system permission, and whether it is.
func reportSlip(r *input.Reader, text input.Text) bool {
	slip := resemblesSystemName(text.S) || mayBeOurs(text.S)
	if slip {
		r.UnknownName(text, "OBS system permission", systemNames())
	}
	return slip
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
	if len(p.inferred) == 0 {
		return s
	}
	// The list is reconstructed, so an action that the table passes over is in doubt.
	inferred := rule.Is(actionName, p.inferred...)
	untabled := rule.And(rule.Not(rule.Is(actionName, tabled...)), holdsUntabled)
	holds := rule.Or(rule.Is(actionName, p.actions...), rule.If(inferred, holdsInferred, untabled))
	s.When = rule.And(holders, holds.Noted(0, "an action that "+p.name+" holds"))
	s.Permissions = s.Permissions.Union(c.every.Without(c.matching(tabled...)))
	return s
}
