package tfvalue

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
	"github.com/vmihailenco/msgpack/v5"
	"github.com/vmihailenco/msgpack/v5/msgpcode"

	"terraform-provider-policy/internal/engine/input"
)

// FromWire converts a dynamic value as the plugin protocol carries it. It goes
// straight from MessagePack to the engine's values and passes over the types,
// which for a list of resources are larger than the values.
func FromWire(v *tfprotov6.DynamicValue) (input.Value, error) {
	if len(v.MsgPack) == 0 {
		decoded, err := v.Unmarshal(tftypes.DynamicPseudoType)
		if err != nil {
			return input.Value{}, fmt.Errorf("decoding an argument: %w", err)
		}
		return From(decoded)
	}
	value, err := decode(msgpack.NewDecoder(bytes.NewReader(v.MsgPack)), len(v.MsgPack))
	if err != nil {
		return value, fmt.Errorf("decoding an argument: %w", err)
	}
	return value, nil
}

var errLength = errors.New("a collection is longer than its encoding")

func decode(d *msgpack.Decoder, size int) (input.Value, error) {
	code, err := d.PeekCode()
	switch {
	case err != nil:
		return input.Value{}, err
	case code == msgpcode.Nil:
		return input.Value{}, d.Skip()
	case msgpcode.IsExt(code):
		return input.Value{Kind: input.Pending}, d.Skip()
	case msgpcode.IsString(code):
		s, err := d.DecodeString()
		return input.Str(s), err
	case code == msgpcode.True, code == msgpcode.False:
		return input.Boolean(code == msgpcode.True), d.Skip()
	case msgpcode.IsFixedMap(code), code == msgpcode.Map16, code == msgpcode.Map32:
		return decodeObject(d, size)
	case msgpcode.IsFixedArray(code), code == msgpcode.Array16, code == msgpcode.Array32:
		return decodeList(d, size)
	case code == msgpcode.Float, code == msgpcode.Double:
		n, err := d.DecodeFloat64()
		return input.Value{Kind: input.Number, Text: strconv.FormatFloat(n, 'f', -1, 64)}, err
	}
	n, err := d.DecodeInt64()
	return input.Value{Kind: input.Number, Text: strconv.FormatInt(n, 10)}, err
}

func decodeObject(d *msgpack.Decoder, size int) (input.Value, error) {
	n, err := d.DecodeMapLen()
	if err != nil || n > size {
		return input.Value{}, errors.Join(err, errLength)
	}
	v := input.Value{Kind: input.Object, Keys: make([]string, n), Items: make([]input.Value, n)}
	for i := 0; i < n && err == nil; i++ {
		if v.Keys[i], err = d.DecodeString(); err == nil {
			v.Items[i], err = decode(d, size)
		}
	}
	return v, err
}

func decodeList(d *msgpack.Decoder, size int) (input.Value, error) {
	n, err := d.DecodeArrayLen()
	if err != nil || n > size {
		return input.Value{}, errors.Join(err, errLength)
	}
	// A dynamic value is a pair of its type, the only binary data there is, and itself.
	if code, err := d.PeekCode(); n == 2 && err == nil && msgpcode.IsBin(code) {
		if err := d.Skip(); err != nil {
			return input.Value{}, err
		}
		return decode(d, size)
	}
	v := input.Value{Kind: input.List, Items: make([]input.Value, n)}
	for i := 0; i < n && err == nil; i++ {
		v.Items[i], err = decode(d, size)
	}
	return v, err
}
