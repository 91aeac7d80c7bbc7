package main

import (
	"errors"
	"fmt"
	"runtime"
	"slices"

	"terraform-provider-policy/bench/workload"
	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/prove"
)

// search compiles n statements of a shape. It returns the comparison or the lint of them, which checks its own answer,
// and reports whether it has finished within its budget.
type search func(cloud workload.Cloud, shape workload.Shape, n int) (run func() (finished bool))

func (b *bench) searches() {
	b.growth("Comparing", comparison)
	b.growth("Linting", lint)
}

var awkwardShapes = []workload.Shape{
	workload.Suffixes, workload.Infixes, workload.Folders, workload.Contains, workload.Compartments,
}

// growth prints a table of how the cost of a search grows with the statements.
func (b *bench) growth(doing string, s search) {
	budget := b.goal(doing+" 4,000 statements: runs that exhaust the budget", 0)
	ofTimes := b.goal(doing+" 4,000 statements, over 400: time", 12)
	ofAllocations := b.goal(doing+" 4,000 statements, over 400: allocations", 12)
	heading(doing, "Cloud", "400", "4,000", "Ratio of times", "Ratio of allocations")
	for _, shape := range awkwardShapes {
		for _, cloud := range shape.Clouds {
			what := cloud.Name + ", " + shape.Name
			var few, many searchCost
			times := medians(5, few.trial(s, cloud, shape, small), many.trial(s, cloud, shape, large))
			budget.measure(what, few.unfinished+many.unfinished)
			row(shape.Name, cloud.Name, milliseconds(times[0]), milliseconds(times[1]),
				ofTimes.measure(what, times[1]/times[0]), ofAllocations.measure(what, many.allocations/few.allocations))
		}
	}
}

// searchCost adds up what the trials of a search have taken besides time.
type searchCost struct{ allocations, unfinished float64 }

func (c *searchCost) trial(s search, cloud workload.Cloud, shape workload.Shape, n int) trial {
	return func() float64 {
		run := s(cloud, shape, n)
		before := allocations()
		took := timed(func() {
			if !run() {
				c.unfinished++
			}
		})
		c.allocations += allocations() - before
		return took
	}
}

func allocations() float64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.Mallocs)
}

// comparison has no statement on both sides. Folders are compared with one wildcard above them all, and the other
// shapes with narrower grants.
func comparison(cloud workload.Cloud, shape workload.Shape, n int) func() bool {
	wider := shape.Grants(n)
	narrower := workload.Narrowed(wider)
	if shape.Name == workload.Folders.Name {
		narrower = wider
		wider = []workload.Grant{{Group: wider[0].Group, Bucket: wider[0].Bucket, Key: "data/*"}}
	}
	before := compile(cloud.Policies(wider))
	after := compile(cloud.Policies(narrower))
	return func() bool {
		result, err := engine.Compare(before, after)
		if errors.Is(err, prove.ErrUnfinished) {
			return false
		}
		must(err)
		if relation, _ := result.Relation(); relation != prove.Narrower {
			must(fmt.Errorf("%s, %s: narrower grants compare as %s", cloud.Name, shape.Name, relation))
		}
		return true
	}
}

// lint has to find a statement that stands twice.
func lint(cloud workload.Cloud, shape workload.Shape, n int) func() bool {
	grants := shape.Grants(n)
	grants[1] = grants[0]
	set := compile(cloud.Policies(grants))
	return func() bool {
		findings := set.Lint().Findings
		finished := !has(findings, finding.Unfinished)
		if finished && !has(findings, finding.Redundant) {
			must(fmt.Errorf("%s, %s: lint misses the repeated statement", cloud.Name, shape.Name))
		}
		return finished
	}
}

func has(findings finding.List, code *finding.Code) bool {
	return slices.ContainsFunc(findings, func(f finding.Finding) bool { return f.Code == code })
}
