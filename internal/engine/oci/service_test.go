package oci_test

import (
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/table"
)

const lacksGrant = "missing_service_grant"

func lifecycle(bucketName string, rules ...string) string {
	return resource("oci_objectstorage_object_lifecycle_policy.l", "id", "n/ns/b/l", "bucket", bucketName,
		"rules", list(rules...))
}

func replication(from, to string) string {
	return resource("oci_objectstorage_replication_policy.r", "id", "n/ns/b/r", "bucket", from,
		"destination_bucket_name", to, "destination_region_name", "uk-london-1")
}

// inRegion reads a stack whose resources all have the provider of one region.
func inRegion(t *testing.T, region, resources string) *engine.Set {
	t.Helper()
	value := testkit.JSON(t, resources)
	regions := map[string]string{}
	for _, address := range value.Keys {
		regions[address] = region
	}
	return engine.ReadWith(input.Root("policies", value), engine.Options{Regions: regions})
}

func lintsInAshburn(t *testing.T, resources, want string) {
	t.Helper()
	var codes, messages []string
	for _, f := range inRegion(t, "us-ashburn-1", resources).Lint().Findings {
		codes = append(codes, f.Code.Name)
		messages = append(messages, f.Message)
	}
	check(t, resources, strings.Join(codes, " "), input.Strs(messages...), nil, want)
}

func TestABucketsKeyNeedsAGrant(t *testing.T) {
	const usesKeys = "Allow " + service + " to use keys in "
	held := strings.Join([]string{
		tree, keyInVaults("vault_id", vaultID), bucket("reports", appsID, "kms_key_id", keyID),
	}, ",")
	for statement, want := range map[string]string{
		unrelated: lacksGrant + "|oci_objectstorage_bucket.reports|NotAuthorizedOrFoundKmsKey|on the key oci_kms_key.k" +
			"|Allow service objectstorage-<region> to {KEY_DECRYPT, KEY_ENCRYPT, KEY_READ} in compartment Vaults " +
			"where target.key.id = '" + keyID + "'",

		usesKeys + "compartment Vaults":                                   "",
		usesKeys + "compartment id " + vaultsID:                           "",
		usesKeys + "compartment Apps":                                     lacksGrant,
		usesKeys + "tenancy where target.key.id = '" + keyID + "'":        "",
		usesKeys + "tenancy where target.key.id = 'ocid1.key.other'":      lacksGrant,
		usesKeys + "tenancy where target.vault.id = '" + vaultID + "'":    "",
		usesKeys + "tenancy where target.vault.id = 'ocid1.vault.w'":      lacksGrant,
		usesKeys + "tenancy where request.operation = 'CreateBucket'":     "",
		usesKeys + "tenancy where request.region = 'phx'":                 lacksGrant,
		"Allow " + service + " to read keys in tenancy":                   lacksGrant,
		"Allow dynamic-group Vms to use keys in tenancy":                  lacksGrant,
		"Allow any-user to use key-family in tenancy":                     "",
		"Allow service objectstorage-xx-newtown-1 to use keys in tenancy": "unsettled",
		"?": "",
	} {
		lints(t, stack(held, policy(root, statement)), want)
	}
	lints(t, stack(held, policy(root, usesKeys+"tenancy", "Deny "+service+" to {KEY_READ} in tenancy")), lacksGrant)
	// One region's service must have it all.
	lints(t, stack(held, policy(root, "Allow "+service+" to {KEY_READ, KEY_ENCRYPT} in tenancy",
		"Allow service objectstorage-us-phoenix-1 to {KEY_DECRYPT} in tenancy")), lacksGrant+"|no region's service")
	// An unreadable statement may be the grant.
	lints(t, stack(held, policy(root, usesKeys+"Vaults")), "syntax_error")

	// A key that the set lacks may lie anywhere.
	unheld := tree + "," + bucket("reports", appsID, "kms_key_id", keyID)
	lints(t, stack(unheld, policy(root, usesKeys+"compartment Vaults")), "")
	lints(t, stack(unheld), lacksGrant+"|on the key "+keyID+"|in tenancy where target.key.id")
	lints(t, stack(bucket("reports", root, "kms_key_id", "?")), "")
	lints(t, stack(strings.Replace(bucket("reports", root, "kms_key_id", keyID), "oci_", "data.oci_", 1)), "")
}

func TestLifecycleRulesNeedWhatTheyDo(t *testing.T) {
	forCall := policy(root, "Allow "+service+" to {BUCKET_INSPECT, BUCKET_READ, OBJECT_INSPECT} in tenancy")
	for rule, want := range map[string]string{
		`"action":"ARCHIVE"`:                                    lacksGrant + "|lacks OBJECT_UPDATE_TIER on the bucket b.",
		`"action":"INFREQUENT_ACCESS"`:                          lacksGrant + "|lacks OBJECT_UPDATE_TIER on",
		`"action":"DELETE"`:                                     lacksGrant + "|lacks OBJECT_DELETE on",
		`"action":"ABORT","target":"multipart-uploads"`:         lacksGrant + "|lacks OBJECT_DELETE on",
		`"action":"DELETE","target":"previous-object-versions"`: lacksGrant + "|lacks OBJECT_VERSION_DELETE on",
		`"action":"DELETE","is_enabled":false`:                  "",
		`"action":"DELETE","is_enabled":"?"`:                    "",
		`"action":"?"`:                                          "",
		// On a first plan, a target that is not set is unknown. Either kind of delete may then be meant.
		`"action":"DELETE","target":"?"`: lacksGrant + "|lacks OBJECT_DELETE on",
	} {
		lintsInAshburn(t, stack(forCall, lifecycle("b", "{"+rule+"}", "{"+rule+"}")), want)
	}
	lints(t, stack(forCall, lifecycle("b", `{"action":"?"}`, `{"action":"ARCHIVE"}`)), lacksGrant)
	erasesVersions := policy(root, grants(service, "BUCKET_INSPECT BUCKET_READ OBJECT_INSPECT OBJECT_VERSION_DELETE")...)
	lints(t, stack(erasesVersions, lifecycle("b", `{"action":"DELETE"}`)), lacksGrant)
	for _, permission := range []string{"OBJECT_DELETE", "OBJECT_VERSION_DELETE"} {
		granted := policy(root, grants(service, "BUCKET_INSPECT BUCKET_READ OBJECT_INSPECT "+permission)...)
		lints(t, stack(granted, lifecycle("b", `{"action":"DELETE","target":"?"}`)), "")
	}
}

func TestAGrantCountsOnlyWhereTheBucketLies(t *testing.T) {
	const manages = "Allow " + service + " to manage object-family in "
	rules := lifecycle("reports", `{"action":"DELETE"}`)
	held := tree + "," + bucket("reports", dbID, "defined_tags", `{"N.K":"v"}`) + "," + rules
	for location, want := range map[string]string{
		"compartment Apps": "",

		"compartment Vaults": lacksGrant + "|in compartment Apps:Db where target.bucket.name = 'reports'",

		"compartment id " + outsideID:                  lacksGrant,
		"tenancy where target.bucket.name = 'reports'": "",
		"tenancy where target.bucket.name = 'other'":   lacksGrant,
		"tenancy where target.bucket.tag.N.K = 'v'":    "",
		"tenancy where target.bucket.tag.N.K = 'w'":    lacksGrant,
		"tenancy where target.bucket.tag.N.L = 'v'":    lacksGrant,

		"tenancy where target.resource.compartment.tag.N.K = 'v'": lacksGrant,
	} {
		lints(t, stack(held, policy(root, manages+location)), want)
	}
	inVaults := policy(root, manages+"compartment Vaults")
	lints(t, stack(tree, rules, inVaults), "")
	lints(t, stack(tree, rules, inVaults, bucket("reports", "?")), "")
	lints(t, stack(held, inVaults, bucketAt("two", "reports", vaultsID)), "")
	byTag := policy(root, manages+"tenancy where target.bucket.tag.N.K = 'v'")
	lints(t, stack(rules, byTag, bucket("reports", root, "defined_tags", "?")), "")
}

func TestReplicationNeedsTheSourceRegionsServiceOnBothBuckets(t *testing.T) {
	const onSource = " to manage object-family in tenancy where target.bucket.name = 'reports'"
	const everywhere = " to manage object-family in tenancy"
	const ofDestination = "Allow service objectstorage-uk-london-1"
	job := replication("reports", "copy")
	lintsInAshburn(t, stack(job, policy(root, "Allow "+service+everywhere)), "")
	lintsInAshburn(t, stack(job, policy(root, ofDestination+everywhere)),
		lacksGrant+"|the "+service+" lacks|on the bucket reports, and|on the bucket copy")
	lintsInAshburn(t, stack(job, policy(root, "Allow "+service+onSource)),
		lacksGrant+"|target.bucket.name = 'copy'|!bucket reports")
	lints(t, stack(job, policy(root, "Allow "+service+onSource)),
		lacksGrant+"|the "+service+" lacks|No other region's|!bucket reports")
	lints(t, stack(job, policy(root, ofDestination+onSource)), lacksGrant+"|objectstorage-<region>")
	// With no region known, the source may be in the destination's region, unless they have one name.
	lints(t, stack(job, policy(root, ofDestination+everywhere)), "")
	lints(t, stack(replication("same", "same"), policy(root, ofDestination+everywhere)), lacksGrant)
	lints(t, stack(replication("same", "same"), policy(root, "Allow "+service+everywhere)), "")
	lints(t, stack(replication("same", "same")), lacksGrant+"|on the bucket same, and no region's")
}

func TestPastingTheOfferedGrantsMendsTheFindings(t *testing.T) {
	jobs := strings.Join([]string{
		tree, keyInVaults(), bucket("reports", dbID, "kms_key_id", keyID), replication("reports", "copy"),
		lifecycle("reports", `{"action":"ARCHIVE"}`, `{"action":"DELETE","target":"previous-object-versions"}`),
	}, ",")
	var statements []string
	for _, f := range inRegion(t, "us-ashburn-1", stack(jobs)).Lint().Findings {
		statements = append(statements, offered(f.Message)...)
	}
	mended := stack(jobs, policy(root, statements...))
	findings, _ := table.Read(testkit.JSON(t, mended))
	if len(statements) != 4 || slices.ContainsFunc(findings, func(f table.Finding) bool { return f.Code == lacksGrant }) {
		t.Errorf("after pasting %q, got %v", statements, findings)
	}
	proves(t, mended, query{`"actions":["@read","@list","@write","@delete","@admin"],"bucket":"other"`, "holds"})
}

func TestABucketIsInItsProvidersRegion(t *testing.T) {
	held := stack(bucket("reports", root, "kms_key_id", keyID),
		policy(root, devReads+"tenancy", "Allow "+service+" to use keys in tenancy"))
	for region, queries := range map[string][]query{
		"us-ashburn-1": {{``, "allow"}, {`"region":"phx"`, "deny"}, {context("request.region", "phx"), "deny"}},
		"us-phoenix-1": {{``, "deny|Allow service objectstorage-us-phoenix-1 to"}},
		"":             {{``, "undetermined region"}},
	} {
		decidesIn(t, inRegion(t, region, held), stackRequest, queries...)
	}
}
