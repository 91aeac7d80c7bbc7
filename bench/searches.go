package main

import (
	"fmt"
	"slices"

	"terraform-provider-policy/bench/workload"
	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/finding"
)

// search returns a trial of a comparison, or of lint, over n statements of a shape.
type search func(cloud workload.Cloud, shape workload.Shape, n int) trial

func (b *bench) searches() {
	shapes := []workload.Shape{
		workload.Suffixes, workload.Infixes, workload.Folders, workload.Contains, workload.Compartments,
	}
	heading("Shape", "Cloud", "Compare 400", "Compare 4,000", "Ratio", "Lint 400", "Lint 4,000", "Ratio")
	for _, shape := range shapes {
		for _, cloud := range shape.Clouds {
			compared := b.growth("Comparing 4,000 statements, over 400", comparison, cloud, shape)
			linted := b.growth("Linting 4,000 statements, over 400", lint, cloud, shape)
			row(slices.Concat([]string{shape.Name, cloud.Name}, compared, linted)...)
		}
	}
}

// growth returns the cells of one search at both sizes.
func (b *bench) growth(goal string, s search, cloud workload.Cloud, shape workload.Shape) []string {
	times := medians(5, s(cloud, shape, small), s(cloud, shape, large))
	ratio := b.goal(goal, 12).measure(cloud.Name+", "+shape.Name, times[1]/times[0])
	return []string{milliseconds(times[0]), milliseconds(times[1]), ratio}
}

// comparison has no statement on both sides. Folders are compared with one wildcard above them all, and the other
// shapes with narrower grants. A search that runs out of its budget ends the benchmark.
func comparison(cloud workload.Cloud, shape workload.Shape, n int) trial {
	wider := shape.Grants(n)
	narrower := workload.Narrowed(wider)
	if shape.Name == workload.Folders.Name {
		narrower = wider
		wider = []workload.Grant{{Group: wider[0].Group, Bucket: wider[0].Bucket, Key: "data/*"}}
	}
	return func() float64 {
		before := compile(cloud.Policies(wider))
		after := compile(cloud.Policies(narrower))
		return timed(func() {
			result := get(engine.Compare(before, after))
			if len(result.Gained.Examples) > 0 || len(result.Lost.Examples) == 0 {
				must(fmt.Errorf("%s, %s: the narrower grants do not compare as narrower", cloud.Name, shape.Name))
			}
		})
	}
}

// lint has to find a statement that stands twice.
func lint(cloud workload.Cloud, shape workload.Shape, n int) trial {
	grants := shape.Grants(n)
	grants[1] = grants[0]
	return func() float64 {
		set := compile(cloud.Policies(grants))
		return timed(func() {
			findings := set.Lint().Findings
			if has(findings, finding.Unfinished) || !has(findings, finding.Redundant) {
				must(fmt.Errorf("%s, %s: lint did not finish, or missed the repeat", cloud.Name, shape.Name))
			}
		})
	}
}

func has(findings finding.List, code *finding.Code) bool {
	return slices.ContainsFunc(findings, func(f finding.Finding) bool { return f.Code == code })
}
