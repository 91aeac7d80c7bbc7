package cloud

import "strings"

// Record is a row of a catalogue, with its cells under their headings.
type Record map[string]string

// Records reads an embedded catalogue: comment lines, a heading, then rows of cells
// between tabs, where "-" is an empty cell.
func Records(table string) []Record {
	all := lines(table)
	if len(all) == 0 {
		return nil
	}
	var records []Record
	for _, cells := range all[1:] {
		record := Record{}
		for i, heading := range all[0][:min(len(all[0]), len(cells))] {
			record[heading] = cells[i]
		}
		records = append(records, record)
	}
	return records
}

func lines(table string) [][]string {
	var rows [][]string
	for line := range strings.Lines(table) {
		line = strings.TrimRight(line, "\r\n")
		if line == "" || line[0] == '#' {
			continue
		}
		cells := strings.Split(line, "\t")
		for i, cell := range cells {
			if cell == "-" {
				cells[i] = ""
			}
		}
		rows = append(rows, cells)
	}
	return rows
}

// Items splits a catalogue cell at its commas.
func Items(cell string) []string {
	return strings.FieldsFunc(cell, func(c rune) bool { return c == ',' })
}
