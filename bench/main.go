// Command bench measures the provider and policy-check. It prints the tables of the manual's page on speed, and then
// each goal as met or missed. Its arguments name the parts to run; by default, all.
package main

import (
	"fmt"
	"os"
	"runtime"
	"slices"
)

// part is some measurements that share a table.
type part struct {
	name string
	run  func(*bench)
}

var parts = []part{
	{"decisions", (*bench).decisions},
	{"patterns", (*bench).patterns},
	{"searches", (*bench).searches},
	{"compile", (*bench).compilation},
	{"batches", (*bench).batches},
	{"check", (*bench).check},
	{"command", (*bench).command},
	{"calls", (*bench).calls},
	{"proofs", (*bench).proofs},
}

// bench is one run of the benchmark.
type bench struct {
	goals []*goal
	// planner is made by the first part that needs Terraform.
	planner *planner
}

func main() {
	chosen := choose(os.Args[1:])
	b := &bench{}
	defer b.cleanUp()
	fmt.Printf("%s %s/%s, %d cores\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU())
	for _, p := range chosen {
		fmt.Printf("\n## %s\n", p.name)
		p.run(b)
	}
	b.printGoals()
}

// choose returns the parts with those names, or all if there are none.
func choose(names []string) []part {
	var chosen []part
	var all []string
	for _, p := range parts {
		all = append(all, p.name)
		if len(names) == 0 || slices.Contains(names, p.name) {
			chosen = append(chosen, p)
		}
	}
	for _, name := range names {
		if !slices.Contains(all, name) {
			fmt.Fprintf(os.Stderr, "There is no part %q. Choose among %v.\n", name, all)
			os.Exit(2)
		}
	}
	return chosen
}

// must ends the benchmark on an error, since no figure after it could be trusted.
func must(err error) {
	if err != nil {
		panic(err)
	}
}

// get is must for a call that also returns a value.
func get[T any](value T, err error) T {
	must(err)
	return value
}
