package datasources_test

import (
	"fmt"
	"strings"
	"testing"

	"terraform-provider-policy/internal/testkit/terraform"
)

func TestMain(m *testing.M) { terraform.Main(m, terraform.Policy) }

const locals = `
locals {
  reports = { bucket = "reports", policy = { Statement = [
    { Effect = "Allow", Principal = "*", Action = "GetObject", Resource = "reports/*" },
    { Effect = "Allow", Principal = { ID = "domain/${local.partner}:user/*" },
      Action = "DeleteObject", Resource = "reports/*" },
  ] } }
  owner   = "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa"
  partner = "bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb"
}
`

// The parts of the cases' bodies. "; " stands for a new line.
const (
	anonymous = `policies = local.reports; principal { type = "anonymous" }; `
	typo      = anonymous + `action = "PutObject"; bucket = "reports"; key = "/x"; `
	partner   = `policies = local.reports; action = "DeleteObject"; bucket = "reports"; account = local.owner; ` +
		`principal {; name = "x"; account = local.partner; }; expect = "deny"; `
	batch = `policies = local.reports; requests = { first = ` +
		`{ action = "PutObject", bucket = "reports", key = "/x", principal = { type = "anonymous" }, expect = "deny" } }; `
)

func TestDiagnostics(t *testing.T) {
	cases := []struct {
		kind, body string
		// severity is that of the one diagnostic, which says the text. It is "" if there must be none.
		severity, says string
	}{
		{"decision", anonymous + `action = "PutObject"; bucket = "reports"; expect = "deny"`, "", ""},
		{"decision", typo + `expect = "deny"`, "warning", "Finding code: possible_typo"},
		{"decision", typo + `expect = "deny"; ignore_findings = ["possible_typo"]`, "", ""},
		{"decision", typo + `expect = "deny"; ignore_findings = ["assumption"]`, "warning", "starts with a slash"},
		{"decision", typo + `expect = "allow"`, "error", "Caveat:"},
		{"decision", typo, "", ""},
		{"decision", partner, "warning", "Finding code: assumption"},
		{"decision", partner + `foreign_iam_allows = false`, "", ""},
		{"proof", typo + `expect = "deny"`, "warning", "Finding code: possible_typo"},
		{"proof", typo + `expect = "deny"; ignore_findings = ["possible_typo"]`, "", ""},
		{"proof", anonymous + `expect = "deny"`, "error", "Counterexample"},
		{"proof", anonymous + `expect = "deny"; on_failure = "warn"`, "warning", "Counterexample"},
		{"proof", anonymous + `expect = "deny"; on_failure = "ignore"`, "", ""},
		{"matrix", batch, "warning", "requests.first: "},
		{"matrix", batch + `ignore_findings = ["possible_typo"]`, "", ""},
		{"matrix", batch + `actions = ["GetObject"]; ignore_findings = ["possible_typo"]`, "error", "Give either"},
		{"comparison", `before = local.reports; after = local.reports; expect = "equal"`, "", ""},
		{"comparison", `before = local.reports; after = local.reports; expect = "wider"`, "error", "is equal"},
		{"lint", `policies = { bucket = "b", acl = "public-read" }; fail_on = "error"`, "", ""},
		{"lint", `policies = { bucket = "b", acl = "public-read" }; fail_on = "warning"`, "error", "obs_public_read_lists"},
		{"lint", `policies = "Allow group"; fail_on = "error"`, "error", "syntax_error"},
		{"lint", `policies = "Allow group"`, "", ""},
	}
	config := terraform.Versions + locals
	for i, c := range cases {
		body := strings.ReplaceAll(c.body, "; ", "\n")
		config += fmt.Sprintf("data \"policy_%s\" \"case_%d\" {\n%s\n}\n", c.kind, i, body)
	}
	f := terraform.New(t)
	f.Write("main.tf", config)
	plan := f.Events("plan -json")
	for i, c := range cases {
		got := plan.Of(fmt.Sprintf("data.policy_%s.case_%d", c.kind, i))
		quiet := len(got) == 0 && c.severity == ""
		asWanted := len(got) == 1 && got[0].Severity == c.severity && strings.Contains(got[0].Detail, c.says)
		if !quiet && !asWanted {
			t.Errorf("policy_%s { %s }\nwant %q %q, got %v", c.kind, c.body, c.severity, c.says, got)
		}
	}
}
