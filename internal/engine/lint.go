package engine

import (
	"slices"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/prove"
)

// findings completes what reading has found, and drops what resources ignore.
func (s *Set) findings(r *input.Reader) finding.List {
	if r.Complete(); s.program != nil {
		prove.Dead(r, s.root, s.program, prove.Budget)
	}
	var ignores []func(finding.Finding) bool
	for _, item := range s.items {
		n := item.Node
		if list := n.Get("ignore_findings"); cloud.Own(n) && !list.Empty() {
			ignored, path := readIgnored(r, list), n.Path()
			ignores = append(ignores, func(f finding.Finding) bool {
				return ignored(f) && len(f.Path) >= len(path) && slices.Equal(f.Path[:len(path)], path)
			})
		}
	}
	seen := map[[2]string]bool{}
	return slices.DeleteFunc(slices.Clone(r.Findings), func(f finding.Finding) bool {
		repeat := seen[[2]string{f.Location, f.Message}]
		seen[[2]string{f.Location, f.Message}] = true
		return repeat || slices.ContainsFunc(ignores, func(ignores func(finding.Finding) bool) bool { return ignores(f) })
	})
}

// readIgnored reads a list of warning codes, and returns a test for them.
func readIgnored(r *input.Reader, list *input.Node) func(finding.Finding) bool {
	var warnings []string
	for _, code := range finding.Codes {
		if code.Level == finding.Warning {
			warnings = append(warnings, code.Name)
		}
	}
	texts := r.Texts(list)
	for _, name := range texts {
		switch {
		case name.Pending, slices.Contains(warnings, name.S):
		case slices.ContainsFunc(finding.Codes, func(code *finding.Code) bool { return code.Name == name.S }):
			r.Report(finding.InvalidValue, name.At, "%s is an error, and only warnings can be ignored. Mend the policy.", name.S)
		default:
			r.UnknownName(name, "finding code", warnings)
		}
	}
	names, pending := input.Strings(texts)
	return func(f finding.Finding) bool {
		return f.Code.Level == finding.Warning && (pending || slices.Contains(names, f.Code.Name))
	}
}

// Findings lists what is wrong with the policies as far as they are known, bar
// the warnings whose codes are in ignore.
func (s *Set) Findings(ignore *input.Node) (finding.List, error) {
	r := &input.Reader{}
	ignored := readIgnored(r, ignore)
	return slices.DeleteFunc(slices.Clone(s.lint()), ignored), r.Err()
}

// Lint returns findings of the set as a value, which is unknown if there may be more at apply.
func (s *Set) Lint(findings finding.List) input.Value {
	list := input.ListOf()
	for _, f := range findings {
		list.Items = append(list.Items, object([]string{"code", "severity", "message", "location"},
			input.Str(f.Code.Name), input.Str(f.Code.Level.Severity()), input.Str(f.Message), input.Str(f.Location)))
	}
	return unless(s.waits, list)
}
