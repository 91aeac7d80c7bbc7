package main

import (
	"runtime"
	"slices"
	"time"
)

// trial makes one measurement, in seconds.
type trial func() float64

// medians runs some trials in turn, so that a slow spell of the machine falls on all alike, and returns the median of
// each.
func medians(rounds int, trials ...trial) []float64 {
	times := make([][]float64, len(trials))
	for range rounds {
		for i, run := range trials {
			times[i] = append(times[i], run())
		}
	}
	middle := make([]float64, len(trials))
	for i := range times {
		slices.Sort(times[i])
		middle[i] = times[i][rounds/2]
	}
	return middle
}

// timed returns the seconds that some work takes. It does not count the garbage of earlier work.
func timed(work func()) float64 {
	runtime.GC()
	start := time.Now()
	work()
	return time.Since(start).Seconds()
}

// perCall is a trial of a call that is too quick to time alone. It makes calls with the numbers below count, over and
// over for a short while.
func perCall(count int, call func(i int)) trial {
	const atLeast = 20 * time.Millisecond
	next := 0
	return func() float64 {
		const batch = 16 // calls between two looks at the clock
		start := time.Now()
		calls := 0
		for ; time.Since(start) < atLeast; calls += batch {
			for range batch {
				call(next)
				next = (next + 1) % count
			}
		}
		return time.Since(start).Seconds() / float64(calls)
	}
}
