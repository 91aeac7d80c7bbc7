// Command manual copies the manual's templates, and fills in the tables that come
// from the catalogues and the code, so that none is kept by hand.
//
// A line <!-- table NAME --> stands for the findings of a level, the limits, or a
// catalogue file below internal/engine.
package main

import (
	"fmt"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"strings"

	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/prove"
)

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: manual TEMPLATES OUTPUT")
	}
	source := os.DirFS(os.Args[1])
	if err := fs.WalkDir(source, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		return fill(source, name, filepath.Join(os.Args[2], name))
	}); err != nil {
		log.Fatal(err)
	}
}

func fill(source fs.FS, name, target string) error {
	text, err := fs.ReadFile(source, name)
	if err != nil {
		return err
	}
	var filled strings.Builder
	for line := range strings.Lines(string(text)) {
		if marker, found := strings.CutPrefix(strings.TrimSpace(line), "<!-- table "); found {
			rows, err := table(strings.TrimSuffix(marker, " -->"))
			if err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			line = markdown(rows)
		}
		filled.WriteString(line)
	}
	if err := os.MkdirAll(filepath.Dir(target), 0o750); err != nil {
		return err
	}
	return os.WriteFile(target, []byte(filled.String()), 0o600)
}

func table(name string) ([][]string, error) {
	if level, found := map[string]finding.Level{"unreadable": finding.Unreadable, "refused": finding.Refused, "warnings": finding.Warning}[name]; found {
		rows := [][]string{{"Code", "Meaning"}}
		for _, code := range finding.Codes {
			if code.Level == level {
				rows = append(rows, []string{"`" + code.Name + "`", "**" + code.Title + ".** " + code.Help})
			}
		}
		return rows, nil
	}
	if name == "limits" {
		return limits(), nil
	}
	text, err := os.ReadFile(filepath.Join("internal", "engine", name))
	var rows [][]string
	for line := range strings.Lines(string(text)) {
		if !strings.HasPrefix(line, "#") {
			rows = append(rows, strings.Split(strings.NewReplacer(",", ", ", "|", " or ", "*", `\*`, "\n", "").Replace(line), "\t"))
		}
	}
	return rows, err
}

func limits() [][]string {
	limit := func(what string, n int) []string {
		digits := fmt.Sprint(n)
		for i := len(digits) - 3; i > 0; i -= 3 {
			digits = digits[:i] + "," + digits[i:]
		}
		return []string{what, digits}
	}
	return [][]string{
		{"What", "Limit"},
		limit("Bytes of one text", input.MaxDocument),
		limit("Policies, and statements, in one set", input.MaxStatements),
		limit("Nesting of lists, JSON or conditions", input.MaxDepth),
		limit("Bytes of one name, pattern or request field", input.MaxValue),
		limit("Keys of one object or map in a policy or a request", input.MaxMembers),
		limit("Requests in a batch, and cells of a matrix", input.MaxBatch),
		limit("Findings of each level", input.MaxFindings),
		limit("Steps of one decision, spent only on unknown values", decide.Budget),
		limit("Steps of one proof, comparison or search for dead statements", prove.Budget),
	}
}

func markdown(rows [][]string) string {
	var b strings.Builder
	for i, row := range rows {
		if b.WriteString("| " + strings.Join(row, " | ") + " |\n"); i == 0 {
			b.WriteString(strings.Repeat("| --- ", len(row)) + "|\n")
		}
	}
	return b.String()
}
