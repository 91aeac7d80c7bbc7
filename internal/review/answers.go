package review

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"terraform-provider-policy/internal/ask"
	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/prove"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/printable"
	"terraform-provider-policy/internal/review/checks"
	"terraform-provider-policy/internal/review/report"
	"terraform-provider-policy/internal/source"
)

func (r *review) evaluateChecks() ([]*checks.Evaluated, error) {
	var questions []*checks.Evaluated
	for _, check := range r.Checks {
		question, err := check.Evaluate(r.evaluator)
		if _, mismatch := errors.AsType[*source.MismatchError](err); mismatch {
			return nil, r.notThePlans(err)
		}
		if err != nil {
			return nil, err
		}
		questions = append(questions, question)
	}
	return questions, nil
}

// answer adds a check's outcome to the report. An error means that the check itself is at fault.
func (r *review) answer(q *checks.Evaluated) error {
	r.stage("Checking " + printable.Line(q.Name))
	answer, err := r.ask(q)
	if err != nil {
		return fmt.Errorf("%s:%d: %s %q: %w", q.File, q.Line, q.Kind, q.Name, err)
	}
	check := report.Check{
		Name:    printable.Line(q.Name),
		Kind:    q.Kind,
		Status:  report.Pass,
		Reason:  r.words.text(answer.Reason),
		Caveats: r.words.lines(answer.Caveats),
		File:    printable.Line(q.File),
		Line:    q.Line,
	}
	switch {
	case answer.Pending:
		check.Status = report.Unsettled
	case answer.Miss != "":
		check.Status = report.Fail
		check.Reason = r.words.text(answer.Miss)
	default:
		at := report.Location{Address: printable.Line(q.Address()), File: check.File, Line: q.Line, InChecks: true}
		for _, warning := range answer.Warnings {
			r.addFinding(warning.Code, at, "", warning.Text)
		}
	}
	r.report.Checks = append(r.report.Checks, check)
	return nil
}

func notSettled(reason string) ask.Answer { return ask.Answer{Pending: true, Reason: reason} }

func (r *review) ask(q *checks.Evaluated) (ask.Answer, error) {
	clouds, err := r.cloudsOf(q)
	switch {
	case err != nil:
		return ask.Answer{}, err
	case len(clouds) == 0:
		return notSettled("The " + r.report.Input + " leaves no resource that this could be decided on."), nil
	case len(clouds) > 1:
		return notSettled(r.whyPending(q, nil)), nil
	case !clouds[0].isReadable():
		return notSettled("The resources of " + clouds[0].Cloud.Name + " cannot be read. Mend the errors first."), nil
	}

	// A check about a name that several buckets have must hold for each of them.
	var answer ask.Answer
	for _, set := range clouds[0].askable() {
		answer, err = r.askOf(set, q, clouds[0])
		if err != nil || answer.Pending || answer.Miss != "" {
			break
		}
	}
	return answer, err
}

func (r *review) askOf(set *engine.Set, q *checks.Evaluated, c *cloudReview) (ask.Answer, error) {
	put := ask.Decide
	if q.Kind == checks.Prove {
		put = ask.Prove
	}
	answer, err := put(set, input.Root("", q.Question))
	switch {
	case err != nil && strings.Contains(strings.ToLower(err.Error()), prove.ErrUnfinished.Error()):
		return notSettled(err.Error()), nil
	case answer.Pending:
		answer.Reason = r.whyPending(q, c)
	}
	return answer, err
}

// cloudsOf returns the cloud that a check is about. There are several only if that is not known until apply.
func (r *review) cloudsOf(q *checks.Evaluated) ([]*cloudReview, error) {
	candidates := slices.DeleteFunc(slices.Clone(r.clouds), func(c *cloudReview) bool { return c.after.empty })
	if q.Cloud.Kind != input.Null {
		names := cloudNames()
		name := strings.ToLower(q.Cloud.Text)
		if !slices.Contains(names, name) {
			return nil, fmt.Errorf("cloud must be one of %s", input.Join(names, "or"))
		}
		isOther := func(c *cloudReview) bool { return c.name() != name && c.Provider != name }
		candidates = slices.DeleteFunc(candidates, isOther)
	}
	bucket := q.Question.Member("bucket")
	if len(candidates) <= 1 || bucket.Kind == input.Pending {
		return candidates, nil
	}

	pattern := glob.Literal(bucket.Text)
	if q.Kind == checks.Prove {
		pattern = glob.Escaped(bucket.Text)
	}
	holders := slices.DeleteFunc(slices.Clone(candidates), func(c *cloudReview) bool { return !c.mentions(pattern) })
	if len(holders) == 1 {
		return holders, nil
	}
	if len(holders) > 1 {
		candidates = holders
	}
	var choices []string
	for _, c := range candidates {
		choices = append(choices, fmt.Sprintf("cloud = %q", c.shortestName()))
	}
	return nil, fmt.Errorf("its bucket does not tell which cloud it is about. Add %s", input.Join(choices, "or"))
}

// cloudNames lists the values of a check's cloud: the clouds, and their vendors' providers.
func cloudNames() []string {
	var names []string
	for _, c := range engine.Clouds {
		names = append(names, strings.ToLower(c.Name))
		for _, t := range c.Schemas() {
			names = append(names, t.Provider)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// name is what the JSON report and a check call the cloud.
func (c *cloudReview) name() string { return strings.ToLower(c.Cloud.Name) }

// shortestName is the cloud's name, or its provider's if the plan has two for it.
func (c *cloudReview) shortestName() string {
	if slices.ContainsFunc(c.clouds, func(other *cloudReview) bool { return other != c && other.Cloud == c.Cloud }) {
		return c.Provider
	}
	return c.name()
}

// mentions reports whether the cloud's resources hold or name a bucket that fits a pattern.
func (c *cloudReview) mentions(bucket glob.Pattern) bool {
	if c.after.set == nil {
		return false
	}
	program, _ := c.after.set.Program()
	return slices.ContainsFunc(program.Mentions[request.Bucket], bucket.Match)
}

// whyPending lists the unknown values that a check may turn on. c is nil if its cloud is among them.
func (r *review) whyPending(q *checks.Evaluated, c *cloudReview) string {
	var causes []string
	for _, gap := range q.Gaps {
		if r.plan.IsState && strings.HasPrefix(gap.Reference, "var.") {
			gap.Reason = "a state records no variables"
			gap.Fix = "Review a plan instead, or refer to a resource that has the value."
		}
		causes = append(causes, gap.String())
	}
	if c != nil {
		for _, f := range c.after.unreadable {
			causes = append(causes, addressOf(f.Path)+" cannot be read.")
		}
		for _, m := range c.Members {
			for _, gap := range m.Gaps {
				if !strings.HasPrefix(gap, m.Address) {
					gap = m.Address + ": " + gap
				}
				causes = append(causes, gap)
			}
		}
	}
	const shown = 5
	if rest := len(causes) - shown; rest > 0 {
		causes = append(causes[:shown], fmt.Sprintf("There are %d more.", rest))
	}
	if causes == nil {
		causes = []string{"It turns on a name or an identifier that the cloud has yet to issue."}
	}
	if r.plan.IsState {
		// Nothing in a state waits for an apply.
		return "The answer cannot be worked out from this state.\n" + strings.Join(causes, "\n")
	}
	return "The answer is not known until apply.\n" + strings.Join(causes, "\n")
}
