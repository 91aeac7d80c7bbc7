package source_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/source"
	"terraform-provider-policy/internal/testkit"
)

// fileCase is some source files, what Terraform plans for them, and the result that is wanted.
type fileCase struct {
	name, planned, want string
	files               map[string]string
}

// readCases reads a file of testdata in which "=== name" starts a case, and "--- name" each of its parts.
func readCases(t *testing.T, file string) []fileCase {
	t.Helper()
	var cases []fileCase
	for _, text := range strings.Split(testkit.File(t, "internal", "source", "testdata", file), "\n=== ")[1:] {
		sections := strings.Split(text, "\n--- ")
		c := fileCase{name: sections[0], files: map[string]string{}}
		for _, section := range sections[1:] {
			name, content, _ := strings.Cut(section, "\n")
			switch name {
			case "planned":
				c.planned = content
			case "want":
				c.want = strings.TrimSpace(content)
			default:
				c.files[name] = content + "\n"
			}
		}
		cases = append(cases, c)
	}
	return cases
}

// folder writes files into a new folder.
func folder(t testing.TB, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	for name, text := range files {
		file := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(file), 0o750); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(file, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

// planned reads a value from JSON in which "?" is unknown, and "start?" is an unknown string with a known start.
func planned(t testing.TB, text string) cty.Value {
	t.Helper()
	value, _ := cty.Transform(source.FromJSON(decode[any](t, []byte(text)), nil, nil),
		func(_ cty.Path, part cty.Value) (cty.Value, error) {
			start, isUnknown := strings.CutSuffix(source.Input(part).Text, "?")
			switch {
			case !isUnknown:
				return part, nil
			case start == "":
				return cty.DynamicVal, nil
			}
			return cty.UnknownVal(cty.String).Refine().StringPrefixFull(start).NewValue(), nil
		})
	return value
}

// knowing returns a plan that has the values of a JSON object, by address.
func knowing(t testing.TB, text string) *plan {
	t.Helper()
	return &plan{values: planned(t, text).AsValueMap(), records: map[string]source.Record{}}
}

func open(t testing.TB, dir string, known source.Known) *source.Evaluator {
	t.Helper()
	e, err := source.Open(dir, known, source.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// show writes a value as JSON with references for made-up values, and with unknowns as planned reads them.
// Its secrets and gaps follow.
func show(value cty.Value, gaps []source.Gap, madeUp []source.MadeUp) string {
	bare, _ := value.UnmarkDeep()
	var visible func(cty.Value) any
	visible = func(part cty.Value) any {
		if !part.IsKnown() {
			return source.Input(part).Prefix + "?"
		}
		if part.IsNull() || !part.CanIterateElements() {
			return json.RawMessage(source.Input(part).JSON())
		}
		var items []any
		members := map[string]any{}
		for key, member := range part.Elements() {
			items = append(items, visible(member))
			members[source.Input(key).Text] = visible(member)
		}
		if part.Type().IsObjectType() || part.Type().IsMapType() {
			return members
		}
		return append([]any{}, items...)
	}
	encoded, _ := json.Marshal(visible(bare))
	text := string(encoded)
	if secrets := source.Secrets(value); secrets != nil {
		text += fmt.Sprintf(" secrets: %q", secrets)
	}
	for _, gap := range gaps {
		text += " | " + gap.String()
	}
	return source.NewNamer(madeUp).Replace(text)
}

// expect checks that a text is the wanted one, in which … stands for anything.
func expect(t testing.TB, what, got, want string) {
	t.Helper()
	pattern := strings.ReplaceAll(regexp.QuoteMeta(want), "…", ".*")
	if !regexp.MustCompile("(?s)^" + pattern + "$").MatchString(got) {
		t.Errorf("%s\n got %s\nwant %s", what, got, want)
	}
}

func showExpression(t testing.TB, e *source.Evaluator, expression string) string {
	t.Helper()
	result, err := evaluate(t, e, expression)
	if err != nil {
		return "error: " + err.Error()
	}
	return show(result.Value, result.Gaps, e.MadeUp())
}
