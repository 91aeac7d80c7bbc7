// Package cli is the command line of policy-check: its flags, its help and its exit statuses.
//
// `policy-check --fail-on widen plan.json` becomes a settings value (flags.go). Run opens the files that it names,
// hands them to package review, and writes the report in the format that was asked for.
package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"

	"github.com/mattn/go-colorable"
	"golang.org/x/term"

	"terraform-provider-policy/internal/printable"
	"terraform-provider-policy/internal/review"
	"terraform-provider-policy/internal/review/checks"
	"terraform-provider-policy/internal/review/plan"
	"terraform-provider-policy/internal/review/report"
)

// The exit statuses.
const (
	Passed   = 0
	Failed   = 1
	Unusable = 2
)

// Console is where the command reads and writes.
type Console struct {
	In       io.Reader
	Out, Err io.Writer
	// These say which of the three is a terminal.
	InTerminal, OutTerminal, ErrTerminal bool
	// Columns and Rows give the size of Out, if it is a terminal that tells.
	Columns, Rows int
	Getenv        func(string) string
}

// System returns the console of this process.
func System() Console {
	isTerminal := func(f *os.File) bool { return term.IsTerminal(int(f.Fd())) }
	columns, rows, _ := term.GetSize(int(os.Stdout.Fd()))
	return Console{
		// On Windows, these turn escape sequences into calls to the console.
		In: os.Stdin, Out: colorable.NewColorableStdout(), Err: colorable.NewColorableStderr(),
		InTerminal: isTerminal(os.Stdin), OutTerminal: isTerminal(os.Stdout), ErrTerminal: isTerminal(os.Stderr),
		Columns: columns, Rows: rows,
		Getenv: os.Getenv,
	}
}

func (c Console) isDumb() bool { return c.Getenv("TERM") == "dumb" }

func (c Console) screen() report.Screen {
	if !c.OutTerminal {
		return report.Screen{}
	}
	return report.Screen{Colour: c.Getenv("NO_COLOR") == "" && !c.isDumb(), Columns: c.Columns, Rows: c.Rows}
}

// Run runs the command with its arguments, and returns its exit status.
func Run(version string, args []string, console Console) int {
	passed, err := run(version, args, console)
	switch {
	case err != nil:
		_, _ = fmt.Fprintln(console.Err, "policy-check: "+printable.Text(err.Error()))
		return Unusable
	case !passed:
		return Failed
	}
	return Passed
}

func run(version string, args []string, console Console) (passed bool, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("this is a fault in policy-check %s, and nothing was reviewed. Please report it: %v\n%s",
				version, cause, debug.Stack())
		}
	}()
	s, err := parse(args)
	switch {
	case err != nil:
		return false, fmt.Errorf("%w\nRun policy-check --help for the flags and some examples", err)
	case s.help:
		_, err = io.WriteString(console.Out, help())
		return true, err
	case s.version:
		_, err = fmt.Fprintln(console.Out, "policy-check "+version)
		return true, err
	}

	s.options.Checks, err = checks.Read(s.checkFiles)
	if err != nil {
		return false, err
	}
	p, err := readPlan(s.input, console)
	if err != nil {
		return false, err
	}
	p.Workspace = s.workspace
	meter := startMeter(console)
	defer meter.stop()
	s.options.Progress = meter.update
	result, err := review.Run(p, s.options)
	meter.stop()
	if err != nil {
		return false, err
	}
	result.Version = version
	if err := result.Write(console.Out, s.format, console.screen()); err != nil {
		return false, fmt.Errorf("cannot write the report: %w", err)
	}
	return result.Passed(), nil
}

func readPlan(path string, console Console) (*plan.Plan, error) {
	if path == standardInput && console.InTerminal {
		return nil, errors.New("nothing is piped in. " + plan.HowToMake)
	}
	if path == standardInput {
		return plan.Read(console.In)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%w. %s", err, plan.HowToMake)
	}
	defer func() { _ = file.Close() }()
	if info, err := file.Stat(); err == nil && info.IsDir() {
		return nil, fmt.Errorf("%s is a folder, not the JSON of a plan. %s", path, plan.HowToMake)
	}
	p, err := plan.Read(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return p, nil
}
