// Package textfile reads text as editors and shells save it: in UTF-8 or UTF-16, with or
// without a byte-order mark. Windows PowerShell writes UTF-16 for `terraform show -json > plan.json`.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
)

// Read reads all of r, unless it is longer than limit bytes.
func Read(r io.Reader, limit int64) ([]byte, error) {
	raw, err := io.ReadAll(io.LimitReader(r, limit+1))
	if err != nil {
		return nil, err
	}
	if int64(len(raw)) > limit {
		return nil, fmt.Errorf("the input is larger than the limit of %d MiB", limit>>20)
	}
	return raw, nil
}

// Decode returns the text in UTF-8, without a byte-order mark. It refuses other encodings,
// since a guess could change a name.
func Decode(raw []byte) ([]byte, error) {
	if bytes.HasPrefix(raw, []byte("\xff\xfe\x00\x00")) || bytes.HasPrefix(raw, []byte("\x00\x00")) {
		return nil, errors.New("the input is neither UTF-8 nor UTF-16")
	}
	text := raw
	if order, wide := byteOrder(raw); wide {
		if len(raw)%2 != 0 {
			return nil, errors.New("the input is UTF-16, and is cut off in the middle of a character")
		}
		decoded, err := unicode.UTF16(order, unicode.IgnoreBOM).NewDecoder().Bytes(raw)
		if err != nil {
			return nil, err
		}
		text = decoded
	}
	if !utf8.Valid(text) {
		return nil, fmt.Errorf("line %d is neither UTF-8 nor UTF-16; save the file as UTF-8", firstInvalidLine(text))
	}
	return bytes.TrimLeft(text, "\ufeff"), nil
}

// byteOrder recognises UTF-16 by its mark, or by the zero byte of a first character that is ASCII.
func byteOrder(raw []byte) (order unicode.Endianness, wide bool) {
	switch {
	case len(raw) < 2:
		return order, false
	case bytes.HasPrefix(raw, []byte("\xff\xfe")), raw[1] == 0:
		return unicode.LittleEndian, true
	case bytes.HasPrefix(raw, []byte("\xfe\xff")), raw[0] == 0:
		return unicode.BigEndian, true
	}
	return order, false
}

func firstInvalidLine(text []byte) int {
	number := 0
	for line := range bytes.Lines(text) {
		number++
		if !utf8.Valid(line) {
			break
		}
	}
	return number
}
