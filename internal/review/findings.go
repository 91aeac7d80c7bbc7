package review

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/review/plan"
	"terraform-provider-policy/internal/review/report"
)

// Ignore is a warning to leave out of the report.
type Ignore struct {
	// Address is an instance, a resource with all its instances, or a module. It is "" for everywhere.
	Address string
	Code    string
}

// ParseIgnore reads CODE or ADDRESS:CODE.
func ParseIgnore(text string) (Ignore, error) {
	// An instance's key may hold a colon, and a code has none.
	colon := strings.LastIndexByte(text, ':')
	ignore := Ignore{Address: text[:max(colon, 0)], Code: text[colon+1:]}
	isCode := slices.ContainsFunc(finding.Codes, func(code *finding.Code) bool { return code.Name == ignore.Code })
	switch {
	case colon == 0:
		return ignore, fmt.Errorf("%q has no address before its colon", text)
	case !isCode:
		hint := input.Hint(ignore.Code, engine.WarningCodes())
		return ignore, fmt.Errorf("%q is not the code of a warning.%s", ignore.Code, hint)
	case !slices.Contains(engine.WarningCodes(), ignore.Code):
		return ignore, fmt.Errorf("%s is an error, and only warnings can be ignored", ignore.Code)
	}
	return ignore, nil
}

func (i Ignore) covers(code *finding.Code, address string) bool {
	within := func(address string) bool {
		rest, found := strings.CutPrefix(address, i.Address)
		return found && (rest == "" || rest[0] == '.' || rest[0] == '[')
	}
	return i.Code == code.Name && (i.Address == "" || within(address) || within(plan.Block(address)))
}

// addFinding adds a finding to the report, unless it is ignored.
func (r *review) addFinding(code *finding.Code, at report.Location, argument, message string) {
	if slices.ContainsFunc(r.Ignore, func(i Ignore) bool { return i.covers(code, at.Address) }) {
		return
	}
	r.report.Findings = append(r.report.Findings, report.Finding{
		Code:       code.Name,
		Severity:   code.Level.Severity(),
		Message:    r.words.text(message),
		Location:   at,
		Argument:   r.words.line(argument),
		Title:      code.Title,
		Help:       code.Help,
		StopsApply: code.Level == finding.Refused || code == finding.MissingServiceGrant,
	})
}

// lint reports what is wrong with the resources as they will be.
func (c *cloudReview) lint() {
	c.stage("Linting " + c.Cloud.Name + " policies")
	findings := slices.Clone(c.after.unreadable)
	if c.after.set != nil {
		findings = append(findings, c.after.set.Lint().Findings...)
	}
	slices.SortStableFunc(findings, func(a, b finding.Finding) int {
		return cmp.Or(cmp.Compare(b.Code.Level, a.Code.Level), strings.Compare(addressOf(a.Path), addressOf(b.Path)))
	})
	for _, f := range findings {
		c.addFinding(f.Code, c.locate(addressOf(f.Path)), argumentOf(f.Path), f.Message)
	}
}

// argumentOf spells the rest of a path after its resource, such as statements[0].
func argumentOf(path []finding.Step) string {
	var argument strings.Builder
	for _, step := range path[min(len(path), 1):] {
		if step.Key == "" {
			fmt.Fprintf(&argument, "[%d]", step.Index)
		} else {
			argument.WriteString("." + step.Key)
		}
	}
	return strings.TrimPrefix(argument.String(), ".")
}
