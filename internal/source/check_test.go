package source_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/source"
	"terraform-provider-policy/internal/testkit"
)

// showCheck sees through a check in the working directory, and writes the result as testdata/checks.txt has it.
func showCheck(t *testing.T, dir, configuration string) string {
	t.Helper()
	check, err := source.SeeCheck(dir, planned(t, configuration))
	if err != nil {
		return "error: " + err.Error()
	}
	var addresses []string
	for _, located := range check.Resources {
		addresses = append(addresses, located.Address)
		if _, err := located.Path.Apply(check.Config.GetAttr("policies")); err != nil {
			t.Errorf("the path of %s: %v", located.Address, err)
		}
	}
	shown := strings.Join(addresses, " ") + " = " + show(check.Config, check.Gaps, check.MadeUp)
	if len(check.Secrets) > 0 {
		shown += fmt.Sprintf(" hidden: %q", slices.Compact(slices.Sorted(slices.Values(check.Secrets))))
	}
	return strings.TrimSpace(shown)
}

func TestACheckIsSeenThrough(t *testing.T) {
	for _, c := range readCases(t, "checks.txt") {
		for _, name := range []string{"main.tf", "near/main.tf"} {
			c.files[name] = testkit.File(t, "internal", "source", "testdata", "checked", name)
		}
		t.Run(c.name, func(t *testing.T) {
			t.Chdir(folder(t, c.files))
			expect(t, c.name, showCheck(t, ".", c.planned), c.want)
		})
	}
}

func TestACheckInAChildModuleFindsItsModulesAndTheRootsFiles(t *testing.T) {
	t.Chdir(folder(t, map[string]string{
		"main.tf":   `module "child" { source = "./child" }`,
		"grant.txt": "from the root",
		"child/main.tf": `
module "far" { source = "a/b/c" }
resource "policy_check" "c" { policies = [module.far.o, file("${path.root}/grant.txt")] }`,
		".terraform/modules/child.far/main.tf": `output "o" { value = "from afar" }`,
		".terraform/modules/modules.json": `{"Modules": [
			{"Key": "child", "Dir": "child"}, {"Key": "child.far", "Dir": ".terraform/modules/child.far"}
		]}`,
	}))
	got := showCheck(t, "child", `{"policies": ["?", "?"]}`)
	expect(t, "check", got, `= {"policies":["from afar","from the root"]}`)
}
