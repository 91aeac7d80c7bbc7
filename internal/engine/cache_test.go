package engine_test

import (
	"fmt"
	"sync"
	"testing"

	"github.com/hashicorp/go-hclog"

	"terraform-provider-policy/internal/ask"
	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
)

func smallCache() *engine.Cache {
	cache := engine.NewCache(hclog.NewNullLogger())
	cache.MaxSets = 4
	return cache
}

// readersOf returns the set that lets one of many groups read.
func readersOf(cache *engine.Cache, group int) *engine.Set {
	statement := fmt.Sprintf("Allow group G%d to read objects in compartment A", group)
	return cache.Read("policies", input.Str(statement))
}

func askEverything(t *testing.T, set *engine.Set, group int, expect string) {
	t.Helper()
	req := fmt.Sprintf(`{"action":"GetObject","compartment":"A","principal":{"groups":["G%d"]},"expect":%q}`,
		group, expect)
	answer, err := ask.Decide(set, input.Root("request", testkit.JSON(t, req)))
	if err != nil || answer.Miss != "" {
		t.Errorf("%s: %v %s", req, err, answer.Miss)
	}
	answer, err = ask.Prove(set, input.Root("claim", testkit.JSON(t, `{"expect":"deny","actions":["@delete"]}`)))
	if err != nil || answer.Miss != "" {
		t.Errorf("the claim: %v %s", err, answer.Miss)
	}
	if findings := set.Lint().Findings; len(findings) > 0 {
		t.Errorf("lint finds %v", findings)
	}
}

// make test runs this one under the race detector too.
func TestConcurrentQuestionsShareACache(t *testing.T) {
	const groups = 7
	cache := smallCache()
	var workers sync.WaitGroup
	for worker := range 8 {
		workers.Go(func() {
			for i := range 30 {
				granted := i % groups
				caller := (i + worker) % groups
				expect := "deny"
				if caller == granted {
					expect = "allow"
				}
				askEverything(t, readersOf(cache, granted), caller, expect)
			}
		})
	}
	workers.Wait()
}

func TestCacheBoundsItsSets(t *testing.T) {
	cache := smallCache()
	first := readersOf(cache, 100)
	if readersOf(cache, 100) != first {
		t.Error("a set was compiled again")
	}
	for i := range cache.MaxSets {
		readersOf(cache, i)
	}
	if readersOf(cache, 100) == first {
		t.Error("the cache holds more sets than its bound")
	}
}

func TestCacheBoundsItsBytes(t *testing.T) {
	cache := smallCache()
	cache.MaxBytes = 1
	first := readersOf(cache, 100)
	readersOf(cache, 101)
	if readersOf(cache, 100) == first {
		t.Error("the cache holds more bytes than its bound")
	}
}
