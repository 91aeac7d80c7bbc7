package engine

import (
	"slices"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/schema"
)

// recognise finds what a value is, adds it, and reports whether it was anything. The first of
// these that applies decides:
//
//  1. A map key above it gives its type.
//  2. It has an id, and its attributes are those of a vendor's type.
//  3. It is in one of the clouds' own forms.
//  4. It is plainly some of the attributes of one type.
//  5. It is some of the attributes of the type that the start of its id shows.
func (g *gatherer) recognise(n *input.Node, key typeKey) bool {
	if key.schema != nil && isInstance(n, key.schema) {
		g.checkKeyedType(n, key.schema)
		g.addTyped(n, key.schema, key.address)
		return true
	}
	mayBeResource := n.Kind == input.Object && len(n.Keys) <= input.MaxMembers && key.unread == ""
	if mayBeResource && n.Member("id").Kind != input.Object && n.Has("id") {
		if t := choose(n, g.candidates(n)); t != nil {
			g.addTyped(n, correctByID(n, t), key.address)
			return true
		}
	}
	if g.addForm(n, key.address) {
		return true
	}
	if !mayBeResource || holdsPolicies(n) {
		return false
	}
	return g.addPart(n, key.address)
}

// addPart adds an object that has only some attributes of a type, and reports whether it is one.
func (g *gatherer) addPart(n *input.Node, address string) bool {
	candidates := g.candidates(n)
	if candidates == nil {
		candidates = Schemas().Fragment(n.Value)
	}
	if t := choose(n, candidates); t != nil {
		g.addTyped(n, correctByID(n, t), address)
		return true
	}
	id := n.Get("id")
	byID := typesByID(n)
	switch {
	case byID != nil && g.Pending(id):
		g.items = append(g.items, cloud.Item{Node: id, Address: address})
	case byID != nil:
		g.addTyped(n, byID[0], address)
	case candidates != nil:
		g.ambiguous(n, candidates)
	default:
		return false
	}
	return true
}

// checkKeyedType reports a resource under the key of another type, as which most of it would go unread.
func (g *gatherer) checkKeyedType(n *input.Node, keyed *schema.Type) {
	if n.Kind != input.Object || len(n.Keys) > input.MaxMembers || keyed.Fit(n.Value).Foreign == 0 {
		return
	}
	candidates := g.candidates(n)
	if candidates == nil || slices.ContainsFunc(candidates, keyed.SameThing) || !candidates[0].Covers(n.Value) {
		return
	}
	g.Report(finding.InvalidValue, n,
		"Its key says that this is of the type %s, but it has the attributes of %s. Correct the key or the value.",
		keyed.Name, candidates[0].Name)
}

// candidates returns the types that an object's attributes fit best. The instances of a resource
// all have the same shape, so the answer for each shape is kept.
func (g *gatherer) candidates(n *input.Node) []*schema.Type {
	var shape []byte
	for i, key := range n.Keys {
		shape = append(shape, key...)
		shape = append(shape, 0, byte(n.Items[i].Kind))
	}
	types, found := g.byShape[string(shape)]
	if found {
		return types
	}
	types = Schemas().Whole(n.Value)
	if types == nil {
		types = Schemas().Part(n.Value)
	}
	g.byShape[string(shape)] = types
	return types
}

// choose returns the one type that a value has among candidates, or nil if that is not plain.
func choose(n *input.Node, candidates []*schema.Type) *schema.Type {
	if len(candidates) == 0 {
		return nil
	}
	first := candidates[0]
	if len(candidates) == 1 {
		return first
	}
	c := CloudOf(first.Name)
	if slices.ContainsFunc(candidates, func(t *schema.Type) bool { return CloudOf(t.Name) != c }) {
		return nil
	}
	if c.Choose != nil {
		return c.Choose(n, candidates)
	}
	if schema.Twins(candidates) {
		return first
	}
	return nil
}

func (g *gatherer) ambiguous(n *input.Node, candidates []*schema.Type) {
	isForeign := func(t *schema.Type) bool { return CloudOf(t.Name) != g.cloud }
	if ofThisCloud := slices.DeleteFunc(slices.Clone(candidates), isForeign); len(ofThisCloud) > 1 {
		candidates = ofThisCloud
	}
	var names []string
	for _, t := range candidates[:min(len(candidates), 4)] {
		names = append(names, t.Name)
	}
	g.Report(finding.InvalidValue, n,
		"These attributes fit several types, such as %s. Pass the whole resource, or give its type as a map key: { "+
			"%q = ... }.",
		input.Join(names, "and"), names[0]+".NAME")
}

// addForm adds a value that is in one of the clouds' own forms, and reports whether it is.
func (g *gatherer) addForm(n *input.Node, address string) bool {
	var owner *cloud.Cloud
	item := cloud.Item{Node: n, Address: address}
	for _, c := range Clouds {
		form := c.FormOf(n)
		if form == "" {
			continue
		}
		if owner != nil {
			g.Report(finding.InvalidValue, n,
				"This has parts of the policies of both %s and %s. Remove those that do not belong.", owner.Name, c.Name)
			return true
		}
		owner = c
		item.Form = form
	}
	if owner != nil {
		g.add(owner, item)
	}
	return owner != nil
}

// addTyped adds a vendor's resource, and reports the attributes that its type lacks.
func (g *gatherer) addTyped(n *input.Node, t *schema.Type, address string) {
	item := cloud.Item{Type: t, Address: address, Region: g.options.Regions[address]}
	trimmed, extras := t.Trim(n)
	item.Node = trimmed
	for _, extra := range extras {
		name := input.Text{S: extra.At.Key, At: extra.At}
		switch {
		case extra.Meant != "":
			g.UnknownName(name, "field", []string{extra.Meant})
		case !n.Has("id"):
			// Only the vendor's provider adds attributes, and its resources have an id.
			g.UnknownName(name, "field", t.Attributes.Names())
		case g.Pending(extra.At):
			// The provider computes it. If it turns out to be set, that is reported at apply.
		default:
			g.Report(finding.UnknownAttribute, extra.At,
				"%s has no attribute %q in this release's catalogue, so it is not read.", t.Name, name.S)
			item.Caveats = append(item.Caveats,
				"The attribute "+name.S+" of "+item.Label()+" is not in the catalogue, and is taken to have no bearing.")
		}
	}
	g.add(CloudOf(t.Name), item)
}

// inSomeForm reports whether any cloud takes a value for one of its own forms.
func inSomeForm(n *input.Node) bool {
	return slices.ContainsFunc(Clouds, func(c *cloud.Cloud) bool { return c.FormOf(n) != "" })
}

// holdsPolicies reports whether no member of an object is plainly something other than policies.
func holdsPolicies(n *input.Node) bool {
	return !slices.ContainsFunc(n.Children(), func(member *input.Node) bool {
		mayHold := member.Kind == input.Pending || member.Kind == input.List || member.Kind == input.Object
		return !mayHold && !input.IsJSON(member.Text) && !inSomeForm(member)
	})
}
