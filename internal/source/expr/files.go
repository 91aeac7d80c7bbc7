package expr

import (
	"encoding/base64"
	"encoding/hex"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"unicode/utf8"

	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/source/config"
	"terraform-provider-policy/internal/source/funcs"
)

// fileEncodings holds the functions that turn a file's bytes into a string.
var fileEncodings = map[string]func([]byte) string{
	"file":             func(data []byte) string { return string(data) },
	"filebase64":       base64.StdEncoding.EncodeToString,
	"filebase64sha256": digest("sha256", base64.StdEncoding.EncodeToString),
	"filebase64sha512": digest("sha512", base64.StdEncoding.EncodeToString),
	"filemd5":          digest("md5", hex.EncodeToString),
	"filesha1":         digest("sha1", hex.EncodeToString),
	"filesha256":       digest("sha256", hex.EncodeToString),
	"filesha512":       digest("sha512", hex.EncodeToString),
}

func digest(algorithm string, encode func([]byte) string) func([]byte) string {
	return func(data []byte) string { return encode(funcs.Digest(algorithm, data)) }
}

// withPath runs a function on the place on disk that the first of so many arguments names. What it cannot read is
// pending and no failure, since Terraform may have been able to read it.
func (c call) withPath(arguments int, use func(onDisk string) (cty.Value, error)) (cty.Value, error) {
	if len(c.args) != arguments {
		return cty.NilVal, Fail(c.at, "%s is given the wrong number of arguments", c.name)
	}
	name, err := asPrimitive(c.args[0], cty.String, c.at)
	if err != nil || !name.IsKnown() {
		return name, err
	}
	if reference := c.invented(Bare(name)); reference != "" {
		return charactersDecide(c.name, reference, c.at, name), nil
	}
	var value cty.Value
	onDisk, err := c.module.Locate(Bare(name).AsString())
	if err == nil {
		value, err = use(onDisk)
	}
	var failed *Error
	switch {
	case err == nil:
		return Inherit(value, name.Marks()), nil
	case errors.As(err, &failed):
		return cty.NilVal, err
	case name.HasMark(Sensitive):
		return Pending(Gap{Reason: c.name + " cannot read a sensitive path", At: c.at}), nil
	}
	return Pending(Gap{Reason: c.name + " cannot be evaluated: " + err.Error(), At: c.at}), nil
}

func (c call) file() (cty.Value, error) {
	return c.withPath(1, func(onDisk string) (cty.Value, error) {
		return c.read(onDisk, fileEncodings[c.name])
	})
}

func (c call) read(onDisk string, encode func([]byte) string) (cty.Value, error) {
	data, err := config.ReadFile(onDisk)
	if err != nil {
		return cty.NilVal, err
	}
	c.steps -= len(data) / bytesPerStep
	text := encode(data)
	if !utf8.ValidString(text) {
		return cty.NilVal, Fail(c.at, "the file is not valid UTF-8")
	}
	return cty.StringVal(text), nil
}

func (c call) fileExists() (cty.Value, error) {
	return c.withPath(1, func(onDisk string) (cty.Value, error) {
		info, err := os.Stat(onDisk)
		switch {
		case errors.Is(err, fs.ErrNotExist):
			return cty.False, nil
		case err != nil:
			return cty.NilVal, err
		case !info.Mode().IsRegular():
			return cty.NilVal, Fail(c.at, "fileexists is given something other than a file")
		}
		return cty.True, nil
	})
}

func (c call) absolutePath() (cty.Value, error) {
	return c.withPath(1, func(onDisk string) (cty.Value, error) {
		absolute, err := filepath.Abs(onDisk)
		return cty.StringVal(filepath.ToSlash(absolute)), err
	})
}
