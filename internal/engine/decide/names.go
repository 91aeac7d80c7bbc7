package decide

import (
	"strings"
	"sync"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/request"
)

// names is the values that a policy set names for one field.
type names struct {
	field request.Field
	list  []string
	// fold means that the cloud ignores case in them.
	fold bool

	// has holds the key of each name.
	has map[string]bool
	// spellings is in the order of the list. It is worked out when a text first turns out to be none of the names.
	spellings func() []spelling
	// withAncestors is for a field that has subtrees: it also has all that lies above a name.
	withAncestors *names
}

func newNames(field request.Field, list []string, fold bool) *names {
	n := &names{field: field, list: list, fold: fold, has: make(map[string]bool, len(list))}
	for _, name := range list {
		n.has[n.key(name)] = true
	}
	n.spellings = sync.OnceValue(func() []spelling {
		spellings := make([]spelling, len(list))
		for i, name := range list {
			spellings[i] = spell(name)
		}
		return spellings
	})
	return n
}

// newPaths is newNames for a field that has subtrees.
func newPaths(field request.Field, list []string) *names {
	var all []string
	seen := map[string]bool{}
	for _, path := range list {
		for _, start := range ancestry(path) {
			if !seen[start] {
				seen[start] = true
				all = append(all, start)
			}
		}
	}
	n := newNames(field, list, true)
	n.withAncestors = newNames(field, all, true)
	return n
}

// levelSeparator stands between the levels of a field that has subtrees.
const levelSeparator = ":"

// key is the same for texts that the cloud takes for one name.
func (n *names) key(text string) string {
	if n.fold {
		return glob.Folded(text)
	}
	return text
}

// nearest reports whether a text is one of the names. If it is not, it returns the name that it is most
// likely a slip for, or "".
func (n *names) nearest(text string) (meant string, named bool) {
	if len(n.list) == 0 {
		return "", false
	}
	if n.has[n.key(text)] {
		return "", true
	}
	least := tooFar
	typed := spell(text)
	for i, name := range n.spellings() {
		if !typed.mayBeSlipFor(name) {
			continue
		}
		if distance := slipDistance(typed.plain, name.plain); distance < least {
			least = distance
			meant = n.list[i]
		}
	}
	return meant, false
}

// nearestToPath is nearest for a path, which is also named if it lies above a named one. Below a named
// one, only a level that is nearly a named one is suspect.
func (n *names) nearestToPath(path string) (meant string, named bool) {
	path = strings.TrimSuffix(strings.TrimSuffix(path, "*"), levelSeparator)
	if path == "" {
		return "", true
	}
	for _, start := range ancestry(path) {
		meant, named = n.withAncestors.nearest(start)
		if !named {
			break
		}
	}
	if named || meant != "" {
		return meant, named
	}
	// A path starts at the root, so "Billing" is not "Apps:Billing".
	end := levelSeparator + path
	for _, name := range n.list {
		if len(name) >= len(end) && strings.EqualFold(name[len(name)-len(end):], end) {
			return name, false
		}
	}
	return "", false
}

// ancestry lists "A", "A:B" and "A:B:C" for the last of these.
func ancestry(path string) []string {
	var starts []string
	for i := range len(path) {
		if strings.HasPrefix(path[i:], levelSeparator) {
			starts = append(starts, path[:i])
		}
	}
	return append(starts, path)
}

// nearestToGlob is nearest for a claim's pattern, which is named if it matches a name.
func (n *names) nearestToGlob(text string, pattern *glob.Pattern) (meant string, named bool) {
	head, whole := pattern.Head()
	if whole {
		return n.nearest(head)
	}
	folded := pattern.Fold()
	for _, name := range n.list {
		if pattern.Match(name) || n.fold && folded.Match(name) {
			return "", true
		}
	}
	unpadded := glob.Escaped(strings.TrimSpace(text)).Fold()
	for _, name := range n.list {
		if unpadded.Match(name) || startsNearly(name, head) {
			return name, false
		}
	}
	return "", false
}

// startsNearly reports whether a name starts with a text but for one slip.
func startsNearly(name, head string) bool {
	plainName := plain(name)
	plainHead := plain(head)
	if strings.HasPrefix(plainName, plainHead) {
		return false // the pattern fails further on
	}
	for _, length := range []int{len(plainHead) - 1, len(plainHead), len(plainHead) + 1} {
		if length <= len(plainName) && slipDistance(plainHead, plainName[:length]) == 1 {
			return true
		}
	}
	return false
}
