package tfvalue

import (
	"errors"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/printable"
)

// Severity says whether a diagnostic stops Terraform.
type Severity bool

// The severities.
const (
	Warning Severity = false
	Error   Severity = true
)

// SeverityOf returns the severity that an argument such as on_widen asks for.
func SeverityOf(mode string) Severity {
	if mode == "error" {
		return Error
	}
	return Warning
}

// Reporter adds diagnostics, each on the attribute at fault of a configuration.
type Reporter struct {
	Config      tftypes.Value
	Diagnostics *diag.Diagnostics
	// Rewrite, if it is set, changes the text of each diagnostic before it is escaped.
	Rewrite func(string) string
	// Subject, if it is set, says what a finding is about, for the summary of its diagnostic.
	Subject func(finding.Finding) string
}

// Add adds a diagnostic. Every message of a resource or a data source goes through here.
func (r Reporter) Add(severity Severity, steps []finding.Step, summary, detail string) {
	if r.Rewrite != nil {
		summary = r.Rewrite(summary)
		detail = r.Rewrite(detail)
	}
	summary = printable.Line(summary)
	detail = printable.Text(detail)
	var d diag.Diagnostic = diag.NewWarningDiagnostic(summary, detail)
	if severity == Error {
		d = diag.NewErrorDiagnostic(summary, detail)
	}
	if at := pathIn(r.Config, steps); len(at.Steps()) > 0 {
		d = diag.WithPath(at, d)
	}
	r.Diagnostics.Append(d)
}

// Failed adds an error, if there is one, and reports whether there was.
func (r Reporter) Failed(err error) bool {
	findings, areFindings := errors.AsType[finding.List](err)
	switch {
	case areFindings:
		r.Findings(findings, Error)
	case err != nil:
		r.Add(Error, nil, "The check could not run", err.Error())
	}
	return err != nil
}

// maxFindings is the number of findings of each severity that are shown.
const maxFindings = 50

// Findings adds a diagnostic for each finding. Those that are only warnings get the severity that is given.
func (r Reporter) Findings(findings finding.List, ofWarnings Severity) {
	counts := map[Severity]int{}
	for _, f := range findings {
		severity := Error
		if f.Code.Level == finding.Warning {
			severity = ofWarnings
		}
		counts[severity]++
		switch {
		case counts[severity] <= maxFindings:
			r.Add(severity, f.Path, r.summary(f), f.Error()+"\n\nFinding code: "+f.Code.Name)
		case counts[severity] == maxFindings+1:
			r.Add(severity, nil, "There are more findings", "provider::policy::lint lists them all.")
		}
	}
}

func (r Reporter) summary(f finding.Finding) string {
	if r.Subject == nil {
		return f.Code.Title
	}
	return About(f.Code.Title, r.Subject(f))
}

// Caveats warns of what the pass of a check rests on, with one diagnostic for each code that is not ignored.
// check is "" for a data source, which is itself the check.
func (r Reporter) Caveats(at []finding.Step, check string, warnings []decide.Warning, ignored engine.Ignored) {
	var codes []*finding.Code
	texts := map[*finding.Code][]string{}
	for _, w := range warnings {
		if texts[w.Code] == nil {
			codes = append(codes, w.Code)
		}
		texts[w.Code] = append(texts[w.Code], w.Text)
	}
	for _, code := range codes {
		if ignored.Has(code) {
			continue
		}
		r.Add(Warning, at, About(code.Title, check),
			"The check passes, but with a caveat.\n\n"+strings.Join(texts[code], "\n")+
				"\n\nIf that is as meant, add \""+code.Name+"\" to ignore_findings.\n\nFinding code: "+code.Name)
	}
}

// About adds its subject, if it has one, to the summary of a warning. Of the warnings that have one summary,
// Terraform shows only the first.
func About(summary, subject string) string {
	if subject == "" {
		return summary
	}
	return summary + ": " + subject
}
