package obs

import (
	"testing"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
)

func TestEachTypeHasOneReader(t *testing.T) {
	readers := map[string]int{}
	for _, reader := range typeReaders {
		for _, name := range reader.types {
			readers[name]++
			if schemas().Type(name) == nil {
				t.Errorf("%s has a reader but no schema", name)
			}
		}
	}
	for _, resourceType := range schemas() {
		if count := readers[resourceType.Name]; count != 1 || resourceType.Reads == "" {
			t.Errorf("%s has %d readers, and reads %q", resourceType.Name, count, resourceType.Reads)
		}
	}
}

func TestAResourceThatIsWhollyPendingHasNoFinding(t *testing.T) {
	for _, resourceType := range schemas() {
		r := &input.Reader{}
		compile(r, []cloud.Item{{Node: input.Root("policies", input.Value{Kind: input.Pending}), Type: resourceType}})
		if len(r.Findings) > 0 || r.PendingCount == 0 {
			t.Errorf("%s: got %v, with %d pending values", resourceType.Name, r.Findings, r.PendingCount)
		}
	}
}
