package source_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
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
	state := decode[stateJSON](t, f.JSON("show -json"))
	return oracle{plan: p, state: state.Values.RootModule.collect(map[string]map[string]any{})}
}

// tally counts the arguments that a plan did not know.
type tally struct {
	settled int
	pending []string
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
	issued := o.issued(t, "", e.MadeUp())
	for _, address := range o.addresses {
		o.compare(t, address, results[address].Value, results[address].Gaps, issued, &count)
	}
	return count
}

const standInAccount = "acc0123456789abcdef0123456789abc"

var recased = regexp.MustCompile(`^(lower|upper)\((.*)\)$`)

// issued returns what puts the values that apply gave in place of the made-up ones.
func (o oracle) issued(t *testing.T, prefix string, madeUp []source.MadeUp) *strings.Replacer {
	t.Helper()
	var applied func(reference string) string
	applied = func(reference string) string {
		if call := recased.FindStringSubmatch(reference); call != nil {
			return map[string]func(string) string{"lower": strings.ToLower, "upper": strings.ToUpper}[call[1]](applied(call[2]))
		}
		if strings.HasPrefix(reference, "(the account of") {
			return standInAccount
		}
		dot := max(strings.LastIndex(reference, "."), 0)
		return fmt.Sprint(o.state[prefix+reference[:dot]][reference[dot+1:]])
	}
	madeUp = slices.Clone(madeUp)
	slices.SortStableFunc(madeUp, func(a, b source.MadeUp) int { return len(b.Value) - len(a.Value) })
	var pairs []string
	for _, made := range madeUp {
		pairs = append(pairs, made.Value, applied(made.Reference))
	}
	for _, made := range slices.Backward(madeUp) { // an expression may have cut the invented run out of its value
		before, after, _ := strings.Cut(made.Value, made.Invented)
		pairs = append(pairs, made.Invented, strings.TrimSuffix(strings.TrimPrefix(applied(made.Reference), before), after))
	}
	return strings.NewReplacer(pairs...)
}

// compare checks each argument of a resource that the plan did not know.
func (o oracle) compare(t *testing.T, address string, got cty.Value, gaps []source.Gap, issued *strings.Replacer,
	count *tally,
) {
	t.Helper()
	parsed, _ := schema.ParseAddress(address)
	resourceType := engine.Schemas().Type(parsed.Type)
	if resourceType == nil {
		return
	}
	planned := source.Input(o.values[address])
	applied := source.Input(source.FromJSON(o.state[address], nil, nil))
	for name, attribute := range resourceType.Attributes {
		value := source.Input(got).Member(name)
		isArgument := attribute.Required() || attribute.Optional()
		isUnset := attribute.Computed() && decidable(value, attribute, issued) == nil
		if !isArgument || isUnset || planned.Member(name).Known() {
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
		count.settled++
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
			if member != nil && (inner.Optional() || !inner.Computed()) {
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
			slices.SortFunc(items, func(a, b any) int { return strings.Compare(fmt.Sprint(a), fmt.Sprint(b)) })
		}
		if len(items) > 0 {
			return items
		}
	default:
		isZero := value.Text == "" || value.Kind != input.String && (value.Text == "false" || value.Text == "0")
		if !isZero {
			return issued.Replace(value.Text)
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

	count := o.seeAll(t, f.Dir)
	if count.settled < len(stacks) || count.pending != nil {
		t.Errorf("%d arguments are settled, and these are not: %v", count.settled, count.pending)
	}
	t.Logf("%d unknown arguments are settled", count.settled)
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
	issued := o.issued(t, prefix, check.MadeUp)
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
	count := planAndApply(t, f).seeAll(t, f.Dir)
	if count.settled < 30 || count.pending != nil {
		t.Errorf("%d arguments are settled, and these are not: %v", count.settled, count.pending)
	}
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
