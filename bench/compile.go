package main

import (
	"runtime"
	"slices"

	"terraform-provider-policy/bench/workload"
	"terraform-provider-policy/internal/engine"
)

func (b *bench) compilation() {
	heading("Cloud", "4,000 statements", "40,000 statements", "Ratio of times", "Ratio of heaps")
	for _, cloud := range workload.Clouds {
		var accountHeap, tenfoldHeap float64
		times := medians(5, compiling(cloud, large, &accountHeap), compiling(cloud, 10*large, &tenfoldHeap))
		growth := b.goal("Compiling 40,000 statements, over 4,000", 12)
		row(cloud.Name,
			milliseconds(times[0])+", "+megabytes(accountHeap),
			milliseconds(times[1])+", "+megabytes(tenfoldHeap),
			growth.measure(cloud.Name+", time", times[1]/times[0]),
			growth.measure(cloud.Name+", heap", tenfoldHeap/accountHeap))
	}
}

// compiling is a trial of compiling n statements from text. It also stores the megabytes of heap that the set keeps.
func compiling(cloud workload.Cloud, n int, kept *float64) trial {
	// The text is in parts, to stay below the limit for one.
	var texts []string
	for grants := range slices.Chunk(workload.Spread.Grants(n), large) {
		texts = append(texts, cloud.Policies(grants))
	}
	return func() float64 {
		before := heap()
		var set *engine.Set
		took := timed(func() { set = compile(texts...) })
		*kept = heap() - before
		runtime.KeepAlive(set)
		return took
	}
}

// heap returns the megabytes that are in use.
func heap() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // the first only empties the pools
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc) / 1e6
}
