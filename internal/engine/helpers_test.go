package engine_test

import (
	"flag"
	"math/rand/v2"
	"slices"
	"testing"

	"terraform-provider-policy/internal/ask"
	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/testkit"
)

func read(policies input.Value) *engine.Set { return engine.Read(input.Root("policies", policies)) }

func readJSON(t testing.TB, policies string) *engine.Set {
	t.Helper()
	return read(testkit.JSON(t, policies))
}

func program(t testing.TB, s *engine.Set) *rule.Program {
	t.Helper()
	p, err := s.Program()
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// resultOf returns the result for a request.
func resultOf(t testing.TB, s *engine.Set, req input.Value) input.Value {
	t.Helper()
	answer, err := ask.Decide(s, input.Root("request", req))
	if err != nil {
		t.Fatalf("%s: %v", req.JSON(), err)
	}
	return answer.Value
}

func decision(t testing.TB, s *engine.Set, req string) string {
	t.Helper()
	return resultOf(t, s, testkit.JSON(t, req)).Member("decision").Text
}

func findings(t testing.TB, s *engine.Set) finding.List {
	t.Helper()
	return s.Lint().Findings
}

func parseRequest(t testing.TB, v input.Value) *request.Request {
	t.Helper()
	r := &input.Reader{}
	req := request.Read(r, input.Root("request", v))
	if err := r.Err(); err != nil {
		t.Fatal(err)
	}
	return req
}

func verdict(t testing.TB, p *rule.Program, req *request.Request) decide.Decision {
	t.Helper()
	d, _, err := decide.Verdict(p, req)
	if err != nil {
		t.Fatalf("%s: %v", req, err)
	}
	return d
}

// world is a testkit.World with its requests read, and a seeded source.
type world struct {
	testkit.World
	*rand.Rand
	requests []*request.Request
}

func newWorld(t *testing.T, w testkit.World) world {
	t.Helper()
	ready := world{World: w, Rand: rand.New(rand.NewPCG(*seed, uint64(len(t.Name()))))}
	for _, text := range w.Requests() {
		ready.requests = append(ready.requests, parseRequest(t, testkit.JSON(t, text)))
	}
	return ready
}

var seed = flag.Uint64("seed", 1, "the seed of the property tests")

func inEveryWorld(t *testing.T, test func(*testing.T, world)) {
	t.Helper()
	for _, w := range testkit.Worlds {
		t.Run(w.Cloud, func(t *testing.T) {
			t.Parallel()
			test(t, newWorld(t, w))
		})
	}
}

// without returns an object without some of its members.
func without(v input.Value, keys ...string) input.Value {
	rest := input.Value{Kind: input.Object}
	for i, key := range v.Keys {
		if !slices.Contains(keys, key) {
			rest = rest.With(key, v.Items[i])
		}
	}
	return rest
}
