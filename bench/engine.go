package main

import (
	"fmt"
	"runtime"
	"strconv"
	"time"

	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
)

// deciders returns ours without a reason, and with one.
func (w workload) deciders(n int, queries []query) (verdict, explained decider) {
	program, r := get(compile(w.policies(n)).Program()), &input.Reader{}
	var requests []*request.Request
	for _, q := range queries {
		requests = append(requests, request.Read(r, r.Decode(input.Root("request", input.Str(w.request(q))))))
	}
	must(r.Err())
	allowed := func(d decide.Decision, err error) bool {
		if must(err); d == decide.Undetermined {
			must(fmt.Errorf("%s leaves a request undetermined", w.cloud))
		}
		return d == decide.Allow
	}
	verdict = func(i int) bool {
		decision, statement, err := decide.Verdict(program, requests[i])
		return allowed(decision, err) && statement != nil
	}
	return verdict, func(i int) bool {
		result, err := decide.Decide(program, requests[i])
		return allowed(result.Decision, err)
	}
}

// timeOf checks every answer of a decider, and then times it.
func timeOf(d decider, queries []query) float64 {
	for i, q := range queries {
		if d(i) != q.allowed {
			must(fmt.Errorf("a wrong answer for %+v", q))
		}
	}
	runtime.GC()
	return micros(func(i int) { d(i % len(queries)) })
}

func decisions() {
	heading("Statements", "Request", "cedar-go", "OPA", "IBM", "OBS", "OCI", "Least gain (goal 5)")
	for _, n := range []int{10, 100, 1000, 4000} {
		for _, kind := range []string{"allowed", "denied"} {
			asked := queries(n, 256, func(int) bool { return kind == "allowed" })
			cedar, opa := timeOf(cedarDecider(n, asked), asked), timeOf(opaDecider(n, asked), asked)
			cells, slowest := []string{strconv.Itoa(n), kind, fmt.Sprintf("%.1f", cedar), fmt.Sprintf("%.1f", opa)}, 0.0
			for _, w := range workloads {
				verdict, explained := w.deciders(n, asked)
				ours := timeOf(verdict, asked)
				cells, slowest = append(cells, fmt.Sprintf("%.2f (%.0f)", ours, timeOf(explained, asked))), max(slowest, ours)
			}
			gain := min(cedar, opa) / slowest
			row(append(cells, ratio(gain, gain >= 5))...)
		}
	}
}

func heap() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc) / 1e6
}

// cost returns the median milliseconds to compile a set from text, and the
// megabytes that it keeps. The text is in parts, to stay below the limit for one.
func (w workload) cost(n int) (millis, megabytes float64) {
	const part = 4000
	var texts []string
	for first := 0; first < n; first += part {
		texts = append(texts, list(part, func(i int) string { return w.statement(first + i) }))
	}
	var times []float64
	for range 7 {
		before, start := heap(), time.Now()
		set := compile(texts...)
		times = append(times, time.Since(start).Seconds()*1000)
		megabytes = heap() - before
		runtime.KeepAlive(set)
	}
	return median(times), megabytes
}

func compilation() {
	heading("Cloud", "4,000 statements", "40,000 statements", "Time ratio (goal 12)", "Memory ratio (goal 12)")
	for _, w := range workloads {
		smallTime, smallSize := w.cost(4000)
		largeTime, largeSize := w.cost(40_000)
		row(w.cloud, fmt.Sprintf("%.0f ms, %.0f MB", smallTime, smallSize), fmt.Sprintf("%.0f ms, %.0f MB", largeTime, largeSize),
			ratio(largeTime/smallTime, largeTime <= 12*smallTime), ratio(largeSize/smallSize, largeSize <= 12*smallSize))
	}
}
