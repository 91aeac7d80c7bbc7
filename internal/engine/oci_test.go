package engine_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
)

// ociNeeds restates Oracle's table of operations apart from the catalogue: the
// operations, facts of the request, and what the caller and the service need.
var ociNeeds = func() [][4]string {
	const (
		key      = `"customer_managed_key":true`
		both     = "KEY_ENCRYPT KEY_DECRYPT"
		writable = "OBJECT_READ OBJECT_CREATE OBJECT_OVERWRITE OBJECT_INSPECT OBJECT_DELETE BUCKET_READ BUCKET_UPDATE"
		rules    = "BUCKET_UPDATE OBJECT_CREATE OBJECT_DELETE"
		scans    = "BUCKET_INSPECT BUCKET_READ OBJECT_INSPECT"
	)
	return [][4]string{
		{"GetNamespace", "", "", ""},
		{"GetNamespaceInCompartment GetNamespaceMetadata", "", "OBJECTSTORAGE_NAMESPACE_READ", ""},
		{"UpdateNamespaceMetadata", "", "OBJECTSTORAGE_NAMESPACE_UPDATE", ""},
		{"CreateBucket", "", "BUCKET_CREATE", ""},
		{"CreateBucket", key, "BUCKET_CREATE KEY_ASSOCIATE", both + " KEY_READ"},
		{"UpdateBucket DeleteObjectLifecyclePolicy", "", "BUCKET_UPDATE", ""},
		{"UpdateBucket DeleteObjectLifecyclePolicy ReencryptBucket", key, "BUCKET_UPDATE", both},
		{"ReencryptBucket", "", "BUCKET_UPDATE", both},
		{"GetBucket ListMultipartUploads GetObjectLifecyclePolicy GetRetentionRule ListRetentionRule ListRetentionRules GetReplicationPolicy ListReplicationPolicies ListReplicationSources " +
			"GetPreauthenticatedRequest ListPreauthenticatedRequests", "", "BUCKET_READ", ""},
		{"GetBucket GetObjectLifecyclePolicy", key, "BUCKET_READ", "KEY_DECRYPT"},
		{"HeadBucket ListBuckets", "", "BUCKET_INSPECT", ""},
		{"HeadBucket", key, "BUCKET_INSPECT", "KEY_DECRYPT"},
		{"DeleteBucket", "", "BUCKET_DELETE", ""},
		{"PutObject", `"object_exists":false`, "OBJECT_CREATE", ""},
		{"PutObject", `"object_exists":true`, "OBJECT_OVERWRITE", ""},
		{"PutObject", key + `,"object_exists":true`, "OBJECT_OVERWRITE", "KEY_ENCRYPT"},
		{"RenameObject CreateMultipartUpload UploadPart", "", "OBJECT_CREATE OBJECT_OVERWRITE", ""},
		{"CreateMultipartUpload UploadPart", key, "OBJECT_CREATE OBJECT_OVERWRITE", "KEY_ENCRYPT"},
		{"GetObject HeadObject GetWorkRequest", "", "OBJECT_READ", ""},
		{"GetObject HeadObject", key, "OBJECT_READ", "KEY_DECRYPT"},
		{"HeadObject ListObjects ListObjectVersions ListMultipartUploadParts ListWorkRequests", "", "OBJECT_INSPECT", ""},
		{"DeleteObject AbortMultipartUpload CancelWorkRequest", "", "OBJECT_DELETE", ""},
		{"DeleteObjectVersion", "", "OBJECT_VERSION_DELETE", ""},
		{"ReencryptObject", "", "OBJECT_READ OBJECT_OVERWRITE", ""},
		{"ReencryptObject", key, "OBJECT_READ OBJECT_OVERWRITE KEY_ASSOCIATE", both + " KEY_READ"},
		{"RestoreObjects", "", "OBJECT_RESTORE", ""},
		{"UpdateObjectStorageTier", "", "OBJECT_UPDATE_TIER", ""},
		{"CommitMultipartUpload", "", "BUCKET_READ OBJECT_CREATE OBJECT_READ OBJECT_OVERWRITE", ""},
		{"CreatePreauthenticatedRequest GetPreauthenticatedRequest ListPreauthenticatedRequests DeletePreauthenticatedRequest", "", "PAR_MANAGE", ""},
		{"PutObjectLifecyclePolicy", "", rules, scans},
		{"PutObjectLifecyclePolicy", key, rules, scans + " " + both},
		{"PutObjectLifecyclePolicy", `"changes_tier":true`, rules + " OBJECT_UPDATE_TIER", scans + " OBJECT_UPDATE_TIER"},
		{"CreateRetentionRule UpdateRetentionRule DeleteRetentionRule", "", "BUCKET_UPDATE RETENTION_RULE_MANAGE", ""},
		{"CreateRetentionRule UpdateRetentionRule DeleteRetentionRule", key, "BUCKET_UPDATE RETENTION_RULE_MANAGE", both},
		{"CreateRetentionRule UpdateRetentionRule", `"locks_rule":true`, "BUCKET_UPDATE RETENTION_RULE_MANAGE RETENTION_RULE_LOCK", ""},
		{"CopyObjectRequest CopyObject", `"object_exists":false`, "OBJECT_READ OBJECT_CREATE", "OBJECT_READ"},
		{"CopyObject", key + `,"object_exists":true`, "OBJECT_READ OBJECT_OVERWRITE", "OBJECT_READ " + both},
		{"CreateReplicationPolicy", "", writable + " OBJECT_RESTORE", writable + " OBJECT_RESTORE"},
		{"DeleteReplicationPolicy", "", writable + " OBJECT_RESTORE", ""},
		{"MakeBucketWritable", "", writable, ""},
	}
}()

func TestOCIOperationsNeedExactlyTheirPermissions(t *testing.T) {
	const filler = "Allow group Others to inspect buckets in tenancy"
	catalog, tested := program(t, read(input.Str(filler))), map[string]bool{}
	for _, row := range ociNeeds {
		grants := []string{filler}
		for i, subject := range []string{"group Team", "service objectstorage-eu-frankfurt-1"} {
			for permission := range strings.FieldsSeq(row[2+i]) {
				grants = append(grants, fmt.Sprintf("Allow %s to {%s} in compartment Apps", subject, permission))
			}
		}
		for action := range strings.FieldsSeq(row[0]) {
			tested[catalog.Operation(action).Name] = true
			req := testkit.Object(`"action":"`+action+`"`, `"bucket":"b","compartment":"Apps","region":"eu-frankfurt-1","principal":{"groups":["Team"]}`, row[1])
			if got := decision(t, read(input.Strs(grants...)), req); got != "allow" {
				t.Errorf("%s is %s with %q", req, got, grants)
			}
			for i := 1; i < len(grants); i++ {
				fewer := slices.Delete(slices.Clone(grants), i, i+1)
				result := resultOf(t, read(input.Strs(fewer...)), testkit.JSON(t, req))
				if result.Member("decision").Text != "implicit_deny" {
					t.Errorf("%s is %s without %q", req, result.Member("decision").Text, grants[i])
				}
				// The statements that the reason offers must mend it.
				for line := range strings.Lines(result.Member("reason").Text) {
					if strings.HasPrefix(line, "  Allow ") {
						fewer = append(fewer, line)
					}
				}
				if got := decision(t, read(input.Strs(fewer...)), req); got != "allow" {
					t.Errorf("%s is still %s with what the reason offers: %s", req, got, result.Member("reason").Text)
				}
			}
		}
	}
	for _, op := range catalog.Operations {
		if !op.Secondary && !tested[op.Name] {
			t.Errorf("%s is not tested", op.Name)
		}
	}
}

// The corpus is other people's data, and is not part of the repository.
func TestOCIStatementsFromPublicLandingZones(t *testing.T) {
	t.Parallel()
	corpus, err := os.ReadFile(testkit.Corpus())
	if err != nil {
		t.Skipf("there is no corpus: %v", err)
	}
	texts := append(strings.Split(strings.TrimSpace(string(corpus)), "\n"), string(corpus))
	for i, text := range texts {
		for _, f := range findings(t, read(input.Str(text))) {
			if f.Code.Level != finding.Warning || f.Code == finding.Unfinished {
				t.Errorf("item %d: %v", i+1, f)
			}
		}
	}
	t.Logf("read %d statements, one by one and together", len(texts)-1)
}
