// Package world makes random policy sets for property tests, and lists the requests that can tell them apart.
//
// A World writes its sets as JSON text over a small alphabet: two buckets, a few keys, a few callers. That
// is small enough to decide every request of the world one by one, which is what proofs and comparisons are
// held against. Each cloud has a world of bare policies, and one of whole stacks.
package world

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"terraform-provider-policy/internal/testkit"
)

// World describes random sets of one cloud. Everything in it is JSON text.
type World struct {
	Name string
	// Policy returns one policy.
	Policy func(*rand.Rand) string
	// Stack has a function for each resource of which a set has at most one. It may return "".
	Stack   []func(*rand.Rand) string
	Actions []string
	// Callers holds the members that name each caller, and Settings a list of members for each other field.
	Callers  []string
	Settings [][]string
	// Fixed holds members that every request and claim of the world has.
	Fixed string
	// Version is the member with which a request names a version of its object.
	Version string
	// NoDefaults is an except for nobody, which lifts a claim's default caller and location.
	NoDefaults string
	// Group is a group that an except may name.
	Group string
}

// Bare lists the worlds whose sets hold only policies.
var Bare = []World{IBM, OBS, OCI}

// All lists the worlds.
var All = []World{IBM, OBS, OCI, IBMStack, OBSStack, OCIStack}

// The names in every world.
var (
	buckets = []string{"a", "b"}
	keys    = []string{"a", "b", "A", "c", "a/", "a/a", "a/b", "b/a", "ab"}
)

// keyGlob returns a pattern for keys, with * as its only wildcard.
func keyGlob(r *rand.Rand) string {
	return testkit.Pick(r, "a", "a/*", "a*", "*b", "*", "a/b", "b*", "*/a", "A")
}

// maybe returns a text half of the time.
func maybe(r *rand.Rand, text string) string { return testkit.Pick(r, "", text) }

// oneOf returns a maker of one of some texts.
func oneOf(texts ...string) func(*rand.Rand) string {
	return func(r *rand.Rand) string { return testkit.Pick(r, texts...) }
}

// resource returns a vendor's resource under its address.
func resource(address, attributes string, args ...any) string {
	return fmt.Sprintf(`{%q:{%s}}`, address, fmt.Sprintf(attributes, args...))
}

// membership is the address of the resource that puts a user of a stack into a group.
func membership(kind, user, group string) string { return kind + "." + user + "_in_" + group }

// parts returns the resources of a random stack, and then up to most policies.
func (w World) parts(r *rand.Rand, most int) []string {
	var parts []string
	for _, resource := range w.Stack {
		parts = append(parts, resource(r))
	}
	for range 1 + r.IntN(most) {
		parts = append(parts, w.Policy(r))
	}
	return parts
}

// Policies returns a random set with up to most policies.
func (w World) Policies(r *rand.Rand, most int) string { return testkit.List(w.parts(r, most)...) }

// Change returns a random set before and after one change: to a policy, or to a resource of the stack.
func (w World) Change(r *rand.Rand) (before, after string) {
	old := w.parts(r, 3)
	changed := slices.Clone(old)
	if len(w.Stack) > 0 && r.IntN(3) > 0 {
		for slices.Equal(changed, old) {
			i := r.IntN(len(w.Stack))
			changed[i] = w.Stack[i](r)
		}
		return testkit.List(old...), testkit.List(changed...)
	}
	switch r.IntN(3) {
	case 0:
		changed = append(changed, w.Policy(r))
	case 1:
		old = slices.Insert(old, 0, w.Policy(r))
	default:
		old = append(old, w.Policy(r))
		changed = slices.Insert(changed, 0, w.Policy(r))
	}
	return testkit.List(old...), testkit.List(changed...)
}

// Claim returns a random claim.
func (w World) Claim(r *rand.Rand) string {
	action := func() string {
		class := testkit.Pick(r, "@delete", "@list", "@write")
		name := testkit.Pick(r, w.Actions...)
		return fmt.Sprintf("%q", testkit.Pick(r, name, name, name, class))
	}
	members := []string{
		fmt.Sprintf(`"expect":%q`, testkit.Pick(r, "allow", "deny", "deny")),
		`"actions":[` + testkit.Some(r, 1, 2, action) + `]`,
		maybe(r, fmt.Sprintf(`"bucket":%q`, testkit.Pick(r, "a", "b", "a*"))),
		maybe(r, fmt.Sprintf(`%q:%q`, testkit.Pick(r, "key", "key", "key", "prefix"), keyGlob(r))),
		`"except":` + testkit.List(w.NoDefaults, maybe(r, w.exception(r))),
		testkit.Pick(r, "", testkit.Pick(r, w.Callers...), testkit.Pick(r, w.Callers...)),
		w.Fixed,
	}
	for _, choices := range w.Settings {
		members = append(members, maybe(r, testkit.Pick(r, choices...)))
	}
	return testkit.Object(members...)
}

func (w World) exception(r *rand.Rand) string {
	target := testkit.Object(fmt.Sprintf(`"key":%q`, keyGlob(r)), maybe(r, `"bucket":"a"`))
	action := testkit.Object(fmt.Sprintf(`"actions":[%q]`, testkit.Pick(r, w.Actions...)), maybe(r, `"bucket":"a"`))
	caller := testkit.Pick(r, `{"type":"anonymous"}`, `{"name":"ann"}`, fmt.Sprintf(`{"groups":[%q]}`, w.Group))
	return testkit.Pick(r, target, target, action, `{"principal":`+caller+`}`)
}

// Requests lists every request of the world.
func (w World) Requests() []string {
	circumstances := w.Callers
	for _, choices := range w.Settings {
		var longer []string
		for _, start := range circumstances {
			for _, choice := range choices {
				longer = append(longer, start+","+choice)
			}
		}
		circumstances = longer
	}
	var requests []string
	for _, action := range w.Actions {
		for _, target := range w.targets(action) {
			for _, rest := range circumstances {
				requests = append(requests, testkit.Object(fmt.Sprintf(`"action":%q`, action), target, rest, w.Fixed))
			}
		}
	}
	return requests
}

// targets lists the members that name each target of an action.
func (w World) targets(action string) []string {
	var within []string
	switch action {
	case "ListBuckets", "ListAllMyBuckets":
		return []string{""}
	case "DeleteBucket", "PutObjectLifecyclePolicy":
		within = []string{""}
	case "ListObjects", "ListBucket":
		within = []string{"", `,"prefix":""`, `,"prefix":"a"`, `,"prefix":"a/"`, `,"prefix":"A"`, `,"prefix":"b"`}
	default:
		for _, key := range keys {
			within = append(within, fmt.Sprintf(`,"key":%q`, key))
		}
		if action == "GetObject" || action == "DeleteObject" {
			within = append(within, `,"key":"a",`+w.Version, `,"key":"a/b",`+w.Version)
		}
	}
	var targets []string
	for _, bucket := range buckets {
		for _, rest := range within {
			targets = append(targets, fmt.Sprintf(`"bucket":%q%s`, bucket, rest))
		}
	}
	return targets
}
