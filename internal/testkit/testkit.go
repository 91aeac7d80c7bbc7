// Package testkit holds what the tests of several packages share.
package testkit

import (
	"cmp"
	"os"
	"path/filepath"
	"testing"

	"terraform-provider-policy/internal/engine/input"
)

// Clouds lists the clouds, as their case files name them.
var Clouds = []string{"ibm", "obs", "oci"}

// Path returns a path below the root of the repository.
func Path(elements ...string) string {
	return filepath.Join(root, filepath.Join(elements...))
}

// root is found before any test can change the working directory.
var root = findRoot()

// findRoot returns the nearest folder above the test's own that holds the registry's manifest.
func findRoot() string {
	dir, _ := os.Getwd()
	for dir != filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "terraform-registry-manifest.json")); err == nil {
			break
		}
		dir = filepath.Dir(dir)
	}
	return dir
}

// File returns the text of a file below the root of the repository.
func File(t testing.TB, elements ...string) string {
	t.Helper()
	text, err := os.ReadFile(Path(elements...))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// JSON parses a value, in which the string "?" stands for an unknown.
func JSON(t testing.TB, text string) input.Value {
	t.Helper()
	r := &input.Reader{}
	n := r.Decode(input.Root("text", input.Str(text)))
	if err := r.Err(); err != nil {
		t.Fatalf("%v in %s", err, text)
	}
	return asTerraform(*n.Value)
}

func asTerraform(v input.Value) input.Value {
	if v.Kind == input.String && v.Text == "?" {
		return input.Value{Kind: input.Pending}
	}
	v.Line = 0
	for i := range v.Items {
		v.Items[i] = asTerraform(v.Items[i])
	}
	return v
}

// Cases returns a cloud's cases from the vendor's documents: objects with a name,
// policies, a request and the decision to expect.
func Cases(t testing.TB, cloud string) []input.Value {
	t.Helper()
	return JSON(t, File(t, "testdata", "cases", cloud+".json")).Items
}

// Texts returns the strings of a list.
func Texts(list input.Value) []string {
	texts := make([]string, len(list.Items))
	for i, item := range list.Items {
		texts[i] = item.Text
	}
	return texts
}

// Corpus returns where to look for real OCI statements, one to a line.
func Corpus() string {
	return cmp.Or(os.Getenv("OCI_STATEMENTS"), Path("..", "shared", "oci", "statements.txt"))
}
