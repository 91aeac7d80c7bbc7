package provider_test

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/terraform"
)

// TestStacks takes each stack that has no child module through its first plan, an apply, the next plan, and
// terraform test with mock providers. Every form of check is in one configuration, so that four runs suffice.
func TestStacks(t *testing.T) {
	t.Parallel()
	entries, err := os.ReadDir(testkit.Path("testdata", "stacks"))
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		if !entry.IsDir() || strings.HasSuffix(entry.Name(), "-modules") {
			continue
		}
		t.Run(entry.Name(), func(t *testing.T) {
			s := openStack(t, entry.Name())
			s.Write("checks.tf", `variable "opposites" { default = false }`+"\n"+s.outputs()+
				s.check(t, "source", checkForm{source: true})+
				s.check(t, "source_list", checkForm{source: true, plainList: true})+
				s.check(t, "source_opposite", checkForm{source: true, opposite: true})+
				s.check(t, "plain", checkForm{})+
				s.check(t, "plain_opposite", checkForm{opposite: true}))
			plan := s.Events("plan -json -var=opposites=true")
			t.Run("first plan", func(t *testing.T) { s.testFirstPlan(t, plan) })
			t.Run("mocks", s.testMocks)
			t.Run("apply", func(t *testing.T) { s.testApply(t, plan) })
		})
	}
}

func isError(d terraform.Diagnostic) bool { return d.Severity == "error" }

func waits(d terraform.Diagnostic) bool { return strings.Contains(d.Summary, "waits") }

// misses is true of a check that got the other answer, and false of one that got none.
func misses(d terraform.Diagnostic) bool {
	return d.Summary == "Assertion failed" && !strings.Contains(d.Detail, "decision is undetermined")
}

// lintCodes lists the codes of the diagnostics that are lint's findings.
func lintCodes(diagnostics []terraform.Diagnostic) []string {
	var codes []string
	for _, d := range diagnostics {
		_, code, hasCode := strings.Cut(d.Detail, "Finding code: ")
		if hasCode && !strings.Contains(d.Detail, "The check passes") {
			codes = append(codes, code)
		}
	}
	return codes
}

func (s stack) testFirstPlan(t *testing.T, plan terraform.Events) {
	for _, d := range plan.Diagnostics {
		if isError(d) && !strings.Contains(d.Address, "opposite") {
			t.Errorf("a right expectation stops the plan: %s", d)
		}
	}
	for _, check := range []string{"policy_check.source", "policy_check.source_list"} {
		for _, d := range plan.Of(check) {
			if waits(d) {
				t.Errorf("a check waits though it has the source: %s", d)
			}
		}
		s.compareFindings(t, check, lintCodes(plan.Of(check)))
	}
	for _, q := range s.Questions {
		about := q.among(plan.Of("policy_check.source_opposite[0]"))
		if len(about) != 1 || !misses(about[0]) {
			t.Errorf("with the source, the opposite of %s should fail once, but gives %v", q.Name, about)
		}
		about = q.among(plan.Of("policy_check.plain_opposite[0]"))
		if len(about) != 1 || !misses(about[0]) && !waits(about[0]) {
			t.Errorf("without the source, the opposite of %s should fail or wait once, but gives %v", q.Name, about)
		}
	}
}

// among returns the diagnostics that are on the question's block.
func (q stackQuestion) among(all []terraform.Diagnostic) []terraform.Diagnostic {
	return slices.DeleteFunc(all, func(d terraform.Diagnostic) bool {
		return !strings.Contains(d.Snippet.Code, "# "+q.Name+".")
	})
}

func (s stack) compareFindings(t *testing.T, from string, codes []string) {
	t.Helper()
	for _, code := range []string{"missing_service_grant", "ibm_instance_crn"} {
		want := slices.Contains(s.Findings, code)
		if slices.Contains(codes, code) != want {
			t.Errorf("%s should give %s: %t, but gives %v", from, code, want, codes)
		}
	}
}

func (s stack) testApply(t *testing.T, firstPlan terraform.Events) {
	folder := s.For(t)
	apply := folder.Events("apply -json -auto-approve")
	if apply.Failed {
		t.Fatal(slices.DeleteFunc(apply.Diagnostics, func(d terraform.Diagnostic) bool { return !isError(d) }))
	}
	if wrong := strings.TrimSpace(outputText(t, apply, "wrong")); wrong != "" {
		t.Error(wrong)
	}
	var findings []struct{ Code, Severity, Message string }
	if err := json.Unmarshal([]byte(outputText(t, apply, "findings")), &findings); err != nil {
		t.Fatal(err)
	}
	var codes []string
	for _, f := range findings {
		codes = append(codes, f.Code)
		if f.Severity == "error" {
			t.Errorf("lint gives an error: %s", f.Message)
		}
	}
	s.compareFindings(t, "lint", codes)
	for _, code := range lintCodes(firstPlan.Diagnostics) {
		if !slices.Contains(codes, code) {
			t.Errorf("the first plan reports %s, which the real values remove", code)
		}
	}
	folder.Passes("plan -detailed-exitcode", "No changes", "!waits")
}

func outputText(t *testing.T, events terraform.Events, name string) string {
	t.Helper()
	var text string
	if err := json.Unmarshal(events.Outputs[name], &text); err != nil {
		t.Fatalf("output %s: %v", name, err)
	}
	return text
}

const mockTest = `
mock_provider %q { %s }
run "answers" {
  assert {
    condition     = trimspace(output.wrong) == ""
    error_message = output.wrong
  }
}
`

func (s stack) testMocks(t *testing.T) {
	folder := s.For(t)
	folder.Add("mocks", "mocks")
	folder.Write("files.tftest.hcl", fmt.Sprintf(mockTest, s.Provider, `source = "./mocks/`+s.Provider+`"`))
	folder.Write("bare.tftest.hcl", fmt.Sprintf(mockTest, s.Provider, ""))
	test := folder.Events("test -json")
	if test.Tests["files.tftest.hcl"] != "pass" || test.Tests["bare.tftest.hcl"] == "" {
		t.Errorf("the tests end in %v", test.Tests)
	}
	// A bare mock provider may be refused, with a pointer to the mock files, but must not get a wrong answer.
	for _, d := range test.Diagnostics {
		refused := d.TestFile == "bare.tftest.hcl" && strings.Contains(d.Detail, "./mocks/"+s.Provider)
		if isError(d) && !refused {
			t.Errorf("%s: %s", d.TestFile, d)
		}
	}
}
