package oci

import (
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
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
	for _, g := range c.stack.groups {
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

// callers lists those that the statements name, and then the stack's users.
func (c *compiler) callers(principals *rule.Table) []rule.Example {
	callers := c.named.Callers
	for _, row := range principals.Rows {
		if row.Type != "user" || row.Key.Pending || len(callers) > rule.MaxExamples {
			continue
		}
		req := &request.Request{}
		req.Set(request.PrincipalType, row.Type)
		if row.Names != nil {
			req.Set(request.PrincipalName, row.Names[0])
		} else {
			req.Set(request.PrincipalID, row.IDs[0])
		}
		callers = append(callers, rule.Example{Label: row.Label, Request: req})
	}
	return callers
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
	if w.Kind != syntax.Allow {
		return
	}
	if !w.Pending.Subject {
		w.introduceCallers()
	}
	fields := cloud.Fields{request.Bucket: everything, request.Key: everything}
	a := w.policy.home
	switch {
	case w.Location.ID != "":
		a = w.tree.atID(w.Location.ID)
	case len(w.Location.Path) > 0:
		a = w.compartmentByPath(a, w.Location.Path)
	}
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
	kind := w.Subject.Kind
	callerType := "user"
	if kind == syntax.DynamicGroup {
		callerType = "dynamic_group"
	}
	member := func(group string) { w.named.Caller(string(kind)+" "+group, callerType, []string{group}, nil) }
	for _, name := range w.Subject.Names {
		switch kind {
		case syntax.Group, syntax.DynamicGroup:
			member(groupName(name))
		case syntax.Service:
			w.named.Mention(request.PrincipalName, name.Name)
			w.named.Caller("service "+name.Name, "service", nil, cloud.Fields{request.PrincipalName: name.Name})
		default:
		}
	}
	for _, id := range w.Subject.IDs {
		if g := w.groupWithID(id, kind == syntax.DynamicGroup); g != nil && g.name.Known() {
			id = g.name.S
		}
		member(id)
	}
	if w.Subject.Everyone() {
		w.named.Caller("any user", "user", nil, nil)
	}
}

// mentionedFields has the variables whose values a request gives in a field.
var mentionedFields = map[string]request.Field{
	bucketName:                  request.Bucket,
	"request.user.name":         request.PrincipalName,
	"request.groups.name":       request.Groups,
	"request.dynamicgroup.name": request.Groups,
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
