package source_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/schema"
	"terraform-provider-policy/internal/source"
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
	return decodeState(t, f.JSON("show -json"))
}

func decodeState(t *testing.T, text []byte) map[string]map[string]any {
	t.Helper()
	return decode[stateJSON](t, text).Values.RootModule.collect(map[string]map[string]any{})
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
		isOfArgument := func(gap source.Gap) bool { return strings.HasSuffix(gap.Argument, "."+name) }
		hasGap := slices.ContainsFunc(gaps, isOfArgument)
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
		if !sameButForOrder(string(text), string(want), o.anyOrder) {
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
