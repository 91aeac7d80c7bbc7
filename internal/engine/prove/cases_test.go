package prove_test

import (
	"strconv"
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/table"
)

func TestCases(t *testing.T) { table.Run(t, "testdata/*.json") }

// orElse returns an object with a member, unless it has one of that name.
func orElse(object input.Value, key string, member input.Value) input.Value {
	if object.Member(key).Kind != input.Null {
		return object
	}
	return object.With(key, member)
}

// claimAbout returns the claim that covers one request. A claim has no defaults, so it spells out the request's.
func claimAbout(c input.Value, cloud string) input.Value {
	req := c.Member("request")
	claim := testkit.Without(req, "key")
	key := req.Member("key")
	if key.Kind == input.String {
		claim = claim.With("key", input.Str(glob.Escape(key.Text)))
	}
	for _, flag := range []string{"customer_managed_key", "changes_tier", "locks_rule"} {
		claim = orElse(claim, flag, input.Boolean(false))
	}
	// A request takes the IAM policies that are given for another account's own. A claim must say that they allow it.
	claim = orElse(claim, "foreign_iam_allows", input.Boolean(c.Member("expect").Text == "allow"))
	claim = orElse(claim, "object_owner", req.Member("account"))
	claim = orElse(claim, "key_compartment", req.Member("compartment"))

	action := req.Member("action").Text
	listsObjects := strings.HasPrefix(action, "List") && !strings.HasSuffix(action, "Buckets") && key.Kind == input.Null
	if listsObjects && cloud != "oci" {
		claim = orElse(claim, "prefix", input.Str(""))
		claim = orElse(claim, "delimiter", input.Str(""))
	}
	return claim.With("context_lists", absentKeys(req, cloud))
}

// absentKeys gives an empty list to each key that a request may lack, and does.
func absentKeys(req input.Value, cloud string) input.Value {
	keys := []string{"versionId"}
	if cloud == "obs" {
		keys = append(keys, "Referer", "x-obs-acl", "max-keys")
	}
	absent := input.Value{Kind: input.Object}
	for _, key := range keys {
		if !strings.Contains(req.Member("context").JSON(), key) {
			absent = absent.With(key, input.ListOf())
		}
	}
	return absent
}

func TestVendorCasesAgreeWithClaims(t *testing.T) {
	for _, cloud := range testkit.Clouds {
		for _, c := range testkit.Cases(t, cloud) {
			t.Run(cloud+" "+c.Member("name").Text, func(t *testing.T) {
				for _, expect := range []string{"allow", "deny"} {
					claim := claimAbout(c, cloud).With("expect", input.Str(expect))
					proof, err := table.Call("prove", c.Member("policies"), claim)
					want := strconv.FormatBool(strings.HasSuffix(c.Member("expect").Text, expect))
					if err != nil || proof.Member("holds").Text != want {
						t.Errorf("%s should hold: %s, but gives %s, %v", claim.JSON(), want, proof.JSON(), err)
					}
				}
			})
		}
	}
}
