package question_test

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-policy/internal/question"
)

// A counterexample can be pasted into an assert block, and a claim can say whatever a request can.
func TestEveryFormHasTheSameFields(t *testing.T) {
	counterexample, _ := question.Proof["counterexample"].Wire().(tftypes.Object)
	forms := map[string]struct {
		body  question.Body
		extra []string
	}{
		"request":   {question.Request(), []string{"expect"}},
		"assertion": {question.Assertion(), []string{"expect"}},
		"claim":     {question.Claim(), []string{"actions", "except", "expect"}},
	}
	for name, form := range forms {
		kind, _ := form.body.Type().TerraformType(t.Context()).(tftypes.Object)
		fields := maps.Clone(kind.AttributeTypes)
		maps.DeleteFunc(fields, func(field string, _ tftypes.Type) bool { return slices.Contains(form.extra, field) })
		if got := (tftypes.Object{AttributeTypes: fields}); !got.Equal(counterexample) {
			t.Errorf("a %s is %s, but a counterexample is %s", name, got, counterexample)
		}
	}
}

// Terraform would drop a misspelt key of a nested attribute without a word.
func TestThePrincipalAndTheExceptionsAreBlocks(t *testing.T) {
	if question.Request().Blocks["principal"] == nil || question.Claim().Blocks["except"] == nil {
		t.Error("one of them is not a block")
	}
}

func TestEveryFieldIsDescribed(t *testing.T) {
	for name, attribute := range question.Claim().Attributes {
		if help := attribute.GetMarkdownDescription(); !strings.HasSuffix(help, ".") {
			t.Errorf("%s is described as %q", name, help)
		}
	}
}
