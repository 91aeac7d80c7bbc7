// Package oci compiles the IAM policy statements of Oracle Cloud Infrastructure
// for Object Storage and Archive Storage.
package oci

import (
	"embed"
	"slices"
	"strings"
	"sync"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/schema"
)

const cloudName = "OCI"

var (
	//go:embed schemas
	schemaFiles embed.FS
	//go:embed issued.tsv
	issued string
)

var schemas = sync.OnceValue(func() schema.Catalog { return schema.Load(schemaFiles) })

// Cloud reads OCI's policies.
var Cloud = &cloud.Cloud{
	Name:            cloudName,
	FormOf:          recognise,
	Schemas:         schemas,
	Issued:          issued,
	Compile:         compile,
	Render:          render,
	Bucket:          func(*input.Node) input.Text { return input.Text{} },
	Markers:         []string{"statements"},
	TextForm:        "OCI statements",
	SplitsIntoLines: true,
}

// recognise returns the one form of OCI's policies, which is statements, alone or in an object.
func recognise(n *input.Node) cloud.Form {
	if holdsStatements(n) {
		return "statements"
	}
	return ""
}

func holdsStatements(n *input.Node) bool {
	if n.Kind != input.String {
		return n.Has("statements") || printed(n)
	}
	text := input.Trim(n.Text)
	words := strings.Fields(strings.ToLower(text[:min(len(text), 200)]))
	if len(words) == 0 || words[0] == "obs" || words[0] == "tenant" {
		return false
	}
	_, opens := input.Misspelt(words[0], openers...)
	return opens && len(words) > 1 || len(words) > 3
}

// printed reports whether a value is what the command-line tool prints around policies.
func printed(n *input.Node) bool { return n.Has("data") && n.Has("etag", "opc-next-page") }

// policy is statements with their attachment.
type policy struct {
	at         *input.Node
	name       string
	statements []*statement
	// path or id is the compartment that the policy is attached to; the root has neither.
	path, id input.Text
	// loose means that the statements were passed bare, and may come from several policies.
	loose   bool
	caveats []string
}

// read returns the policies in a value.
func read(r *input.Reader, n *input.Node) []*policy {
	switch {
	case n.Scalar():
		return []*policy{{at: n, name: cloud.Name(n), loose: true, statements: readTexts(r, n, false)}}
	case printed(n):
		r.Object(n, "data", "etag", "opc-next-page")
		cloud.NextPage(r, n.Get("opc-next-page"))
		var policies []*policy
		for _, item := range r.List(n.Get("data")) {
			policies = append(policies, read(r, item)...)
		}
		return policies
	}
	refusals := cloud.Refusals(r, cloudName)
	p := readPolicy(r, n)
	if slices.ContainsFunc(spellings("lifecycle_state", "state"), func(key string) bool { return n.Member(key).Text == "DELETED" }) {
		return nil
	}
	p.readAttachment(r, n)
	if count := len(p.statements); count > 50 {
		r.Report(finding.CloudLimit, n.Get("statements"), "The policy has %d statements; OCI accepts 50. Split it, for instance with chunklist().", count)
	}
	p.caveats = refusals(p.name)
	for _, key := range spellings("version_date") {
		if date := n.Get(key); date.Text != "" {
			r.Report(finding.Unsettled, date, "%s pins the services' behaviour to a date. It is ignored here: answers follow today's catalogue.", key)
		}
	}
	return []*policy{p}
}

// spellings gives each key as Terraform, the command-line tool and the API spell it.
func spellings(keys ...string) []string {
	var all []string
	for _, key := range keys {
		first, rest, _ := strings.Cut(key, "_")
		if all = append(all, key); rest != "" {
			all = append(all, first+"-"+rest, first+strings.ToUpper(rest[:1])+rest[1:])
		}
	}
	return all
}

var vendorKeys = spellings("statements", "compartment", "compartment_id", "name", "description", "id", "state", "lifecycle_state", "time_created", "version_date",
	"defined_tags", "freeform_tags", "system_tags", "inactive_state", "inactive_status", "timeouts", "locks", "ETag", "policyHash", "lastUpdateETag")

func readPolicy(r *input.Reader, n *input.Node) *policy {
	if cloud.Own(n) {
		r.Object(n, cloud.OwnKeys("statements", "statement", "compartment", "compartment_id", "rendered_statements")...)
	} else {
		r.Resource(n, vendorKeys...)
	}
	// The vendor's provider sends each item as one statement.
	p := &policy{at: n, name: cloud.Name(n, "name"), statements: readTexts(r, n.Get("statements"), n.Has("id"))}
	for _, block := range r.List(n.Get("statement")) {
		p.statements = append(p.statements, readBlock(r, block))
	}
	if len(p.statements) == 0 {
		r.Report(finding.InvalidValue, n.Get("statements"), "A policy needs at least one statement.")
	}
	return p
}

func readTexts(r *input.Reader, list *input.Node, oneEach bool) []*statement {
	var statements []*statement
	for _, n := range r.List(list) {
		switch {
		case r.Pending(n):
			statements = append(statements, &statement{at: n})
			statements[len(statements)-1].pending.whole = true
		case n.Kind == input.List:
			statements = append(statements, readTexts(r, n, oneEach)...)
		case n.Kind != input.String:
			r.Report(finding.InvalidValue, n, "Expected a statement as text, found %s.", n.Kind)
		case input.Trim(n.Text) == "" && !oneEach:
			// A blank line of a file that was split into a list.
		default:
			parsed := parse(r, n)
			if statements = append(statements, parsed...); oneEach && len(parsed) > 1 {
				r.Report(finding.Malformed, n, "This item holds %d statements, and OCI takes each item for one. Split it.", len(parsed))
			}
		}
	}
	return statements
}

func (p *policy) readAttachment(r *input.Reader, n *input.Node) {
	p.path = r.Given(n.Get("compartment"))
	for _, key := range spellings("compartment_id") {
		if !p.id.Set {
			p.id = r.Given(n.Get(key))
		}
	}
	switch {
	case p.path.Known() && p.id.Known():
		r.Report(finding.InvalidValue, p.id.At, "Give either compartment or compartment_id, not both.")
	case p.id.Known() && !isOCID(p.id.S) || strings.ContainsAny(p.id.S, ":="):
		r.Report(finding.InvalidValue, p.id.At, "%q is not an OCID. For a path of names, use compartment.", p.id.S)
	case p.path.Known() && checkPath(p.path.S) != nil:
		r.Report(finding.InvalidValue, p.path.At, "%q is not a path: %s.", p.path.S, checkPath(p.path.S))
	case isTenancy(p.id.S):
		p.id = input.Text{}
	}
}

// render returns a resource's statements, one to an item.
func render(r *input.Reader, items []cloud.Item) input.Value {
	var texts []string
	for _, s := range readPolicy(r, items[0].Node).statements {
		texts = append(texts, s.text)
	}
	return input.Strs(texts...)
}
