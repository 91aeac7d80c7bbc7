package oci

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// tags is a resource's defined tags. Freeform tags have no bearing on policies.
type tags struct {
	// pending means that even the names of the tags are unknown until apply.
	pending bool
	values  []tag
}

type tag struct {
	name  string
	value input.Text
}

func (r *reader) readTags(n *input.Node) tags {
	if r.Pending(n) {
		return tags{pending: true}
	}
	if n.Kind != input.Object && n.Kind != input.Null {
		r.Report(finding.InvalidValue, n, "Expected a map of tags, found %s.", n.Kind)
	}
	var read tags
	for _, member := range n.Children() {
		if value := r.Raw(member); value.Set {
			read.values = append(read.values, tag{name: member.Key, value: value})
		}
	}
	return read
}

// domainTags is the attribute in which a group of an identity domain has its tags.
const domainTags = "urnietfparamsscimschemasoracleidcsextension_oci_tags"

// readDomainTags reads the tags of such a group, which are blocks.
func (r *reader) readDomainTags(n *input.Node) tags {
	var read tags
	for _, extension := range r.List(n) {
		for _, defined := range r.List(extension.Get("defined_tags")) {
			namespace := r.Raw(defined.Get("namespace"))
			key := r.Raw(defined.Get("key"))
			read.pending = read.pending || namespace.Pending || key.Pending
			read.values = append(read.values, tag{name: namespace.S + "." + key.S, value: r.Raw(defined.Get("value"))})
		}
	}
	return read
}

func (t tags) equal(other tags) bool {
	same := func(a, b tag) bool { return a.name == b.name && sameText(a.value, b.value) }
	return t.pending == other.pending && slices.EqualFunc(t.values, other.values, same)
}

func (t *tags) include(more tags) {
	t.pending = t.pending || more.pending
	t.values = append(t.values, more.values...)
}

func (v bucketVars) tagCells(t tags) []rule.Cell {
	if t.pending {
		return []rule.Cell{rule.PendingCell(v.tags, nil)}
	}
	cells := []rule.Cell{rule.Says(v.tags, rule.None())}
	for _, tag := range t.values {
		cells = append(cells, rule.Says(v.tag(tag.name), cloud.ValueOf(tag.value)))
	}
	return cells
}

// valuesOf lists the known values of a tag, and reports whether there may be others at apply.
func (t tags) valuesOf(name string) (values []string, pending bool) {
	var texts []input.Text
	for _, tag := range t.values {
		if strings.EqualFold(tag.name, name) {
			texts = append(texts, tag.value)
		}
	}
	values, pending = input.Strings(texts)
	return values, pending || t.pending
}

// listCells gives the variable of each of some tags all the values that it has here. Without a
// caveat for taking those to be all, there may be more.
func (t tags) listCells(names []string, prefix, caveat string) []rule.Cell {
	var cells []rule.Cell
	for _, name := range names {
		v := statedList(prefix + name)
		values, pending := t.valuesOf(name)
		atLeast := func(v *rule.Var) *rule.Expr { return cloud.HasAll(v, values) }
		switch {
		case pending:
			cells = append(cells, rule.PendingCell(v, atLeast))
		case caveat != "":
			cells = append(cells, rule.Cell{Var: v, Value: rule.Strs(values), Caveat: caveat})
		case len(values) > 0:
			cells = append(cells, rule.OpenCell(v, strings.Join(values, ", "), atLeast))
		}
	}
	return cells
}

// bindList sets the variable of each of some tags, unless the request's context has.
func (t tags) bindList(names []string, prefix string, env *rule.Env) {
	for _, name := range names {
		values, pending := t.valuesOf(name)
		value := rule.Strs(values)
		if pending {
			value = cloud.Pending
		}
		env.Default(statedList(prefix+name), value)
	}
}
