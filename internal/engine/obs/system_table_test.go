package obs_test

import (
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit/table"
)

// The columns of table 2 in Huawei's "IAM Permissions".
var systemPermissionColumns = []string{
	"Tenant Administrator", "Tenant Guest", "OBS Administrator",
	"OBS Buckets Viewer", "OBS ReadOnlyAccess", "OBS OperateAccess",
}

// Its rows, bar image processing, which has no published action.
var systemPermissionRows = []struct{ allowed, actions, name string }{
	{"YYYYYY", "ListAllMyBuckets", "Listing buckets"},
	{"Y-Y---", "CreateBucket", "Creating buckets"},
	{"Y-Y---", "DeleteBucket", "Deleting buckets"},
	{"YYYYYY", "HeadBucket GetBucketLocation", "Obtaining basic information about buckets"},
	{"Y-Y---", "PutBucketAcl", "Controlling bucket access"},
	{"Y-Y---", "PutBucketPolicy", "Managing bucket policies"},
	{"Y-Y---", "PutBucketStoragePolicy", "Modifying bucket storage classes"},
	{"YYY-YY", "ListBucket", "Listing objects"},
	{"YYY---", "ListBucketVersions", "Listing versioned objects"},
	{"Y-Y--Y", "PutObject", "Uploading a file"},
	{"Y-Y--Y", "PutObject", "Creating a folder"},
	{"Y-Y--Y", "DeleteObject", "Deleting a file"},
	{"Y-Y--Y", "DeleteObject", "Deleting a folder"},
	{"YYY--Y", "GetObject", "Downloading a file"},
	{"Y-Y--Y", "DeleteObjectVersion", "Deleting files with multiple versions"},
	{"YYY--Y", "GetObjectVersion", "Downloading files with multiple versions"},
	{"Y-Y---", "ModifyObjectMetaData", "Modifying object storage classes"},
	{"Y-Y---", "RestoreObject", "Restoring files"},
	{"Y-Y--Y", "DeleteObjectVersion", "Undeleting a file"},
	{"Y-Y--Y", "AbortMultipartUpload", "Deleting fragments"},
	{"Y-Y---", "PutObjectAcl", "Controlling access to objects"},
	{"Y-Y---", "ModifyObjectMetaData", "Configuring object metadata"},
	{"YYY--Y", "HeadObject", "Obtaining object metadata"},
	{"Y-Y---", "PutBucketVersioning", "Managing versioning"},
	{"Y-Y---", "PutBucketLogging", "Managing logging"},
	{"Y-Y---", "PutBucketTagging", "Managing tags"},
	{"Y-Y---", "PutLifecycleConfiguration", "Managing lifecycle rules"},
	{"Y-Y---", "PutBucketWebsite", "Managing static website hosting"},
	{"Y-Y---", "PutBucketCORS", "Managing CORS rules"},
	{"Y-Y---", "PutBucketPolicy", "Managing URL validation"},
	{"Y-Y---", "PutBucketCustomDomainConfiguration", "Managing domain names"},
	{"Y-Y---", "PutReplicationConfiguration", "Managing cross-region replication"},
	{"Y-Y--Y", "AppendObject", "Appending an object"},
	{"Y-Y---", "PutObjectAcl", "Configuring an object ACL"},
	{"Y-Y---", "PutObjectVersionAcl", "Configuring ACL for an object of a specified version"},
	{"YYY--Y", "GetObjectAcl", "Obtaining an object ACL"},
	{"YYY--Y", "GetObjectVersionAcl", "Obtaining the ACL of a specified object version"},
	{"Y-Y--Y", "CreateMultipartUpload UploadPart CompleteMultipartUpload", "Performing a multipart upload"},
	{"YYY--Y", "ListParts", "Listing uploaded parts"},
	{"Y-Y--Y", "AbortMultipartUpload", "Canceling a multipart upload"},
}

func TestHuaweisTableOfSystemPermissions(t *testing.T) {
	for _, row := range systemPermissionRows {
		for i, permission := range systemPermissionColumns {
			want := "implicit_deny"
			if row.allowed[i] == 'Y' {
				want = "allow"
			}
			for action := range strings.FieldsSeq(row.actions) {
				result, err := table.Call("decide", input.Str(permission), input.Value{}.With("action", input.Str(action)))
				got := result.Member("decision").Text
				if err != nil || got != want {
					t.Errorf("%s (%s) under %s: got %s, %v; want %s", row.name, action, permission, got, err, want)
				}
			}
		}
	}
}
