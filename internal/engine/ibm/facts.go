package ibm

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// This file writes what the stack says of its buckets and instances as rows, which give a request the values
// that it leaves out. facts_callers.go does so for principals.

func (c *compiler) placeTables() []*rule.Table {
	buckets := &rule.Table{Key: vars.Bucket}
	for _, b := range c.stack.buckets {
		buckets.Rows = append(buckets.Rows, c.bucketRow(b))
	}
	if c.stack.pendingItem != nil && c.stack.exists {
		buckets.Rows = append(buckets.Rows, c.pendingBucketRow())
	}
	instances := &rule.Table{Key: instanceVar}
	for _, i := range c.stack.instances.all {
		if i.mayBeStorage() {
			row := &rule.Row{Key: i.id, Label: "instance " + i.called(), Address: i.item.Address}
			c.addPlace(row, place{guid: i.id, account: i.account, held: i}, nil)
			instances.Rows = append(instances.Rows, row)
		}
	}
	return []*rule.Table{buckets, instances}
}

// pendingBucketRow is for a value that is pending as a whole, and so may turn out to be any bucket, anywhere.
func (c *compiler) pendingBucketRow() *rule.Row {
	row := &rule.Row{Key: pendingAt(nil)}
	for _, v := range []*rule.Var{c.shown.instance, c.shown.resourceGroup, accountVar} {
		row.Cells = append(row.Cells, rule.Says(v, cloud.Pending))
	}
	return row
}

func (c *compiler) bucketRow(b *bucket) *rule.Row {
	row := &rule.Row{Key: b.name, Label: "bucket " + b.name.String(), Address: b.item.Address}
	hasKey := rule.Str("false")
	switch {
	case b.keyCRN.Pending:
		hasKey = cloud.Pending
	case b.keyCRN.Set:
		hasKey = rule.Str("true")
	}
	row.Cells = append(row.Cells, rule.Says(customerKey, hasKey))

	if b.place.guid.Set {
		row.Cells = append(row.Cells, rule.Says(c.shown.instance, cloud.ValueOf(b.place.guid)))
		text := "The bucket " + b.name.String() + " is in the instance " +
			c.stack.instances.call(b.place.guid.String()) + b.item.Through()
		for _, v := range []*rule.Var{instanceVar, resourceGroupVar} {
			row.Notes = append(row.Notes, rule.RowNote{Text: text, Address: b.item.Address, Var: v})
		}
	}
	// The instance's facts are repeated here, so that a claim about a resource group can rule the bucket out.
	c.addPlace(row, b.place, b)
	return row
}

// addPlace gives a row the account, the resource group and the tags of an instance. b may be nil.
func (c *compiler) addPlace(row *rule.Row, where place, b *bucket) {
	if where.account.Set {
		row.Cells = append(row.Cells, rule.Says(accountVar, cloud.ValueOf(where.account)))
	}
	note := func(text string) {
		text = "The instance " + where.held.called() + " is in " + text + where.held.item.Through()
		row.Notes = append(row.Notes, rule.RowNote{Text: text, Address: where.held.item.Address, Var: resourceGroupVar})
	}
	switch group := c.stack.resourceGroupOf(where); {
	case group.Set:
		row.Cells = append(row.Cells, rule.Says(c.shown.resourceGroup, cloud.ValueOf(group)))
		if where.held != nil {
			note("the resource group " + c.stack.resourceGroups.call(group.String()))
		}
	case where.held != nil:
		row.Cells = append(row.Cells, rule.OpenCell(c.shown.resourceGroup, "the default", c.stack.mayBeDefault))
		note("the default resource group")
	}
	c.addTags(row, where, b)
}

// resourceGroupOf returns the ID of an instance's resource group. It is unset if the stack does not have that.
func (s *stack) resourceGroupOf(where place) input.Text {
	switch {
	case where.guid.Pending, where.held == nil && where.guid.Set && s.instances.pendingID:
		return pendingAt(nil)
	case where.held == nil:
		return input.Text{}
	case where.held.resourceGroup.Set:
		return where.held.resourceGroup
	}
	for _, g := range s.resourceGroups.all {
		if g.isDefault == "true" {
			return g.id
		}
	}
	if s.resourceGroups.pendingID {
		return pendingAt(nil)
	}
	return input.Text{}
}

func (s *stack) isOtherThanDefault(id string) bool {
	g := s.resourceGroups.byID[id]
	return g != nil && g.isDefault == "false"
}

// mayBeDefault holds if a variable has the ID of no resource group that the stack creates.
func (s *stack) mayBeDefault(v *rule.Var) *rule.Expr {
	var others []string
	for _, g := range s.resourceGroups.all {
		if s.isOtherThanDefault(g.id.S) {
			others = append(others, g.id.S)
		}
	}
	return rule.Not(rule.Is(v, others...))
}

const noOtherTag = "The instance is taken to have no access tags but those that the set attaches."

// addTags gives a row the access tags of an instance and of a bucket in it, if the stack attaches any.
func (c *compiler) addTags(row *rule.Row, where place, b *bucket) {
	var names []string
	values := map[string][]string{}
	tagged := false
	for _, t := range c.stack.taggings {
		isPending := func(tag input.Text) bool { return tag.Pending }
		attached := c.stack.attaches(t, where, b)
		mayBeAttached := t.target.Pending || where.guid.Pending || c.stack.instances.pendingID
		if !attached && mayBeAttached || attached && slices.ContainsFunc(t.tags, isPending) {
			row.Cells = append(row.Cells, rule.PendingCell(allTags, nil))
			return
		}
		if !attached {
			continue
		}
		tagged = true
		for _, tag := range t.tags {
			name, value, _ := strings.Cut(tag.S, ":")
			if values[name] == nil {
				names = append(names, name)
			}
			values[name] = append(values[name], value)
			text := "It has the access tag " + tag.S + t.item.Through()
			row.Notes = append(row.Notes, rule.RowNote{Text: text, Address: t.item.Address, Var: tagVar(name)})
		}
	}
	if tagged {
		row.Cells = append(row.Cells, rule.Cell{Var: allTags, Value: rule.None(), Caveat: noOtherTag})
	}
	for _, name := range names {
		row.Cells = append(row.Cells, rule.Says(tagVar(name), rule.Strs(values[name])))
	}
}

// attaches reports whether tags are attached to an instance, or to a bucket, which may be nil.
func (s *stack) attaches(t *tagging, where place, b *bucket) bool {
	if t.isOnBucket(s) {
		return b != nil && t.isOn(b)
	}
	guid := s.placeOf(t.item, t.target).guid
	return guid.Known() && guid.S == where.guid.S && parseCRN(t.target.S).resourceType == ""
}

func (t *tagging) isOnBucket(s *stack) bool {
	if isCRN(t.target.S) {
		return parseCRN(t.target.S).resourceType == bucketType
	}
	return slices.ContainsFunc(s.buckets, t.isOn)
}

func (t *tagging) isOn(b *bucket) bool {
	isMockedCRN := t.target.Known() && t.target.S == b.item.Member("crn").Text
	return isMockedCRN || b.name.Known() && parseCRN(t.target.S).resource == b.name.S
}

// tagCaveats is the caveat of a test of tags, in a stack that attaches some to a bucket itself.
func (c *compiler) tagCaveats(p *policy) []string {
	isOnBucket := func(t *tagging) bool { return t.isOnBucket(c.stack) }
	if len(p.tags) == 0 || !slices.ContainsFunc(c.stack.taggings, isOnBucket) {
		return nil
	}
	return []string{"IBM documents access tags on instances. Those on a bucket are taken to count beside its instance's."}
}
