package tfvalue_test

import (
	"reflect"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/msgpack"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/tfvalue"
)

// encode encodes a value with the library that Terraform itself uses.
func encode(t *testing.T, v cty.Value, kind cty.Type) *tfprotov6.DynamicValue {
	t.Helper()
	encoded, err := msgpack.Marshal(v, kind)
	if err != nil {
		t.Fatal(err)
	}
	return &tfprotov6.DynamicValue{MsgPack: encoded}
}

func fromWire(t *testing.T, encoded *tfprotov6.DynamicValue) input.Value {
	t.Helper()
	v, err := tfvalue.FromWire(encoded)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

var unknownText = cty.UnknownVal(cty.String)

var sample = cty.ObjectVal(map[string]cty.Value{
	"flag":    cty.True,
	"late":    unknownText.Refine().NotNull().NewValue(),
	"map":     cty.MapVal(map[string]cty.Value{"k": cty.StringVal("é")}),
	"none":    cty.NullVal(cty.DynamicPseudoType),
	"numbers": cty.TupleVal([]cty.Value{cty.NumberIntVal(-300), cty.NumberFloatVal(1.5)}),
	"set":     cty.SetVal([]cty.Value{cty.StringVal("a"), cty.StringVal("b")}),
})

func TestBothDecodersGiveTheSameValue(t *testing.T) {
	want := testkit.JSON(t, `{"flag":true,"late":"?","map":{"k":"é"},"none":null,"numbers":[-300,1.5],"set":["a","b"]}`)
	encoded := encode(t, sample, cty.DynamicPseudoType)
	if got := fromWire(t, encoded); got.Digest() != want.Digest() {
		t.Errorf("FromWire gives %s", got.JSON())
	}
	decoded, err := encoded.Unmarshal(tftypes.DynamicPseudoType)
	if err != nil {
		t.Fatal(err)
	}
	got, err := tfvalue.From(decoded)
	if err != nil || got.Digest() != want.Digest() {
		t.Errorf("From gives %s, %v", got.JSON(), err)
	}
}

func TestAnUnknownStringKeepsItsKnownStart(t *testing.T) {
	cases := []struct {
		name   string
		value  cty.Value
		prefix string
	}{
		{"nothing known", unknownText, ""},
		{"a template", unknownText.Refine().NotNull().StringPrefixFull("logs/é-").NewValue(), "logs/é-"},
		{"perhaps null", unknownText.Refine().StringPrefixFull("logs/").NewValue(), ""},
		{"a list", cty.UnknownVal(cty.List(cty.String)).Refine().NotNull().CollectionLengthLowerBound(2).NewValue(), ""},
		{"a number", cty.UnknownVal(cty.Number).Refine().NotNull().NumberRangeLowerBound(cty.Zero, true).NewValue(), ""},
	}
	for _, c := range cases {
		// What follows the unknown value shows that all of it was consumed.
		got := fromWire(t, encode(t, cty.TupleVal([]cty.Value{c.value, cty.StringVal("next")}), cty.DynamicPseudoType))
		want := input.ListOf(input.Value{Kind: input.Pending, Prefix: c.prefix}, input.Str("next"))
		if !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v", c.name, got)
		}
	}
}

func TestACutOffValueIsAnError(t *testing.T) {
	whole := encode(t, sample, cty.DynamicPseudoType).MsgPack
	for length := range len(whole) {
		if _, err := tfvalue.FromWire(&tfprotov6.DynamicValue{MsgPack: whole[:length]}); err == nil {
			t.Errorf("the first %d of %d bytes were accepted", length, len(whole))
		}
	}
}

func TestWithoutValuesKeepsOnlyWhetherTheyAreSet(t *testing.T) {
	dynamic := cty.DynamicPseudoType
	kind := cty.Object(map[string]cty.Type{"name": cty.String, "set": dynamic, "unset": dynamic})
	config := func(set cty.Value) cty.Value {
		return cty.ObjectVal(map[string]cty.Value{"name": unknownText, "set": set, "unset": cty.NullVal(dynamic)})
	}
	cases := []struct{ given, want cty.Value }{
		{config(sample), config(cty.True)},
		{config(cty.DynamicVal), config(cty.True)},
		{cty.NullVal(kind), cty.NullVal(kind)},
	}
	for _, c := range cases {
		hidden, err := tfvalue.WithoutValues(encode(t, c.given, kind), "set", "unset")
		if err != nil {
			t.Fatal(err)
		}
		got, err := msgpack.Unmarshal(hidden.MsgPack, kind)
		if err != nil || !got.RawEquals(c.want) {
			t.Errorf("%#v gives %#v, %v", c.given, got, err)
		}
	}
}
