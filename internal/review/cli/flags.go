package cli

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"terraform-provider-policy/internal/review"
	"terraform-provider-policy/internal/review/plan"
	"terraform-provider-policy/internal/review/report"
)

const standardInput = "-"

// settings is what the command line asks for.
type settings struct {
	input         string
	checkFiles    []string
	workspace     string
	format        report.Format
	options       review.Options
	help, version bool
}

// flags holds the values of the flags that need more reading than pflag gives them.
type flags struct {
	*pflag.FlagSet
	format         string
	failOn, ignore []string
}

func newFlags(s *settings) *flags {
	f := &flags{FlagSet: pflag.NewFlagSet("policy-check", pflag.ContinueOnError)}
	f.SetOutput(io.Discard)
	f.SortFlags = false
	f.StringVar(&s.options.Dir, "dir", "", "the root module's `FOLDER`; by default the working directory")
	f.StringArrayVar(&s.checkFiles, "checks", nil, "a `FILE` of assert and prove blocks; repeatable")
	f.StringVar(&f.format, "format", string(report.Text), "the report's `FORMAT`: text, markdown, json or sarif")
	f.StringSliceVar(&f.failOn, "fail-on", nil,
		"fail on `WHAT`: error, warning or widen; repeatable, and error always holds")
	f.StringArrayVar(&f.ignore, "ignore", nil, "leave out the warning `CODE`, or ADDRESS:CODE; repeatable")
	f.StringVar(&s.workspace, "workspace", "", "the `NAME` that terraform.workspace had, which a plan does not record")
	f.BoolVar(&s.version, "version", false, "print the version")
	f.BoolVarP(&s.help, "help", "h", false, "print this help")
	return f
}

func parse(args []string) (*settings, error) {
	s := &settings{}
	f := newFlags(s)
	if err := f.Parse(f.withLongForms(args)); err != nil {
		return nil, err
	}
	switch {
	case s.help, s.version:
		return s, nil
	case f.NArg() == 0:
		return nil, errors.New("give the JSON of a plan, as a file or as - for standard input. " + plan.HowToMake)
	case f.NArg() > 1:
		return nil, fmt.Errorf("give one plan, not %d: %q", f.NArg(), f.Args())
	}
	s.input = f.Arg(0)

	s.format = report.Format(f.format)
	if !slices.Contains(report.Formats, s.format) {
		return nil, fmt.Errorf("--format is %q; use text, markdown, json or sarif", f.format)
	}
	for _, reason := range f.failOn {
		switch reason {
		case "error":
		case "warning":
			s.options.FailOnWarning = true
		case "widen":
			s.options.FailOnWiden = true
		default:
			return nil, fmt.Errorf("--fail-on is %q; use error, warning or widen", reason)
		}
	}
	for _, text := range f.ignore {
		ignore, err := review.ParseIgnore(text)
		if err != nil {
			return nil, fmt.Errorf("--ignore: %w", err)
		}
		s.options.Ignore = append(s.options.Ignore, ignore)
	}
	return s, nil
}

// withLongForms lets a flag have one dash, as Terraform's own have.
func (f *flags) withLongForms(args []string) []string {
	long := slices.Clone(args)
	for i, arg := range args {
		if arg == "--" {
			break
		}
		flag, _, _ := strings.Cut(arg, "=")
		if name, dashed := strings.CutPrefix(flag, "-"); dashed && f.Lookup(name) != nil {
			long[i] = "-" + arg
		}
	}
	return long
}

func help() string {
	return `policy-check reviews a Terraform or OpenTofu plan for access to object storage in IBM Cloud,
Huawei Cloud, Open Telekom Cloud and Oracle Cloud. It says what will fail at apply, what becomes
public, who gains and loses what, and who can do what on each bucket. It needs no credentials.

Usage:
  policy-check [flags] FILE

FILE is the output of "terraform show -json" for a plan or a state, or - for standard input.
Values that are unknown until apply are worked out from the source that the plan was made from.

Flags:
` + newFlags(&settings{}).FlagUsages() + `
Examples:
  terraform plan -out=plan && terraform show -json plan | policy-check -
  terraform show -json | policy-check -
  policy-check --dir infra --checks access.hcl plan.json
  policy-check --format markdown --fail-on widen plan.json > comment.md
  policy-check --fail-on warning --ignore module.legacy:redundant_statement plan.json

A checks file:
  assert "ann_reads_reports" {
    action = "GetObject"
    bucket = module.data.bucket_name
    key    = "q1.csv"
    expect = "allow"
    principal { name = "ann" }
  }
  prove "nothing_is_public" {
    expect = "deny"
    principal { type = "anonymous" }
  }

Exit status:
  0  the review passes
  1  there is an error, a check fails or is not settled, or --fail-on names what was found
  2  the input cannot be used
`
}
