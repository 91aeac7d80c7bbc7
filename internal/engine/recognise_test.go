package engine_test

import (
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/schema"
	"terraform-provider-policy/internal/testkit"
)

// newResource returns a resource as a first plan has it, with nothing known but its shape.
func newResource(t *schema.Type) input.Value {
	pending := input.Value{Kind: input.Pending}
	var v input.Value
	for _, name := range t.Attributes.Names() {
		if a := t.Attributes[name]; a.Required() || a.Computed() {
			v = v.With(name, pending)
		} else {
			v = v.With(name, input.Value{})
		}
	}
	if t.Timeouts {
		v = v.With("timeouts", input.Value{})
	}
	if t.Attributes["id"] == nil {
		v = v.With("id", pending)
	}
	return v
}

func TestEveryTypeIsRecognisedFromItsAttributes(t *testing.T) {
	for _, want := range engine.Schemas() {
		whole := newResource(want)
		for _, v := range []input.Value{whole, whole.With("added_later", input.Value{})} {
			items := engine.Read(input.Root("policies", v)).Items()
			if len(items) != 1 || items[0].Type == nil {
				t.Errorf("%s is not recognised", want.Name)
			} else if !schema.Twins([]*schema.Type{want, items[0].Type}) {
				t.Errorf("%s is taken for %s", want.Name, items[0].Type.Name)
			}
		}
	}
}

func TestAMapKeyGivesTheTypeAndTheAddress(t *testing.T) {
	const (
		group     = `{"name":"g","description":"d","compartment_id":"ocid1.tenancy.oc1..t"}`
		statement = `"Allow group g to read objects in tenancy"`
	)
	for text, want := range map[string][]string{
		`{"oci_identity_group.g":G}`:                               {"oci_identity_group oci_identity_group.g"},
		`{"oci_identity_user.u":G}`:                                {"oci_identity_user oci_identity_user.u"},
		`{"oci_identity_group.g":"?"}`:                             {"oci_identity_group oci_identity_group.g"},
		`{"oci_identity_group.g":[G]}`:                             {"oci_identity_group oci_identity_group.g[0]"},
		`{"oci_identity_group.g":{"name":G}}`:                      {`oci_identity_group oci_identity_group.g["name"]`},
		`{"oci_identity_group":{"g":G}}`:                           {"oci_identity_group oci_identity_group.g"},
		`{"module.m[\"a.b\"].oci_identity_group.g[1]":G}`:          {`oci_identity_group module.m["a.b"].oci_identity_group.g[1]`},
		`{"oci_identity_policy.p":[S]}`:                            {" oci_identity_policy.p[0]"},
		`{"oci_production":[S],"policy_oci.p":{"statements":[S]}}`: {" ", " policy_oci.p"},
	} {
		policies := testkit.JSON(t, strings.NewReplacer("G", group, "S", statement).Replace(text))
		var got []string
		for _, item := range engine.Read(input.Root("policies", policies)).Items() {
			typeName := ""
			if item.Type != nil {
				typeName = item.Type.Name
			}
			got = append(got, typeName+" "+item.Address)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}

func TestAttributesThatFitSeveralTypesAreRefused(t *testing.T) {
	v := testkit.JSON(t, `{"name":"g","description":"d","compartment_id":"ocid1.tenancy.oc1..t"}`)
	err := engine.Read(input.Root("policies", v)).Err()
	if err == nil || !strings.Contains(err.Error(), "give its type as a map key") {
		t.Errorf("got %v", err)
	}
}

func TestAttributesTypedByHandAreReadAsWhatTheyAre(t *testing.T) {
	const (
		root  = `"compartment_id":"ocid1.tenancy.oc1..t"`
		named = `"name":"n","description":"d"`
	)
	for _, c := range []struct{ want, members string }{
		{"oci_identity_group", `"id":"ocid1.group.oc1..g",` + named + "," + root},
		{"oci_identity_user", `"id":"ocid1.user.oc1..u",` + named},
		{"oci_identity_compartment", `"id":"ocid1.compartment.oc1..c","name":"n",` + root},
		{"oci_identity_user_group_membership", `"id":"m","group_id":"ocid1.group.oc1..g","user_id":"ocid1.user.oc1..u"`},
		{"oci_objectstorage_bucket", `"id":"b","name":"b","namespace":"ns",` + root},
		{"oci_objectstorage_bucket", `"name":"b","access_type":"ObjectRead",` + root},
		{"oci_objectstorage_object_lifecycle_policy", `"id":"l","bucket":"b","namespace":"ns","rules":[]`},
		{"data.oci_identity_compartments", `"id":"c","filter":null,"compartments":[],` + root},
		{"ibm_iam_access_group", `"id":"AccessGroupId-1",` + named},
		{"ibm_iam_service_id", `"id":"ServiceId-1","name":"n","iam_id":"iam-ServiceId-1"`},
		{"ibm_iam_trusted_profile", `"id":"Profile-1","name":"n"`},
		{"huaweicloud_identity_group", `"id":"g",` + named},
		{"opentelekomcloud_identity_agency_v3",
			`"name":"n","delegated_domain_name":"d","project_role":[{"all_projects":true,"roles":["Tenant Guest"]}]`},
		// A vendor may add to one type what another has already.
		{"huaweicloud_identity_group", `"id":"g","enable_force_new":null,` + named},
	} {
		set := engine.Read(input.Root("policies", testkit.JSON(t, "{"+c.members+"}")))
		if items := set.Items(); len(items) != 1 || items[0].Type == nil || items[0].Type.Name != c.want {
			t.Errorf("{%s} is not read as %s: %v", c.members, c.want, set.Err())
		}
	}
}

func TestAnObjectThatOnlyItsPendingIDCanTellWaits(t *testing.T) {
	set := engine.Read(input.Root("policies", testkit.JSON(t, `{"id":"?","name":"n"}`)))
	if items := set.Items(); set.Err() != nil || len(items) != 1 || items[0].Kind != input.Pending {
		t.Errorf("got %d items and the error %v", len(items), set.Err())
	}
}

func TestAResourceUnderTheKeyOfAnotherTypeIsRefused(t *testing.T) {
	const bucket = `{"id":"b","name":"b","namespace":"ns","compartment_id":"c","access_type":"ObjectRead"}`
	err := engine.Read(input.Root("policies", testkit.JSON(t, `{"oci_identity_group.g":`+bucket+`}`))).Err()
	if err == nil || !strings.Contains(err.Error(), "the attributes of oci_objectstorage_bucket") {
		t.Errorf("got %v", err)
	}
}

func TestNoReaderSeesACredential(t *testing.T) {
	tried := 0
	for _, kind := range engine.Schemas() {
		v := newResource(kind)
		for i, key := range v.Keys {
			if a := kind.Attributes[key]; a != nil && a.Sensitive() && a.Kind == schema.String {
				v.Items[i] = input.Str("hunter2")
				tried++
			}
		}
		for _, item := range engine.Read(input.Root("policies", v)).Items() {
			if strings.Contains(item.JSON(), "hunter2") {
				t.Errorf("%s keeps a credential", kind.Name)
			}
		}
	}
	if tried == 0 {
		t.Error("no type has a credential")
	}
}
