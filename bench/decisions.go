package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"terraform-provider-policy/bench/workload"
	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
)

const (
	// large is the number of statements in a whole account, and small a tenth of that.
	large = 4000
	small = large / 10
)

var bothKinds = []workload.Kind{workload.Allowed, workload.Denied}

func compile(policies ...string) *engine.Set {
	set := engine.Read(input.Root("policies", input.Strs(policies...)))
	must(set.Err())
	return set
}

// ourDecider gives the whole result that a user gets: the reason, the nearest miss of a denial, and the caveats.
func ourDecider(cloud workload.Cloud, grants []workload.Grant, queries []workload.Query) decider {
	set := compile(cloud.Policies(grants))
	r := &input.Reader{}
	var requests []*request.Request
	for _, q := range queries {
		requests = append(requests, request.Read(r, r.Decode(input.Root("request", input.Str(cloud.Request(q))))))
	}
	must(r.Err())
	for _, req := range requests {
		result := get(set.Decide(req))
		if result.Decision != decide.Allow && !strings.Contains(result.Reason, "Nearest miss") {
			must(fmt.Errorf("this is neither allowed nor denied with a nearest miss: %s", result.Reason))
		}
	}
	return func(i int) bool { return get(set.Decide(requests[i])).Decision == decide.Allow }
}

// race holds the microseconds that each engine takes for one decision.
type race struct {
	cedar, opa float64
	// ours is in the order of the clouds.
	ours []float64
}

// newRace checks every answer of every engine, and then times them.
func newRace(grants []workload.Grant, kind workload.Kind) race {
	queries := workload.Queries(grants, 256, kind)
	deciders := []decider{cedarDecider(grants, queries), opaDecider(grants, queries)}
	for _, cloud := range workload.Clouds {
		deciders = append(deciders, ourDecider(cloud, grants, queries))
	}
	var trials []trial
	for _, d := range deciders {
		for i, q := range queries {
			if d(i) != q.Allowed {
				must(fmt.Errorf("a wrong answer for %+v", q))
			}
		}
		trials = append(trials, perCall(len(queries), func(i int) { d(i) }))
	}
	micros := medians(21, trials...)
	for i := range micros {
		micros[i] *= 1e6
	}
	return race{cedar: micros[0], opa: micros[1], ours: micros[2:]}
}

// cells lists the times, and holds our slowest cloud against the peers.
func (b *bench) cells(r race, statements int, what string) []string {
	slowest := slices.Max(r.ours)
	b.goal("A decision with its reason, over OPA's bare verdict", 1).measure(what, slowest/r.opa)
	if statements >= 100 {
		b.goal("The same over cedar-go's, from 100 statements", 1).measure(what, slowest/r.cedar)
	}
	var cells []string
	for _, micros := range slices.Concat(r.ours, []float64{r.opa, r.cedar}) {
		cells = append(cells, figure(micros))
	}
	return cells
}

func (b *bench) decisions() {
	heading("Statements", "Request", "IBM", "OBS", "OCI", "OPA", "cedar-go")
	for _, n := range []int{10, 100, 1000, large} {
		for _, kind := range bothKinds {
			r := newRace(workload.Spread.Grants(n), kind)
			cells := b.cells(r, n, fmt.Sprintf("%d statements, %s", n, kind))
			row(slices.Concat([]string{strconv.Itoa(n), string(kind)}, cells)...)
		}
	}
}

var patternShapes = []workload.Shape{workload.Prefixes, workload.Suffixes, workload.Infixes}

func (b *bench) patternGoal() *goal { return b.goal("Suffix and infix patterns, over prefixes", 1.5) }

func (b *bench) patterns() {
	heading("Patterns", "Request", "IBM", "OBS", "OCI", "OPA", "cedar-go", "Over prefixes")
	for _, kind := range bothKinds {
		var prefixes race
		for _, shape := range patternShapes {
			what := fmt.Sprintf("%s, %s", shape.Name, kind)
			r := newRace(shape.Grants(large), kind)
			cells := slices.Concat([]string{shape.Name, string(kind)}, b.cells(r, large, what))
			if prefixes.ours == nil {
				prefixes = r
				row(append(cells, "")...)
				continue
			}
			var worst float64
			for i := range r.ours {
				worst = max(worst, r.ours[i]/prefixes.ours[i])
			}
			row(append(cells, b.patternGoal().measure(what, worst))...)
		}
	}
}
