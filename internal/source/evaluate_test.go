package source_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"terraform-provider-policy/internal/source"
	"terraform-provider-policy/internal/testkit"
)

// TestExpressionsOverValuesThatDoNotExistYet reads testdata/pending/cases.txt, in which a line with an expression is
// followed by an indented line with its result.
func TestExpressionsOverValuesThatDoNotExistYet(t *testing.T) {
	dir := testkit.Path("internal", "source", "testdata", "pending")
	known := knowing(t, testkit.File(t, "internal", "source", "testdata", "pending", "known.json"))
	var expression string
	for line := range strings.Lines(testkit.File(t, "internal", "source", "testdata", "pending", "cases.txt")) {
		if !strings.HasPrefix(line, "  ") {
			expression = strings.TrimSpace(line)
			continue
		}
		expect(t, expression, showExpression(t, open(t, dir, known), expression), strings.TrimSpace(line))
	}
}

func TestMadeUpValuesAreTheSameInAnyOrderAndDistinct(t *testing.T) {
	const count = 3000
	dir := folder(t, map[string]string{
		"main.tf": fmt.Sprintf("resource \"random_id\" \"r\" {\ncount = %d\nbyte_length = 2\n}\n", count) +
			`resource "oci_identity_group" "a" {}` + "\n" + `resource "oci_identity_group" "b" {}`,
	})
	known := knowing(t, `{"oci_identity_group.a": {"id": "?"}, "oci_identity_group.b": {"id": "?"}}`)
	for i := range count {
		known.values[fmt.Sprintf("random_id.r[%d]", i)] = planned(t, `{"id": "?", "hex": "?", "byte_length": 2}`)
	}
	forwards, _ := evaluate(t, open(t, dir, known), "[oci_identity_group.a.id, oci_identity_group.b.id]")
	backwards, _ := evaluate(t, open(t, dir, known), "reverse([oci_identity_group.b.id, oci_identity_group.a.id])")
	if !forwards.Value.IsWhollyKnown() || !forwards.Value.RawEquals(backwards.Value) {
		t.Errorf("%#v differs from %#v", forwards.Value, backwards.Value)
	}
	// So many short values cannot all differ by chance.
	got := showExpression(t, open(t, dir, known), "length(toset(random_id.r[*].hex))")
	expect(t, "distinct values", got, fmt.Sprint(count))
}

func TestFilesAreReadOnlyInsideTheModules(t *testing.T) {
	outer := folder(t, map[string]string{
		"outside.txt":       "outside",
		"rootless/note.txt": "outside",
		"root/main.tf":      `module "m" { source = "../sibling" }`,
		"root/empty.tf":     `module "empty" { source = "../" }`,
		"root/inside.txt":   "inside",
		"root/self.tftpl":   `${templatefile("self.tftpl", {})}`,
		"sibling/main.tf":   `output "text" { value = file("${path.module}/own.txt") }`,
		"sibling/own.txt":   "own",
	})
	dir := filepath.Join(outer, "root")
	links := map[string]string{"out.txt": "../outside.txt", "in.txt": "inside.txt", "up": "../rootless"}
	for link, target := range links {
		if err := os.Symlink(target, filepath.Join(dir, link)); err != nil {
			t.Skip("no symbolic links: ", err)
		}
	}
	const refused = `"?" | … is outside the modules' folders.`
	for expression, want := range map[string]string{
		`file("in.txt")`:              `"inside"`,
		`file("../root/inside.txt")`:  `"inside"`,
		`file(abspath("inside.txt"))`: `"inside"`,
		`module.m.text`:               `"own"`,

		`file("../outside.txt")`:               refused,
		`file("../rootless/note.txt")`:         refused,
		`file("out.txt")`:                      refused,
		`file("up/note.txt")`:                  refused,
		`file("up/../outside.txt")`:            refused,
		`file("~/inside.txt")`:                 refused,
		`fileexists("up/none.txt")`:            refused,
		`try(templatefile("out.txt", {}), "")`: refused,

		fmt.Sprintf("file(%q)", filepath.Join(outer, "outside.txt")): refused,

		`fileset(".", "../*")`:    `"?" | …may lead out of the modules' folders.`,
		`fileset(".", "up/*")`:    refused,
		`fileset(".", "**/none")`: refused,
		`fileset(".", "in*")`:     `["in.txt","inside.txt"]`,

		`module.empty == null ? "" : file("../rootless/note.txt")`: refused,

		`try(file("missing.txt"), "")`:   `"?" | …file cannot be evaluated: …`,
		`file(".")`:                      `"?" | …is not a regular file.`,
		`file(sensitive("hush.txt"))`:    `"?" | …(checks.hcl:1): file cannot read a sensitive path.`,
		`templatefile("self.tftpl", {})`: `"?" | …nest deeper than the limit of 2000.`,
	} {
		expect(t, expression, showExpression(t, open(t, dir, &plan{}), expression), want)
	}
}

func TestEvaluationEndsAtItsLimits(t *testing.T) {
	var locals strings.Builder
	locals.WriteString("locals {\na = local.b\nb = [local.a]\nchain0 = 0\ntree0 = 0\ntext0 = \"ab\"\n")
	for i := range 3000 {
		fmt.Fprintf(&locals, "chain%d = local.chain%d\n", i+1, i)
	}
	for i := range 64 {
		fmt.Fprintf(&locals, "tree%d = [local.tree%[2]d, local.tree%[2]d]\n", i+1, i)
		fmt.Fprintf(&locals, "text%d = \"${local.text%[2]d}${local.text%[2]d}\"\n", i+1, i)
	}
	dir := folder(t, map[string]string{
		"main.tf": locals.String() + "r = range(1000)\n}\n" +
			`resource "terraform_data" "many" { count = 1e9 }` + "\n" +
			`module "self" { source = "./" }` + "\n" + `output "o" { value = module.self.o }`,
	})
	const tooLarge = `… | …over the limit of 1000000 parts or 16 MiB.`
	for expression, want := range map[string]string{
		`local.a`:                                      `["?"] | …local.a …: it depends on itself.`,
		`local.chain1000`:                              `0`,
		`local.chain3000`:                              `"?" | …nest deeper than the limit of 2000.`,
		`local.tree19`:                                 tooLarge,
		`length(local.text10)`:                         `2048`,
		`local.text64 == ""`:                           tooLarge,
		`setproduct(local.r, local.r, local.r)`:        tooLarge,
		`format("%999999999s", "")`:                    tooLarge,
		`indent(999999999, "a\nb")`:                    tooLarge,
		`replace(local.text15, "a", local.text15)`:     tooLarge,
		`join(local.text20, local.r)`:                  tooLarge,
		`jsondecode(replace(local.text15, "a", "["))`:  tooLarge,
		`"${1e99999999} "`:                             tooLarge,
		`pow(10, 300) * 1e300 * 1e300`:                 tooLarge,
		`distinct(split("", local.text15))`:            `"?" | …steps.`,
		`range(1e9)`:                                   `error: …more than 1024 values…`,
		`terraform_data.many[*].id`:                    `"?" | …up to the limit of 100000.`,
		`module.self.o`:                                `"?" | …nest deeper than the limit of 100.`,
		`[for i in local.r : i if local.text20 == ""]`: `"?" | …steps.`,
	} {
		expect(t, expression, showExpression(t, open(t, dir, &plan{}), expression), want)
	}
	deep := folder(t, map[string]string{"main.tf": "locals { a = " + strings.Repeat("[", 20_000) + " }"})
	_, err := source.Open(deep, &plan{}, source.Options{})
	expect(t, "brackets", fmt.Sprint(err), "main.tf:1…deeper than the limit of 10000.")
}
