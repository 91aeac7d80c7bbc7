package tfvalue

import (
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"terraform-provider-policy/internal/testkit"
)

func TestToWireIsReadBackAsWhatToGives(t *testing.T) {
	result := tftypes.Object{AttributeTypes: map[string]tftypes.Type{
		"allowed": tftypes.Bool,
		"reason":  tftypes.String,
		"caveats": tftypes.List{ElementType: tftypes.String},
	}}
	for text, kind := range map[string]tftypes.Type{
		`{"allowed": true, "reason": "a\nb", "caveats": ["x", "?"]}`: result,
		`[{"allowed": false, "caveats": []}, "?", {"reason": "?"}]`:  tftypes.List{ElementType: result},
		`{"first": {"caveats": "?"}}`:                                tftypes.Map{ElementType: result},
		`[]`:                                                         tftypes.List{ElementType: result},
		`"?"`:                                                        tftypes.DynamicPseudoType,
	} {
		value := testkit.JSON(t, text)
		for _, declared := range []tftypes.Type{kind, tftypes.DynamicPseudoType} {
			encoded, err := ToWire(value, declared, kind)
			if err != nil {
				t.Fatal(err)
			}
			got, err := encoded.Unmarshal(declared)
			if err != nil || !got.Equal(To(value, kind)) {
				t.Errorf("%s as %s: got %s, and the error %v", text, declared, got, err)
			}
		}
	}
}
