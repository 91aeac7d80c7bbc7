// Package checks reads the files that --checks names.
//
// The block `assert "ann_reads" { bucket = module.data.bucket ... }` becomes a Check. Once the plan is loaded,
// Check.Evaluate works out its arguments as if they stood in the root module, and gives the same tree that an
// assert block of the provider does. So package ask reads both, and they cannot drift apart.
package checks

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"slices"

	"github.com/hashicorp/hcl/v2"
	"github.com/hashicorp/hcl/v2/hclsyntax"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/review/textfile"
	"terraform-provider-policy/internal/source"
	"terraform-provider-policy/internal/source/config"
)

// MaxSize is the size in bytes of the largest checks file.
const MaxSize = 16 << 20

// The kinds of check.
const (
	Assert = "assert"
	Prove  = "prove"
)

// Check is one assert or prove block.
type Check struct {
	Kind, Name string
	File       string
	Line       int

	body *hclsyntax.Body
}

// Address is the check's name in --ignore and in findings.
func (c *Check) Address() string { return c.Kind + "." + c.Name }

// Read returns the checks of some files, in order.
func Read(paths []string) ([]*Check, error) {
	var all []*Check
	byAddress := map[string]*Check{}
	for _, path := range paths {
		checks, err := readFile(path)
		if err != nil {
			return nil, err
		}
		for _, c := range checks {
			if first := byAddress[c.Address()]; first != nil {
				return nil, fmt.Errorf("%s:%d: there is another %s %q at %s:%d. Give each check a name of its own",
					c.File, c.Line, c.Kind, c.Name, first.File, first.Line)
			}
			byAddress[c.Address()] = c
		}
		all = append(all, checks...)
	}
	return all, nil
}

const expected = `A checks file holds blocks such as assert "name" { ... } and prove "name" { ... }`

func readFile(path string) ([]*Check, error) {
	text, err := readText(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read the checks in %s: %w", path, err)
	}
	if config.NestsTooDeep(string(text)) {
		return nil, fmt.Errorf("%s: its brackets are nested too deeply", path)
	}
	file, diagnostics := hclsyntax.ParseConfig(text, path, hcl.InitialPos)
	if diagnostics.HasErrors() {
		return nil, diagnostics
	}
	body, _ := file.Body.(*hclsyntax.Body) // ParseConfig returns no other kind
	if names := argumentNames(body); len(names) > 0 {
		return nil, errorAt(body.Attributes[names[0]].NameRange, "%s stands outside any block. %s", names[0], expected)
	}

	var checks []*Check
	for _, block := range body.Blocks {
		switch {
		case block.Type != Assert && block.Type != Prove:
			return nil, errorAt(block.TypeRange, "%q is not a kind of check. %s", block.Type, expected)
		case len(block.Labels) != 1 || block.Labels[0] == "":
			return nil, errorAt(block.TypeRange, "a check needs one name. %s", expected)
		case block.Body.Attributes["expect"] == nil:
			return nil, errorAt(block.TypeRange,
				`%s %q has no expect, so it could not fail. Add expect = "allow" or "deny"`, block.Type, block.Labels[0])
		}
		checks = append(checks, &Check{block.Type, block.Labels[0], path, block.TypeRange.Start.Line, block.Body})
	}
	if len(checks) == 0 {
		return nil, fmt.Errorf("%s has no check in it. %s", path, expected)
	}
	return checks, nil
}

func readText(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	raw, err := textfile.Read(file, MaxSize)
	if err != nil {
		return nil, err
	}
	return textfile.Decode(raw)
}

// argumentNames lists a body's arguments in the order in which they are written.
func argumentNames(body *hclsyntax.Body) []string {
	return slices.SortedFunc(maps.Keys(body.Attributes), func(a, b string) int {
		return cmp.Compare(body.Attributes[a].SrcRange.Start.Byte, body.Attributes[b].SrcRange.Start.Byte)
	})
}

func errorAt(at hcl.Range, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %s", at.Filename, at.Start.Line, fmt.Sprintf(format, args...))
}

// Evaluated is a check's arguments.
type Evaluated struct {
	*Check
	// Cloud is the argument of that name, and Question all the others.
	Cloud, Question input.Value
	// Gaps says why a part of them is pending.
	Gaps []source.Gap
	// Secrets holds their sensitive values.
	Secrets []string
}

// Evaluate works out the check's arguments. The evaluator is nil if there is no source.
func (c *Check) Evaluate(evaluator *source.Evaluator) (*Evaluated, error) {
	e := &Evaluated{Check: c}
	all, err := e.evaluateBody(c.body, evaluator)
	if err != nil {
		return nil, err
	}
	for i, name := range all.Keys {
		if name == "cloud" {
			e.Cloud = all.Items[i]
		} else {
			e.Question = e.Question.With(name, all.Items[i])
		}
	}
	if e.Question.Member("expect").Kind == input.Null {
		return nil, errorAt(c.body.Attributes["expect"].SrcRange, "expect is null, so the check could not fail")
	}
	return e, nil
}

func (e *Evaluated) evaluateBody(body *hclsyntax.Body, evaluator *source.Evaluator) (input.Value, error) {
	object := input.Value{Kind: input.Object}
	for _, name := range argumentNames(body) {
		result, err := evaluate(body.Attributes[name].Expr, evaluator)
		if err != nil {
			return object, err
		}
		e.Gaps = append(e.Gaps, result.Gaps...)
		e.Secrets = append(e.Secrets, source.Secrets(result.Value)...)
		object = object.With(name, source.Input(result.Value))
	}

	var exceptions []input.Value
	for _, block := range body.Blocks {
		nested, err := e.evaluateBody(block.Body, evaluator)
		switch {
		case err != nil:
			return object, err
		case len(block.Labels) > 0:
			return object, errorAt(block.TypeRange, "a %s block takes no name", block.Type)
		case slices.Contains(object.Keys, block.Type):
			return object, errorAt(block.TypeRange, "%s is given twice; keep one", block.Type)
		case block.Type == "except":
			exceptions = append(exceptions, nested)
		default:
			object = object.With(block.Type, nested)
		}
	}
	if exceptions != nil {
		object = object.With("except", input.ListOf(exceptions...))
	}
	return object, nil
}

func evaluate(expression hclsyntax.Expression, evaluator *source.Evaluator) (source.Result, error) {
	if evaluator != nil {
		return evaluator.Evaluate(expression)
	}
	value, diagnostics := expression.Value(nil)
	if diagnostics.HasErrors() {
		return source.Result{}, errorAt(expression.Range(), "this is no constant, and there is no source to work it "+
			"out from. Run policy-check in the root module's folder, or give that folder with --dir")
	}
	return source.Result{Value: value}, nil
}
