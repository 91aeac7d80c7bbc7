package tfvalue

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
	"github.com/vmihailenco/msgpack/v5"
	"github.com/vmihailenco/msgpack/v5/msgpcode"

	"terraform-provider-policy/internal/engine/input"
)

// FromWire converts a value as the plugin protocol carries it. It goes straight from MessagePack to the engine's
// values and passes over the types, which for a list of resources are larger than the values.
func FromWire(v *tfprotov6.DynamicValue) (input.Value, error) {
	value, err := fromWire(v)
	if err != nil {
		return input.Value{}, fmt.Errorf("decoding an argument: %w", err)
	}
	return value, nil
}

func fromWire(v *tfprotov6.DynamicValue) (input.Value, error) {
	if len(v.MsgPack) > 0 {
		return newDecoder(v.MsgPack).value()
	}
	// The protocol also allows JSON, which has no unknown values.
	decoded, err := v.Unmarshal(tftypes.DynamicPseudoType)
	if err != nil {
		return input.Value{}, err
	}
	return From(decoded)
}

type decoder struct {
	*msgpack.Decoder
	// size is the length of the whole encoding, which nothing inside it can exceed.
	size int
}

func newDecoder(encoded []byte) decoder {
	return decoder{Decoder: msgpack.NewDecoder(bytes.NewReader(encoded)), size: len(encoded)}
}

var errLength = errors.New("a value is longer than its encoding")

// checked passes on a length that was decoded, unless it cannot be right.
func (d decoder) checked(length int, err error) (int, error) {
	if err == nil && (length < 0 || length > d.size) {
		return 0, errLength
	}
	return length, err
}

func (d decoder) value() (input.Value, error) {
	code, err := d.PeekCode()
	switch {
	case err != nil:
		return input.Value{}, err
	case code == msgpcode.Nil:
		return input.Value{}, d.Skip()
	case msgpcode.IsExt(code):
		return d.unknown()
	case msgpcode.IsString(code):
		s, err := d.DecodeString()
		return input.Str(s), err
	case code == msgpcode.True, code == msgpcode.False:
		return input.Boolean(code == msgpcode.True), d.Skip()
	case msgpcode.IsFixedMap(code), code == msgpcode.Map16, code == msgpcode.Map32:
		return d.object()
	case msgpcode.IsFixedArray(code), code == msgpcode.Array16, code == msgpcode.Array32:
		return d.list()
	case code == msgpcode.Float, code == msgpcode.Double:
		n, err := d.DecodeFloat64()
		return input.Value{Kind: input.Number, Text: strconv.FormatFloat(n, 'f', -1, 64)}, err
	default:
		n, err := d.DecodeInt64()
		return input.Value{Kind: input.Number, Text: strconv.FormatInt(n, 10)}, err
	}
}

func (d decoder) object() (input.Value, error) {
	length, err := d.checked(d.DecodeMapLen())
	if err != nil {
		return input.Value{}, err
	}
	object := input.Value{Kind: input.Object, Keys: make([]string, length), Items: make([]input.Value, length)}
	for i := range length {
		object.Keys[i], err = d.DecodeString()
		if err != nil {
			return input.Value{}, err
		}
		object.Items[i], err = d.value()
		if err != nil {
			return input.Value{}, err
		}
	}
	return object, nil
}

func (d decoder) list() (input.Value, error) {
	length, err := d.checked(d.DecodeArrayLen())
	if err != nil {
		return input.Value{}, err
	}
	if length == 2 && d.atType() {
		if err := d.Skip(); err != nil {
			return input.Value{}, err
		}
		return d.value()
	}
	list := input.Value{Kind: input.List, Items: make([]input.Value, length)}
	for i := range length {
		list.Items[i], err = d.value()
		if err != nil {
			return input.Value{}, err
		}
	}
	return list, nil
}

// atType reports whether a type comes next. A dynamic value is a pair of its type and itself, and types are
// the only binary data there is.
func (d decoder) atType() bool {
	code, err := d.PeekCode()
	return err == nil && msgpcode.IsBin(code)
}

// The extension that holds what Terraform knows of an unknown value, and the keys of the map in it. They are
// set out in Terraform's "Wire Format for Terraform Objects and Associated Values".
const (
	refinedUnknown = 12
	isNullKey      = 1
	prefixKey      = 2
)

// unknown reads an extension, each of which stands for an unknown value.
func (d decoder) unknown() (input.Value, error) {
	extension, length, err := d.DecodeExtHeader()
	length, err = d.checked(length, err)
	if err != nil {
		return input.Value{}, err
	}
	body := make([]byte, length)
	if err := d.ReadFull(body); err != nil {
		return input.Value{}, err
	}
	value := input.Value{Kind: input.Pending}
	if extension == refinedUnknown {
		value.Prefix = knownPrefix(body)
	}
	return value, nil
}

// knownPrefix returns how an unknown string starts. It is always safe to know less, so refinements that cannot
// be read give "".
func knownPrefix(body []byte) string {
	var refinements map[int]any
	if msgpack.Unmarshal(body, &refinements) != nil {
		return ""
	}
	// A string that may yet turn out null has no certain start.
	if refinements[isNullKey] != false {
		return ""
	}
	prefix, _ := refinements[prefixKey].(string)
	return prefix
}

// WithoutValues returns an object in which some dynamic attributes, where they are set, hold only true.
func WithoutValues(object *tfprotov6.DynamicValue, names ...string) (*tfprotov6.DynamicValue, error) {
	var members map[string]msgpack.RawMessage
	if err := msgpack.Unmarshal(object.MsgPack, &members); err != nil {
		return nil, fmt.Errorf("decoding the configuration: %w", err)
	}
	if members == nil {
		return object, nil
	}
	kept := map[string]any{}
	for name, member := range members {
		isNull := len(member) == 0 || member[0] == msgpcode.Nil
		switch {
		case isNull:
			kept[name] = nil
		case slices.Contains(names, name):
			kept[name] = []any{[]byte(`"bool"`), true}
		default:
			kept[name] = member
		}
	}
	encoded, err := msgpack.Marshal(kept)
	return &tfprotov6.DynamicValue{MsgPack: encoded}, err
}
