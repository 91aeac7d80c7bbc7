package source

import (
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclwrite"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/source/config"
)

// recorded returns what the plan records of an argument, the first time that it is asked.
func (e *Evaluator) recorded(blockAddress, name string) (recorded Recorded, isRecorded, check bool) {
	key := blockAddress + " " + name
	if e.verified[key] {
		return Recorded{}, false, false
	}
	e.verified[key] = true
	record, hasRecord := e.known.Recorded(blockAddress)
	recorded, isRecorded = record[name]
	return recorded, isRecorded, hasRecord
}

// verify refuses an argument whose references, or whose constant value, are not those that the plan records.
func (e *Evaluator) verify(blockAddress string, block *config.Block, name string) {
	recorded, isRecorded, check := e.recorded(blockAddress, name)
	if !check {
		return
	}
	var difference string
	constant, isConstant := block.Constant(name)
	switch {
	case isRecorded && !sets(block, name):
		difference = "the plan's configuration sets it, but the source does not"
	case isConstant && recorded.Constant != cty.NilVal && !agree(recorded.Constant, constant):
		difference = "the plan's configuration has another value"
	case isConstant && !isRecorded && !isEmpty(constant):
		difference = "the source sets it, but the plan's configuration does not"
	default:
		difference = compareReferences(recorded.References, block, name)
	}
	if difference != "" {
		e.refuse(blockAddress+"."+name, placeIn(block, name), difference)
	}
}

// verifyDefault refuses a variable whose default is not the one that the plan records.
func (e *Evaluator) verifyDefault(blockAddress string, block *config.Block, value cty.Value) {
	recorded, _, _ := e.recorded(blockAddress, "default")
	if recorded.Constant != cty.NilVal && !agree(recorded.Constant, value) {
		e.refuse(blockAddress, block.Range, "the plan's configuration has another default")
	}
}

func agree(recorded, constant cty.Value) bool {
	var m merger
	m.merge(recorded, constant, unlisted)
	return m.disagreement == ""
}

// compareReferences describes the first difference between a plan's references and an argument's, or returns "".
// A plan lists each reference with all of its prefixes, and leaves out what is in dynamic blocks.
func compareReferences(recorded []string, block *config.Block, name string) string {
	var inSource references
	inSource.add(block, name, true)
	inPlan := map[string]bool{}
	for _, text := range recorded {
		traversal, valid := parseTraversal(text)
		if !valid {
			return "" // a key that Terraform does not quote as HCL does
		}
		prefix := canonical(traversal)
		inPlan[prefix] = true
		continues := func(reference hcl.Traversal) bool {
			return strings.HasPrefix(canonical(reference)+"[", prefix+"[")
		}
		if !slices.ContainsFunc(inSource.all, continues) {
			return "the plan's configuration refers to " + text + ", but the source does not"
		}
	}
	for _, reference := range inSource.static {
		if !inPlan[canonical(reference)] {
			text := string(hclwrite.TokensForTraversal(reference).Bytes())
			return "the source refers to " + text + ", but the plan's configuration does not"
		}
	}
	return ""
}

// references holds all that an argument refers to, and those of them that a plan must record.
type references struct{ all, static []hcl.Traversal }

func (r *references) add(block *config.Block, name string, isStatic bool) {
	if argument := block.Argument(name); argument != nil {
		r.all = append(r.all, argument.Variables()...)
		mayHoldDynamic := len(block.Nested(name)) > len(block.Declared(name)) // JSON that may be blocks
		if isStatic && !mayHoldDynamic {
			r.static = append(r.static, argument.Variables()...)
		}
	}
	for _, nested := range block.Declared(name) {
		for _, inner := range nested.Names() {
			r.add(nested, inner, isStatic && !nested.Dynamic())
		}
	}
}
