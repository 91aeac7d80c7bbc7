package obs_test

import (
	"regexp"
	"strings"
	"testing"

	"terraform-provider-policy/internal/testkit/table"
)

// Each policy has a HOLE that first holds the faulty text, and then what its finding advises.
var pastedAdvice = []struct{ name, policy, faulty, request string }{
	{
		"a bucket action on objects",
		`on_b(with(public_get, { Action = ["ListBucket"], Resource = ["HOLE"] }))`, "b/*", "list",
	},
	{
		"an object action on a bucket, in the S3 format",
		`on_b(with(s3_get, { Resource = ["HOLE"] }))`, "arn:aws:s3:::b", "get",
	},
	{
		"an object action on a bucket, in IAM",
		`iam(with(allow_get, { Resource = ["HOLE"] }))`, "obs:*:*:bucket:b", "get",
	},
	{
		"a bucket action on objects, in IAM",
		`iam({ Effect = "Allow", Action = ["obs:bucket:ListBucket"], Resource = ["HOLE"] })`,
		"obs:*:*:object:b/a/*", "list",
	},
	{
		"NotPrincipal without the account",
		`on_b(public_get, { Effect = "Deny", Action = ["GetObject"], Resource = ["b/*"],
			NotPrincipal = { ID = ["domain/${own}:user/ann", "HOLE"] } })`, "domain/other", "get",
	},
	{
		"the same in the S3 format",
		`on_b(s3_get, { Effect = "Deny", Action = ["s3:GetObject"], Resource = ["arn:aws:s3:::b/*"],
			NotPrincipal = { AWS = ["arn:aws:iam::${own}:user/ann", "HOLE"] } })`, "arn:aws:iam::other:root", "get",
	},
	{
		"a resource in the other format",
		`on_b(with(s3_get, { Resource = ["HOLE"] }))`, "b/*", "get",
	},
	{
		"an operation in the place of its action",
		`on_b(with(public_get, { Action = ["HOLE"], Resource = ["b"] }))`, "ListObjects", "list",
	},
	{
		"a misspelt IAM action",
		`iam({ Effect = "Allow", Action = ["HOLE"], Resource = ["obs:*:*:object:b/*"] })`, "s3:GetObject", "get",
	},
}

var advised = regexp.MustCompile(`(?:as in|Add|Write|It needs|Did you mean) "([^"]+)"`)

func TestPastedAdviceAllowsTheRequestAndNoOtherBucket(t *testing.T) {
	parts := readParts(t)
	for _, c := range pastedAdvice {
		t.Run(c.name, func(t *testing.T) {
			// The finding is what is wanted, even where it is an error.
			findings, _ := table.Read(valueOf(t, strings.Replace(c.policy, "HOLE", c.faulty, 1), parts))
			if len(findings) == 0 || !advised.MatchString(findings[0].Message) {
				t.Fatalf("there is no advice in %v", findings)
			}
			advice := advised.FindStringSubmatch(findings[0].Message)[1]
			mended := valueOf(t, strings.Replace(c.policy, "HOLE", advice, 1), parts)

			findings, err := table.Read(mended)
			if err != nil || len(findings) > 0 {
				t.Errorf("with %q, got %v and the error %v", advice, findings, err)
			}
			request := valueOf(t, "with("+c.request+", { principal = ann })", parts)
			if result := call(t, "decide", mended, request); result.Member("decision").Text != "allow" {
				t.Errorf("with %q: %s", advice, result.Member("reason").Text)
			}
			elsewhere := valueOf(t, `{ expect = "deny", principal = ann, account = own, except = [{ bucket = "b" }] }`, parts)
			if proof := call(t, "prove", mended, elsewhere); proof.Member("holds").Text != "true" {
				t.Errorf("with %q: %s", advice, proof.Member("reason").Text)
			}
		})
	}
}
