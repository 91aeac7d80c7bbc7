package terraform

import (
	"encoding/json"
	"strings"
)

// Diagnostic is an error or a warning, as a command with -json prints it.
type Diagnostic struct {
	Severity string `json:"severity"`
	Summary  string `json:"summary"`
	Detail   string `json:"detail"`
	// Address is that of the resource, if the diagnostic has one.
	Address string `json:"address"`
	Snippet struct {
		// Code is the line at fault.
		Code string `json:"code"`
	} `json:"snippet"`
	// TestFile is the file that terraform test was running.
	TestFile string `json:"-"`
}

func (d Diagnostic) String() string {
	return d.Severity + " on " + d.Address + ": " + d.Summary + "\n" + d.Snippet.Code + "\n" + d.Detail + "\n"
}

// Events is what a command with -json reports.
type Events struct {
	Failed bool
	// Diagnostics has every one, whereas the output for people shows only one warning for each summary.
	Diagnostics []Diagnostic
	// Outputs holds the values of the root module's outputs, where they are known.
	Outputs map[string]json.RawMessage
	// Tests holds the status of each file that terraform test has run, such as "pass".
	Tests map[string]string
}

// Events runs a command that has the flag -json, and may fail.
func (f *Folder) Events(command string) Events {
	f.t.Helper()
	output, err := f.Run(command, "")
	events := Events{Failed: err != nil, Outputs: map[string]json.RawMessage{}, Tests: map[string]string{}}
	for line := range strings.Lines(output.Stdout) {
		if err := events.add(line); err != nil {
			f.t.Fatalf("terraform %s: %v in\n%s", command, err, output)
		}
	}
	if events.Failed && len(events.Diagnostics) == 0 {
		f.t.Fatalf("terraform %s: %v\n%s", command, err, output)
	}
	return events
}

func (e *Events) add(line string) error {
	var event struct {
		File       string      `json:"@testfile"`
		Diagnostic *Diagnostic `json:"diagnostic"`
		Outputs    map[string]struct {
			Value json.RawMessage `json:"value"`
		} `json:"outputs"`
		TestFile struct {
			Status string `json:"status"`
		} `json:"test_file"`
	}
	if err := json.Unmarshal([]byte(line), &event); err != nil {
		return err
	}
	if d := event.Diagnostic; d != nil && !strings.Contains(d.Summary, "development overrides") {
		d.TestFile = event.File
		e.Diagnostics = append(e.Diagnostics, *d)
	}
	for name, output := range event.Outputs {
		e.Outputs[name] = output.Value
	}
	if event.TestFile.Status != "" {
		e.Tests[event.File] = event.TestFile.Status
	}
	return nil
}

// Of returns the diagnostics of one resource.
func (e Events) Of(address string) []Diagnostic {
	var own []Diagnostic
	for _, d := range e.Diagnostics {
		if d.Address == address {
			own = append(own, d)
		}
	}
	return own
}
