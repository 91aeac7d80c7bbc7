package world

import (
	"fmt"
	"math/rand/v2"

	"terraform-provider-policy/internal/testkit"
)

// OBS is a world of IAM policies, bucket policies and ACLs.
var OBS = World{
	Name:    "obs",
	Policy:  obsPolicy,
	Actions: []string{"GetObject", "PutObject", "ListBucket", "DeleteBucket", "ListAllMyBuckets"},
	Callers: []string{
		`"principal":{"type":"anonymous"}`,
		`"principal":{"name":"ann","account":"A","groups":[]}`,
		`"principal":{"name":"bo","account":"A","groups":["G"]}`,
		`"principal":{"name":"ann","account":"B","groups":[]}`,
		`"principal":{"type":"account","account":"B"}`,
		`"principal":{"type":"account","account":"A"}`,
	},
	Settings: [][]string{
		{
			`"context":{"SourceIp":"10.0.0.1","SecureTransport":"true"}`,
			`"context":{"SourceIp":"10.0.1.1","SecureTransport":"false","Referer":"a"}`,
			`"context":{"SourceIp":"::1","SecureTransport":"true","Referer":"b"}`,
		},
		{
			`"foreign_iam_allows":true,"object_owner":"A"`,
			`"foreign_iam_allows":false,"object_owner":"A"`,
			`"foreign_iam_allows":true,"object_owner":"B"`,
		},
	},
	Fixed:      `"account":"A"`,
	Version:    `"context_lists":{"versionId":["1"]}`,
	NoDefaults: `{"principal":{"name":"nobody"}}`,
	Group:      "G",
}

func obsPolicy(r *rand.Rand) string {
	switch r.IntN(6) {
	case 0:
		return testkit.Pick(r,
			`{"bucket":"a","acl":"public-read"}`,
			`{"bucket":"b","grants":[{"grantee":"B","permission":"FULL_CONTROL","delivered":true}]}`,
			`{"bucket":"a","key":"a","acl":"bucket-owner-read"}`)
	case 1, 2:
		return obsIAMPolicy(r)
	}
	return obsBucketPolicy(r, testkit.Pick(r,
		`"*"`, `"*"`, `"domain/A:user/ann"`, `"domain/B:user/*"`, `"domain/A:user/ann","domain/A"`))
}

func obsEffect(r *rand.Rand) string {
	return fmt.Sprintf(`"Effect":%q`, testkit.Pick(r, "Allow", "Allow", "Deny"))
}

func obsPath(r *rand.Rand) string { return testkit.Pick(r, "a/", "b/", "*/") + keyGlob(r) }

func obsIAMPolicy(r *rand.Rand) string {
	action := testkit.Pick(r, "obs:*:*", "obs:object:Get*", "obs:object:GetObject", "obs:bucket:*")
	statement := testkit.Object(
		obsEffect(r),
		fmt.Sprintf(`"Action":[%q]`, action),
		maybe(r, `"Resource":["obs:*:*:bucket:a","obs:*:*:object:`+obsPath(r)+`"]`),
		maybe(r, testkit.Pick(r,
			`"Condition":{"StringStartWithIfExists":{"obs:prefix":["a"]}}`,
			`"Condition":{"StringNotEquals":{"g:UserName":["ann"]}}`)),
	)
	return `{"Version":"1.1","Statement":[` + statement + `]}`
}

func obsBucketPolicy(r *rand.Rand, principals string) string {
	mostly := func(key string) string { return testkit.Pick(r, key, key, "Not"+key) }
	statement := testkit.Object(
		obsEffect(r),
		fmt.Sprintf(`%q:{"ID":[%s]}`, mostly("Principal"), principals),
		fmt.Sprintf(`%q:[%q]`, mostly("Action"), testkit.Pick(r, "*", "Get*", "GetObject", "PutObject", "List*")),
		fmt.Sprintf(`%q:[%q,%q]`, mostly("Resource"), testkit.Pick(r, "a", "b", "*"), obsPath(r)),
		testkit.Pick(r, "", "",
			`"Condition":{"Bool":{"SecureTransport":"false"}}`,
			`"Condition":{"NotIpAddress":{"SourceIp":"10.0.0.0/24"}}`,
			`"Condition":{"StringNotEquals":{"Referer":["a","${null}"]}}`,
			`"Condition":{"StringLike":{"prefix":"a?*"}}`),
	)
	return `{"Statement":[` + statement + `]}`
}
