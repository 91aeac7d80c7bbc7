package oci

import (
	"maps"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/oci/syntax"
	"terraform-provider-policy/internal/engine/rule"
)

// This file finds the variables that a statement or a request's context names.

// resolve returns a variable that a statement names, unless its meaning is not known.
func (w *clause) resolve(name string) (o operand, familiar bool) {
	lower := strings.ToLower(name)
	w.readTestedTags(lower)
	w.reads.note(lower)
	if o := lookup(name); o != nil {
		w.checkTag(name)
		return o, true
	}
	known := namesLike(name)
	switch {
	case misspellsVariable(name, known):
		w.UnknownName(input.Text{S: name, At: w.at}, "variable", known)
		return nil, false
	case isOfStorage(lower):
		w.report(finding.Unfamiliar,
			"The variable %s is not in the catalogue, so the answers that depend on it are undetermined.%s",
			name, input.Hint(name, known))
		return nil, false
	case strings.HasPrefix(lower, "request."):
		// The list of general variables is open.
		w.others[lower] = statedList(name)
		return where(byCaller, w.others[lower]), true
	}
	w.others[lower] = stated(name)
	if strings.HasPrefix(lower, "target.key.") || strings.HasPrefix(lower, "target.vault.") {
		return where(onKey, w.others[lower]), true
	}
	return nil, true // another service's variable, which never applies
}

func (w *clause) checkTag(name string) {
	prefix, tag := cutTag(name)
	if prefix != "" && !strings.Contains(strings.Trim(tag, "."), ".") {
		w.report(finding.InvalidValue,
			"%[1]s names no key. A tag variable ends in the tag's namespace and key, as in %[1]s.Key.", name)
	}
}

// namesLike lists the variables that a name may be a slip for.
func namesLike(name string) []string {
	known := slices.Clone(variableNames)
	parts := strings.Split(name, ".")
	if len(parts) > 2 {
		tag := strings.Join(parts[len(parts)-2:], ".")
		for _, prefix := range oracleTagPrefixes {
			known = append(known, prefix+tag)
		}
	}
	return known
}

func misspellsVariable(name string, known []string) bool {
	// Other services have short names that are close to these by chance.
	short := []string{"target.key.id", "target.vault.id", "request.ad", "request.vcn.id"}
	meant, near := input.Misspelt(name, known...)
	return near && !slices.Contains(short, meant)
}

// isOfStorage reports whether a variable may apply to storage, if it exists.
func isOfStorage(name string) bool {
	if strings.HasPrefix(name, "target.resource.domain.") {
		return false // it is that of a user or a group
	}
	// Oracle's reference for the Resource Scheduler says that every request has target.resource.kind.
	prefixes := []string{"target.bucket", "target.object.", "target.resource.", "target.compartment.", timestamp}
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(name, prefix) })
}

// contextKeys finds the variables that a request may give in its context. others
// holds those that only the set names.
func contextKeys(others map[string]*rule.Var, pending bool) cloud.Keys {
	// These are not OCI's, and no statement can name them.
	own := []*rule.Var{vars.Version, keyHome.id, source.keyID, source.vaultID}
	find := func(name string) *rule.Var {
		if o := lookup(name); o != nil {
			return o[0].v
		}
		if at := slices.IndexFunc(own, func(v *rule.Var) bool { return v.Name == name }); at >= 0 {
			return own[at]
		}
		other := others[strings.ToLower(name)]
		if other == nil && pending && (syntax.IsVariable(name) || isRuleVariable(name)) {
			return statedList(name) // what comes at apply may name it
		}
		return other
	}
	names := func() []string { return slices.Concat(variableNames, slices.Sorted(maps.Keys(others))) }
	return cloud.Keys{Find: find, Names: names}
}
