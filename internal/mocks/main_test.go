package main

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/schema"
	"terraform-provider-policy/internal/testkit"
)

func TestTheMockFilesAreUpToDate(t *testing.T) {
	want := files()
	found, err := filepath.Glob(testkit.Path("mocks", "*", "*"))
	if err != nil || len(found) != len(want) {
		t.Errorf("mocks/ has %v, and should have %v; run make mocks", found, slices.Sorted(maps.Keys(want)))
	}
	for name, text := range want {
		if testkit.File(t, "mocks", name) != string(text) {
			t.Errorf("mocks/%s is out of date; run make mocks", name)
		}
	}
}

func TestOnlyOptionalComputedStringsAreUnset(t *testing.T) {
	text := func(flags string) *schema.Attribute { return &schema.Attribute{Kind: schema.String, Flags: flags} }
	inner := schema.Block{"agency": text("oc")}
	block := schema.Block{
		"arn":      text("oc"),
		"computed": text("c"),
		"flag":     {Kind: schema.Bool, Flags: "oc"},
		"logging":  {Kind: schema.Set, Flags: "o", Block: inner},
		"optional": text("o"),
		"policy":   text("oc"),
		"results":  {Kind: schema.List, Flags: "c", Block: inner},
	}
	got := strings.Join(strings.Fields(unset(block, []string{"arn"})), " ")
	if want := `logging = { agency = "" } policy = ""`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAMockedDataSourceFindsAPlainBucket(t *testing.T) {
	got := mockBlock(engine.Schemas().Type("data.oci_objectstorage_bucket"))
	wanted := []string{`mock_data "oci_objectstorage_bucket"`, `access_type = "NoPublicAccess"`, `kms_key_id = ""`}
	for _, want := range wanted {
		if !strings.Contains(got, want) {
			t.Errorf("%s\nlacks %s", got, want)
		}
	}
	if strings.Contains(got, "compartment_id") {
		t.Errorf("a bucket always has a compartment:\n%s", got)
	}
}
