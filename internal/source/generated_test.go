package source_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"terraform-provider-policy/internal/testkit/terraform"
)

var (
	seed  = flag.Uint64("generated.seed", 1, "the seed of the generated configuration")
	cases = flag.Int("generated.cases", 150, "how many resources the generated configuration has")
)

// grammar gives the ways to write a string (S), a list of strings (L), a map of strings (M) and a Boolean (B). None
// can fail. The first `leaves` of each end the recursion. Many depend on an identifier's characters or on the order of
// identifiers, and the stand-in issues other ones than are made up, so a missing guard gives a wrong result.
var grammar = map[string]struct {
	leaves int
	forms  []string
}{
	"S": {leaves: 17, forms: []string{
		`"a"`, `"b-1"`, `""`, `"x:y"`, `random_id.r.hex`, `random_string.s.result`, `ibm_iam_access_group.g[0].id`,
		`ibm_iam_access_group.g[1].id`, `ibm_resource_instance.cos.guid`, `ibm_resource_instance.cos.crn`,
		`huaweicloud_identity_user.u["p"].id`, `huaweicloud_identity_user.u["q"].id`, `huaweicloud_obs_bucket.b.id`,
		`ibm_iam_service_id.s.iam_id`, `ibm_resource_instance.cos.account_id`, `"` + standInAccount + `"`,
		`terraform_data.later.output.text`,
		`"${<S>}/${<S>}"`, `(<B> ? <S> : <S>)`, `join(",", <L>)`, `format("%s_%s", <S>, <S>)`, `format("%.3s", <S>)`,
		`upper(<S>)`, `lower(<S>)`, `replace(<S>, "a", "_")`, `replace(<S>, ":", "|")`, `replace(<S>, "/[0-9]/", "#")`,
		`replace(<S>, "/^iam-/", "")`, `replace(<S>, <S>, "!")`, `substr(<S>, 0, 4)`, `substr(<S>, 14, -1)`,
		`substr(<S>, -8, 8)`, `trimprefix(<S>, "AccessGroupId-")`, `trimsuffix(<S>, "::")`, `trim(<S>, "a:")`,
		`try(<L>[1], <S>)`, `try(element(<L>, 7), "none")`, `lookup(<M>, <S>, "none")`, `try(<M>[<S>], "none")`,
		`coalesce(<S>, <S>, "z")`, `md5(<S>)`, `jsonencode(<M>)`, `try(regex("[^:]+::$", <S>), "no match")`,
		`try(regex("[a-f]+", <S>), "no match")`, `tostring(length(<S>))`, `tostring(length(<L>))`, `title(<S>)`,
		`try(tostring(index(<L>, <S>)), "absent")`, `try(sort(<L>)[0], "empty")`, `try(values(<M>)[0], "empty")`,
		`try(tolist(toset(<L>))[0], "empty")`, `urlencode(<S>)`, `jsondecode(jsonencode(<S>))`, `strrev(<S>)`,
		`join("", [for i, v in <L> : i == 0 ? v : ""])`, `replace(<S>, "-", "")`, `tomap({ a = <S> }).a`,
		`try(<M>.a, "none")`, `"%{for v in <L>}${v};%{endfor}"`, `trimspace(" ${<S>}")`, `one([<S>])`,
		`tostring(length(flatten([<S>, terraform_data.later.output.list])))`, `basename("a/${<S>}.b")`,
	}},
	"L": {leaves: 4, forms: []string{
		`tolist(["a", "b"])`, `tolist(ibm_iam_access_group.g[*].id)`,
		`tolist(values(huaweicloud_identity_user.u)[*].id)`, `tolist(terraform_data.later.output.list)`,
		`tolist(setunion(<L>, <L>))`, `tolist(setsubtract(<L>, <L>))`,
		`compact(flatten([<S>, terraform_data.later.output.list]))`, `compact(values(<M>))`,
		`tolist([<S>, <S>])`, `concat(<L>, <L>)`, `split(":", <S>)`, `split("-", <S>)`, `compact(<L>)`, `distinct(<L>)`,
		`reverse(<L>)`, `sort(<L>)`, `keys(<M>)`, `tolist(toset(<L>))`,
		`formatlist("<%s>", <L>)`, `(<B> ? <L> : <L>)`, `regexall("[A-Z][a-z]+", <S>)`,
		`compact([for v in <L> : "${v}${<S>}" if v != <S>])`, `compact(flatten([<L>, [<S>]]))`,
	}},
	"M": {leaves: 1, forms: []string{
		`tomap({ a = "b" })`, `tomap({ a = <S>, b = <S> })`, `merge(<M>, <M>)`, `tomap({ (<S>) = <S> })`,
		`merge({ a = "a" }, { for v in toset(<L>) : v => upper(v) })`,
	}},
	"B": {leaves: 3, forms: []string{
		`true`, `false`, `terraform_data.later.output.flag`, `anytrue([<B>, <B>])`, `(<M> == <M>)`,
		`(<S> == <S>)`, `(<S> != "")`, `contains(<L>, <S>)`, `startswith(<S>, "crn:")`,
		`startswith(<S>, "a")`, `endswith(<S>, "1")`, `strcontains(<S>, "0")`, `strcontains(<S>, <S>)`,
		`can(regex("^AccessGroupId-.+", <S>))`, `can(regex("^[0-9]", <S>))`, `can(tonumber(<S>))`, `(<B> && !<B>)`,
		`(<B> || <B>)`, `(length(<L>) > 1)`, `contains(keys(<M>), <S>)`, `(<L> == <L>)`,
	}},
}

var hole = regexp.MustCompile(`<[SLMB]>`)

// generator writes a configuration. Some parts of each expression go through a local or a module.
type generator struct {
	*rand.Rand
	blocks []string
}

func (g *generator) expression(kind string, depth int) string {
	forms := grammar[kind].forms
	if depth == 0 || g.IntN(5) == 0 {
		forms = forms[:grammar[kind].leaves]
	}
	text := hole.ReplaceAllStringFunc(forms[g.IntN(len(forms))], func(hole string) string {
		return g.expression(hole[1:2], depth-1)
	})
	name := fmt.Sprint("v", len(g.blocks))
	switch choice := g.IntN(20); {
	case choice < 2:
		g.blocks = append(g.blocks, fmt.Sprintf("locals { %s = %s }", name, text))
		return "local." + name
	case choice == 2:
		g.blocks = append(g.blocks, fmt.Sprintf("module %q {\n source = \"./relay\"\n %s = %s\n}", name, kind, text))
		return "module." + name + "." + kind
	}
	return text
}

const identifiers = `
resource "random_id" "r" { byte_length = 4 }
resource "random_string" "s" {
  length  = 8
  special = false
  upper   = false
}
resource "ibm_iam_access_group" "g" {
  count = 2
  name  = "g${count.index}"
}
resource "ibm_iam_service_id" "s" { name = "s" }
resource "ibm_resource_instance" "cos" {
  name     = "cos"
  service  = "cloud-object-storage"
  plan     = "standard"
  location = "global"
}
resource "huaweicloud_identity_user" "u" {
  for_each = toset(["p", "q"])
  name     = each.key
}
resource "huaweicloud_obs_bucket" "b" { bucket = "logs-${random_id.r.hex}" }
resource "terraform_data" "later" { input = { text = "a", list = ["x:y", "a"], flag = true } }
`

// uses are the places of a generated expression: a string, a list, a map, and static and dynamic blocks.
var uses = []string{
	`resource "oci_identity_policy" "NAME" {
  compartment_id = "c"
  name           = "n"
  description    = "d ${<S>}"
  statements     = concat(["s"], formatlist("s %s", <L>))
  freeform_tags  = { k = "t ${<S>}", b = tostring(<B>) }
}`,
	`resource "ibm_iam_access_group_policy" "NAME" {
  access_group_id = "g"
  roles           = ["Reader"]
  resource_attributes {
    name  = "static"
    value = "v ${<S>}"
  }
  dynamic "resource_attributes" {
    for_each = <M>
    content {
      name  = "n ${resource_attributes.key}"
      value = "v ${resource_attributes.value}"
    }
  }
}`,
}

func TestGeneratedConfigurationsAreWorkedOutAsTheyApply(t *testing.T) {
	t.Parallel()
	g := &generator{Rand: rand.New(rand.NewPCG(*seed, 0))}
	for i := range *cases {
		use := strings.Replace(uses[g.IntN(len(uses))], "NAME", fmt.Sprint("case", i), 1)
		use = hole.ReplaceAllStringFunc(use, func(hole string) string { return g.expression(hole[1:2], 1+g.IntN(3)) })
		g.blocks = append(g.blocks, use)
	}
	f := terraform.Copy(t, "internal/source/testdata/generated")
	f.Write("main.tf", identifiers+strings.Join(g.blocks, "\n")+"\n")
	o := planAndApply(t, f)
	o.anyOrder = true
	count := o.seeAll(t, f.Dir)
	t.Logf("%d arguments are settled, and %d are not", count.settled, len(count.pending))
	if count.settled < len(count.pending) || len(count.pending) == 0 {
		t.Error("both kinds should be common")
	}
}
