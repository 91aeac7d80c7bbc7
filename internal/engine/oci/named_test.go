package oci_test

import (
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine/rule"
)

func labels(examples []rule.Example) []string {
	var all []string
	for _, example := range examples {
		all = append(all, example.Label)
	}
	return all
}

func TestASetNamesItsCallers(t *testing.T) {
	const reads = " to read objects in tenancy"
	const defines = "Define tenancy T as ocid1.tenancy.t\nDefine group G as ocid1.group.g\n"
	for policies, want := range map[string][]string{
		texts("Allow group A, Corp/B, id " + devID + reads):     {"group A", "group Corp/B", "group " + devID},
		texts("Deny dynamic-group A"+reads, unrelated):          {"dynamic-group A"},
		texts("Allow service a"+reads, "Allow any-group"+reads): {"service a", "any user"},
		texts("Endorse group A to read objects in any-tenancy"): nil,
		texts("Admit any-user of any-tenancy" + reads):          {"any user of any other tenancy"},
		texts(defines + "Admit service a of tenancy T" + reads): nil,
		texts(defines + "Admit group G, id " + devID + " of tenancy T" + reads): {
			"group G of tenancy T", "group " + devID + " of tenancy T",
		},
		stack(group("Dev", devID), policy(root, "Allow group id "+devID+reads)): {"group Dev"},
		stack(group("Dev", devID), vms("instance.id"), member(annID, devID)): {
			"group Dev", "user " + annID, "dynamic group vms",
		},
		stack(corp, annInCorp, user("ann", "ocid1.user.oc1..other"), user("bob", "ocid1.user.oc1..bob")): {
			"user Corp/ann", "user ann", "user bob",
		},
		stack(bucket("a", root, "access_type", "ObjectRead")):            {"anonymous"},
		stack(bucket("a", root, "access_type", "ObjectReadWithoutList")): {"anonymous"},
		stack(bucket("a", root)):                                         nil,
	} {
		set := inRegion(t, "", policies)
		axes := set.NamedAxes()
		if got := labels(axes.Principals); !slices.Equal(got, want) {
			t.Errorf("%s\n got %q\nwant %q", policies, got, want)
		}
		if _, err := set.Matrix(axes); err != nil {
			t.Errorf("%s: %v", policies, err)
		}
	}
}

func TestASetNamesItsTargets(t *testing.T) {
	for statement, want := range map[string]string{
		"compartment Apps:Db":                                   "reports/*; */* in Apps:Db",
		"compartment id " + dbID:                                "reports/*; */* in Apps:Db",
		"compartment id " + outsideID:                           "reports/*; */*",
		"compartment Apps where target.bucket.name = 'b'":       "reports/*; b/* in Apps",
		"compartment Apps where target.bucket.name != 'b'":      "reports/*; */* in Apps",
		"compartment Apps where target.bucket.name = 'a/b'":     "reports/*; */* in Apps",
		`compartment Apps where target.object.name = /a\/*/`:    "reports/*; */a/* in Apps",
		"compartment Apps where target.bucket.name = 'reports'": "reports/*",

		"compartment Apps where target.bucket.name = request.user.name": "reports/*; */* in Apps",
	} {
		set := inRegion(t, "", stack(tree, bucket("reports", dbID), policy(root, devReads+statement)))
		if got := strings.Join(labels(set.NamedAxes().Targets), "; "); got != want {
			t.Errorf("%s\n got %s\nwant %s", statement, got, want)
		}
	}
}

func TestADenialHasACaveatIfItsNameIsNearlyOneOfTheSets(t *testing.T) {
	held := stack(tree, user("annabel", annID), group("Support", opsID), bucket("reports", dbID),
		policy(root, devReads+"compartment Finance:Payroll where target.bucket.name = 'ledger'"))
	const unheld = `"bucket":"other","compartment":"Apps",`
	decides(t, held, stackRequest,
		query{`"bucket":"reprots","compartment":"Apps"`, `deny+|"reports"`},
		query{`"bucket":"legder","compartment":"Apps"`, `deny+|"ledger"`},
		query{`"bucket":"other","compartment":"Vualts"`, `deny+|"Vaults"`},
		query{`"bucket":"other","compartment":"Finanse"`, `deny+|"Finance"`},
		query{unheld + `"principal":{"groups":["Sapport"]}`, `deny+|"Support"`},
		query{unheld + `"principal":{"name":"anabel","groups":[]}`, `deny+|"annabel"`},
		query{unheld + `"principal":{"groups":["Support"]}`, "deny"},
	)
}
