package world

import (
	"flag"
	"hash/crc32"
	"math/rand/v2"
	"sync"
	"testing"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/testkit"
)

var (
	seed  = flag.Uint64("seed", 1, "the seed of the property tests")
	scale = flag.Int("scale", 1, "how many times as long the property tests run")
)

// Rand returns a source of random numbers that the test's name and the flag -seed fix.
func Rand(t testing.TB) *rand.Rand {
	name := crc32.ChecksumIEEE([]byte(t.Name()))
	return rand.New(rand.NewPCG(*seed, uint64(name)))
}

// Rounds multiplies a test's usual number of rounds by the flag -scale.
func Rounds(usual int) int { return usual * *scale }

// Run is one test's visit to a world.
type Run struct {
	World
	*rand.Rand
	// Every holds the world's requests. Tests share them, and must not change them.
	Every []*request.Request
}

// InEach runs a test in every world.
func InEach(t *testing.T, test func(*testing.T, Run)) {
	t.Helper()
	In(t, All, test)
}

// In runs a test in some worlds.
func In(t *testing.T, worlds []World, test func(*testing.T, Run)) {
	t.Helper()
	for _, w := range worlds {
		t.Run(w.Name, func(t *testing.T) {
			t.Parallel()
			test(t, Run{World: w, Rand: Rand(t), Every: requestsOf(t, w)})
		})
	}
}

// AnyRequest returns a copy of one of the world's requests.
func (r Run) AnyRequest() request.Request { return *testkit.Pick(r.Rand, r.Every...) }

var (
	requestsMutex sync.Mutex
	requestsRead  = map[string][]*request.Request{}
)

func requestsOf(t testing.TB, w World) []*request.Request {
	t.Helper()
	requestsMutex.Lock()
	defer requestsMutex.Unlock()
	if requestsRead[w.Name] == nil {
		for _, text := range w.Requests() {
			requestsRead[w.Name] = append(requestsRead[w.Name], Request(t, text))
		}
	}
	return requestsRead[w.Name]
}

// Request reads a request that must be valid.
func Request(t testing.TB, text string) *request.Request {
	t.Helper()
	r := &input.Reader{}
	req := request.Read(r, input.Root("request", testkit.JSON(t, text)))
	if err := r.Err(); err != nil {
		t.Fatal(err)
	}
	return req
}

// Program compiles policies that must be readable.
func Program(t testing.TB, policies string) *rule.Program {
	t.Helper()
	p, err := engine.Read(input.Root("policies", testkit.JSON(t, policies))).Program()
	if err != nil {
		t.Fatalf("%v\nin %s", err, policies)
	}
	return p
}
