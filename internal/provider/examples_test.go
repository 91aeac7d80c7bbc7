package provider_test

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/terraform"
)

// exampleFiles lists the files of the examples whose names end in a suffix.
func exampleFiles(t *testing.T, suffix string) []string {
	t.Helper()
	var files []string
	visit := func(file string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.Name() == ".terraform":
			return fs.SkipDir
		case strings.HasSuffix(file, suffix):
			files = append(files, file)
		}
		return nil
	}
	err := fs.WalkDir(os.DirFS(testkit.Path()), "examples", visit)
	if err != nil || len(files) == 0 {
		t.Fatal("found no examples", err)
	}
	return files
}

func TestEveryExample(t *testing.T) {
	t.Parallel()
	var folders []string
	for _, file := range exampleFiles(t, ".tf") {
		folders = append(folders, path.Dir(file))
	}
	slices.Sort(folders)
	for _, source := range slices.Compact(folders) {
		t.Run(source, func(t *testing.T) {
			switch {
			case source == "examples/demo":
				testDemo(t)
			case strings.HasSuffix(source, "-module"):
				testModule(t, source)
			default:
				testRootModule(t, source)
			}
		})
	}
}

func testRootModule(t *testing.T, source string) {
	f := copyOf(t, source)
	plan := f.Passes("plan -out=first", "!Warning", "!will be read during apply")
	_, outputs, _ := strings.Cut(plan, "Changes to Outputs")
	if strings.Contains(outputs, "known after apply") {
		t.Errorf("an output is unknown on the first plan:\n%s", outputs)
	}
	tests, _ := filepath.Glob(filepath.Join(f.Dir, "*.tftest.hcl"))
	if len(tests) > 0 {
		f.Passes("test", "Success!", ", 0 failed")
	}
	f.Passes("apply first", "!Warning")
	f.Passes("plan -detailed-exitcode")
}

// A module's test finds the mock files where they are in the repository.
func testModule(t *testing.T, source string) {
	t.Parallel()
	f := terraform.New(t)
	f.Add("mocks", "mocks")
	f.Add(source, source)
	f.In(source).Passes("test", "Success!", ", 0 failed", "!Warning")
}

// The guide shows the demo's error, and says how to mend it.
func testDemo(t *testing.T) {
	f := copyOf(t, "examples/demo")
	f.Fails("plan", f.Read("error.txt"), "!Assertion failed", "!waits")
	f.Replace("main.tf", `["Get*", "List*"]`, `["GetObject"]`)
	f.Replace("main.tf", `["site", "site/*"]`, `["site/*"]`)
	f.Passes("apply -auto-approve", "4 added", "!Warning")
	f.Passes("plan -detailed-exitcode")
}

// The guide's three blocks keep the provider out of a module.
func TestTheGuidesCheckInAModuleOfTheTests(t *testing.T) {
	guide := testkit.File(t, "templates/guides/test-a-module.md.tmpl")
	_, section, _ := strings.Cut(guide, "## Keeping this provider out of the module")
	var blocks []string
	for _, match := range fenced.FindAllStringSubmatch(section, -1) {
		blocks = append(blocks, match[2])
	}
	if len(blocks) != 3 {
		t.Fatalf("that section of the guide has %d blocks", len(blocks))
	}
	f := copyOf(t, "examples/obs-module")
	f.Add("mocks", "mocks")
	f.Write("access.tf", blocks[0])
	f.Write("tests/access/main.tf", blocks[1])
	f.Write("main.tftest.hcl", blocks[2])
	f.Passes("get")
	f.Passes("test", "2 passed", "!Warning")
	f.Replace("main.tf", "shared/${name}/*", "shared/*")
	f.Fails("test", "Expected deny, but the decision is allow.")
}

// OpenTofu 1.12.6 crashes on such a call.
func TestNoExampleCallsAFunctionInATestFile(t *testing.T) {
	for _, file := range exampleFiles(t, ".tftest.hcl") {
		if strings.Contains(testkit.File(t, file), "provider::") {
			t.Errorf("%s should reach the function through a local of its module", file)
		}
	}
}

func TestVendorResourcesInPlanAndInState(t *testing.T) {
	f := copyOf(t, "testdata/terraform/vendors")
	f.Passes("plan", "decided = 12")
	f.Passes("apply -auto-approve", "decided = 12", "findings = 0")
	f.Passes("plan", "!Changes to Outputs")
}

func TestAWrongExpectationStopsEachCommand(t *testing.T) {
	f := copyOf(t, "examples/ibm-folder")
	example := f.Read("main.tf")
	f.Replace("main.tf", `key    = "team/q1.csv"`, `key    = "payroll/2026.csv"`)
	f.Fails("validate", "Assertion failed", `expect = "allow"`, "Expected allow, but the decision is implicit_deny.",
		`Nearest miss: team (Writer on bucket reports) needs path stringMatch "team/*", but key is "payroll/2026.csv"`)

	f.Write("main.tf", example)
	f.Replace("main.tf", `key = "team/*"`, `key = "team/2026/*"`)
	f.Fails("validate", "The claim does not hold", "PutObject on reports/team/a")

	f.Write("main.tf", example+`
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

	f.Write("main.tf", example)
	f.Replace("main.tf", `key = "payroll/2026.csv"`, `key = "team/2026.csv"`)
	f.Fails("test", "Test assertion failed", "GetObject on reports/team/2026.csv is allowed.")
}

var fenced = regexp.MustCompile("(?s)```(hcl|terraform|text)\n(.*?)```")

// The README's hcl blocks make up a configuration, and its first text block is what the plan says of it.
func TestReadme(t *testing.T) {
	blocks := map[string][]string{}
	for _, match := range fenced.FindAllStringSubmatch(testkit.File(t, "README.md"), -1) {
		blocks[match[1]] = append(blocks[match[1]], match[2])
	}
	if blocks["hcl"] == nil || blocks["text"] == nil {
		t.Fatal("the README lacks its example or its message")
	}
	f := copyOf(t, "examples/demo")
	f.Write("check.tf", "")
	f.Write("main.tf", strings.Join(blocks["hcl"], "\n"))
	f.Fails("plan", blocks["text"][0])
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
			f.Passes("plan -state=state.json -detailed-exitcode -refresh=false", "No changes")
			f.Passes("destroy -state=state.json -auto-approve", "4 destroyed")
		})
	}
}
