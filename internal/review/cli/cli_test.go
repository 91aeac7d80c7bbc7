package cli

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

const emptyState = `{"format_version":"1.0"}`

func environment(variables map[string]string) func(string) string {
	return func(name string) string { return variables[name] }
}

func TestColourIsOnlyForATerminalThatWantsIt(t *testing.T) {
	for _, c := range []struct {
		name      string
		terminal  bool
		variables map[string]string
		format    string
		want      bool
	}{
		{"a terminal", true, nil, "text", true},
		{"a pipe", false, nil, "text", false},
		{"NO_COLOR", true, map[string]string{"NO_COLOR": "1"}, "text", false},
		{"an empty NO_COLOR", true, map[string]string{"NO_COLOR": ""}, "text", true},
		{"a dumb terminal", true, map[string]string{"TERM": "dumb"}, "text", false},
		{"Markdown", true, nil, "markdown", false},
	} {
		var out strings.Builder
		status := Run("test", []string{"--format", c.format, "-"}, Console{
			In: strings.NewReader(emptyState), Out: &out, Err: &out,
			OutTerminal: c.terminal, Getenv: environment(c.variables),
		})
		if status != Passed || strings.Contains(out.String(), "\x1b[") != c.want {
			t.Errorf("%s: the status is %d, and the report %q", c.name, status, out.String())
		}
	}
}

func TestItDoesNotWaitForAPlanToBeTyped(t *testing.T) {
	var message strings.Builder
	status := Run("test", []string{"-"}, Console{Err: &message, InTerminal: true, Getenv: environment(nil)})
	if status != Unusable || !strings.Contains(message.String(), "nothing is piped in") {
		t.Errorf("the status is %d, and the message %q", status, message.String())
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no space left") }

func TestAReportThatCannotBeWrittenIsNoPass(t *testing.T) {
	for _, format := range []string{"text", "markdown", "json", "sarif"} {
		console := Console{In: strings.NewReader(emptyState), Out: fullDisk{}, Err: io.Discard, Getenv: environment(nil)}
		if status := Run("test", []string{"--format", format, "-"}, console); status != Unusable {
			t.Errorf("%s: the status is %d", format, status)
		}
	}
}

func TestOnlyALongRunOnATerminalShowsProgress(t *testing.T) {
	for _, c := range []struct {
		name     string
		terminal bool
		lasts    time.Duration
		want     string
	}{
		{"long", true, 700 * time.Millisecond, "\r\x1b[KReading... 3 of 9\r\x1b[K"},
		{"short", true, 300 * time.Millisecond, ""},
		{"in a log", false, time.Minute, ""},
	} {
		synctest.Test(t, func(t *testing.T) {
			var shown strings.Builder
			m := startMeter(Console{Err: &shown, ErrTerminal: c.terminal, Getenv: environment(nil)})
			m.update("Reading", 3, 9)
			time.Sleep(c.lasts)
			m.stop()
			if shown.String() != c.want {
				t.Errorf("%s: got %q, want %q", c.name, shown.String(), c.want)
			}
		})
	}
}
