package main

import (
	"fmt"
	"strings"

	"terraform-provider-policy/bench/workload"
	"terraform-provider-policy/internal/testkit/terraform"
)

// asking is a configuration that puts the questions of one JSON list to the policies of another.
func asking(name, policies, questions string) files {
	return files{"main.tf": terraform.Versions + config(name), "policies.json": policies, "questions.json": questions}
}

// batch is one call of decide_all with 1,000 requests over a whole account.
func batch(cloud workload.Cloud, shape workload.Shape, kind workload.Kind) files {
	grants := shape.Grants(large)
	return asking("decide_all.tf", cloud.Policies(grants), cloud.Requests(workload.Queries(grants, 1000, kind)))
}

func (b *bench) batches() {
	planHeading("Idle provider")
	for _, cloud := range workload.Clouds {
		plan := batch(cloud, workload.Spread, workload.Mixed)
		b.hold(contest{
			name:     cloud.Name + ": `decide_all`",
			measured: plan,
			baseline: plan.idle(),
			goal:     b.goal("A plan of `decide_all` over 4,000 statements, over the idle provider's", 1.25),
			rounds:   11,
		})
	}
	planHeading("Prefixes")
	for _, cloud := range workload.Clouds {
		for _, shape := range patternShapes[1:] {
			b.hold(contest{
				name:     cloud.Name + ": 1,000 denials over " + shape.Name,
				measured: batch(cloud, shape, workload.Denied),
				baseline: batch(cloud, workload.Prefixes, workload.Denied),
				goal:     b.patternGoal(),
				rounds:   3,
			})
		}
	}
}

func (b *bench) calls() {
	planHeading("Idle provider")
	overhead := b.goal("A plan of 1,000 `assert` blocks or `decide` calls, over the idle provider's", 1.25)
	hold := func(name string, plan files) {
		b.hold(contest{name: name, measured: plan, baseline: plan.idle(), goal: overhead, rounds: 3})
	}
	for _, cloud := range workload.Clouds {
		resources := config(strings.ToLower(cloud.Name) + "_resources.tf")
		hold(cloud.Name+": 200 resources, 5 `assert` each", files{"main.tf": terraform.Versions + resources})
	}
	for _, cloud := range workload.Clouds {
		grants := workload.Spread.Grants(200)
		requests := cloud.Requests(workload.Queries(grants, 1000, workload.Mixed))
		hold(cloud.Name+": 1,000 `decide` calls", asking("decide.tf", cloud.Policies(grants), requests))
	}
}

// The plans of proofs have so many claims, over so many statements.
const (
	claimCount       = 100
	provedStatements = 500
)

func (b *bench) proofs() {
	planHeading("100 decisions")
	cost := b.goal("A plan of 100 proofs, over one of 100 decisions", 2)
	hold := func(name, policies, claims, requests string) {
		proofs := asking("prove.tf", policies, claims)
		decisions := asking("decide.tf", policies, requests)
		b.hold(contest{name: name, measured: proofs, baseline: decisions, goal: cost, rounds: 3})
	}
	grants := workload.Spread.Grants(provedStatements)
	for _, cloud := range workload.Clouds {
		claims := workload.List(claimCount, func(i int) string { return claimsAbout(cloud, grants[i])[i%4] })
		requests := cloud.Requests(workload.Queries(grants, claimCount, workload.Denied))
		hold(cloud.Name+": 100 proofs", cloud.Policies(grants), claims, requests)
	}

	const name = "OCI: 100 proofs, real statements"
	corpus, found := readCorpus()
	if !found {
		row(name, "not run: set OCI_STATEMENTS", "", "", "")
		return
	}
	hold(name, corpus.policies, workload.List(claimCount, corpus.claim), workload.List(claimCount, corpus.request))
}

// claimsAbout returns claims about a grant's group and about everybody. The last one fails.
func claimsAbout(cloud workload.Cloud, g workload.Grant) [4]string {
	caller := cloud.Caller(g.Group)
	target := fmt.Sprintf(`"bucket":%q,"key":%q`, g.Bucket, g.Key)
	return [4]string{
		fmt.Sprintf(`{"expect":"deny",%s,"except":[{%s}]}`, caller, target),
		fmt.Sprintf(`{"expect":"allow","actions":["GetObject"],%s,%s,"customer_managed_key":false}`, caller, target),
		fmt.Sprintf(`{"expect":"deny","key":"payroll/%s","except":[{"principal":{"type":%q}}]}`, g.Key, cloud.Builtin),
		fmt.Sprintf(`{"expect":"deny","actions":["@read"],"key":%q}`, g.Key),
	}
}
