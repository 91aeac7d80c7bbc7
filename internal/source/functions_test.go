package source_test

import (
	"encoding/base64"
	"fmt"
	"strings"
	"testing"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"terraform-provider-policy/internal/source"
	"terraform-provider-policy/internal/source/funcs"
	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/terraform"
)

func evaluate(t testing.TB, e *source.Evaluator, text string) (source.Result, error) {
	t.Helper()
	expression, diagnostics := hclsyntax.ParseExpression([]byte(text), "checks.hcl", hcl.InitialPos)
	if diagnostics.HasErrors() {
		t.Fatal(diagnostics)
	}
	return e.Evaluate(expression)
}

func TestExpressionsGiveWhatTerraformConsoleGives(t *testing.T) {
	t.Parallel()
	file := testkit.File(t, "internal", "source", "testdata", "expressions.txt")
	for name := range funcs.Table {
		if !strings.Contains(file, "\n"+name+"(") {
			t.Errorf("no expression calls %s", name)
		}
	}
	var expressions []string
	var locals strings.Builder
	for line := range strings.Lines(file) {
		if !strings.HasPrefix(line, "#") {
			expressions = append(expressions, strings.TrimSpace(line))
			fmt.Fprintf(&locals, "try(jsonencode(%s), \"fails\"),\n", strings.TrimSpace(line))
		}
	}
	f := terraform.New(t)
	f.Write("main.tf", "locals {\ntemplate = \"hello $${name}\"\nall = [\n"+locals.String()+"]\n}\n")
	f.Write("data/note.txt", "a note\n")
	f.Write("data/deep/other.txt", "")
	f.Write("data/binary", "\xff\x00")
	f.Write("data/list.tftpl", "%{ for name in names ~}\n${upper(title)}: ${name}\n%{ endfor ~}\n")
	f.Write("data/value.tftpl", "${value}")
	output, err := f.Run("console", "[for value in local.all : base64encode(value)]")
	lines := strings.Split(strings.Trim(output.Stdout, "[]\n"), ",\n")
	if err != nil || len(lines) != len(expressions) {
		t.Fatal(err, output)
	}

	e, err := source.Open(f.Dir, &plan{}, source.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for i, expression := range expressions {
		got, err := evaluate(t, e, fmt.Sprintf(`try(jsonencode(%s), "fails")`, expression))
		want, decodeErr := base64.StdEncoding.DecodeString(strings.Trim(lines[i], ` ",`))
		if decodeErr != nil {
			t.Errorf("Terraform gives %s for %s", lines[i], expression)
		} else if err != nil || source.Input(got.Value).Text != string(want) {
			t.Errorf("%s\n got %s %v %v\nwant %s", expression, source.Input(got.Value).Text, got.Gaps, err, want)
		}
	}
}
