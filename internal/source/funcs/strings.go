package funcs

import (
	"crypto/md5"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/base64"
	"errors"
	"hash"
	"path/filepath"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/hashicorp/go-cty-funcs/cidr"
	"github.com/zclconf/go-cty/cty"
	"github.com/zclconf/go-cty/cty/function"
	"github.com/zclconf/go-cty/cty/function/stdlib"
)

var (
	startsWith  = textTest(strings.HasPrefix)
	endsWith    = textTest(strings.HasSuffix)
	strContains = textTest(strings.Contains)
)

func textTest(test func(text, part string) bool) function.Function {
	return define(cty.Bool, []cty.Type{cty.String, cty.String}, func(args []cty.Value) (cty.Value, error) {
		return cty.BoolVal(test(args[0].AsString(), args[1].AsString())), nil
	})
}

// The library that has these two would link in the code that starts other programs.
var (
	baseName = textChange(filepath.Base)
	dirName  = textChange(filepath.Dir)
)

func textChange(change func(string) string) function.Function {
	return define(cty.String, []cty.Type{cty.String}, func(args []cty.Value) (cty.Value, error) {
		return cty.StringVal(change(args[0].AsString())), nil
	})
}

// Slashed returns the regular expression that replace finds between slashes, and whether there is one.
func Slashed(search string) (string, bool) {
	if len(search) > 1 && strings.HasPrefix(search, "/") && strings.HasSuffix(search, "/") {
		return search[1 : len(search)-1], true
	}
	return "", false
}

var replace = define(cty.String, []cty.Type{cty.String, cty.String, cty.String},
	func(args []cty.Value) (cty.Value, error) {
		if pattern, isPattern := Slashed(args[1].AsString()); isPattern {
			return stdlib.RegexReplace(args[0], cty.StringVal(pattern), args[2])
		}
		return stdlib.Replace(args[0], args[1], args[2])
	})

// base64Decode stands in for the library's, which logs the bytes that it refuses. They may be a secret.
var base64Decode = define(cty.String, []cty.Type{cty.String}, func(args []cty.Value) (cty.Value, error) {
	data, err := base64.StdEncoding.DecodeString(args[0].AsString())
	if err != nil || !utf8.Valid(data) {
		return cty.NilVal, errors.New("the argument is not UTF-8 text in Base64")
	}
	return cty.StringVal(string(data)), nil
})

var netmask = define(cty.String, []cty.Type{cty.String}, func(args []cty.Value) (cty.Value, error) {
	if strings.Contains(args[0].AsString(), ":") {
		return cty.NilVal, errors.New("an IPv6 prefix has no netmask")
	}
	return cidr.Netmask(args[0])
})

var hashes = map[string]func() hash.Hash{"md5": md5.New, "sha1": sha1.New, "sha256": sha256.New, "sha512": sha512.New}

// Digest returns the md5, sha1, sha256 or sha512 of some bytes.
func Digest(algorithm string, data []byte) []byte {
	h := hashes[algorithm]()
	h.Write(data)
	return h.Sum(nil)
}

func base64Digest(algorithm string) function.Function {
	return define(cty.String, []cty.Type{cty.String}, func(args []cty.Value) (cty.Value, error) {
		digest := Digest(algorithm, []byte(args[0].AsString()))
		return cty.StringVal(base64.StdEncoding.EncodeToString(digest)), nil
	})
}

var timeCompare = define(cty.Number, []cty.Type{cty.String, cty.String}, func(args []cty.Value) (cty.Value, error) {
	first, err := time.Parse(time.RFC3339, args[0].AsString())
	if err != nil {
		return cty.NilVal, err
	}
	second, err := time.Parse(time.RFC3339, args[1].AsString())
	if err != nil {
		return cty.NilVal, err
	}
	return cty.NumberIntVal(int64(first.Compare(second))), nil
})
