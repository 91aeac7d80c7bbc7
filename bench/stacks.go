package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"terraform-provider-policy/bench/peak"
	"terraform-provider-policy/internal/testkit"
)

// resourcesPerTeam is the number of resources that each team has in the stacks of this file.
const resourcesPerTeam = 4

// check plans a new stack of 400 resources, whose policy_check has to settle everything from the source.
func (b *bench) check() {
	plan := files{"main.tf": config("check.tf")}
	planHeading("Idle provider")
	b.hold(contest{
		name:     "`policy_check` with `source`, 400 resources",
		measured: plan,
		baseline: plan.idle(),
		goal:     b.goal("A plan of one `policy_check` over 400 resources, over the idle provider's", 1.25),
		rounds:   7,
	})
}

// review is a run of policy-check on the first plan of some teams, each of which is an instance of a module.
type review struct {
	dir string
	// planning is the seconds that Terraform took to plan them and to show the plan.
	planning float64
}

func (b *bench) command() {
	p := b.terraform()
	binary := filepath.Join(p.root, "policy-check.exe")
	execute(testkit.Path("bench"), "go", "build", "-o", binary, "./command")

	sizes := []int{small, large}
	var reviews []review
	var trials []trial
	for _, resources := range sizes {
		r := p.newReview(resources / resourcesPerTeam)
		reviews = append(reviews, r)
		trials = append(trials, r.reviewing(binary))
	}
	times := medians(5, trials...)

	heading("Resources", "Module instances", "`policy-check`", "Terraform's plan and show", "Peak memory")
	for i, r := range reviews {
		memory := get(peak.Megabytes(r.dir))
		row(fmt.Sprint(sizes[i]), fmt.Sprint(sizes[i]/resourcesPerTeam),
			seconds(times[i]), seconds(r.planning), megabytes(memory))
		b.goal("The peak memory of `policy-check`, in MB", 500).measure(fmt.Sprint(sizes[i], " resources"), memory)
	}
	const what = "4,000 resources"
	b.goal("`policy-check`, over Terraform's plan and show", 0.1).measure(what, times[1]/reviews[1].planning)
	b.goal("`policy-check` on 4,000 resources, over 400", 12).measure(what, times[1]/times[0])
}

func (p *planner) newReview(teams int) review {
	r := review{dir: p.write(files{"main.tf": config("teams.tf"), "team/main.tf": config("team/main.tf")})}
	p.run(r.dir, "get")
	r.planning = timed(func() {
		p.run(r.dir, fmt.Sprintf("plan -out=plan -var=teams=%d", teams))
		must(os.WriteFile(filepath.Join(r.dir, "plan.json"), []byte(p.run(r.dir, "show -json plan")), 0o600))
	})
	return r
}

// reviewing is a trial of policy-check. Its report has to show a grant that only the source can settle.
func (r review) reviewing(binary string) trial {
	return func() float64 {
		var report string
		took := timed(func() { report = execute(r.dir, binary, "plan.json") })
		if !strings.Contains(report, "group team-0 can now") {
			must(fmt.Errorf("the report does not say what team-0 gains:\n%s", report))
		}
		return took
	}
}
