package report

import (
	"fmt"
	"io"
	"strings"
)

const (
	// maxComment keeps the report within the 65,536 characters of a GitHub comment, with room for a preface.
	maxComment = 60_000
	// maxLine keeps one line from taking all the room.
	maxLine = 4_000
	// foldAfter is the number of lines from which a section is folded.
	foldAfter = 10
)

// block is a section as Markdown.
type block struct {
	title string
	// head starts a table, and is "" for a list.
	head string
	rows []string
	// kept is the number of rows that fit.
	kept int
}

func (r *Report) writeMarkdown(w io.Writer) error {
	var b strings.Builder
	fmt.Fprintf(&b, "## Storage access\n\n**%s**\n", prose(r.verdict()))
	for _, sentence := range r.overview() {
		b.WriteString(prose(sentence) + "\n")
	}
	blocks := r.blocks()
	share(blocks, maxComment-b.Len())
	for _, each := range blocks {
		each.write(&b)
	}
	_, err := io.WriteString(w, b.String())
	return err
}

func (r *Report) blocks() []*block {
	var blocks []*block
	for _, s := range r.outline() {
		list := &block{title: fmt.Sprintf("%s (%d)", s.title, len(s.items))}
		for _, i := range s.items {
			list.rows = append(list.rows, listRow(i))
		}
		blocks = append(blocks, list)
	}
	if len(r.Buckets) > 0 {
		blocks = append(blocks, r.accessTable())
	}
	if len(r.Assumptions) > 0 {
		list := &block{title: "Assumed"}
		for _, assumption := range r.Assumptions {
			list.rows = append(list.rows, listRow(item{line: assumption}))
		}
		blocks = append(blocks, list)
	}
	return blocks
}

func listRow(i item) string {
	row := "- " + prose(i.line)
	for n, detail := range i.details {
		if len(row) > maxLine {
			return fmt.Sprintf("%s<br>and %d more lines\n", row, len(i.details)-n)
		}
		row += "<br>" + prose(detail)
	}
	return row + "\n"
}

func (r *Report) accessTable() *block {
	table := &block{
		title: r.accessTitle(),
		head:  "| Bucket | Principal | Access | Limits | From |\n| --- | --- | --- | --- | --- |\n",
	}
	add := func(cells ...string) {
		for i, cell := range cells {
			cells[i] = prose(cell)
		}
		table.rows = append(table.rows, "| "+strings.Join(cells, " | ")+" |\n")
	}
	for _, bucket := range r.Buckets {
		// Only a bucket's first row names it.
		heading := r.heading(bucket)
		if len(bucket.Access) == 0 {
			add(heading, "", bucket.withoutAccess(), "", "")
		}
		rows, common := rowsOf(bucket)
		for _, each := range rows {
			add(heading, each.principals, each.access, each.limits, each.through)
			heading = ""
		}
		if common != "" {
			add("", "all of these", "", common, "")
		}
	}
	return table
}

// share decides how many rows of each block fit. Every block first gets an equal part of half the room,
// so that a flood of gains cannot hide the warnings. The rest goes to the worst first.
func share(blocks []*block, room int) {
	const frame = 300 // what a block needs beside its rows
	room -= frame * len(blocks)
	part := room / 2 / max(len(blocks), 1)
	for _, b := range blocks {
		room -= b.fill(part)
	}
	for _, b := range blocks {
		room -= b.fill(room)
	}
}

// fill keeps more rows, and returns the room that they take.
func (b *block) fill(room int) int {
	used := 0
	for b.kept < len(b.rows) && used+len(b.rows[b.kept]) <= room {
		used += len(b.rows[b.kept])
		b.kept++
	}
	return used
}

func (b *block) write(out *strings.Builder) {
	fmt.Fprintf(out, "\n### %s\n\n", b.title)
	folded := len(b.rows) > foldAfter
	if folded {
		fmt.Fprintf(out, "<details><summary>%d lines</summary>\n\n", len(b.rows))
	}
	out.WriteString(b.head)
	for _, row := range b.rows[:b.kept] {
		out.WriteString(row)
	}
	if folded {
		out.WriteString("\n</details>\n")
	}
	if rest := len(b.rows) - b.kept; rest > 0 {
		fmt.Fprintf(out, "\n**%d more lines do not fit in a comment.** The text and JSON formats have them all.\n", rest)
	}
}
