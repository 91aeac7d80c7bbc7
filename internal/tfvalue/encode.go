package tfvalue

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
	"github.com/vmihailenco/msgpack/v5"

	"terraform-provider-policy/internal/engine/input"
)

// ToWire encodes a result of a type, for a place whose declared type is that or dynamic. It gives what To does, but
// goes straight to MessagePack: for a thousand decisions, the way through tftypes takes longer than deciding them.
func ToWire(v input.Value, declared, kind tftypes.Type) (tfprotov6.DynamicValue, error) {
	var encoded bytes.Buffer
	e := encoder{msgpack.NewEncoder(&encoded)}
	var err error
	if declared.Is(tftypes.DynamicPseudoType) && !kind.Is(tftypes.DynamicPseudoType) {
		err = e.typeOfDynamic(kind)
	}
	if err := errors.Join(err, e.value(v, kind)); err != nil {
		return tfprotov6.DynamicValue{}, fmt.Errorf("encoding a result: %w", err)
	}
	return tfprotov6.DynamicValue{MsgPack: encoded.Bytes()}, nil
}

type encoder struct{ *msgpack.Encoder }

// typeOfDynamic starts a dynamic value, which is a pair of a type and a value.
func (e encoder) typeOfDynamic(kind tftypes.Type) error {
	spelt, err := json.Marshal(kind)
	return errors.Join(err, e.EncodeArrayLen(2), e.EncodeBytes(spelt))
}

// unknownValue is extension 0, with one byte that nobody reads.
var unknownValue = msgpack.RawMessage{0xd4, 0, 0}

func (e encoder) value(v input.Value, kind tftypes.Type) error {
	switch v.Kind {
	case input.Pending:
		return e.Encode(unknownValue)
	case input.Null:
		return e.EncodeNil()
	case input.Bool:
		return e.EncodeBool(v.Text == "true")
	case input.List, input.Object:
		return e.collection(v, kind)
	default:
		return e.EncodeString(v.Text)
	}
}

func (e encoder) collection(v input.Value, kind tftypes.Type) error {
	var err error
	switch kind := kind.(type) {
	case tftypes.List:
		err = e.EncodeArrayLen(len(v.Items))
		for _, item := range v.Items {
			err = errors.Join(err, e.value(item, kind.ElementType))
		}
	case tftypes.Map:
		err = e.EncodeMapLen(len(v.Keys))
		for i, key := range v.Keys {
			err = errors.Join(err, e.EncodeString(key), e.value(v.Items[i], kind.ElementType))
		}
	case tftypes.Object:
		err = e.EncodeMapLen(len(kind.AttributeTypes))
		for key, attribute := range kind.AttributeTypes {
			err = errors.Join(err, e.EncodeString(key), e.value(v.Member(key), attribute))
		}
	default:
		err = fmt.Errorf("%s cannot be of the type %s", v.Kind, kind)
	}
	return err
}
