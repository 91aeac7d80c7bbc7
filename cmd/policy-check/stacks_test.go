package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/review/cli"
	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/terraform"
)

// questions is a stack's questions.json.
type questions struct {
	Findings  []string
	Questions []struct {
		Name, Expect string
		Request      map[string]any
	}
}

// jsonReport holds the keys that scripts may rely on.
type jsonReport struct {
	Checks []struct {
		Name, Status, Reason string
	}
	Findings []struct {
		Code, Severity, Message, Address, File string
		Line                                   int
	}
	Changes []struct {
		Cloud, Relation string
		Settled         bool
	}
	Unsettled, Unread []any
}

func TestEveryStackAnswersFromItsFirstPlan(t *testing.T) {
	t.Parallel()
	files, err := filepath.Glob(testkit.Path("testdata", "stacks", "*", "questions.json"))
	if err != nil || len(files) == 0 {
		t.Fatalf("there is no stack: %v", err)
	}
	for _, file := range files {
		name := filepath.Base(filepath.Dir(file))
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			f := terraform.Copy(t, "testdata/stacks/"+name)
			var q questions
			if err := json.Unmarshal([]byte(f.Read("questions.json")), &q); err != nil {
				t.Fatal(err)
			}
			f.Write("checks.hcl", q.checks())
			if strings.Contains(f.Read("main.tf"), `module "`) {
				f.Passes("get")
			}
			f.Passes("plan -out=plan")
			got := review(t, f.JSON("show -json plan"), "--dir", f.Dir, "--checks", filepath.Join(f.Dir, "checks.hcl"))
			q.checkAnswers(t, got)
			q.checkFindings(t, got)
			if len(got.Changes) != 1 || !got.Changes[0].Settled || len(got.Unsettled)+len(got.Unread) > 0 {
				t.Errorf("something is left open: %+v %v %v", got.Changes, got.Unsettled, got.Unread)
			}
		})
	}
}

func review(t *testing.T, plan []byte, args ...string) jsonReport {
	t.Helper()
	var stdout, stderr bytes.Buffer
	console := cli.Console{In: bytes.NewReader(plan), Out: &stdout, Err: &stderr, Getenv: os.Getenv}
	if status := cli.Run("test", append(args, "--format", "json", "-"), console); status != cli.Failed {
		t.Fatalf("the opposite checks must fail the review, but its status is %d: %s", status, &stderr)
	}
	var report jsonReport
	if err := json.Unmarshal(stdout.Bytes(), &report); err != nil {
		t.Fatal(err)
	}
	return report
}

// checks asks each question twice: as it is, and then with the opposite expectation.
func (q questions) checks() string {
	opposite := map[string]string{"allow": "deny", "deny": "allow"}
	var text strings.Builder
	for _, question := range q.Questions {
		request := body(question.Request)
		fmt.Fprintf(&text, "assert %q {\nexpect = %q\n%s}\n", question.Name, question.Expect, request)
		fmt.Fprintf(&text, "assert %q {\nexpect = %q\n%s}\n", "not_"+question.Name, opposite[question.Expect], request)
	}
	return text.String()
}

func body(members map[string]any) string {
	var text strings.Builder
	for _, key := range slices.Sorted(maps.Keys(members)) {
		if block, isObject := members[key].(map[string]any); isObject && key == "principal" {
			fmt.Fprintf(&text, "principal {\n%s}\n", body(block))
			continue
		}
		// JSON is HCL, but for the quotes within a reference such as ${module.team["red"].bucket}.
		encoded, _ := json.Marshal(members[key])
		fmt.Fprintf(&text, "%s = %s\n", key, strings.ReplaceAll(string(encoded), `\"`, `"`))
	}
	return text.String()
}

func (q questions) checkAnswers(t *testing.T, got jsonReport) {
	t.Helper()
	if len(got.Checks) != 2*len(q.Questions) {
		t.Fatalf("there are %d answers to %d questions", len(got.Checks), 2*len(q.Questions))
	}
	for i, check := range got.Checks {
		if want := []string{"pass", "fail"}[i%2]; check.Status != want {
			t.Errorf("%s is %s, not %s: %s", check.Name, check.Status, want, check.Reason)
		}
	}
}

func (q questions) checkFindings(t *testing.T, got jsonReport) {
	t.Helper()
	var codes []string
	for _, f := range got.Findings {
		if f.Severity == "error" || f.Address == "" || f.File == "" || f.Line == 0 {
			t.Errorf("a finding is an error, or has no place: %+v", f)
		}
		if f.Code == "missing_service_grant" || f.Code == "ibm_instance_crn" {
			codes = append(codes, f.Code)
		}
	}
	slices.Sort(codes)
	if want := slices.Sorted(slices.Values(q.Findings)); !slices.Equal(slices.Compact(codes), want) {
		t.Errorf("the findings are %q, not %q", codes, want)
	}
}
