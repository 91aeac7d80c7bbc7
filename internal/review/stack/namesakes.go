package stack

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
)

// Namesakes numbers the buckets that share their name with another at the same time, from 0 for each name. A name
// is unique only within a region in OCI, so a bucket and its replica often have the same. The engine knows a
// bucket by its name alone, and must be given them in turn.
func (s *Stack) Namesakes() map[string]int {
	byName := map[string][]*Member{}
	for _, m := range s.Members {
		objects := slices.Concat(m.New, m.Old)
		if m.Data || !strings.HasSuffix(m.Type, "_bucket") || len(objects) == 0 {
			continue
		}
		if name := objects[0].Member("name"); name.Kind == input.String {
			byName[name.Text] = append(byName[name.Text], m)
		}
	}
	turns := map[string]int{}
	for _, members := range byName {
		var before, after int
		for _, m := range members {
			before += min(len(m.Old), 1)
			after += min(len(m.New), 1)
		}
		// One that is destroyed and one that is created are the same bucket under another address.
		for turn := 0; max(before, after) > 1 && turn < len(members); turn++ {
			turns[members[turn].Address] = turn
		}
	}
	return turns
}
