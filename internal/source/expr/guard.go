package expr

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/source/funcs"
)

// independent reports whether a call gives the same result, up to the made-up values, whatever their characters are.
// The error is from converting its arguments.
func (c call) independent(f funcs.Function, found findings, conversion error) bool {
	if conversion != nil || f.Use == funcs.Reads {
		return false
	}
	for i, param := range f.Params() {
		if param.Type == cty.Number && i < len(c.args) && c.invented(Bare(c.args[i])) != "" {
			return false // a position or a size
		}
	}
	if found.mayEqual && slices.Contains(comparingFunctions, c.name) && c.mayCoincide(c.args...) {
		return false
	}
	if f.Use == funcs.Carries {
		return true
	}
	if c.name == "format" || c.name == "formatlist" {
		return c.isText(0) && !reshapingVerb.MatchString(strings.ReplaceAll(c.text(0), "%%", ""))
	}
	if c.name == "length" {
		return !c.isText(0) || !c.MadeUp.LengthVaries(c.text(0))
	}
	return found.pending || !c.isText(0) || c.searchIsIndependent(c.text(0))
}

var comparingFunctions = []string{
	"contains", "distinct", "index", "matchkeys", "setintersection", "setsubtract", "setunion", "toset",
}

// reshapingVerb matches a verb of format that pads, cuts or converts its value.
var reshapingVerb = regexp.MustCompile(`%(\[\d+\])?[^svqd\[]`)

// searchIsIndependent is independent for the functions that look for something in a string.
func (c call) searchIsIndependent(first string) bool {
	switch c.name {
	case "lower":
		return c.MadeUp.Recase(first, c.name, strings.ToLower)
	case "upper":
		return c.MadeUp.Recase(first, c.name, strings.ToUpper)
	case "substr":
		return c.substringIsMadeUp(first)
	}
	second := c.text(1)
	switch c.name {
	case "split":
		return c.findsSame("", first, "", second) || c.MadeUp.Split(second, first)
	case "startswith", "trimprefix":
		return c.findsSame("^", second, "", first)
	case "endswith", "trimsuffix":
		return c.findsSame("", second, "$", first)
	case "strcontains":
		return c.findsSame("", second, "", first)
	case "replace":
		if pattern, isPattern := funcs.Slashed(second); isPattern {
			return c.matchesSame(pattern, first)
		}
		return c.findsSame("", second, "", first) || c.MadeUp.Respell(first, second, c.text(2))
	case "trim":
		cutset := "[" + strings.ReplaceAll(regexp.QuoteMeta(second), "-", `\-`) + "]+"
		return second == "" || c.matchesSame("^"+cutset+"|"+cutset+"$", first)
	case "regex", "regexall":
		return c.matchesSame(first, second)
	}
	return false
}

// findsSame reports whether a search for a literal text, between two anchors, does not depend on invented characters.
func (c call) findsSame(start, wanted, end, text string) bool {
	if c.MadeUp.Holds(wanted) {
		return c.MadeUp.FoundOnlyAsItself(wanted, text)
	}
	return c.MadeUp.Independent(start+regexp.QuoteMeta(wanted)+end, text)
}

func (c call) matchesSame(pattern, text string) bool {
	return !c.MadeUp.Holds(pattern) && c.MadeUp.Independent(pattern, text)
}

// substringIsMadeUp reports whether substr counts over no invented run whose length may vary, and leaves enough of
// each run that it cuts to be a made-up value in turn.
func (c call) substringIsMadeUp(text string) bool {
	offset, hasOffset := c.integer(1)
	length, hasLength := c.integer(2)
	if !hasOffset || !hasLength || utf8.RuneCountInString(text) != len(text) {
		return false
	}
	start := offset
	if offset < 0 {
		start = max(len(text)+offset, 0)
	}
	start = min(start, len(text))
	end := len(text)
	if length >= 0 {
		end = min(start+length, end)
	}
	counted := text[:end]
	switch {
	case offset < 0:
		counted = text[start:]
	case length < 0:
		counted = text[:start]
	}
	return !c.MadeUp.LengthVaries(counted) && c.MadeUp.Slice(text, start, end)
}

// guardResult makes pending what a result must not show of a made-up value.
func (c call) guardResult(result cty.Value) cty.Value {
	if !result.IsKnown() {
		return PendingFrom(result) // its known start could end inside a run
	}
	guarded, _ := cty.Transform(result, func(_ cty.Path, part cty.Value) (cty.Value, error) {
		bare, marks := part.Unmark()
		if bare.Type() != cty.String || !bare.IsKnown() || bare.IsNull() || !c.MadeUp.Exposes(bare.AsString()) {
			return part, nil
		}
		gap := &Gap{Reason: "the region inside a new identifier is not known until apply", At: c.at}
		return cty.UnknownVal(cty.String).RefineNotNull().WithMarks(marks).Mark(gap), nil
	})
	return guarded
}

// markOrders marks the arguments whose order is in doubt, and reports whether any is.
func (c call) markOrders(found findings) bool {
	if found.looseOrder {
		for i, arg := range c.args {
			c.args[i] = c.markSets(arg)
		}
	}
	listsKeys := (c.name == "keys" || c.name == "values") && len(c.args) == 1
	if listsKeys && Shuffled(c.MarkOrder(c.args[0])) {
		return true
	}
	writesKeys := slices.Contains([]string{"jsonencode", "yamlencode", "format", "formatlist"}, c.name)
	return found.looseOrder || writesKeys && found.inventedKeys || doubtsOrder(found.marks)
}

// ignoresOrder reports whether a doubt about order can change only the order within the result.
func (c call) ignoresOrder(f funcs.Function) bool {
	if c.name != "formatlist" {
		return f.AnyOrder
	}
	lists := 0
	for _, arg := range c.args {
		if funcs.IsSequence(arg.Type()) {
			lists++
		}
	}
	return lists <= 1 // several lists are paired by position
}

// carryOrder marks a result whose order is in doubt.
func (c call) carryOrder(result cty.Value, inDoubt bool) cty.Value {
	bare, marks := result.Unmark()
	if c.name == "sort" && bare.IsWhollyKnown() && bare.LengthInt() > 0 {
		inDoubt = c.survey(bare).invented != "" && c.hasLooseOrder(cty.SetVal(bare.AsValueSlice()))
		delete(marks, shuffled)
	}
	switch {
	case bare.Type() == cty.Bool, bare.Type() == cty.Number:
		return Inherit(bare, marks)
	case inDoubt && bare.Type() == cty.String:
		return bare.WithMarks(marks).Mark(shuffledText)
	case inDoubt:
		return result.Mark(shuffled)
	}
	return bare.WithMarks(marks)
}
