package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"terraform-provider-policy/internal/provider"
	"terraform-provider-policy/internal/testkit"
)

// plan is a configuration, with the JSON files that it reads.
type plan struct {
	config string
	files  map[string]string
	// idle runs it against the provider that does nothing.
	idle bool
}

type planner struct {
	testkit.Terraform
	root string
}

// compare times two plans in turn, and prints the ratio of their medians.
func (p planner) compare(name string, goal float64, measured, baseline plan) {
	const runs = 5
	var times [2][]float64
	var dirs [2]string
	for i, each := range []plan{measured, baseline} {
		dirs[i] = get(os.MkdirTemp(p.root, "plan"))
		each.files["main.tf"] = testkit.Versions + each.config
		for name, text := range each.files {
			must(os.WriteFile(filepath.Join(dirs[i], name), []byte(text), 0o600))
		}
		p.run(dirs[i], "init")
	}
	for range runs {
		for i, each := range []plan{measured, baseline} {
			must(os.Setenv("BENCH_IDLE", strconv.FormatBool(each.idle)))
			start := time.Now()
			p.run(dirs[i], "plan")
			times[i] = append(times[i], time.Since(start).Seconds())
		}
	}
	peak := 0.0
	for kilobytes := range strings.FieldsSeq(string(get(os.ReadFile(filepath.Join(dirs[0], "peaks"))))) {
		peak = max(peak, get(strconv.ParseFloat(kilobytes, 64))*1024/1e6)
	}
	a, b := median(times[0]), median(times[1])
	row(name, fmt.Sprintf("%.2f s", a), fmt.Sprintf("%.2f s", b), ratio(a/b, a <= goal*b), fmt.Sprint(goal), fmt.Sprintf("%.0f MB", peak))
}

func (p planner) run(dir, command string) {
	if output, err := p.Run(dir, command); err != nil {
		must(fmt.Errorf("terraform %s: %w\n%s", command, err, output))
	}
}

// withPlanner runs a part that times plans.
func withPlanner(part func(planner)) func() {
	return func() { timePlans(part) }
}

func timePlans(part func(planner)) {
	root := get(os.MkdirTemp("", "policy-bench"))
	defer func() { must(os.RemoveAll(root)) }()
	p := planner{get(testkit.NewTerraform(filepath.Join(root, "plugins"))), root}
	must(p.Install(".", "./variant", provider.Address))
	heading("Plan", "Time", "Baseline", "Ratio", "Goal", "Provider's peak memory")
	part(p)
}

func batches(p planner) {
	for _, w := range workloads {
		p.compare(w.cloud+": `decide_all`, policies as text", 1.25, w.batch(4000, "%s"), w.batch(10, "%s"))
		p.compare(w.cloud+": the same, provider idle", 1.25, idle(w.batch(4000, "%s")), idle(w.batch(10, "%s")))
		p.compare(w.cloud+": `decide_all`, policies decoded", 1.25, w.batch(4000, "jsondecode(%s)"), w.batch(10, "jsondecode(%s)"))
		p.compare(w.cloud+": the same, provider idle", 1.25, idle(w.batch(4000, "jsondecode(%s)")), idle(w.batch(10, "jsondecode(%s)")))
	}
}

func overhead(p planner) {
	for i, w := range workloads {
		resources := plan{config: fmt.Sprintf(resourceConfigs[i], strings.Repeat(assertBlocks[i], 5)), files: map[string]string{}}
		p.compare(w.cloud+": 200 resources, 5 `assert` each", 1.25, resources, idle(resources))
	}
	for _, w := range workloads {
		p.compare(w.cloud+": 1,000 `decide` calls", 1.25, w.calls(), idle(w.calls()))
	}
}

func proving(p planner) {
	for _, w := range workloads {
		p.compare(w.cloud+": 100 proofs", 2, w.proofs(), each("decide", "denied", w.policies(500), w.requests(500, 100, false)))
	}
	if corpus, err := os.ReadFile(testkit.Corpus()); err == nil {
		proofs, decisions := realProofs(string(corpus))
		p.compare("OCI: 100 proofs, real statements", 2, proofs, decisions)
	} else {
		row("OCI: 100 proofs, real statements", "not run: set OCI_STATEMENTS", "", "", "", "")
	}
}

func idle(p plan) plan {
	p.idle = true
	return p
}

func (w workload) requests(n, count int, mixed bool) string {
	asked := queries(n, count, func(i int) bool { return mixed && i%2 == 0 })
	return list(count, func(i int) string { return w.request(asked[i]) })
}

func (w workload) batch(n int, passed string) plan {
	return plan{files: map[string]string{"policies.json": w.policies(n), "questions.json": w.requests(n, 1000, true)}, config: fmt.Sprintf(`
output "allowed" {
  value = length([for result in provider::policy::decide_all(%s, jsondecode(file("questions.json"))) : 1 if result.allowed])
}`, fmt.Sprintf(passed, `file("policies.json")`))}
}

// each calls a function once for each question.
func each(function, member, policies, questions string) plan {
	return plan{files: map[string]string{"policies.json": policies, "questions.json": questions}, config: fmt.Sprintf(`
locals { policies = file("policies.json") }
output "count" {
  value = length([for question in jsondecode(file("questions.json")) : 1 if provider::policy::%s(local.policies, question).%s])
}`, function, member)}
}

func (w workload) calls() plan {
	return each("decide", "allowed", w.policies(200), w.requests(200, 1000, true))
}

// proofs has claims about one group and about everybody, of which some fail.
func (w workload) proofs() plan {
	return each("prove", "holds", w.policies(500), list(100, func(i int) string {
		caller := fmt.Sprintf(w.caller, group(i))
		return []string{
			fmt.Sprintf(`{"expect":"deny",%s,"except":[{"bucket":%q,"key":"%s*"}]}`, caller, bucket(i), prefix(i)),
			fmt.Sprintf(`{"expect":"allow","actions":["GetObject"],%s,"bucket":%q,"key":"%s*","customer_managed_key":false}`, caller, bucket(i), prefix(i)),
			fmt.Sprintf(`{"expect":"deny","key":"payroll-%d/*","except":[{"principal":{"type":%q}}]}`, i, map[string]string{"IBM": "service", "OBS": "account", "OCI": "service"}[w.cloud]),
			fmt.Sprintf(`{"expect":"deny","actions":["@read"],"key":"%s*"}`, prefix(i)),
		}[i%4]
	}))
}

// realProofs takes 500 statements from the corpus, all those about storage first.
func realProofs(corpus string) (proofs, decisions plan) {
	lines := strings.Split(strings.TrimSpace(corpus), "\n")
	elsewhere := func(line string) int {
		if program := get(compile(line).Program()); len(program.Statements) > 0 {
			return 0
		}
		return 1
	}
	ranks := map[string]int{}
	for _, line := range lines {
		ranks[line] = elsewhere(line)
	}
	slices.SortStableFunc(lines, func(a, b string) int { return ranks[a] - ranks[b] })
	policies := strings.Join(lines[:500], "\n")
	callers := get(compile(policies).Program()).Callers
	principal := func(i int) string { return callers[i%len(callers)].Request.Value().Member("principal").JSON() }
	proofs = each("prove", "holds", policies, list(100, func(i int) string {
		return []string{
			`{"expect":"deny","actions":["@write","@delete"],"principal":` + principal(i) + `}`,
			`{"expect":"deny","principal":` + principal(i) + `,"bucket":"secrets-*"}`,
			fmt.Sprintf(`{"expect":"deny","actions":["@delete"],"key":"audit-%d/*"}`, i),
			`{"expect":"allow","actions":["@list"],"principal":` + principal(i) + `}`,
		}[i%4]
	}))
	return proofs, each("decide", "denied", policies, list(100, func(i int) string {
		return `{"action":"GetObject","bucket":"b","key":"k","compartment":"Apps","region":"us-ashburn-1","principal":` + principal(i) + `}`
	}))
}

var resourceConfigs = []string{`
resource "policy_ibm" "p" {
  count           = 200
  access_group_id = "AccessGroupId-${count.index}"
  roles           = ["Reader"]
  pattern         = "attribute-based-condition:resource:literal-and-wildcard"
  resources {
    service       = "cloud-object-storage"
    resource_type = "bucket"
    resource      = "bucket-${count.index}"
  }
  rule_conditions {
    key      = "{{resource.attributes.path}}"
    operator = "stringMatch"
    value    = ["team/*"]
  }
%s}`, `
resource "policy_obs_bucket" "p" {
  count  = 200
  bucket = "bucket-${count.index}"
  statement {
    principals = ["*"]
    actions    = ["GetObject"]
    resources  = ["bucket-${count.index}/team/*"]
  }
%s}`, `
resource "policy_oci" "p" {
  count      = 200
  statements = ["Allow any-user to read objects in compartment C${count.index} where target.object.name = 'team/*'"]
%s}`}

const assertBlock = `  assert {
    action = "GetObject"
    key    = "team/${count.index}"
    expect = "allow"
    %s
  }
`

var assertBlocks = []string{
	fmt.Sprintf(assertBlock, ""), fmt.Sprintf(assertBlock, `principal { type = "anonymous" }`),
	fmt.Sprintf(assertBlock, "compartment = \"C${count.index}\"\nprincipal { groups = [] }"),
}
