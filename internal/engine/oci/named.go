package oci

import (
	"cmp"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/oci/syntax"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// This file collects the callers and the targets that a set names. They are the
// rows and columns of a matrix, and what a typo in a request is measured against.

const everything = "*"

func (c *compiler) introduceStack() {
	for _, u := range c.users {
		c.named.Mention(request.PrincipalName, u.name.S)
	}
	for _, g := range c.groups {
		c.named.Mention(request.Groups, g.name.S)
		c.named.Mention(request.Groups, g.id.S)
	}
	for _, compartment := range c.tree.all {
		c.named.Mention(compartmentField, compartment.name.S)
		c.named.Mention(compartmentField, compartment.id.S)
		c.mention(compartment.address)
	}
	for _, b := range c.buckets {
		if b.name.Known() {
			c.named.Target(cloud.Fields{request.Bucket: b.name.S, request.Key: everything})
		}
		if b.access.S == objectRead || b.access.S == objectReadWithoutList {
			c.named.Caller("anonymous", "anonymous", nil, nil)
		}
	}
}

// callers lists those that the statements name, and then the stack's other groups, its users and its dynamic groups.
func (c *compiler) callers(principals *rule.Table) []rule.Example {
	for _, g := range c.groups {
		if g.name.Known() {
			c.introduceMember(g.name.S, g.dynamic)
		}
	}
	usersNamed := map[string]int{}
	for _, u := range c.allUsers() {
		usersNamed[glob.Folded(u.name.S)]++
	}
	callers := c.named.Callers
	for _, row := range principals.Rows {
		if row.Key.Pending {
			continue
		}
		req := &request.Request{}
		req.Set(request.PrincipalType, row.Type)
		switch {
		case row.Names != nil && (row.Type != "user" || usersNamed[glob.Folded(row.Names[0])] == 1):
			req.Set(request.PrincipalName, row.Names[0])
		case row.IDs != nil:
			req.Set(request.PrincipalID, row.IDs[0])
		default:
			continue // nothing tells it from its namesake yet
		}
		callers = append(callers, rule.Example{Label: row.Label, Request: req})
	}
	return callers
}

// introduceMember adds a caller who is in one group alone.
func (c *compiler) introduceMember(group string, dynamic bool) {
	if dynamic && c.groupNamed(group, true) != nil {
		return // it has a row among the principals
	}
	kind, callerType := memberOf(dynamic)
	c.named.Caller(string(kind)+" "+group, callerType, []string{group}, nil)
}

// memberOf returns what a statement calls a kind of group, and the type of its members.
func memberOf(dynamic bool) (kind syntax.SubjectKind, callerType string) {
	if dynamic {
		return syntax.DynamicGroup, "dynamic_group"
	}
	return syntax.Group, "user"
}

// mention records a compartment and those above it.
func (c *compiler) mention(a address) {
	if a.floats {
		c.named.Mention(compartmentField, a.anchor())
	}
	names := a.names()
	for depth := range names {
		c.named.Mention(compartmentField, strings.Join(names[:depth+1], ":"))
	}
}

// introduce adds the callers and the target that the statement names.
func (w *clause) introduce() {
	switch {
	case w.Kind == syntax.Endorse:
		return // it is about another tenancy's buckets
	case w.Pending.Subject:
	case w.Kind == syntax.Admit:
		w.introduceGuests()
	default:
		w.introduceCallers()
	}
	fields := cloud.Fields{request.Bucket: everything, request.Key: everything}
	a := w.namedCompartment()
	w.mention(a)
	if a.rooted() && !w.Pending.Location {
		fields[compartmentField] = a.path()
	}
	w.Where.Walk(func(c *syntax.Condition) { w.introduceValues(c, fields) })
	// The stack says where its own buckets lie.
	if w.bucketsByName[fields[request.Bucket]] != nil {
		delete(fields, compartmentField)
	}
	w.named.Target(fields)
}

func (w *clause) introduceCallers() {
	dynamic := w.Subject.Kind == syntax.DynamicGroup
	for _, name := range w.Subject.Names {
		switch w.Subject.Kind {
		case syntax.Group, syntax.DynamicGroup:
			w.introduceMember(groupName(name), dynamic)
		case syntax.Service:
			w.named.Mention(request.PrincipalName, name.Name)
			w.named.Caller("service "+name.Name, "service", nil, cloud.Fields{request.PrincipalName: name.Name})
		default:
		}
	}
	for _, id := range w.Subject.IDs {
		if g := w.groupWithID(id, dynamic); g != nil && g.name.Known() {
			id = g.name.S
		}
		w.introduceMember(id, dynamic)
	}
	if w.Subject.Everyone() {
		w.named.Caller("any user", "user", nil, nil)
	}
}

// someTenancy stands for the tenancies that any-tenancy lets in.
const someTenancy = "ocid1.tenancy.oc1..another"

// introduceGuests adds the callers of another tenancy that an admit statement names.
func (w *clause) introduceGuests() {
	aliases := w.aliases[w.policy.scope()]
	origin := " of any other tenancy"
	fields := cloud.Fields{request.PrincipalAccount: someTenancy}
	if !w.Origin.AnyTenancy {
		origin = " of tenancy " + w.Origin.Tenancy
		fields[request.PrincipalAccount] = cmp.Or(aliases.ocid("tenancy", w.Origin.Tenancy), someTenancy)
	}
	if w.Subject.Everyone() {
		w.named.Caller("any user"+origin, "user", nil, fields)
	}
	if w.Subject.Kind != syntax.Group && w.Subject.Kind != syntax.DynamicGroup {
		return
	}
	kind, callerType := memberOf(w.Subject.Kind == syntax.DynamicGroup)
	member := func(called, id string) {
		w.named.Caller(string(kind)+" "+called+origin, callerType, []string{id}, fields)
	}
	for _, name := range w.Subject.Names {
		member(name.Name, cmp.Or(aliases.ocid(string(kind), name.Name), name.Name))
	}
	for _, id := range w.Subject.IDs {
		member(id, id)
	}
}

// mentionedFields has the variables whose values a request gives in a field.
var mentionedFields = map[string]request.Field{
	bucketName:          request.Bucket,
	"request.user.name": request.PrincipalName,
	groupsName:          request.Groups,
	dynamicGroupsName:   request.Groups,
}

// introduceValues records the names in one test, and narrows a target to the bucket or the key that it asks for.
func (w *clause) introduceValues(c *syntax.Condition, target cloud.Fields) {
	for _, v := range c.Right {
		if v.Kind == syntax.Variable {
			continue
		}
		if field, found := mentionedFields[c.Variable()]; found {
			w.named.Mention(field, v.Unescaped())
		}
		switch {
		case c.Operator != syntax.Equal:
		case c.Variable() == bucketName && !strings.Contains(v.Text, "/"):
			target[request.Bucket] = v.Text
		case c.Variable() == objectName:
			target[request.Key] = v.Unescaped()
		}
	}
}
