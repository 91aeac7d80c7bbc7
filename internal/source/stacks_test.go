package source_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/source"
	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/terraform"
)

// TestEveryStackIsWorkedOutAsItApplies plans all stacks at once, each as a module.
func TestEveryStackIsWorkedOutAsItApplies(t *testing.T) {
	t.Parallel()
	folders, err := filepath.Glob(testkit.Path("testdata", "stacks", "*", "main.tf"))
	if err != nil || len(folders) == 0 {
		t.Fatalf("no stacks: %v", err)
	}
	f := terraform.New(t)
	var stacks []string
	var calls strings.Builder
	for _, file := range folders {
		stack := filepath.Base(filepath.Dir(file))
		stacks = append(stacks, stack)
		f.Add(stack, "testdata/stacks/"+stack)
		fmt.Fprintf(&calls, "module %q { source = \"./%s\" }\n", stack, stack)
	}
	f.Write("main.tf", calls.String())
	o := planAndApply(t, f)

	expectAllSettled(t, o.seeAll(t, f.Dir), len(stacks))
	for _, stack := range stacks {
		if !strings.Contains(f.Read(stack+"/main.tf"), `module "`) {
			t.Run(stack, func(t *testing.T) { o.seeAsCheck(t, f, stack) })
		}
	}
}

// seeAsCheck adds a policy_check with a plain list of a stack's resources, and gives it what Terraform would.
func (o oracle) seeAsCheck(t *testing.T, f *terraform.Folder, stack string) {
	prefix := "module." + stack + "."
	var references, entries []string
	var resources []cty.Value
	for _, address := range o.addresses {
		if reference, inStack := strings.CutPrefix(address, prefix); inStack {
			references = append(references, reference)
			resources = append(resources, o.values[address])
		}
	}
	values := map[string]cty.Value{}
	for block, record := range o.records {
		if variable, isVariable := strings.CutPrefix(block, prefix+"var."); isVariable {
			values["var."+variable] = record["default"].Constant
			entries = append(entries, fmt.Sprintf(`"var.%s" = var.%s`, variable, variable))
		}
	}
	block := fmt.Sprintf("resource \"policy_check\" \"c\" {\n policies = [%s]\n values = {%s}\n}\n",
		strings.Join(references, ", "), strings.Join(entries, ", "))
	dir := filepath.Join(f.Dir, stack)
	if err := os.WriteFile(filepath.Join(dir, "check.tf"), []byte(block), 0o600); err != nil {
		t.Fatal(err)
	}
	configuration := map[string]cty.Value{"policies": cty.TupleVal(resources), "values": cty.ObjectVal(values)}
	check, err := source.SeeCheck(dir, cty.ObjectVal(configuration))
	if err != nil {
		t.Fatal(err)
	}
	if len(check.Resources) != len(references) || check.Gaps != nil {
		t.Fatalf("found %d of %d resources, with the gaps %v", len(check.Resources), len(references), check.Gaps)
	}
	issued := o.issued(prefix, check.MadeUp)
	for i, located := range check.Resources {
		value, err := located.Path.Apply(check.Config.GetAttr("policies"))
		if err != nil || located.Address != references[i] {
			t.Fatalf("%s is found as %s: %v", references[i], located.Address, err)
		}
		o.compare(t, prefix+located.Address, value, nil, issued, &tally{})
	}
}

func TestEveryPartOfTheLanguageIsWorkedOutAsItApplies(t *testing.T) {
	t.Parallel()
	f := terraform.Copy(t, "internal/source/testdata/language")
	expectAllSettled(t, planAndApply(t, f).seeAll(t, f.Dir), 30)
}

func TestWhatThisProviderRendersIsWorkedOutAsItApplies(t *testing.T) {
	t.Parallel()
	f := terraform.Copy(t, "internal/source/testdata/own")
	expectAllSettled(t, planAndApply(t, f).seeAll(t, f.Dir), 2)
}

// TestOtherConfigurations measures the share that is settled in root modules that are not ours to ship. Each folder
// holds its first plan as plan.json, and the state after the apply as state.json.
func TestOtherConfigurations(t *testing.T) {
	dirs, _ := filepath.Glob(os.Getenv("SOURCE_CONFIGURATIONS"))
	if len(dirs) == 0 {
		t.Skip("SOURCE_CONFIGURATIONS matches no folder")
	}
	var total tally
	for _, dir := range dirs {
		planned, planErr := os.ReadFile(filepath.Join(dir, "plan.json"))
		applied, stateErr := os.ReadFile(filepath.Join(dir, "state.json"))
		if planErr != nil || stateErr != nil {
			t.Fatal(planErr, stateErr)
		}
		count := oracle{plan: readPlan(t, planned), state: decodeState(t, applied)}.seeAll(t, dir)
		total.settled += count.settled
		total.pending = append(total.pending, count.pending...)
	}
	t.Logf("%d of %d unknown arguments are settled, in %d folders\n%s",
		total.settled, total.settled+len(total.pending), len(dirs), strings.Join(total.pending, "\n"))
}
