package provider_test

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"terraform-provider-policy/internal/testkit"
)

func TestEveryExample(t *testing.T) {
	t.Parallel()
	folders := map[string]bool{}
	if err := fs.WalkDir(os.DirFS(testkit.Path()), "examples", func(file string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Name() == ".terraform" {
			return fs.SkipDir
		} else if path.Ext(file) == ".tf" {
			folders[path.Dir(file)] = true
		}
		return err
	}); err != nil || len(folders) == 0 {
		t.Fatal("found no examples", err)
	}
	for source := range folders {
		t.Run(source, func(t *testing.T) {
			f := copyOf(t, source)
			f.Passes("plan -out=first", "!Warning", "!will be read during apply")
			if strings.HasSuffix(source, "-vendor") {
				f.Passes("show first", `access = [ + "allow", + "implicit_deny", ]`)
			} else {
				f.Passes("show first", "!known after apply")
			}
			if tests, _ := filepath.Glob(filepath.Join(f.Dir, "*.tftest.hcl")); len(tests) > 0 {
				f.Passes("test", "Success!", ", 0 failed")
			}
			f.Passes("apply first")
			f.Passes("plan -detailed-exitcode")
		})
	}
}

func TestVendorResourcesInPlanAndInState(t *testing.T) {
	f := copyOf(t, "testdata/terraform/vendors")
	f.Passes("plan", "decided = 12")
	f.Passes("apply -auto-approve", "decided = 12", "findings = 0")
	f.Passes("plan", "!Changes to Outputs")
}

func TestAWrongExpectationStopsEachCommand(t *testing.T) {
	demo := testkit.File(t, "examples", "demo", "main.tf")
	f := copyOf(t, "examples/demo")
	f.Write("main.tf", strings.Replace(demo, `key    = "team/q1.csv"`, `key    = "payroll/2026.csv"`, 1))
	f.Fails("validate", "Assertion failed", `expect = "allow"`, "Expected allow, but the decision is implicit_deny.",
		`Nearest miss: team (Writer on bucket reports) needs path stringMatch "team/*", but key is "payroll/2026.csv"`)

	f.Write("main.tf", strings.Replace(demo, `key = "team/*"`, `key = "team/2026/*"`, 1))
	f.Fails("validate", "The claim does not hold", "PutObject on reports/team/a")

	f.Write("main.tf", demo+`
locals { policies = [policy_ibm.team] }
data "policy_decision" "d" {
  policies = local.policies
  action   = "GetObject"
  bucket   = "reports"
  key      = "team/x"
  expect   = "deny"
}`)
	f.Passes("validate")
	f.Fails("plan", "Expected deny, but the decision is allow.", "Allowed by team")

	f.Write("main.tf", strings.Replace(demo, `key = "payroll/2026.csv"`, `key = "team/2026.csv"`, 1))
	f.Fails("test", "Test assertion failed", "GetObject on reports/team/2026.csv is allowed.")
}

// The README shows a configuration, and the message that it gives.
func TestReadme(t *testing.T) {
	block := func(language string) string {
		_, rest, _ := strings.Cut(testkit.File(t, "README.md"), "```"+language+"\n")
		text, _, _ := strings.Cut(rest, "```")
		return text
	}
	withConfig(t, block("hcl")).Fails("validate", "Assertion failed", block("text"))
}

// Each folder holds a configuration and the state that a release wrote for it.
func TestReleasedStateOpens(t *testing.T) {
	t.Parallel()
	formats, err := os.ReadDir(testkit.Path("testdata", "terraform", "state"))
	if err != nil || len(formats) == 0 {
		t.Fatal("found no state", err)
	}
	for _, format := range formats {
		t.Run(format.Name(), func(t *testing.T) {
			f := copyOf(t, "testdata/terraform/state/"+format.Name())
			f.Passes("plan -state=state.json -detailed-exitcode", "No changes")
			f.Passes("destroy -state=state.json -auto-approve", "4 destroyed")
		})
	}
}
