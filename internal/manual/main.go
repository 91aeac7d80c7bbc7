// Command manual copies the manual's templates, and fills in the tables that come
// from the catalogues and the code, so that none is kept by hand.
//
// A line <!-- table NAME --> stands for the findings of a level, the limits, the types of a vendor's
// provider (as in "types oci"), or a catalogue file below internal/engine.
package main

import (
	"fmt"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine"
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
	if provider, found := strings.CutPrefix(name, "types "); found {
		return types(provider)
	}
	switch name {
	case "unreadable":
		return findings(finding.Unreadable), nil
	case "refused":
		return findings(finding.Refused), nil
	case "warnings":
		return findings(finding.Warning), nil
	case "limits":
		return limits(), nil
	}
	return catalogue(name)
}

func findings(level finding.Level) [][]string {
	rows := [][]string{{"Code", "Meaning"}}
	for _, code := range finding.Codes {
		if code.Level == level {
			rows = append(rows, []string{"`" + code.Name + "`", "**" + code.Title + ".** " + code.Help})
		}
	}
	return rows
}

// types lists what is read of each type of a provider, resources first.
func types(provider string) ([][]string, error) {
	var resources, dataSources [][]string
	for _, t := range engine.Schemas() {
		row := []string{"`" + t.Name + "`", t.Reads}
		switch {
		case t.Provider != provider:
		case t.Reads == "":
			return nil, fmt.Errorf("the catalogue does not say what is read of %s", t.Name)
		case t.Data():
			dataSources = append(dataSources, row)
		default:
			resources = append(resources, row)
		}
	}
	if resources == nil {
		return nil, fmt.Errorf("the catalogue has no type of the provider %s", provider)
	}
	return slices.Concat([][]string{{"Type", "What is read"}}, resources, dataSources), nil
}

func catalogue(name string) ([][]string, error) {
	text, err := os.ReadFile(filepath.Join("internal", "engine", name))
	if err != nil {
		return nil, err
	}
	asProse := strings.NewReplacer(",", ", ", "|", " or ", "*", `\*`, "\n", "")
	var rows [][]string
	for line := range strings.Lines(string(text)) {
		if !strings.HasPrefix(line, "#") {
			rows = append(rows, strings.Split(asProse.Replace(line), "\t"))
		}
	}
	return rows, nil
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
		b.WriteString("| " + strings.Join(row, " | ") + " |\n")
		if i == 0 {
			b.WriteString(strings.Repeat("| --- ", len(row)) + "|\n")
		}
	}
	return b.String()
}
