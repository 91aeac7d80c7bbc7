package tfvalue_test

import (
	"fmt"
	"testing"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/tfvalue"
)

func newReporter(t *testing.T) tfvalue.Reporter {
	t.Helper()
	block := tftypes.Object{AttributeTypes: map[string]tftypes.Type{
		"context": tftypes.Map{ElementType: tftypes.String},
		"expect":  tftypes.String,
	}}
	kind := tftypes.Object{AttributeTypes: map[string]tftypes.Type{
		"assert":   tftypes.List{ElementType: block},
		"policies": tftypes.DynamicPseudoType,
	}}
	config := testkit.JSON(t, `{"assert":[{"context":{"k":"v"},"expect":"deny"}],"policies":"text"}`)
	return tfvalue.Reporter{Config: tfvalue.To(config, kind), Diagnostics: &diag.Diagnostics{}}
}

func TestADiagnosticIsOnWhatTerraformCanShow(t *testing.T) {
	cases := map[string][]finding.Step{
		`assert[0].expect`:       {{Key: "assert"}, {Index: 0}},
		`assert[0].context["k"]`: {{Key: "assert"}, {Index: 0}, {Key: "context"}, {Key: "k"}},
		`assert[0].context`:      {{Key: "assert"}, {Index: 0}, {Key: "context"}, {Key: "missing"}},
		`assert`:                 {{Key: "assert"}, {Index: 1}},
		`policies["a.b"]`:        {{Key: "policies"}, {Key: "a.b"}, {Key: "statements"}},
		`policies[3]`:            {{Key: "policies"}, {Index: 3}},
		``:                       {{Key: "missing"}},
	}
	for want, steps := range cases {
		r := newReporter(t)
		r.Add(tfvalue.Error, steps, "summary", "detail")
		var got string
		if placed, ok := (*r.Diagnostics)[0].(diag.DiagnosticWithPath); ok {
			got = placed.Path().String()
		}
		if got != want {
			t.Errorf("%v leads to %q, want %q", steps, got, want)
		}
	}
}

func TestADiagnosticIsEscaped(t *testing.T) {
	r := newReporter(t)
	r.Add(tfvalue.Warning, nil, "a\nb", "c\x1b[2J\nd")
	if d := (*r.Diagnostics)[0]; d.Summary() != `a\nb` || d.Detail() != "c\\x1b[2J\nd" {
		t.Errorf("got %q and %q", d.Summary(), d.Detail())
	}
}

func TestManyWarningsHideNoError(t *testing.T) {
	var findings finding.List
	for i := range 100 {
		findings = append(findings, finding.Finding{Code: finding.Redundant, Message: fmt.Sprint(i)})
	}
	findings = append(findings, finding.Finding{Code: finding.Malformed})
	r := newReporter(t)
	r.Findings(findings, tfvalue.Warning)
	if r.Diagnostics.WarningsCount() != 51 || r.Diagnostics.ErrorsCount() != 1 {
		t.Errorf("got %d warnings and %d errors", r.Diagnostics.WarningsCount(), r.Diagnostics.ErrorsCount())
	}
}
