package expr

import (
	"regexp"
	"slices"
	"strings"

	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/source/config"
	"terraform-provider-policy/internal/source/funcs"
)

// linearFunctions take any collection as it is, and go through it once.
var linearFunctions = []string{
	"contains", "element", "flatten", "jsonencode", "keys", "length", "merge", "reverse", "slice", "values", "zipmap",
}

// comparedItems returns how many items a call may compare with one another.
func (c call) comparedItems(found findings) int {
	switch {
	case slices.Contains(linearFunctions, c.name):
		return 0
	case (c.name == "distinct" || c.name == "matchkeys") && len(c.args) > 0:
		return max(found.widest, lengthOf(c.args[0]))
	}
	return found.widest
}

// lengthOf returns the number of members of a known collection, and 1 for any other value.
func lengthOf(value cty.Value) int {
	bare := Bare(value)
	if !bare.IsKnown() || bare.IsNull() || !bare.CanIterateElements() {
		return 1
	}
	return bare.LengthInt()
}

// formatWidth matches the width and precision of format's verbs.
var formatWidth = regexp.MustCompile(`%[-+# 0]*(\d*)\.?(\d*)`)

// growsTooLarge reports whether a call's result, or the work of making it, would be over a limit.
func (c call) growsTooLarge() bool {
	switch c.name {
	case "setproduct":
		product := 1
		for _, arg := range c.args {
			product = min(product*lengthOf(arg), MaxSize+1)
		}
		c.steps -= product
		return product*len(c.args) > MaxSize
	case "format", "formatlist":
		return slices.ContainsFunc(formatWidth.FindAllStringSubmatch(c.text(0), -1), func(verb []string) bool {
			const mostDigits = 4
			return len(verb[1]) > mostDigits || len(verb[2]) > mostDigits
		})
	case "indent":
		spaces, _ := c.integer(0)
		return spaces > MaxText/(1+strings.Count(c.text(1), "\n"))
	case "replace":
		matches := len(c.text(0)) + 1
		if _, isPattern := funcs.Slashed(c.text(1)); !isPattern {
			matches = strings.Count(c.text(0), c.text(1))
		}
		return matches*len(c.text(2)) > MaxText
	case "join":
		return len(c.text(0))*size(cty.TupleVal(c.args)) > MaxText
	case "jsondecode", "yamldecode":
		return config.NestsTooDeep(c.text(0))
	}
	return false
}
