package table

import (
	"slices"

	"terraform-provider-policy/internal/engine/input"
)

// checkCall runs a case that calls a function.
func (p *problems) checkCall(c input.Value) {
	p.checkKeys(c, "function", "args", "want", "says", "never_says", "fields", "caveats")
	function := c.Member("function").Text
	args := c.Member("args")
	result, err := Call(function, args.Items...)
	words := []string{"error"}
	var text string
	if err == nil {
		words = wordsFor(function, result)
		text = allText(result)
	} else {
		text = err.Error()
	}
	if args.Known() && !result.Known() {
		p.add("the arguments are known, but the result is not: %s", result.JSON())
	}
	wanted := texts(c.Member("want"))
	if !has(c, "want") {
		p.checkError(err, "")
	} else if !slices.ContainsFunc(words, func(word string) bool { return slices.Contains(wanted, word) }) {
		p.add("got %v, want one of %v\n%s %v\n%s", words, wanted, result.JSON(), err, c.Member("why").Text)
	}
	p.checkSays(c, text)
	p.checkFields(result, c.Member("fields"))
	if has(c, "caveats") {
		p.checkCaveats(result, c.Member("caveats"))
	}
}

// wordsFor lists the words of want that a result meets.
func wordsFor(function string, result input.Value) []string {
	outcome := outcomeOf(function, result)
	switch {
	case outcome.Kind == input.Pending:
		return []string{"pending"}
	case function == "lint":
		return wordsForFindings(result.Items)
	case len(result.Member("caveats").Items) > 0:
		return []string{outcome.Text, outcome.Text + "+caveat"}
	}
	return []string{outcome.Text, outcome.Text + "-caveat"}
}

// outcomeOf returns the part of a result that sums it up.
func outcomeOf(function string, result input.Value) input.Value {
	holds := result.Member("holds")
	switch {
	case result.Kind != input.Object:
		return result
	case function == "compare":
		return result.Member("relation")
	case function != "prove":
		return result.Member("decision")
	case holds.Kind == input.Pending:
		return holds
	case holds.Text == "true":
		return input.Str("holds")
	}
	return input.Str("fails")
}

func wordsForFindings(findings []input.Value) []string {
	var words []string
	for _, f := range findings {
		words = append(words, "finds:"+f.Member("code").Text, "finds:"+f.Member("severity").Text)
	}
	if len(findings) == 0 {
		words = append(words, "clean")
	}
	if !slices.Contains(words, "finds:error") {
		words = append(words, "no_error")
	}
	return words
}
