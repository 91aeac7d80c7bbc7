package review

import (
	"testing"

	"terraform-provider-policy/internal/engine/finding"
)

func TestWhatAnIgnoreCovers(t *testing.T) {
	const address = `module.team["a:b"].oci_identity_policy.p[0]`
	for where, want := range map[string]bool{
		"":                                   true,
		address + ":":                        true,
		`module.team["a:b"]:`:                true,
		"module.team:":                       true,
		"module.team.oci_identity_policy.p:": true,
		`module.team["a"]:`:                  false,
		"module.tea:":                        false,
		"oci_identity_policy.p:":             false,
	} {
		ignore, err := ParseIgnore(where + "redundant_statement")
		if err != nil {
			t.Fatal(err)
		}
		if ignore.covers(finding.Redundant, address) != want || ignore.covers(finding.NeverMatches, address) {
			t.Errorf("%q should cover its own code: %t, and no other", where, want)
		}
	}
}
