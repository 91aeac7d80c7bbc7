package report

import (
	"bufio"
	"fmt"
	"io"
)

// colours holds the terminal's code for each tone. All are bold.
var colours = map[tone]string{neutral: "1", good: "1;32", doubtful: "1;33", bad: "1;31"}

type textWriter struct {
	*bufio.Writer
	colour bool
}

func (r *Report) writeText(out io.Writer, colour bool) error {
	w := textWriter{bufio.NewWriter(out), colour}
	w.verdict(r)
	for _, sentence := range r.overview() {
		w.line(0, sentence)
	}
	for _, s := range r.outline() {
		w.heading(fmt.Sprintf("%s (%d)", s.title, len(s.items)), s.tone)
		for _, i := range s.items {
			w.line(1, i.line)
			for _, detail := range i.details {
				w.line(2, detail)
			}
		}
	}
	w.access(r)
	if len(r.Assumptions) > 0 {
		w.heading("Assumed", neutral)
	}
	for _, assumption := range r.Assumptions {
		w.line(1, assumption)
	}
	// A long report scrolls its first line away.
	if !r.Passed() {
		w.line(0, "")
		w.verdict(r)
	}
	return w.Flush()
}

func (w textWriter) verdict(r *Report) {
	if r.Passed() {
		w.line(0, w.paint(r.verdict(), good))
	} else {
		w.line(0, w.paint(r.verdict(), bad))
	}
}

func (w textWriter) access(r *Report) {
	if len(r.Buckets) > 0 {
		w.heading(r.accessTitle(), neutral)
	}
	for _, bucket := range r.Buckets {
		w.line(1, bucket.heading())
		if len(bucket.Access) == 0 {
			w.line(2, nobody)
		}
		for _, b := range bundles(bucket.Access) {
			w.line(2, b[0].Principal+" "+b.predicate(standing, "it"))
		}
	}
}

func (w textWriter) heading(title string, t tone) {
	w.line(0, "")
	w.line(0, w.paint(title, t))
}

// line leaves any error to Flush.
func (w textWriter) line(depth int, text string) {
	_, _ = fmt.Fprintf(w, "%*s%s\n", 2*depth, "", text)
}

func (w textWriter) paint(text string, t tone) string {
	if !w.colour {
		return text
	}
	return "\x1b[" + colours[t] + "m" + text + "\x1b[0m"
}
