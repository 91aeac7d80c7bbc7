package source

import (
	"slices"
	"strconv"

	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/source/expr"
	"terraform-provider-policy/internal/source/funcs"
)

// trace finds out which resources a check's policies are. It lays the value that Terraform gave beside the value of
// the same expression in which each resource stands for itself.
type trace struct {
	tracer    *Evaluator
	candidate candidate
	// given gains the value of each resource that is found.
	given *given
	// hasLooseEnds is set if something is pending that is not in a resource that was found.
	hasLooseEnds bool
	// obstacles says why such parts could not be traced.
	obstacles []*expr.Gap
}

// finds is where resources were found in a value: at the value itself, or under its keys and positions.
type finds struct {
	address string
	under   map[string]*finds
}

// follow traces a part of policies. It returns nil if no resource is found in it.
func (t *trace) follow(actual, traced cty.Value) (*finds, error) {
	switch lazy := expr.Unwrap(traced).(type) {
	case *resource:
		return t.bind(location{resources: lazy.all, key: lazy.key}, actual)
	case *repeated[*resource]:
		return t.bind(location{resources: lazy}, actual)
	}
	if !isCollection(actual) || actual.Type().IsSetType() {
		t.leave(actual, traced)
		return nil, nil
	}
	if !traced.IsKnown() {
		return t.followKeys(actual, traced)
	}
	actualParts := membersOf(actual)
	tracedParts := membersOf(traced)
	sameKind := funcs.IsMapping(actual.Type()) == funcs.IsMapping(traced.Type())
	if !isCollection(traced) || !sameKind || !slices.Equal(sortedKeys(actualParts), sortedKeys(tracedParts)) {
		if traced.Type().IsSetType() { // its order is not that of the list that it was turned into
			t.leave(actual, traced)
			return nil, nil
		}
		return nil, t.mismatch("the source gives other keys, or another number of items")
	}
	found := &finds{under: map[string]*finds{}}
	for _, key := range sortedKeys(actualParts) {
		part, err := t.followPart(key, actualParts[key], tracedParts[key])
		if err != nil {
			return nil, err
		}
		found.under[key] = part
	}
	return found, nil
}

// followPart traces a member. Where the expression does not tell which resource it is, its key may.
func (t *trace) followPart(key string, actual, traced cty.Value) (*finds, error) {
	if traced.IsKnown() {
		return t.follow(actual, traced)
	}
	named, err := t.tracer.locate(key)
	if err == nil {
		return t.bind(named, actual)
	}
	return t.follow(actual, traced)
}

// followKeys looks for addresses among the keys of a value whose expression could not be traced.
func (t *trace) followKeys(actual, traced cty.Value) (*finds, error) {
	found := &finds{under: map[string]*finds{}}
	parts := membersOf(actual)
	for _, key := range sortedKeys(parts) {
		if t.candidate.name == "" && namesResource(key) {
			// With no block to confirm the folder, an address that it lacks shows that it is the wrong one.
			if _, err := t.tracer.locate(key); err != nil {
				return nil, err
			}
		}
		part, err := t.followPart(key, parts[key], traced)
		if err != nil {
			return nil, err
		}
		found.under[key] = part
	}
	return found, nil
}

// namesResource reports whether a key is the address of a resource of a vendor's type in the module itself.
func namesResource(key string) bool {
	steps := parseAddress(key)
	return len(steps) == 2 && vendorFields()[steps[0].name] != nil
}

// leave notes a part in which no resource was found.
func (t *trace) leave(actual, traced cty.Value) {
	if !actual.IsWhollyKnown() {
		t.hasLooseEnds = true
		t.obstacles = append(t.obstacles, expr.Gaps(traced)...)
	}
}

// firstCauses keeps those gaps of policies that also stopped the trace, if there are any. The others may only be
// resources that would have been found after all.
func (t *trace) firstCauses(gaps []Gap) []Gap {
	references := map[string]bool{}
	for _, obstacle := range t.obstacles {
		references[obstacle.Reference] = true
	}
	first := slices.DeleteFunc(slices.Clone(gaps), func(gap Gap) bool { return !references[gap.Reference] })
	if len(first) == 0 {
		return gaps
	}
	return first
}

func (t *trace) bind(named location, actual cty.Value) (*finds, error) {
	if !actual.IsKnown() {
		t.hasLooseEnds = true
		return nil, nil
	}
	addresses := t.given.addResources(named, actual)
	if addresses == nil {
		address := named.resources.address
		return nil, t.mismatch("the source has " + address + " where the plan has another kind of value")
	}
	if named.resources.checkKey(named.key) == nil {
		return &finds{address: addresses[""]}, nil
	}
	found := &finds{under: map[string]*finds{}}
	for key, address := range addresses {
		found.under[key] = &finds{address: address}
	}
	return found, nil
}

func (t *trace) mismatch(detail string) error {
	at := t.candidate.place(t.tracer, "policies")
	return &MismatchError{Address: "policies", Detail: detail, Place: placeOf(at)}
}

// without returns a value with null in place of each resource in it.
func (f *finds) without(value cty.Value) cty.Value {
	if f != nil && f.address != "" {
		return null
	}
	if f == nil || !isCollection(value) || value.Type().IsSetType() {
		return value
	}
	var items []cty.Value
	members := map[string]cty.Value{}
	for _, element := range expr.Elements(value) {
		key := textOf(element.Key)
		members[key] = f.under[key].without(element.Value)
		items = append(items, members[key])
	}
	if funcs.IsMapping(value.Type()) {
		return cty.ObjectVal(members)
	}
	return cty.TupleVal(items)
}

// settle returns a value with each resource in it as the engine should read it, and adds those to the check.
func (f *finds) settle(e *Evaluator, check *Check, value cty.Value, path cty.Path) (cty.Value, error) {
	if f != nil && f.address != "" {
		return f.settleResource(e, check, path)
	}
	if f == nil || !isCollection(value) {
		return value, nil
	}
	isMapping := funcs.IsMapping(value.Type())
	var items []cty.Value
	members := map[string]cty.Value{}
	for i, element := range expr.Elements(value) {
		key := strconv.Itoa(i)
		next := path.IndexInt(i)
		if isMapping {
			key = textOf(element.Key)
			next = path.GetAttr(key)
		}
		settled, err := f.under[key].settle(e, check, element.Value, next)
		if err != nil {
			return cty.NilVal, err
		}
		items = append(items, settled)
		members[key] = settled
	}
	if isMapping {
		return cty.ObjectVal(members), nil
	}
	return cty.TupleVal(items), nil
}

func (f *finds) settleResource(e *Evaluator, check *Check, path cty.Path) (cty.Value, error) {
	result, err := e.Resource(f.address)
	if err != nil {
		return cty.NilVal, err
	}
	r, err := e.instance(f.address)
	if err != nil {
		return cty.NilVal, err
	}
	check.instances = append(check.instances, r)
	check.Gaps = append(check.Gaps, result.Gaps...)
	check.Resources = append(check.Resources, Located{
		Path:    path,
		Address: r.address,
		Type:    r.block.Labels[0],
		Data:    r.isData(),
		Place:   placeOf(r.block.Range),
	})
	return result.Value, nil
}
