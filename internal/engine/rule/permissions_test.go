package rule

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestPermissionsAreSets(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	all := []int{0, 1, 7, 8, 63, 64, 1000}
	draw := func() []int { return slices.DeleteFunc(slices.Clone(all), func(int) bool { return r.IntN(2) == 0 }) }
	for range 300 {
		inA := draw()
		inB := draw()
		a := permissions(inA...)
		b := permissions(inB...)
		var either, both, onlyA []int
		for _, i := range all {
			hasA := slices.Contains(inA, i)
			hasB := slices.Contains(inB, i)
			if others := Every.Without(a); a.Has(i) != hasA || others.Has(i) == hasA {
				t.Fatalf("%v is wrong about %d", inA, i)
			}
			if hasA || hasB {
				either = append(either, i)
			}
			if hasA && hasB {
				both = append(both, i)
			}
			if hasA && !hasB {
				onlyA = append(onlyA, i)
			}
		}
		if a.Union(b) != permissions(either...) || a.Common(b) != permissions(both...) {
			t.Fatalf("the union or the intersection of %v and %v is wrong", inA, inB)
		}
		if rest := a.Without(b); rest != permissions(onlyA...) || rest.Empty() != (onlyA == nil) {
			t.Fatalf("%v without %v is wrong", inA, inB)
		}
	}
}
