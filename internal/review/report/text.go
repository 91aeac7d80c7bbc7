package report

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"
)

// Screen describes the terminal that shows a text report. Its zero value is for a file or a pipe.
type Screen struct {
	Colour bool
	// Columns and Rows are 0 if they are not known.
	Columns, Rows int
}

// colours holds the terminal's code for each tone. All are bold.
var colours = map[tone]string{neutral: "1", good: "1;32", doubtful: "1;33", bad: "1;31"}

type textWriter struct {
	*bufio.Writer
	Screen
	// written counts the lines.
	written int
}

func (r *Report) writeText(out io.Writer, screen Screen) error {
	w := &textWriter{Writer: bufio.NewWriter(out), Screen: screen}
	w.summary(r)
	for _, s := range r.outline() {
		w.heading(fmt.Sprintf("%s (%d)", s.title, len(s.items)), s.tone)
		w.items(s.items)
	}
	w.access(r)
	if len(r.Assumptions) > 0 {
		w.heading("Assumed", neutral)
	}
	for _, assumption := range r.Assumptions {
		w.line(1, assumption)
	}
	// A long report scrolls its first lines away.
	const usualRows = 50
	if w.written > usualRows || w.Rows > 0 && w.written > w.Rows {
		w.line(0, "")
		w.summary(r)
	}
	return w.Flush()
}

func (w *textWriter) summary(r *Report) {
	switch {
	case !r.Passed():
		w.line(0, w.paint(r.verdict(), bad))
	case len(r.Findings) > 0:
		w.line(0, w.paint(r.verdict(), doubtful))
	default:
		w.line(0, w.paint(r.verdict(), good))
	}
	for _, sentence := range r.overview() {
		w.line(0, sentence)
	}
}

func (w *textWriter) access(r *Report) {
	if len(r.Buckets) == 0 {
		return
	}
	var items []item
	length := 0
	for _, bucket := range r.Buckets {
		i := item{line: r.heading(bucket)}
		rows, common := rowsOf(bucket)
		for _, each := range rows {
			parts := []string{each.principals + ": " + each.access, each.limits, each.through}
			parts = slices.DeleteFunc(parts, func(part string) bool { return part == "" })
			i.details = append(i.details, strings.Join(parts, "; "))
		}
		if common != "" {
			i.details = append(i.details, "all "+common)
		}
		if i.details == nil {
			i.details = []string{bucket.withoutAccess()}
		}
		items = append(items, i)
		length += 1 + len(i.details)
	}
	w.heading(r.accessTitle(), neutral)
	// On a terminal, a long list of what does not change would push what does off the screen.
	if w.Rows > 0 && length > w.Rows && len(r.Changes) > 0 {
		w.line(1, fmt.Sprintf("This takes %d lines. To see them, pipe the report to a pager or a file.", length))
		return
	}
	w.items(items)
}

func (w *textWriter) items(items []item) {
	for _, i := range items {
		w.line(1, i.line)
		for _, detail := range i.details {
			w.line(2, detail)
		}
	}
}

func (w *textWriter) heading(title string, t tone) {
	w.line(0, "")
	w.line(0, w.paint(title, t))
}

// line leaves any error to Flush. It folds a long line on a terminal, unless the line is indented already, as a
// statement that is meant to be copied is.
func (w *textWriter) line(depth int, text string) {
	indent := 2 * depth
	rows := []string{text}
	if w.Columns > 0 && depth > 0 && !strings.HasPrefix(text, " ") {
		rows = fold(text, w.Columns-indent-hangingIndent)
	}
	for i, row := range rows {
		_, _ = fmt.Fprintf(w, "%*s%s\n", indent+min(i, 1)*hangingIndent, "", row)
	}
	w.written += len(rows)
}

// hangingIndent sets the rest of a folded line off from the lines below it.
const hangingIndent = 4

// fold breaks a text at spaces into rows of at most width characters. A longer word has a row to itself.
func fold(text string, width int) []string {
	var rows []string
	for i, word := range strings.Split(text, " ") {
		last := len(rows) - 1
		if i > 0 && utf8.RuneCountInString(rows[last])+1+utf8.RuneCountInString(word) <= width {
			rows[last] += " " + word
		} else {
			rows = append(rows, word)
		}
	}
	return rows
}

func (w *textWriter) paint(text string, t tone) string {
	if !w.Colour {
		return text
	}
	return "\x1b[" + colours[t] + "m" + text + "\x1b[0m"
}
