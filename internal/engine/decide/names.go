package decide

import (
	"slices"
	"strings"
	"unicode"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/request"
)

// names is the values that a policy set names for one field.
type names struct {
	field request.Field
	list  []string
	// fold means that the cloud ignores case in them.
	fold bool
}

// levelSeparator stands between the levels of a field that has subtrees.
const levelSeparator = ":"

func (n *names) same(a, b string) bool { return a == b || n.fold && strings.EqualFold(a, b) }

// nearest reports whether a text is one of the names. If it is not, it returns the name that it is most
// likely a slip for, or "".
func (n *names) nearest(text string) (meant string, named bool) {
	if slices.ContainsFunc(n.list, func(name string) bool { return n.same(name, text) }) {
		return "", true
	}
	least := tooFar
	plainText := plain(text)
	for _, name := range n.list {
		if distance := slipDistance(plainText, plain(name)); distance < least {
			least = distance
			meant = name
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
	withAncestors := names{fold: n.fold}
	for _, name := range n.list {
		withAncestors.list = append(withAncestors.list, ancestry(name)...)
	}
	for _, start := range ancestry(path) {
		meant, named = withAncestors.nearest(start)
		if !named {
			break
		}
	}
	if named || meant != "" {
		return meant, named
	}
	// A path starts at the root, so "Billing" is not "Apps:Billing".
	for _, name := range n.list {
		if strings.HasSuffix(glob.Folded(name), glob.Folded(levelSeparator+path)) {
			return name, false
		}
	}
	return "", false
}

// ancestry lists "A", "A:B" and "A:B:C" for the last of these.
func ancestry(path string) []string {
	var starts []string
	levels := strings.Split(path, levelSeparator)
	for i := range levels {
		starts = append(starts, strings.Join(levels[:i+1], levelSeparator))
	}
	return starts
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

// plain spells a name without what a slip most often changes: its case, its padding and its kind of separator.
func plain(name string) string {
	return strings.Map(func(c rune) rune {
		if isSeparator(c) {
			return '-'
		}
		return unicode.ToLower(c)
	}, strings.TrimFunc(name, isSeparator))
}

func isSeparator(c rune) bool {
	return strings.ContainsRune("-_.:/\\", c) || unicode.IsSpace(c) || unicode.Is(unicode.Cf, c)
}
