package config_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"terraform-provider-policy/internal/source/config"
)

func load(t *testing.T, files map[string]string, openTofu bool) (*config.Module, error) {
	t.Helper()
	dir := t.TempDir()
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return config.Load(dir, ".", openTofu)
}

// outline writes the arguments of a block that are constants, and its nested blocks.
func outline(block *config.Block) string {
	var parts []string
	for _, name := range block.Names() {
		for _, nested := range block.Nested(name) {
			parts = append(parts, name+"{"+outline(nested)+"}")
		}
		if text := block.Text(name); text != "" {
			parts = append(parts, name+"="+text)
		}
	}
	return strings.Join(parts, " ")
}

const base = `
resource "t" "r" {
  a = "1"
  b = "1"
  rule { x = "1" }
  rule { x = "2" }
  lifecycle { keep = "1" }
}`

func resource(body string) string { return "resource \"t\" \"r\" {\n" + body + "\n}\n" }

func TestFilesAreMergedAsTerraformMergesThem(t *testing.T) {
	const rest = " lifecycle{keep=1} rule{x=1} rule{x=2}"
	for _, c := range []struct {
		name     string
		files    map[string]string
		openTofu bool
		want     string
	}{
		{
			name:  "an override replaces an argument, though its name comes first",
			files: map[string]string{"a_override.tf": resource(`a = "2"`)},
			want:  "a=2 b=1" + rest,
		},
		{
			name:  "the last override wins",
			files: map[string]string{"a_override.tf": resource(`a = "2"`), "override.tf": resource(`a = "3"`)},
			want:  "a=3 b=1" + rest,
		},
		{
			name:  "nested blocks are replaced together, but lifecycle is merged",
			files: map[string]string{"override.tf": resource("rule { x = \"3\" }\nlifecycle { more = \"2\" }")},
			want:  "a=1 b=1 lifecycle{keep=1 more=2} rule{x=3}",
		},
		{
			name:  "JSON overrides too",
			files: map[string]string{"override.tf.json": `{"resource": {"t": {"r": {"rule": [{"x": "4"}]}}}}`},
			want:  "a=1 b=1 lifecycle{keep=1} rule{x=4}",
		},
		{
			name:  "an escape block holds arguments, and never Terraform's own",
			files: map[string]string{"override.tf": resource("_ {\nb = \"2\"\ncount = \"2\"\n}")},
			want:  "a=1 b=2" + rest,
		},
		{
			name:  "hidden files, backups and OpenTofu's files are not read",
			files: map[string]string{".a.tf": "{", "main.tf~": "{", "a.tfvars": "{", "main.tofu": "{"},
			want:  "a=1 b=1" + rest,
		},
		{
			name:     "OpenTofu reads its own file in place of Terraform's",
			files:    map[string]string{"main.tofu": resource(`a = "5"`)},
			openTofu: true,
			want:     "a=5",
		},
	} {
		c.files["main.tf"] = base
		module, err := load(t, c.files, c.openTofu)
		if err != nil {
			t.Fatalf("%s: %v", c.name, err)
		}
		if got := outline(module.Resources["t.r"]); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

func TestABrokenFileIsAnErrorWithItsPlace(t *testing.T) {
	for _, c := range []struct{ name, text, want string }{
		{"a.tf", "\nresource {", "a.tf:2"},
		{"a.tf", `resource "t" {}`, "needs 2 labels"},
		{"a.tf", resource("") + resource(""), "already declared at a.tf:1"},
		{"a.tf", "locals { a = 1 }\nlocals { a = 2 }", "already defined at a.tf:1"},
		{"a.tf.json", `{"resource": `, "a.tf.json:1"},
		{"a.tf.json", `{"resource": {"t": 1}}`, "a JSON object is needed"},
		{"a.tf", strings.Repeat(" ", config.MaxFileSize+1), "larger than the limit of 16 MiB"},
	} {
		_, err := load(t, map[string]string{c.name: c.text}, false)
		if !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}
