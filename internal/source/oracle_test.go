package source_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/schema"
	"terraform-provider-policy/internal/source"
	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/terraform"
)

// oracle is a first plan and the state after its apply.
type oracle struct {
	*plan
	state map[string]map[string]any
	// anyOrder lets a value differ in the order of its parts, as one that lists a set of identifiers may.
	anyOrder bool
}

func planAndApply(t *testing.T, f *terraform.Folder) oracle {
	t.Helper()
	p := makePlan(t, f)
	f.Passes("apply plan")
	return oracle{plan: p, state: readState(t, f)}
}

func readState(t *testing.T, f *terraform.Folder) map[string]map[string]any {
	t.Helper()
	state := decode[stateJSON](t, f.JSON("show -json"))
	return state.Values.RootModule.collect(map[string]map[string]any{})
}

// tally counts the arguments that a plan did not know.
type tally struct {
	settled int
	pending []string
}

func expectAllSettled(t *testing.T, count tally, atLeast int) {
	t.Helper()
	if count.settled < atLeast || count.pending != nil {
		t.Errorf("%d arguments are settled, and these are not: %v", count.settled, count.pending)
	}
	t.Logf("%d unknown arguments are settled", count.settled)
}

// seeAll evaluates every resource of the plan, and compares it with the state.
func (o oracle) seeAll(t *testing.T, dir string) tally {
	t.Helper()
	e, err := source.Open(dir, o.plan, source.Options{})
	if err != nil {
		t.Fatal(err)
	}
	results := map[string]source.Result{}
	for _, address := range o.addresses {
		results[address], err = e.Resource(address)
		if err != nil {
			t.Fatal(err)
		}
	}
	var count tally
	issued := o.issued("", e.MadeUp())
	for _, address := range o.addresses {
		o.compare(t, address, results[address].Value, results[address].Gaps, issued, &count)
	}
	return count
}

const standInAccount = "acc0123456789abcdef0123456789abc"

// applied returns the value that apply gave to what was made up under a reference.
func (o oracle) applied(prefix, reference string) string {
	return source.Resolve(reference, func(attribute string) string {
		switch {
		case strings.HasPrefix(attribute, "(the account of"):
			return standInAccount
		case strings.HasPrefix(attribute, "(the region of"):
			return "us-south"
		}
		dot := strings.LastIndex(attribute, ".")
		return fmt.Sprint(o.state[prefix+attribute[:dot]][attribute[dot+1:]])
	})
}

// issued returns what puts the values that apply gave in place of the made-up ones.
func (o oracle) issued(prefix string, madeUp []source.MadeUp) *strings.Replacer {
	madeUp = slices.Clone(madeUp)
	slices.SortStableFunc(madeUp, func(a, b source.MadeUp) int { return len(b.Value) - len(a.Value) })
	var pairs [][2]string
	for _, made := range madeUp {
		pairs = append(pairs, [2]string{made.Value, o.applied(prefix, made.Reference)})
	}
	for _, made := range slices.Backward(madeUp) { // an expression may have cut the invented run out of its value
		before, after, _ := strings.Cut(made.Value, made.Invented)
		run := strings.TrimSuffix(strings.TrimPrefix(o.applied(prefix, made.Reference), before), after)
		pairs = append(pairs, [2]string{made.Invented, run})
	}
	// The first pair that fits is used, and one value may start another.
	slices.SortStableFunc(pairs, func(a, b [2]string) int { return len(b[0]) - len(a[0]) })
	var flat []string
	for _, pair := range pairs {
		flat = append(flat, pair[:]...)
	}
	return strings.NewReplacer(flat...)
}

// compare checks each argument of a resource, and counts those that the plan did not know.
func (o oracle) compare(t *testing.T, address string, got cty.Value, gaps []source.Gap, issued *strings.Replacer,
	count *tally,
) {
	t.Helper()
	parsed, _ := schema.ParseAddress(address)
	resourceType := engine.Schemas().Type(parsed.Type)
	if resourceType == nil || resourceType.Data() {
		return
	}
	planned := source.Input(o.values[address])
	applied := source.Input(source.FromJSON(o.state[address], nil, nil))
	for name, attribute := range resourceType.Attributes {
		value := source.Input(got).Member(name)
		isArgument := attribute.Required() || attribute.Optional()
		isUnset := attribute.Computed() && decidable(value, attribute, issued) == nil
		// The stand-in fills in some arguments that are not computed.
		if !isArgument || isUnset || attribute.Sensitive() || planned.Member(name).Kind == input.Null {
			continue
		}
		hasGap := slices.ContainsFunc(gaps, func(gap source.Gap) bool { return strings.HasSuffix(gap.Argument, "."+name) })
		text, _ := json.Marshal(decidable(value, attribute, issued))
		if isPending := strings.Contains(string(text), pendingText); isPending != hasGap {
			t.Errorf("%s.%s is %s, with the gaps %v", address, name, text, gaps)
		}
		if hasGap {
			count.pending = append(count.pending, fmt.Sprint(gaps))
			continue
		}
		if !planned.Member(name).Known() {
			count.settled++
		}
		want, _ := json.Marshal(decidable(applied.Member(name), attribute, issued))
		isReordered := o.anyOrder && slices.Equal(slices.Sorted(slices.Values(text)), slices.Sorted(slices.Values(want)))
		if string(text) != string(want) && !isReordered {
			t.Errorf("%s.%s:\n got %s\nwant %s", address, name, text, want)
		}
	}
}

const pendingText = "(pending)"

// decidable returns what the source can decide of a value: sets are sorted, zero is null, and what a nested block
// leaves to the provider is dropped.
func decidable(value input.Value, attribute *schema.Attribute, issued *strings.Replacer) any {
	switch value.Kind {
	case input.Pending:
		return pendingText
	case input.Object:
		members := map[string]any{}
		for i, key := range value.Keys {
			inner := attribute.Block[key]
			if inner == nil {
				inner = &schema.Attribute{}
			}
			member := decidable(value.Items[i], inner, issued)
			if member != nil && !inner.Sensitive() && (inner.Optional() || !inner.Computed()) {
				members[issued.Replace(key)] = member
			}
		}
		if len(members) > 0 {
			return members
		}
	case input.List:
		var items []any
		for _, item := range value.Items {
			items = append(items, decidable(item, attribute, issued))
		}
		if attribute.Kind == schema.Set {
			items = slices.DeleteFunc(items, func(item any) bool { return item == nil })
			slices.SortFunc(items, func(a, b any) int { return strings.Compare(fmt.Sprint(a), fmt.Sprint(b)) })
		}
		if len(items) > 0 {
			return items
		}
	default:
		text := issued.Replace(value.Text)
		isZero := text == "" || value.Kind != input.String && (text == "false" || text == "0")
		if !isZero {
			return text
		}
	}
	return nil
}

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

// TestOtherConfigurations measures the share that is settled in root modules that are not ours to ship.
func TestOtherConfigurations(t *testing.T) {
	dirs, _ := filepath.Glob(os.Getenv("SOURCE_CONFIGURATIONS"))
	if len(dirs) == 0 {
		t.Skip("SOURCE_CONFIGURATIONS matches no folder")
	}
	for _, dir := range dirs {
		t.Run(filepath.Base(dir), func(t *testing.T) {
			f := terraform.New(t)
			if err := os.CopyFS(f.Dir, os.DirFS(dir)); err != nil {
				t.Fatal(err)
			}
			count := planAndApply(t, f).seeAll(t, f.Dir)
			t.Logf("settled %d of %d\n%s", count.settled, count.settled+len(count.pending), strings.Join(count.pending, "\n"))
		})
	}
}

func TestWhatThisProviderRendersIsWorkedOutAsItApplies(t *testing.T) {
	t.Parallel()
	f := terraform.Copy(t, "internal/source/testdata/own")
	expectAllSettled(t, planAndApply(t, f).seeAll(t, f.Dir), 2)
}
