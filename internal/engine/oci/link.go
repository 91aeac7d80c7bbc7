package oci

import (
	"strings"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// link is a pre-authenticated request. Its URL is a credential, and is never read.
type link struct {
	resource
	bucket input.Text
	access input.Text
}

func (r *reader) readLink(res resource) {
	// A data source that lists links has their bucket itself.
	l := link{resource: res, bucket: r.Required(res.item.Get("bucket")), access: r.Required(res.Get("access_type"))}
	l.access = r.OneOf(l.access, "access type",
		"ObjectRead", "ObjectWrite", "ObjectReadWrite", "AnyObjectRead", "AnyObjectWrite", "AnyObjectReadWrite")
	r.links = append(r.links, l)
}

// compileLinks makes each pre-authenticated request a caveat on its bucket's denials
// of anonymous callers. Only a denial of what the link hands out is worth a warning.
func (c *compiler) compileLinks() {
	for _, l := range c.links {
		lead := "The pre-authenticated request " + l.label() + " gives " + l.access.String() +
			" to anyone who has its URL"
		quiet := lead + ", and nothing else."
		c.quiet = append(c.quiet, quiet)
		handedOut := l.handsOut()
		doubt := rule.If(handedOut, rule.Doubt(lead+". The caller is taken not to have it."), rule.Doubt(quiet))
		c.statements = append(c.statements, &rule.Statement{
			Policy: l.label(), At: l.Node, Pool: linkPool, Permissions: rule.Every,
			When: rule.And(isBucket(l.bucket), rule.Perhaps(l.access.Pending), doubt), Partial: true,
		})
	}
}

// handsOut holds for the operations that the link may serve, on whichever objects it names.
func (l link) handsOut() *rule.Expr {
	var operations []string
	if strings.Contains(l.access.S, "Read") {
		operations = append(operations, "GetObject", "HeadObject")
	}
	if strings.HasPrefix(l.access.S, "AnyObjectRead") {
		operations = append(operations, "ListObjects")
	}
	if strings.Contains(l.access.S, "Write") {
		operations = append(operations,
			"PutObject", "CreateMultipartUpload", "UploadPart", "CommitMultipartUpload", "AbortMultipartUpload")
	}
	return rule.Is(operation, operations...)
}

// linkAccess holds if a pre-authenticated request could allow the operation.
func linkAccess(op *rule.Operation, needs []need) *rule.Expr {
	if op.Target == rule.OnAccount {
		return rule.False
	}
	n := needs[0]
	return rule.Matched(&rule.Check{Pool: linkPool, Permission: n.index, Frame: new(n.frame()), Aside: true})
}
