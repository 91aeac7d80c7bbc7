package oci

import (
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// This file has the access that no statement of the user's gives.

const administrators = "Administrators"

const unnamedAdministrators = "Members of the group Administrators may do this by the built-in policy. " +
	"The caller is taken not to be one, since the question does not name that group."

var (
	// Only the default domain's group has the built-in policy, and is exempt from denies.
	isAdministrator       = rule.And(rule.Is(groupNames, administrators), isUser)
	namesAdministrators   = rule.Or(rule.Present(groupsNamed), rule.Doubt(unnamedAdministrators))
	countsAsAdministrator = rule.And(isAdministrator, namesAdministrators)

	takenAsPrivate = rule.Doubt("Anyone can read a bucket whose access_type is public. " +
		"A bucket whose oci_objectstorage_bucket is not in the set is taken to be private.")
)

// builtInPolicy returns the statement that every tenancy has, and that cannot be changed.
func builtInPolicy() *rule.Statement {
	return &rule.Statement{
		Policy:      "the built-in policy",
		Label:       "Allow group Administrators to manage all-resources in tenancy",
		At:          input.Root("", input.Value{}),
		Pool:        administratorsPool,
		Permissions: rule.Every,
		When:        countsAsAdministrator,
		Partial:     true,
	}
}

// The access types of a bucket.
const (
	noPublicAccess        = "NoPublicAccess"
	objectRead            = "ObjectRead"
	objectReadWithoutList = "ObjectReadWithoutList"
)

// publicOperations has the operations that an access type can open, each with the
// permission that stands for it in the public pool.
var publicOperations = map[string]string{
	"GetObject":      "OBJECT_READ",
	"HeadObject":     "OBJECT_READ",
	"OBJECT_READ":    "OBJECT_READ",
	"ListObjects":    "OBJECT_INSPECT",
	"OBJECT_INSPECT": "OBJECT_INSPECT",
}

// publicAccess holds if the bucket's access type opens the operation to everyone.
func (c *catalog) publicAccess(op *rule.Operation, needs []need) *rule.Expr {
	p := c.byName[publicOperations[op.Name]]
	if p == nil {
		return rule.False
	}
	return rule.Matched(&rule.Check{Pool: publicPool, Permission: p.index, Frame: new(needs[0].frame()), Who: theCaller})
}

// isBucket holds for requests on the bucket with a name. Unlike a condition, it heeds case.
func isBucket(name input.Text) *rule.Expr {
	if name.Pending {
		return rule.And(rule.Match(vars.Bucket, glob.Concat(glob.Literal(name.Prefix), glob.Any)), rule.PendingPart())
	}
	return rule.Match(vars.Bucket, glob.Literal(name.S))
}

// compileAccessTypes adds a statement for each bucket that is or may be public.
func (c *compiler) compileAccessTypes() {
	readAndList := c.catalog.setOf("OBJECT_READ", "OBJECT_INSPECT")
	var names []glob.Pattern
	var pendingNames []*rule.Expr
	for _, b := range c.buckets {
		s := &rule.Statement{
			Policy: b.label(), Label: "access_type = " + b.access.String(), At: b.Node,
			Pool: publicPool, Permissions: readAndList, When: isBucket(b.name), Partial: true,
		}
		if b.name.Pending {
			pendingNames = append(pendingNames, s.When)
		} else {
			names = append(names, glob.Literal(b.name.S))
		}
		switch {
		case b.summary:
			s.Label = "its access type"
			s.When = rule.And(s.When, isAnonymous,
				rule.Unsettled("A list of bucket summaries does not say whether a bucket is public."))
		case b.access.Pending:
			s.When = rule.And(s.When, rule.PendingPart())
		case b.access.S == objectReadWithoutList:
			s.Permissions = c.catalog.setOf("OBJECT_READ")
		case b.access.S == noPublicAccess:
			continue
		}
		c.statements = append(c.statements, s)
	}
	described := rule.Or(append(pendingNames, rule.Match(vars.Bucket, names...))...)
	c.statements = append(c.statements, &rule.Statement{
		Policy: "the bucket's access type", At: input.Root("", input.Value{}), Pool: publicPool,
		Permissions: rule.Every, When: rule.And(isAnonymous, rule.Not(described), takenAsPrivate), Partial: true,
	})
}
