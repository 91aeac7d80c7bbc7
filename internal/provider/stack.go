package provider

import (
	"slices"

	"terraform-provider-policy/internal/ask"
	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/tfvalue"
)

// stack is one reading of a policy_check: its blocks and its compiled policies, as Terraform gave them or as
// they were worked out from the source.
type stack struct {
	checker
	cache *engine.Cache
	set   *engine.Set
	// whyPending names the values that a block waits for, and says what to add.
	whyPending func(block *input.Node) string
	// places gives the file and line of a resource's block by its address, where the source has shown it.
	places map[string]string
}

const adviceForStacks = "To settle it on this plan, add source = path.module, which works such values out from " +
	"the configuration."

// stackOf reads a configuration as it is.
func (r *checkResource) stackOf(reporter tfvalue.Reporter, config input.Value) stack {
	set := r.cache.Read("policies", config.Member("policies"))
	return stack{
		checker: checker{reporter, input.Root("", config)},
		cache:   r.cache,
		set:     set,
		whyPending: func(block *input.Node) string {
			return unknownValues(block, set) + "\n\n" + adviceForStacks
		},
	}
}

func (s stack) checks() []ask.Check {
	return ask.Checks(s.set, s.config, input.Text{})
}

// reportErrors reports only what stops a plan.
func (s stack) reportErrors() {
	isWarning := func(f finding.Finding) bool { return f.Code.Level == finding.Warning }
	s.reportFindings(s.set.QuickLint().Without(isWarning))
	s.reportFailures(s.checks())
}

// reportAll also reports warnings, and the checks that wait.
func (s stack) reportAll() {
	// ValidateConfig has reported any bad code.
	ignored, _ := ask.Ignored(s.config.Get("ignore_findings"))
	report := s.set.Lint().Without(ignored.Covers)
	s.reportFindings(report)

	checks := s.checks()
	s.reportFailures(checks)
	s.reportCaveats(checks)
	s.reportPending(checks, s.whyPending)
	if len(checks) == 0 && report.Pending && s.set.Err() == nil {
		// Lint is all that this resource does, so it must not pass in silence.
		name := s.called("lint")
		s.Add(s.onUnknown(), s.set.Root().Path(), tfvalue.About(waitsSummary, name),
			s.waitsDetail(name, s.whyPending(s.config.Get("assert"))))
	}
}

// reportFindings reports each finding under the name of the resource at fault.
func (s stack) reportFindings(report engine.Report) {
	itemOf := s.set.ItemFinder()
	var findings finding.List
	for _, f := range report.Findings {
		item := itemOf(f)
		if s.reportsItself(item, f) {
			continue
		}
		f.Location = byAddress(f.Location, item)
		if place := s.places[item.Address]; place != "" {
			f.Location = place + ", " + f.Location
		}
		findings = append(findings, f)
	}
	reporter := s.Reporter
	reporter.Subject = func(f finding.Finding) string {
		item := itemOf(f)
		if item.Node == nil {
			return ""
		}
		return item.Label()
	}
	reporter.Findings(findings, tfvalue.Warning)
}

// reportsItself tells whether a warning is about one of this provider's resources that gives it on its own block.
func (s stack) reportsItself(item cloud.Item, f finding.Finding) bool {
	if f.Code.Level != finding.Warning || item.Node == nil || !cloud.Own(item.Node) {
		return false
	}
	inside := f.Path[len(item.Path()):]
	return slices.ContainsFunc(s.cache.Resource(*item.Value).OwnFindings(), func(own finding.Finding) bool {
		return own.Code == f.Code && slices.Equal(own.Path, inside)
	})
}

// replaceMember returns an object in which a member has another value.
func replaceMember(object input.Value, key string, member input.Value) input.Value {
	return replaceAt(object, []finding.Step{{Key: key}}, func(input.Value) input.Value { return member })
}

// withNulls returns a value in which the parts at the ends of some paths are null.
func withNulls(v input.Value, paths [][]finding.Step) input.Value {
	for _, path := range paths {
		v = replaceAt(v, path, func(input.Value) input.Value { return input.Value{} })
	}
	return v
}

// replaceAt returns a value in which the part at the end of a path, if there is one, is replaced.
func replaceAt(v input.Value, path []finding.Step, replace func(input.Value) input.Value) input.Value {
	if len(path) == 0 {
		return replace(v)
	}
	at := path[0].Index
	if v.Kind == input.Object {
		at = slices.Index(v.Keys, path[0].Key)
	}
	if at < 0 || at >= len(v.Items) {
		return v
	}
	v.Items = slices.Clone(v.Items)
	v.Items[at] = replaceAt(v.Items[at], path[1:], replace)
	return v
}
