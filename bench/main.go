// Command bench measures the provider against its goals, and prints the tables of
// the manual's page on speed. Its arguments name the parts to run; by default, all.
package main

import (
	"flag"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
)

func main() {
	testing.Init()
	flag.Parse()
	must(flag.Set("test.benchtime", "150ms"))
	fmt.Printf("%s %s/%s, %d cores\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU())
	for _, part := range []struct {
		name string
		run  func()
	}{{"decisions", decisions}, {"compile", compilation}, {"batches", withPlanner(batches)}, {"overhead", withPlanner(overhead)}, {"proofs", withPlanner(proving)}} {
		if flag.NArg() == 0 || slices.Contains(flag.Args(), part.name) {
			part.run()
		}
	}
}

func must(err error) {
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func get[T any](value T, err error) T {
	must(err)
	return value
}

func heading(cells ...string) {
	fmt.Println()
	row(cells...)
	fmt.Println(strings.Repeat("| --- ", len(cells)) + "|")
}

func row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

// ratio marks a ratio that misses its goal.
func ratio(value float64, met bool) string {
	if met {
		return fmt.Sprintf("%.2f", value)
	}
	return fmt.Sprintf("**%.2f** (missed)", value)
}

func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}

// micros returns the median time of one call, of three runs.
func micros(call func(i int)) float64 {
	var runs []float64
	for range 3 {
		result := testing.Benchmark(func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				call(i)
			}
		})
		runs = append(runs, float64(result.T.Nanoseconds())/float64(result.N)/1000)
	}
	return median(runs)
}
