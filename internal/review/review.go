// Package review reviews a plan for access to object storage. It is all of policy-check but its command line.
//
// Take a plan that adds ann to a group. Package plan reads its JSON, and package stack sorts its resources by
// cloud into two sides, before and after, working unknown values out from the source. Run has the engine compile
// each side (cloud.go), lint the new one (findings.go), answer the user's checks (answers.go), and say who can do
// what and what has changed (change.go). The result is a report.Report, in which "user ann can now read objects
// in bucket reports". Every text passes through words.go on its way there, which hides sensitive values and shows
// made-up ones as references.
//
// Nothing here runs another program or opens a connection.
package review

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/printable"
	"terraform-provider-policy/internal/review/checks"
	"terraform-provider-policy/internal/review/plan"
	"terraform-provider-policy/internal/review/report"
	"terraform-provider-policy/internal/review/stack"
	"terraform-provider-policy/internal/source"
)

// Options says what to review a plan for.
type Options struct {
	// Dir is the root module's folder. If it is "", the working directory is taken, provided that it has a source.
	Dir    string
	Checks []*checks.Check
	Ignore []Ignore
	// FailOnWarning and FailOnWiden add to the reasons for which the review fails. An error always is one.
	FailOnWarning, FailOnWiden bool
	// Progress, if it is set, is told of each step of a stage. total is 0 for a stage that has no steps.
	Progress func(stage string, done, total int)
}

type review struct {
	Options
	plan *plan.Plan
	// evaluator is nil if there is no source.
	evaluator *source.Evaluator
	words     *words
	clouds    []*cloudReview
	report    *report.Report
	// places remembers where each resource's block is.
	places map[string]report.Location
	// changed holds the addresses of the clouds' resources that the plan changes.
	changed map[string]bool
	assumed map[string]bool
}

// Run reviews a plan. An error means that the input cannot be used, and is safe to show.
func Run(p *plan.Plan, options Options) (*report.Report, error) {
	r := &review{
		Options: options,
		plan:    p,
		words:   newWords(p),
		report:  &report.Report{Input: "plan", Dir: cmp.Or(options.Dir, ".")},
		places:  map[string]report.Location{},
		changed: map[string]bool{},
		assumed: map[string]bool{},
	}
	if p.IsState {
		r.report.Input = "state"
	}
	if err := r.run(); err != nil {
		return nil, errors.New(r.words.text(err.Error()))
	}
	r.conclude()
	return r.report, nil
}

func (r *review) run() error {
	if err := r.openSource(); err != nil {
		return err
	}
	loaded, err := stack.Load(r.plan, r.evaluator, r.stage("Reading resources"))
	if err != nil {
		return r.notThePlans(err)
	}
	questions, err := r.evaluateChecks()
	if err != nil {
		return err
	}
	var madeUp []source.MadeUp
	if r.evaluator != nil {
		madeUp = r.evaluator.MadeUp()
	}
	recalled := loaded.Recall(madeUp)
	madeUp = recalled.StillMadeUp(madeUp)
	for _, question := range questions {
		question.Question = recalled.In(question.Question)
	}
	r.words.learn(loaded, questions, madeUp)
	loaded.AlignReplaced(r.plan, madeUp)

	for _, s := range loaded.Stacks {
		r.clouds = append(r.clouds, r.compile(s, madeUp))
	}
	for _, question := range questions {
		if err := r.answer(question); err != nil {
			return err
		}
	}
	r.listUnread(loaded.Unread)
	for _, c := range r.clouds {
		c.lint()
		c.summarise()
		c.listGaps()
	}
	r.noteLimits()
	return nil
}

// stage announces a stage, and returns the function that reports its steps.
func (r *review) stage(name string) func(done, total int) {
	step := func(done, total int) {
		if r.Progress != nil {
			r.Progress(name, done, total)
		}
	}
	step(0, 0)
	return step
}

// openSource leaves the evaluator nil if no folder was asked for, and the working directory has no source.
func (r *review) openSource() error {
	dir := r.report.Dir
	entries, err := os.ReadDir(dir)
	if err != nil {
		return fmt.Errorf("cannot read the source: %w. Give the root module's folder with --dir", err)
	}
	if !slices.ContainsFunc(entries, isSourceFile) {
		if r.Dir == "" {
			return nil
		}
		return fmt.Errorf("%s has no .tf file, so it is not the plan's source. "+
			"Give the root module's folder with --dir", dir)
	}
	r.evaluator, err = source.Open(dir, r.plan, source.Options{OpenTofu: r.plan.OpenTofu})
	if err != nil {
		return r.notThePlans(err)
	}
	return nil
}

func isSourceFile(entry os.DirEntry) bool {
	return sourceFile.MatchString(entry.Name()) && !entry.IsDir()
}

var sourceFile = regexp.MustCompile(`^[^.].*\.(tf|tofu)(\.json)?$`)

// notThePlans adds the fix to an error about the source.
func (r *review) notThePlans(err error) error {
	return fmt.Errorf("%s\nThe source in %q must be the one that the plan was made from, with its modules installed. "+
		"Give that folder with --dir, or run: terraform init && terraform plan -out=plan && "+
		"terraform show -json plan | policy-check -", input.Sentence(err), r.report.Dir)
}

func (r *review) unsettled(at report.Location, format string, args ...any) {
	note := report.Note{Message: r.words.text(fmt.Sprintf(format, args...)), Location: at}
	r.report.Unsettled = append(r.report.Unsettled, note)
}

func (r *review) assume(text string) {
	text = r.words.line(text)
	if !r.assumed[text] {
		r.assumed[text] = true
		r.report.Assumptions = append(r.report.Assumptions, text)
	}
}

func (r *review) listUnread(resources []*plan.Resource) {
	byType := map[string][]report.Location{}
	for _, resource := range resources {
		byType[resource.Type] = append(byType[resource.Type], r.locate(resource.Address))
	}
	for _, name := range slices.Sorted(maps.Keys(byType)) {
		r.report.Unread = append(r.report.Unread, report.Unread{Type: printable.Line(name), Resources: byType[name]})
	}
}

// noteLimits says what the plan as a whole leaves open.
func (r *review) noteLimits() {
	for _, address := range r.plan.Deferred {
		r.unsettled(r.locate(address), "Its change is deferred to a later plan, and is not reviewed here.")
	}
	if r.plan.Partial {
		r.assume("This plan leaves out part of the configuration, as under -target. " +
			"What it leaves out is taken as it is in the state.")
	}
	for _, c := range r.clouds {
		if used := c.Configurations(r.plan); len(used) > 1 {
			r.assume("The provider configurations " + input.Join(used, "and") + " are reviewed together. " +
				"A policy that names no account is taken to be in the account of every bucket.")
		}
	}
	if len(r.report.Buckets) > 0 {
		r.assume("Only this " + r.report.Input + "'s resources are read. Access that is granted elsewhere, or that " +
			"owners and built-in administrators always have, is not listed.")
	}
}

// conclude lists the reasons for which the review fails.
func (r *review) conclude() {
	count := map[string]int{}
	for _, f := range r.report.Findings {
		count[f.Severity]++
	}
	for _, c := range r.report.Checks {
		count[string(c.Status)]++
	}
	fail := func(n int, noun string) {
		if n > 0 {
			r.report.Failures = append(r.report.Failures, input.Plural(n, noun))
		}
	}
	fail(count[report.Error], "error")
	fail(count[string(report.Fail)], "failed check")
	fail(count[string(report.Unsettled)], "unsettled check")
	if r.FailOnWarning {
		fail(count[report.Warning], "warning")
	}
	if !r.FailOnWiden {
		return
	}
	switch {
	case slices.ContainsFunc(r.clouds, func(c *cloudReview) bool { return c.widens }):
		r.report.Failures = append(r.report.Failures, "access widens")
	case slices.ContainsFunc(r.clouds, func(c *cloudReview) bool { return c.mayWiden }):
		r.report.Failures = append(r.report.Failures, "access may widen")
	}
}
