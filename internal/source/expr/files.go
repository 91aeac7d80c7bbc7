package expr

import (
	"encoding/base64"
	"encoding/hex"
	"errors"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"github.com/hashicorp/go-cty-funcs/filesystem"
	"github.com/hashicorp/hcl/v2"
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

func (c call) fileSet() (cty.Value, error) {
	return c.withPath(2, func(onDisk string) (cty.Value, error) {
		pattern := c.text(1)
		if !c.isText(1) || c.MadeUp.Holds(pattern) {
			return PendingFrom(c.args[1], Pending(Gap{Reason: "the pattern of fileset is not known", At: c.at})), nil
		}
		if strings.Contains(pattern, "..") {
			return cty.NilVal, errors.New("its pattern may lead out of the modules' folders")
		}
		names, err := filesystem.FileSet(".", cty.StringVal(onDisk), cty.StringVal(pattern))
		if err != nil {
			return cty.NilVal, err
		}
		for _, name := range names.AsValueSlice() {
			if _, err := c.module.Locate(path.Join(c.text(0), name.AsString())); err != nil {
				return cty.NilVal, errors.New("a symbolic link leads out of the modules' folders")
			}
		}
		return Inherit(names, c.args[1].Marks()), nil
	})
}

// render evaluates templatefile or templatestring.
func (c call) render() (cty.Value, error) {
	if c.name == "templatefile" {
		return c.withPath(2, func(onDisk string) (cty.Value, error) {
			text, err := c.read(onDisk, fileEncodings["file"])
			if err != nil {
				return cty.NilVal, err
			}
			return c.renderText(text.AsString(), path.Clean(c.text(0)))
		})
	}
	if len(c.args) != 2 {
		return cty.NilVal, Fail(c.at, "templatestring takes two arguments")
	}
	text, err := asPrimitive(c.args[0], cty.String, c.at)
	if err != nil || !text.IsKnown() {
		return text, err
	}
	rendered, err := c.renderText(Bare(text).AsString(), c.at.Filename+" (templatestring)")
	if err != nil {
		return cty.NilVal, err
	}
	return rendered.WithSameMarks(text), nil
}

func (c call) renderText(text, filename string) (cty.Value, error) {
	variables := c.args[1]
	if !variables.IsKnown() || Unwrap(variables) != nil {
		return PendingFrom(variables), nil
	}
	if variables.IsNull() || !funcs.IsMapping(variables.Type()) {
		return cty.NilVal, Fail(c.at, "%s needs a map of variables", c.name)
	}
	key := filename + "\x00" + text
	if c.templates[key] == nil {
		template, diagnostics := config.ParseTemplate(text, filename, hcl.InitialPos)
		if diagnostics.HasErrors() {
			return cty.NilVal, Fail(c.at, "%s is given a template that is not valid", c.name)
		}
		c.templates[key] = template
	}
	template := c.templates[key]
	inner := Scope{Machine: c.Machine, module: c.module, trying: c.trying, inTemplate: true}
	for _, element := range Elements(variables) {
		inner = inner.With(Bare(element.Key).AsString(), element.Value)
	}
	// Terraform refuses a name that is not given even in a branch that is not taken.
	for _, traversal := range template.Variables() {
		if _, err := inner.root(traversal.RootName(), traversal.SourceRange()); err != nil {
			return cty.NilVal, err
		}
	}
	return inner.whole(template)
}
