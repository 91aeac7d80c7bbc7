package engine

import (
	"fmt"
	"slices"
	"sync"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/prove"
)

// Report is what is wrong with a policy set, as far as it is known.
type Report struct {
	Findings finding.List
	// Pending means that there may be more findings at apply.
	Pending bool
}

// Without returns the report without the findings for which drop holds.
func (r Report) Without(drop func(finding.Finding) bool) Report {
	r.Findings = slices.DeleteFunc(slices.Clone(r.Findings), drop)
	return r
}

// Lint lists what the cloud would refuse, and what is probably not as meant.
func (s *Set) Lint() Report { return s.searched() }

// QuickLint is Lint without the search for statements that have no effect, which is its costly part.
func (s *Set) QuickLint() Report { return s.checked() }

// check runs the checks that reading has put off.
func (s *Set) check(r *input.Reader) Report {
	r.Complete()
	return s.report(r)
}

// search adds the statements that have no effect.
func (s *Set) search(r *input.Reader) Report {
	checked := s.checked()
	if s.program == nil {
		return checked
	}
	prove.Dead(r, s.root, s.program, prove.Budget)
	return s.report(r)
}

// report returns each finding once, bar those that the resource at fault ignores.
func (s *Set) report(r *input.Reader) Report {
	ignoring := s.ignoring(r)
	type identity struct{ location, message string }
	seen := map[identity]bool{}
	report := Report{Findings: r.Findings, Pending: s.stillPending(r) || s.wordingPending}
	return report.Without(func(f finding.Finding) bool {
		id := identity{f.Location, f.Message}
		repeated := seen[id]
		seen[id] = true
		return repeated || slices.ContainsFunc(ignoring, func(i ignoringResource) bool {
			return i.ignored.Has(f.Code) && Within(f, i.path)
		})
	})
}

// ignoringResource is one of this provider's resources in a set, with its ignore_findings.
type ignoringResource struct {
	path    []finding.Step
	ignored Ignored
}

func (s *Set) ignoring(r *input.Reader) []ignoringResource {
	var resources []ignoringResource
	for _, item := range s.items {
		codes := item.Get("ignore_findings")
		if cloud.Own(item.Node) && !codes.Empty() {
			resources = append(resources, ignoringResource{path: item.Path(), ignored: ReadIgnored(r, codes)})
		}
	}
	return resources
}

// Within reports whether a finding is about the value that a path leads to, or about a part of it.
func Within(f finding.Finding, path []finding.Step) bool {
	return len(f.Path) >= len(path) && slices.Equal(f.Path[:len(path)], path)
}

// ItemFinder returns a function that gives the item which a finding is about. For a finding about the whole set,
// the item has no node.
func (s *Set) ItemFinder() func(finding.Finding) cloud.Item {
	byPath := sync.OnceValue(func() map[string]cloud.Item {
		items := map[string]cloud.Item{}
		for _, item := range s.items {
			items[fmt.Sprintf("%#v", item.Path())] = item
		}
		return items
	})
	return func(f finding.Finding) cloud.Item {
		// The longest path comes first, since a resource's other_policies lie within it.
		for length := len(f.Path); length > 0; length-- {
			if item, found := byPath()[fmt.Sprintf("%#v", f.Path[:length])]; found {
				return item
			}
		}
		return cloud.Item{}
	}
}

// Ignored is the warnings that a user has asked not to see.
type Ignored struct {
	codes []string
	// pending means that a code is not known until apply, and so may be any.
	pending bool
}

// Has reports whether findings with a code are left out. An error never is.
func (i Ignored) Has(code *finding.Code) bool {
	return code.Level == finding.Warning && (i.pending || slices.Contains(i.codes, code.Name))
}

// Covers is Has for a finding.
func (i Ignored) Covers(f finding.Finding) bool { return i.Has(f.Code) }

// WarningCodes lists the codes that can be ignored.
func WarningCodes() []string {
	var names []string
	for _, code := range finding.Codes {
		if code.Level == finding.Warning {
			names = append(names, code.Name)
		}
	}
	return names
}

// ReadIgnored reads an ignore_findings argument.
func ReadIgnored(r *input.Reader, list *input.Node) Ignored {
	texts := r.Texts(list)
	for _, name := range texts {
		isCode := slices.ContainsFunc(finding.Codes, func(code *finding.Code) bool { return code.Name == name.S })
		switch {
		case name.Pending:
		case !isCode:
			r.UnknownName(name, "finding code", WarningCodes())
		case !slices.Contains(WarningCodes(), name.S):
			r.Report(finding.InvalidValue, name.At,
				"%s is an error, and only warnings can be ignored. Mend the policy.", name.S)
		}
	}
	codes, pending := input.Strings(texts)
	return Ignored{codes: codes, pending: pending}
}
