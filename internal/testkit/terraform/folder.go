package terraform

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"terraform-provider-policy/internal/testkit"
)

// installed gives the CLI of the test package. Main sets it.
var installed = func() (CLI, error) {
	return CLI{}, fmt.Errorf("call terraform.Main from the package's TestMain")
}

// Main runs a package's tests. The plugins are built when the first test needs them.
func Main(m *testing.M, plugins ...Plugin) {
	dir, err := os.MkdirTemp("", "policy-plugins")
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	installed = sync.OnceValues(func() (CLI, error) { return Install(dir, plugins...) })
	code := m.Run()
	_ = os.RemoveAll(dir)
	os.Exit(code)
}

// Folder is a working directory, which is removed when its test ends.
type Folder struct {
	Dir string
	t   testing.TB
	cli CLI
}

// New returns an empty folder.
func New(t testing.TB) *Folder {
	t.Helper()
	cli, err := installed()
	if err != nil {
		t.Fatal(err)
	}
	return &Folder{Dir: t.TempDir(), t: t, cli: cli}
}

// Copy returns a copy of a folder of the repository. If it has child modules, run "get" first.
func Copy(t testing.TB, source string) *Folder {
	t.Helper()
	f := New(t)
	f.Add(".", source)
	return f
}

// Add copies a folder of the repository to a place in this one.
func (f *Folder) Add(place, source string) {
	f.t.Helper()
	if err := os.CopyFS(filepath.Join(f.Dir, place), os.DirFS(testkit.Path(source))); err != nil {
		f.t.Fatal(err)
	}
}

// Write writes a file, and makes the folders above it.
func (f *Folder) Write(name, text string) {
	f.t.Helper()
	file := filepath.Join(f.Dir, name)
	if err := os.MkdirAll(filepath.Dir(file), 0o750); err != nil {
		f.t.Fatal(err)
	}
	if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
		f.t.Fatal(err)
	}
}

// Read returns the text of a file.
func (f *Folder) Read(name string) string {
	f.t.Helper()
	text, err := os.ReadFile(filepath.Join(f.Dir, name))
	if err != nil {
		f.t.Fatal(err)
	}
	return string(text)
}

// Replace changes the first occurrence of a text in a file, which must hold it.
func (f *Folder) Replace(name, old, replacement string) {
	f.t.Helper()
	text := f.Read(name)
	if !strings.Contains(text, old) {
		f.t.Fatalf("%s does not hold %q", name, old)
	}
	f.Write(name, strings.Replace(text, old, replacement, 1))
}

// Run runs a command that may fail. The command reads stdin.
func (f *Folder) Run(command, stdin string) (Output, error) {
	return f.cli.Run(f.Dir, command, stdin)
}

// Passes runs a command that must succeed and print the texts, and returns all that it prints.
// A text that starts with ! must not be printed. White space is evened out before they are compared.
func (f *Folder) Passes(command string, texts ...string) string {
	f.t.Helper()
	return f.expect(true, command, texts).String()
}

// Fails is Passes for a command that must fail.
func (f *Folder) Fails(command string, texts ...string) string {
	f.t.Helper()
	return f.expect(false, command, texts).String()
}

// JSON runs a command that must succeed, such as "show -json plan", and returns its standard output.
func (f *Folder) JSON(command string) []byte {
	f.t.Helper()
	return []byte(f.expect(true, command, nil).Stdout)
}

func (f *Folder) expect(success bool, command string, texts []string) Output {
	f.t.Helper()
	output, err := f.Run(command, "")
	succeeded := err == nil
	if succeeded != success {
		f.t.Fatalf("terraform %s: should succeed: %t, but the error is %v\n%s", command, success, err, output)
	}
	unwrapped := Unwrapped(output.String())
	var problems []string
	for _, text := range texts {
		text, unwanted := strings.CutPrefix(text, "!")
		printed := strings.Contains(unwrapped, Unwrapped(text))
		switch {
		case printed && unwanted:
			problems = append(problems, fmt.Sprintf("it prints %q", text))
		case !printed && !unwanted:
			problems = append(problems, fmt.Sprintf("it does not print %q", text))
		}
	}
	if len(problems) > 0 {
		f.t.Errorf("terraform %s: %s\n%s", command, strings.Join(problems, "; "), output)
	}
	return output
}

// For returns the same folder, for a subtest to fail.
func (f *Folder) For(t testing.TB) *Folder {
	return &Folder{Dir: f.Dir, t: t, cli: f.cli}
}

// In returns a folder inside this one.
func (f *Folder) In(place string) *Folder {
	return &Folder{Dir: filepath.Join(f.Dir, place), t: f.t, cli: f.cli}
}
