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
	// options is what the set was compiled with.
	options    engine.Options
	whyPending explainer
	// places gives the file and line of a resource's block by its address. It is nil without a source.
	places map[string]string
}

const adviceForStacks = "To settle it on this plan, add source = path.module, which works such values out from " +
	"the configuration."

// asGiven reads a configuration as it is.
func (r *checkResource) asGiven(c checker) stack {
	set := r.cache.Read("policies", c.config.Member("policies"))
	return stack{checker: c, cache: r.cache, set: set, whyPending: withAdvice(adviceForStacks)}
}

func (s stack) isFromSource() bool { return s.places != nil }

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
	s.reportPending(checks, s.set, s.whyPending)
	if len(checks) == 0 && report.Pending && s.set.Err() == nil {
		// Lint is all that this resource does, so it must not pass in silence.
		s.reportWaiting("lint", s.set.Root().Path(), s.whyPending(s.config.Get("assert"), s.set))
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
