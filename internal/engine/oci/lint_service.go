package oci

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/engine/solve"
)

// jobBudget is the number of steps that the solver may spend on one task.
const jobBudget = 2_000_000

// inspector finds what the storage service lacks for its jobs.
type inspector struct {
	*compiler
	program *rule.Program
	// formulas holds the formula of each need that has been asked about.
	formulas map[need]*rule.Expr
}

// lintServiceGrants reports each job that lacks a grant, whatever is left out or unknown until apply.
func (c *compiler) lintServiceGrants(program *rule.Program) {
	if c.Failures() > 0 {
		return // the grant may be in what could not be read
	}
	in := inspector{compiler: c, program: program, formulas: map[need]*rule.Expr{}}
	for _, j := range c.jobs {
		in.inspect(j)
	}
}

func (in inspector) inspect(j job) {
	region := j.item.Region
	if region == "" {
		if in.worksInSomeRegion(j) {
			return
		}
		region = in.likelyRegion(j)
	}
	if region == "" {
		// Whichever region it is, its service may have none of the grants.
		in.reportLacking(j, "", j.tasks)
		return
	}
	in.reportLacking(j, region, in.lacking(j, region))
}

// likelyRegion returns the one region whose storage service the statements name, or "". A grant to
// the service of a replication's destination is no sign of where its source is.
func (in inspector) likelyRegion(j job) string {
	named := slices.DeleteFunc(regionsOf(in.reads.services), j.isDestination)
	if len(named) != 1 {
		return ""
	}
	return named[0]
}

// worksInSomeRegion reports whether any one region's service may have all that a job needs.
func (in inspector) worksInSomeRegion(j job) bool {
	if in.lacking(j, "") != nil {
		return false
	}
	works := func(region string) bool { return j.mayRunIn(region) && in.lacking(j, region) == nil }
	return slices.ContainsFunc(regionsOf(slices.Concat(in.reads.services, storageServices)), works)
}

// lacking returns the tasks of a job, each with only the needs that are surely not met.
func (in inspector) lacking(j job, region string) []task {
	var tasks []task
	for _, t := range j.tasks {
		// Of several buckets with the name, the one that lacks least may be meant.
		unmet := t.needs
		for _, b := range in.bucketsOf(t) {
			if needs := in.unmet(j, t, b, region); len(needs) < len(unmet) {
				unmet = needs
			}
		}
		if len(unmet) > 0 {
			t.needs = unmet
			tasks = append(tasks, t)
		}
	}
	return tasks
}

// bucketsOf lists the buckets that a task may be on. nil stands for one that the set does not hold.
func (in inspector) bucketsOf(t task) []*bucket {
	if t.own != nil {
		return []*bucket{t.own}
	}
	if namesakes := in.bucketsByName[t.bucket.S]; namesakes != nil {
		return namesakes
	}
	return []*bucket{nil}
}

func (in inspector) unmet(j job, t task, b *bucket, region string) []need {
	// In a claim, all that is not set may have any value.
	ev := &rule.Evaluator{Program: in.program, Env: rule.Env{Mode: rule.Claim}}
	ev.Env.Set(vars.Bucket, cloud.ValueOf(t.bucket))
	if region != "" {
		in.reads.setRegion(&ev.Env, region)
	}
	if b != nil {
		in.bindBucket(b, &ev.Env)
	}
	var solver *solve.Translator
	var unmet []need
	for _, n := range t.needs {
		if in.formulas[n] == nil {
			in.formulas[n] = require(n, nil).met
		}
		truth := ev.Eval(in.formulas[n], nil)
		possible := truth == rule.Yes
		if truth != rule.Yes && truth != rule.No {
			if solver == nil {
				solver = solve.NewSpace(jobBudget).Translate(ev)
			}
			possible = solver.Possible(solver.Formula(in.formulas[n]))
			if solver.Err() != nil {
				in.Report(finding.Unfinished, j.Node, "The search for the service's grants for %s ran out of steps.", j.what)
				return nil
			}
		}
		if !possible {
			unmet = append(unmet, n)
		}
	}
	return unmet
}

// bindBucket sets what the stack says of one bucket, which may share its name with another.
func (in inspector) bindBucket(b *bucket, env *rule.Env) {
	place := func(c compartmentVars, a address) {
		if !a.pending {
			c.bindNames(a, env, in.reads)
			c.bindIDs(a, request.Map{}, env)
			in.bindCompartmentTags(c, a, in.reads, env)
		}
	}
	place(home, b.home)
	if !b.tags.pending {
		env.Set(targetTags, rule.None())
	}
	for _, tag := range b.tags.values {
		env.Set(targetTag(tag.name), cloud.ValueOf(tag.value))
	}
	if b.keyID.Known() {
		env.Set(target.keyID, rule.Str(b.keyID.S))
	}
	if b.key != nil {
		place(keyHome, b.key.home)
		if b.key.vaultID.Known() {
			env.Set(target.vaultID, rule.Str(b.key.vaultID.S))
		}
	}
}

func (in inspector) reportLacking(j job, region string, tasks []task) {
	if len(tasks) == 0 {
		return
	}
	to := serviceGrant(region)
	var offered grants
	var lacks []string
	for _, t := range tasks {
		var permissions []string
		for _, n := range t.needs {
			if !slices.Contains(permissions, n.name) {
				permissions = append(permissions, n.name)
			}
		}
		on, described := in.scopeOfTask(t)
		offered.add(to, on, permissions...)
		if lack := input.Join(permissions, "and") + " on " + described; !slices.Contains(lacks, lack) {
			lacks = append(lacks, lack)
		}
	}
	lack := fmt.Sprintf("For %s, the %s lacks %s.", j.what, to.subject, strings.Join(lacks, ", and "))
	switch {
	case region == "":
		lack = fmt.Sprintf("For %s, the storage service needs %s, and no region's service has all of it.",
			j.what, strings.Join(lacks, ", and "))
	case j.item.Region == "":
		lack += " No other region's service can do it either."
	}
	in.Report(finding.MissingServiceGrant, j.Node, "%s", strings.Join(offered.lines(lack+" "+j.failure+"."), "\n"))
}

func (in inspector) scopeOfTask(t task) (on scope, described string) {
	if t.own != nil && t.own.key != nil {
		return keyScope(site{address: t.own.key.home, given: true}, t.own.keyID.S), "the key " + t.own.key.label()
	}
	if t.own != nil {
		return keyScope(site{}, t.own.keyID.S), "the key " + t.own.keyID.S
	}
	held, _ := in.findBucket(t.bucket.S)
	return bucketScope(site{}.orWhere(held), t.bucket.String()), "the bucket " + t.bucket.String()
}
