package provider_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/testkit/terraform"
)

// stack is a copy of a folder of testdata/stacks, with its questions.
type stack struct {
	*terraform.Folder
	Provider  string
	Findings  []string
	Questions []stackQuestion
}

type stackQuestion struct {
	Name, Expect string
	Request      map[string]json.RawMessage
}

// openStack copies a stack, and declares this provider in it.
func openStack(t *testing.T, name string) stack {
	t.Helper()
	s := stack{Folder: copyOf(t, "testdata/stacks/"+name)}
	if err := json.Unmarshal([]byte(s.Read("questions.json")), &s); err != nil {
		t.Fatal(err)
	}
	s.Replace("versions.tf", "required_providers {",
		"required_providers {\n    policy = { source = \"terraform.local/local/policy\" }")
	return s
}

var (
	resourceBlock = regexp.MustCompile(`(?m)^resource "(\w+)" "(\w+)"`)
	variableBlock = regexp.MustCompile(`(?m)^(var)iable "(\w+)"`)
)

// references lists the stack's blocks of one kind, as Terraform refers to them.
func (s stack) references(block *regexp.Regexp) []string {
	var references []string
	for _, match := range block.FindAllStringSubmatch(s.Read("main.tf"), -1) {
		references = append(references, match[1]+"."+match[2])
	}
	return references
}

// list is all of the stack's resources, as a plain list.
func (s stack) list() string {
	return "[" + strings.Join(s.references(resourceBlock), ", ") + "]"
}

// byReference is a map of the stack's blocks of one kind.
func (s stack) byReference(block *regexp.Regexp) string {
	var members strings.Builder
	for _, reference := range s.references(block) {
		fmt.Fprintf(&members, "    %q = %s\n", reference, reference)
	}
	return "{\n" + members.String() + "  }"
}

// checkForm is a way to write a policy_check for a stack.
type checkForm struct {
	source, plainList bool
	// opposite expects the wrong answer to every question. Such a check exists only with -var=opposites=true.
	opposite bool
}

var opposites = map[string]string{"allow": "deny", "deny": "allow"}

// check returns a policy_check that asks all of the stack's questions.
func (s stack) check(t *testing.T, name string, form checkForm) string {
	t.Helper()
	lines := []string{fmt.Sprintf(`resource "policy_check" %q {`, name)}
	if form.opposite {
		lines = append(lines, "count = var.opposites ? 1 : 0")
	}
	if form.source {
		lines = append(lines, "source = path.module", "values = "+s.byReference(variableBlock))
	}
	if form.plainList {
		lines = append(lines, "policies = "+s.list())
	} else {
		lines = append(lines, "policies = "+s.byReference(resourceBlock))
	}
	for _, q := range s.Questions {
		expect := q.Expect
		if form.opposite {
			expect = opposites[expect]
		}
		// The comment shows in each diagnostic on the line.
		lines = append(lines, "assert {", fmt.Sprintf("expect = %q # %s.", expect, q.Name), arguments(t, q.Request), "}")
	}
	return strings.Join(lines, "\n") + "\n}\n"
}

// arguments writes a request as the body of a block. JSON values are Terraform expressions as they are.
func arguments(t *testing.T, request map[string]json.RawMessage) string {
	t.Helper()
	var lines []string
	for _, key := range slices.Sorted(maps.Keys(request)) {
		if key != "principal" {
			lines = append(lines, key+" = "+string(request[key]))
			continue
		}
		var principal map[string]json.RawMessage
		if err := json.Unmarshal(request[key], &principal); err != nil {
			t.Fatal(err)
		}
		lines = append(lines, "principal {", arguments(t, principal), "}")
	}
	return strings.Join(lines, "\n")
}

// outputs asks the same through the functions, with the resources as a plain list. "wrong" gives the reason for
// each answer that is not the right one. A resource with a sensitive attribute makes the results sensitive.
func (s stack) outputs() string {
	return `
locals {
  questions = jsondecode(file("questions.json")).questions
  results   = provider::policy::decide_all(` + s.list() + `, local.questions[*].request)
  findings  = provider::policy::lint(` + s.list() + `)
}
output "wrong" {
  value = nonsensitive(sensitive(join("\n", [
    for i, q in local.questions :
    local.results[i][q.expect == "allow" ? "allowed" : "denied"] ? "" : "${q.name}: ${local.results[i].reason}"
  ])))
}
output "findings" {
  value = nonsensitive(sensitive(jsonencode(local.findings)))
}
`
}
