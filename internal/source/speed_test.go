package source_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/source"
	"terraform-provider-policy/internal/testkit/terraform"
)

// manyTeams returns a folder in which a module of four resources has an instance for each team, with its plan. The
// plan is that of one team, copied.
func manyTeams(b *testing.B, teams int) (string, *plan) {
	f := terraform.Copy(b, "testdata/stacks/oci-6-modules")
	p := makePlan(b, f)
	f.Replace("main.tf", `{ red = "manage", blue = "read" }`,
		fmt.Sprintf(`{ for p in setproduct(range(%d), range(100)) : "t${p[0]}-${p[1]}" => "read" }`, teams/100))
	var addresses []string
	for team := range teams {
		for _, address := range p.addresses {
			copied := strings.Replace(address, "red", fmt.Sprintf("t%d-%d", team/100, team%100), 1)
			if copied != address {
				p.values[copied] = p.values[address]
				addresses = append(addresses, copied)
			}
		}
	}
	p.addresses = addresses
	return f.Dir, p
}

func BenchmarkPlan(b *testing.B) {
	for _, teams := range []int{100, 1000} {
		b.Run(fmt.Sprint(4*teams, " resources"), func(b *testing.B) {
			dir, p := manyTeams(b, teams)
			for b.Loop() {
				e := open(b, dir, p)
				for _, address := range p.addresses {
					result, err := e.Resource(address)
					if err != nil || result.Gaps != nil {
						b.Fatal(err, result.Gaps)
					}
				}
			}
		})
	}
}

const teamsInOneModule = `
locals { teams = toset([for i in range(100) : "team-${i}"]) }
resource "oci_identity_compartment" "this" { for_each = local.teams }
resource "oci_identity_group" "this" { for_each = local.teams }
resource "oci_objectstorage_bucket" "this" {
  for_each       = local.teams
  compartment_id = oci_identity_compartment.this[each.key].id
}
resource "oci_identity_policy" "this" {
  for_each   = local.teams
  statements = [format("Allow group id %s to read objects in compartment id %s",
    oci_identity_group.this[each.key].id, oci_identity_compartment.this[each.key].id)]
}
resource "policy_check" "c" {
  policies = [
    oci_identity_compartment.this, oci_identity_group.this, oci_objectstorage_bucket.this, oci_identity_policy.this,
  ]
}
`

func BenchmarkCheckOf400Resources(b *testing.B) {
	_, p := manyTeams(b, 100)
	var blocks []cty.Value
	for _, name := range []string{"identity_compartment", "identity_group", "objectstorage_bucket", "identity_policy"} {
		attributes := p.values[`module.team["red"].oci_`+name+".this"].AsValueMap()
		attributes["name"] = cty.StringVal("a name")
		attributes["description"] = cty.StringVal("a description")
		instances := map[string]cty.Value{}
		for team := range 100 {
			instances[fmt.Sprint("team-", team)] = cty.ObjectVal(attributes)
		}
		blocks = append(blocks, cty.ObjectVal(instances))
	}
	configuration := cty.ObjectVal(map[string]cty.Value{"policies": cty.TupleVal(blocks)})
	dir := folder(b, map[string]string{"main.tf": teamsInOneModule})
	for b.Loop() {
		check, err := source.SeeCheck(dir, configuration)
		if err != nil || check.Gaps != nil {
			b.Fatal(err, check)
		}
	}
}
