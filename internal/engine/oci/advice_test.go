package oci_test

import (
	"regexp"
	"strings"
	"testing"

	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/table"
)

var offeredStatement = regexp.MustCompile(`(?m)^  (Allow .*)$`)

// offered returns the statements that a reason or a finding offers.
func offered(message string) []string {
	var statements []string
	for _, match := range offeredStatement.FindAllStringSubmatch(message, -1) {
		statements = append(statements, match[1])
	}
	return statements
}

const unrelated = "Allow group Nobody to read instances in tenancy"

func TestPastingTheAdviceAllowsTheRequestAndNothingOnAnotherBucket(t *testing.T) {
	buckets := strings.Join([]string{
		tree, keyInVaults(), bucket("reports", dbID, "kms_key_id", keyID), bucket("source", vaultsID),
		user("ann", annID),
	}, ",")
	eachOperation(t, func(t *testing.T, request string, _ needed) {
		t.Helper()
		if !strings.Contains(request, `"bucket"`) {
			pasteAdvice(t, tree, request+`,"compartment":"Apps:Db","principal":{"groups":["Team"]}`)
			return
		}
		pasted := pasteAdvice(t, buckets, request+","+asAnn)
		proves(t, pasted,
			query{`"actions":["@read","@list","@write","@delete","@admin"],"bucket":"other"`, "holds"},
			query{`"actions":["@read","@write"],"principal":{"name":"bob","groups":[]}`, "holds"},
		)
		pasteAdvice(t, tree, request+`,"compartment":"`+outsideID+`","principal":{"groups":["Corp/Night Shift"]}`)
	})
}

// pasteAdvice adds what a refusal offers to a stack, checks that the request and its job then work, and returns that.
func pasteAdvice(t *testing.T, resources, request string) string {
	t.Helper()
	before := testkit.JSON(t, stack(resources, policy(root, unrelated)))
	refusal, err := table.Call("decide", before, overlay(t, request, ""))
	if err != nil {
		t.Fatal(err)
	}
	after := stack(resources, policy(root, offered(refusal.Member("reason").Text)...))
	result, err := table.Call("decide", testkit.JSON(t, after), overlay(t, request, ""))
	if err != nil || result.Member("decision").Text != "allow" || strings.Contains(allText(result), "may fail") {
		t.Errorf("after pasting\n%s\ngot %s%v", refusal.Member("reason").Text, allText(result), err)
	}
	return after
}

func TestAdviceNamesTheCaller(t *testing.T) {
	const onBucket = " to {OBJECT_READ} in compartment Apps where "
	as := func(principal, want string) query { return query{`"principal":{` + principal + `}`, want} }
	decides(t, texts(unrelated), usualRequest,
		as(`"groups":["A","B"]`, "deny|Allow group A"+onBucket+"target.bucket.name = 'b'"),
		as(`"groups":["Corp/A"]`, "deny|Allow group 'Corp'/'A' to"),
		as(`"groups":["`+devID+`"]`, "deny+|Allow group id "+devID+" to"),
		as(`"type":"resource","groups":["A"]`, "deny|Allow dynamic-group A to"),
		as(`"type":"dynamic_group","name":"A"`, "deny|Allow dynamic-group A to"),
		as(`"type":"dynamic_group"`, "deny|Allow dynamic-group <group> to"),
		as(`"type":"resource","name":"A"`, "deny|Allow dynamic-group <group> to"),
		as(`"type":"resource","id":"ocid1.instance.a"`, "deny|all {request.principal.id = 'ocid1.instance.a', target."),
		as(`"name":"ann","groups":[]`, "deny|Allow any-user"+onBucket+"all {request.user.name = 'ann', target."),
		as(`"groups":[]`, "deny|Allow group <group> to"),
		as(`"type":"service","name":"logging"`, "deny|Allow service logging to"),
		as(`"type":"service"`, "deny|Allow service <service> to"),
	)
	decides(t, stack(user("ann", annID)), usualRequest,
		as(`"id":"ann"`, "deny+|request.user.name = 'ann'"),
		as(`"name":"`+annID+`"`, "deny+|request.user.name = 'ann'"),
		as(`"name":"bob","groups":[]`, "deny|request.user.name = 'bob'"),
		as(`"type":"resource","name":"ann"`, "deny|!request.user.name"),
	)
}

func TestAdviceIsAsNarrowAsTheRequest(t *testing.T) {
	const copying = `"action":"CopyObject","source_bucket":"s","source_key":"s","object_exists":true,"region":"iad"`
	decides(t, texts(unrelated), usualRequest,
		query{`"compartment":""`, "deny|in tenancy where target.bucket.name = 'b'"},
		query{`"compartment":null`, "deny|in tenancy where target.bucket.name = 'b'"},
		query{`"compartment":null,"bucket":null`, "deny|in compartment <compartment>\n"},
		query{`"compartment":"` + appsID + `"`, "deny|in compartment id " + appsID + " where"},
		query{`"bucket":"a*"`, "deny+|target.bucket.name = '<name>'"},
		query{`"action":"ListBuckets","key":null,"bucket":null`, "deny|{BUCKET_INSPECT} in compartment Apps\n"},
		query{`"action":"HeadObject"`, "deny|lacks either of OBJECT_READ and OBJECT_INSPECT.|to {OBJECT_INSPECT} in"},
		query{`"action":"PutObject"`, "deny|to {OBJECT_CREATE, OBJECT_OVERWRITE} in|OBJECT_CREATE (for a new object)"},
		query{`"action":"RenameObject","source_key":"s"`, "deny|OBJECT_OVERWRITE} in compartment Apps where target.bucket"},
		query{copying, "deny|Team to {OBJECT_READ} in compartment Apps where target.bucket.name = 's'" +
			"|Team to {OBJECT_OVERWRITE} in compartment Apps where target.bucket.name = 'b'" +
			"|The job that follows also needs OBJECT_INSPECT, OBJECT_CREATE, OBJECT_OVERWRITE and OBJECT_DELETE"},
	)
	decides(t, texts(manageAll), usualRequest+`,"customer_managed_key":true`,
		query{``, "deny|Allow service objectstorage-<region> to {KEY_DECRYPT} in compartment Apps\n|!job that follows"},
		query{`"key_compartment":"Vaults"`, "deny|{KEY_DECRYPT} in compartment Vaults\n"},
		query{context("target.key.id", keyID), "deny|in compartment Apps where target.key.id = '" + keyID + "'"},
		query{context("target.vault.id", vaultID), "deny|!target.key.id"},
	)
}
