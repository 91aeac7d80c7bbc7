package config

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"
)

const (
	// MaxFileSize is the size in bytes of the largest file that is read.
	MaxFileSize = 16 << 20
	// MaxBrackets is how deep brackets may nest in a file. The parser recurses on each.
	MaxBrackets = 10_000
)

// ReadFile reads a regular file of at most MaxFileSize bytes. A pipe or a device could block for ever.
func ReadFile(path string) ([]byte, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s is not a regular file", path)
	}
	if info.Size() > MaxFileSize {
		return nil, fmt.Errorf("%s is larger than the limit of %d MiB", path, MaxFileSize>>20)
	}
	return os.ReadFile(path)
}

// sourceFiles lists the names of a module's files in the order in which they apply: override files come last.
func sourceFiles(dir string, openTofu bool) ([]string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, entry := range entries {
		if !entry.IsDir() && !strings.HasPrefix(entry.Name(), ".") {
			names = append(names, entry.Name())
		}
	}
	var primary, overrides []string
	for _, name := range names {
		file := splitName(name)
		switch {
		case file.language != ".tf" && file.language != ".tofu":
		case file.language == ".tofu" && !openTofu:
		case file.language == ".tf" && openTofu && slices.Contains(names, file.stem+".tofu"+file.json):
			// OpenTofu reads x.tofu in place of x.tf.
		case file.overrides():
			overrides = append(overrides, name)
		default:
			primary = append(primary, name)
		}
	}
	return append(primary, overrides...), nil
}

// HasSource reports whether a folder is a module's.
func HasSource(dir string) bool {
	names, _ := sourceFiles(dir, true)
	return len(names) > 0
}

// HasTofuFiles reports whether OpenTofu and Terraform read different files in a folder.
func HasTofuFiles(dir string) bool {
	names, _ := sourceFiles(dir, true)
	return slices.ContainsFunc(names, func(name string) bool { return splitName(name).language == ".tofu" })
}

// fileName is a name such as main.tf.json, in its three parts.
type fileName struct{ stem, language, json string }

func splitName(name string) fileName {
	rest := strings.TrimSuffix(name, ".json")
	language := filepath.Ext(rest)
	return fileName{stem: strings.TrimSuffix(rest, language), language: language, json: name[len(rest):]}
}

func (f fileName) overrides() bool {
	return f.stem == "override" || strings.HasSuffix(f.stem, "_override")
}

// parseFile reads the blocks of a file in either syntax.
func parseFile(text []byte, filename string) ([]*Block, error) {
	if diagnostics := checkBrackets(string(text), filename); diagnostics.HasErrors() {
		return nil, diagnostics
	}
	if strings.HasSuffix(filename, ".json") {
		return parseJSON(text, filename)
	}
	file, diagnostics := hclsyntax.ParseConfig(text, filename, hcl.InitialPos)
	body, parsed := file.Body.(*hclsyntax.Body)
	if diagnostics.HasErrors() || !parsed {
		return nil, diagnostics
	}
	var blocks []*Block
	for _, block := range body.Blocks {
		blocks = append(blocks, nativeBlock(block))
	}
	return blocks, nil
}

// ParseTemplate parses the text of a template that starts at the given place.
func ParseTemplate(text, filename string, start hcl.Pos) (hclsyntax.Expression, hcl.Diagnostics) {
	if diagnostics := checkBrackets(text, filename); diagnostics.HasErrors() {
		return nil, diagnostics
	}
	return hclsyntax.ParseTemplate([]byte(text), filename, start)
}

func checkBrackets(text, filename string) hcl.Diagnostics {
	if !NestsTooDeep(text) {
		return nil
	}
	return hcl.Diagnostics{{
		Severity: hcl.DiagError,
		Summary:  "Nested too deeply",
		Detail:   fmt.Sprintf("Brackets nest deeper than the limit of %d.", MaxBrackets),
		Subject:  &hcl.Range{Filename: filename, Start: hcl.InitialPos, End: hcl.InitialPos},
	}}
}

// NestsTooDeep reports whether a text's brackets nest deeper than MaxBrackets.
func NestsTooDeep(text string) bool {
	depth := 0
	for i := range len(text) {
		switch text[i] {
		case '(', '[', '{':
			depth++
		case ')', ']', '}':
			depth = max(depth-1, 0)
		}
		if depth > MaxBrackets {
			return true
		}
	}
	return false
}
