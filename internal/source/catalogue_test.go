package source_test

import (
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/schema"
	"terraform-provider-policy/internal/testkit/terraform"
)

// What the generated arguments are made of. Terraform knows neither yes nor no, nor the suffix in any plan.
const ingredients = `
variable "round" { default = 1 }
resource "terraform_data" "round" { input = var.round }
resource "random_id" "r" {
  byte_length = 4
  lifecycle { replace_triggered_by = [terraform_data.round] }
}
locals {
  suffix = random_id.r.hex
  yes    = length(local.suffix) == 8
  no     = length(local.suffix) == 9
}
`

// primitives holds the ways to write a value of each kind. # stands for a number that differs each time.
var primitives = map[schema.Kind][]string{
	schema.String: {`"a#"`, `"b#-${var.round}"`, `"c#-${local.suffix}"`, `(local.yes ? "d#" : "e")`},
	schema.Bool:   {`true`, `false`, `local.yes`, `local.no`},
	schema.Int:    {`#`, `"#"`, `(# + var.round)`, `(local.yes ? # : 0)`},
	schema.Float:  {`#.5`, `(local.yes ? #.5 : 0)`},
}

// bodyWriter writes a resource's arguments and nested blocks at random, as its schema allows.
type bodyWriter struct {
	*rand.Rand
	count int
}

func (w *bodyWriter) pick(forms ...string) string {
	w.count++
	return strings.ReplaceAll(forms[w.IntN(len(forms))], "#", fmt.Sprint(w.count))
}

func (w *bodyWriter) body(block schema.Block, isTop bool) string {
	var lines []string
	for _, name := range block.Names() {
		a := block[name]
		switch {
		case name == "bucket_prefix", name == "ocid": // the stand-in issues nothing for these
		case a.Required(), name == "bucket", isFirstOfItsGroup(name, a.OneOf):
			lines = append(lines, w.argument(name, a))
		case !a.Optional() || conflicts(block, name) || w.IntN(3) == 0:
		case a.Block == nil && (a.Default == nil || isTop) && w.IntN(6) == 0: // the SDK fails on a default in a set
			lines = append(lines, fmt.Sprintf("%s = local.no ? %s : null", name, w.value(a)))
		default:
			lines = append(lines, w.argument(name, a))
		}
	}
	return strings.Join(lines, "\n") + "\n"
}

// isFirstOfItsGroup reports whether an argument is the one to write of a group that needs exactly one.
func isFirstOfItsGroup(name string, group []string) bool {
	comesEarlier := func(path string) bool { return path[strings.LastIndex(path, ".")+1:] < name }
	return len(group) > 0 && !slices.ContainsFunc(group, comesEarlier)
}

// conflicts reports whether an argument is left out so that another may be written.
func conflicts(block schema.Block, name string) bool {
	for _, other := range block {
		if slices.Contains(other.OneOf, name) {
			return true
		}
	}
	return len(block[name].OneOf) > 0 || slices.ContainsFunc(block[name].Conflicts, func(other string) bool {
		return block[other] == nil || other > name || !slices.Contains(block[other].Conflicts, name) ||
			len(block[other].OneOf) > 0
	})
}

func (w *bodyWriter) argument(name string, a *schema.Attribute) string {
	if a.Block == nil {
		return name + " = " + w.value(a)
	}
	one := func() string {
		// A plan does not change computed blocks whose number is unknown.
		if w.IntN(2) == 0 || a.Computed() {
			return fmt.Sprintf("%s {\n%s}", name, w.body(a.Block, false))
		}
		each := w.pick(`[1]`, `local.yes ? [1] : []`)
		return fmt.Sprintf("dynamic %q {\nfor_each = %s\ncontent {\n%s}\n}", name, each, w.body(a.Block, false))
	}
	if a.Max == 1 || w.IntN(2) == 0 {
		return one()
	}
	return one() + "\n" + one()
}

func (w *bodyWriter) value(a *schema.Attribute) string {
	item := a.Elem
	if item == nil {
		item = &schema.Attribute{Kind: schema.String}
	}
	switch {
	case a.Kind == schema.Map:
		return fmt.Sprintf("{ a = %s, b = %s }", w.value(item), w.value(item))
	case a.Kind != schema.List && a.Kind != schema.Set:
		return w.pick(primitives[a.Kind]...)
	case a.Max == 1:
		return "[" + w.value(item) + "]"
	}
	return fmt.Sprintf(w.pick("[%s, %s]", "(local.yes ? [%s] : [%s])"), w.value(item), w.value(item))
}

// The plugin SDK plans nested blocks, sets and maps with unknown parts in odd ways, and more so when they change.
func TestEveryTypeIsWorkedOutWhenItIsCreatedAndWhenItChanges(t *testing.T) {
	t.Parallel()
	text := ingredients
	for _, resourceType := range engine.Schemas() {
		// A new type in the catalogue does not change what is written for the others.
		w := &bodyWriter{Rand: rand.New(rand.NewPCG(*seed, uint64(crc32.ChecksumIEEE([]byte(resourceType.Name)))))}
		if !resourceType.Data() {
			text += fmt.Sprintf("resource %q \"r\" {\n%s}\n", resourceType.Name, w.body(resourceType.Attributes, true))
		}
	}
	f := terraform.Copy(t, "internal/source/testdata/generated")
	f.Write("main.tf", text)
	expectAllSettled(t, planAndApply(t, f).seeAll(t, f.Dir), 100)

	f.Write("terraform.tfvars", "round = 2")
	change := makePlan(t, f)
	// The SDK cannot apply some of the changes to sets that it plans. The stand-in issues the same identifiers each
	// time, so a new start ends in the same state.
	f.Write("terraform.tfstate", "")
	f.Passes("apply -auto-approve")
	expectAllSettled(t, oracle{plan: change, state: readState(t, f)}.seeAll(t, f.Dir), 100)
}
