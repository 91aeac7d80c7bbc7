package access_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"terraform-provider-policy/internal/engine/access"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/testkit"
)

// world makes random stacks of one cloud, and lists requests that tell apart all that such stacks can.
type world struct {
	name string
	// fixed holds the resources of every stack, and varied a maker for each of the others. A maker may return "".
	fixed  []string
	varied []func(*rand.Rand) string
	// callers holds the principals by the labels that a summary gives them.
	callers map[string]caller
	// targets holds, for each action, the members that name each of its targets within a bucket.
	targets map[string][]string
	// settings holds the other members of a request, and elsewhere those for a bucket that the stack lacks.
	settings, elsewhere []string
}

type caller struct {
	principal string
	// within lists the labels of the lines that stand for the caller, apart from that of anyone.
	within []string
}

var worlds = []world{ibmWorld, obsWorld, ociWorld}

var (
	objects = []string{`"key":"in/a"`, `"key":"in/b"`, `"key":"a"`, `"key":"out/b"`, `"key":"out/in/a"`}
	whole   = []string{""}
)

// change returns a random stack before and after a change to one or two of its resources.
func (w world) change(r *rand.Rand) (before, after string) {
	var old []string
	for _, maker := range w.varied {
		old = append(old, maker(r))
	}
	changed := slices.Clone(old)
	for range 1 + r.IntN(2) {
		for previous := slices.Clone(changed); slices.Equal(previous, changed); {
			i := r.IntN(len(w.varied))
			changed[i] = w.varied[i](r)
		}
	}
	return testkit.Object(slices.Concat(w.fixed, old)...), testkit.Object(slices.Concat(w.fixed, changed)...)
}

func (w world) requests(t *testing.T) map[slot][]*request.Request {
	t.Helper()
	buckets := map[string][]string{"a": {`"bucket":"a"`}, "b": {`"bucket":"b"`}, access.OtherBuckets: w.elsewhere}
	requests := map[slot][]*request.Request{}
	for label, who := range w.callers {
		for bucket, places := range buckets {
			for action, targets := range w.targets {
				s := slot{label, bucket, action}
				asked := []string{fmt.Sprintf(`"action":%q,"principal":%s`, action, who.principal)}
				for _, members := range product(asked, places, targets, w.settings) {
					r := &input.Reader{}
					requests[s] = append(requests[s], request.Read(r, input.Root("", testkit.JSON(t, members))))
					if err := r.Err(); err != nil {
						t.Fatal(err)
					}
				}
			}
		}
	}
	return requests
}

// product returns an object for each way to take one item from every list.
func product(lists ...[]string) []string {
	ways := [][]string{nil}
	for _, list := range lists {
		var longer [][]string
		for _, way := range ways {
			for _, item := range list {
				longer = append(longer, append(slices.Clone(way), item))
			}
		}
		ways = longer
	}
	var all []string
	for _, way := range ways {
		all = append(all, testkit.Object(way...))
	}
	return all
}

func resource(address, attributes string, args ...any) string {
	return fmt.Sprintf(`%q:{%s}`, address, fmt.Sprintf(attributes, args...))
}

func sometimes(text string) func(*rand.Rand) string {
	return func(r *rand.Rand) string { return testkit.Pick(r, "", text) }
}
