package obs

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

// role is what IAM gives to a group, a user or an agency: a custom policy, a
// system permission or a version 5.0 identity policy.
type role struct {
	at *input.Node
	// title is what messages call it, and name what agencies do.
	title string
	name  input.Text
	id    input.Text
	// What it allows is known from one of these, or not at all.
	policy *policy
	system *systemPermission
	// origin says how far the role's source can be trusted.
	origin origin
	// assignments lists who holds it.
	assignments []*assignment
}

// origin is where a role was read from. Of two with one ID, the greater counts.
type origin uint8

const (
	fromName origin = iota
	fromUnscopedData
	fromData
	fromResource
)

func (r *stackReader) addRole(item cloud.Item, p *policy, from origin) *role {
	added := &role{at: item.Node, title: cloud.Name(item.Node, "display_name", "name"), policy: p, origin: from}
	// Only an assignment needs these, so they are not counted as pending here.
	quiet := newStackReader(new(input.Reader))
	added.name = quiet.firstGiven(item.Node, "display_name", "name", "policy_name")
	added.id = quiet.firstGiven(item.Node, "id", "policy_id")
	r.roles = append(r.roles, added)
	return added
}

func (r *stackReader) readRoleName(item cloud.Item) {
	name := knownText(input.Trim(item.Text), item.Node)
	r.roles = append(r.roles, roleCalled(name))
}

// roleCalled returns a role of which only the name is given.
func roleCalled(name input.Text) *role {
	return &role{at: name.At, title: name.String(), name: name, system: findSystemPermission(name.S)}
}

func (r *stackReader) readPrintedPolicy(item cloud.Item) {
	r.addDocument(item, r.Decode(item.Get("Policy")))
}

func (r *stackReader) readDocument(item cloud.Item) { r.addDocument(item, item.Node) }

// addDocument reads a bare policy, which may be IAM's or a bucket's.
func (r *stackReader) addDocument(item cloud.Item, document *input.Node) {
	if r.kindIsPending(document) {
		r.pendingItems = append(r.pendingItems, item.Node)
		return
	}
	if looksLikeIAM(document) {
		p := r.iamPolicy(item, item.Label(), document)
		r.roles = append(r.roles, &role{at: item.Node, title: p.name, policy: p})
		return
	}
	p := &policy{at: item.Node, name: item.Label()}
	r.readPolicy(p, func(reader policyReader) { reader.readJSON(document) })
	r.bucketPolicies = append(r.bucketPolicies, &bucketPolicy{p, &slot{item: item}})
}

// kindIsPending reports whether nothing that is known of a document tells IAM's from a bucket's.
func (r *stackReader) kindIsPending(document *input.Node) bool {
	statements := r.List(document.Get("Statement"))
	version := document.Get("Version")
	isKnown := func(s *input.Node) bool { return s.Kind != input.Pending }
	switch {
	case slices.ContainsFunc(statements, isKnown):
		return false
	case version.Kind == input.Null && len(statements) > 0:
		return r.Pending(statements[0])
	}
	return r.Pending(version)
}

// readPolicy runs one of a policyReader's methods, and keeps what the cloud would refuse.
func (r *stackReader) readPolicy(p *policy, read func(policyReader)) {
	refusals := cloud.Refusals(r.Reader, cloudName)
	read(policyReader{r.Reader, p})
	p.refusal = refusals(p.name)
}

// iamPolicy reads a document in IAM's language.
func (r *stackReader) iamPolicy(item cloud.Item, name string, document *input.Node) *policy {
	p := &policy{at: item.Node, name: name, format: formatIAM, caveats: item.Caveats}
	r.readPolicy(p, func(reader policyReader) { reader.readJSON(document) })
	return p
}

func (r *stackReader) readSession(item cloud.Item) {
	if !r.Object(item.Node, "session_policy") {
		return
	}
	value := item.Get("session_policy")
	if formOf(value) == roleForm {
		r.sessions = append(r.sessions, r.rolePolicy(cloud.Item{Node: value, Form: roleForm}))
	} else {
		r.sessions = append(r.sessions, r.iamPolicy(item, item.Label(), value))
	}
}

var roleFormKeys = []string{
	"id", "name", "display_name", "description", "description_cn", "type", "display_layer", "policy", "statement",
	"references", "catalog", "domain_id", "links", "flag", "created_time", "updated_time", "created_at", "updated_at",
	"role_id", "timeouts", "region",
}

func (r *stackReader) readRoleForm(item cloud.Item) {
	// Only an item of data.huaweicloud_identity_permissions has a catalog but neither a type nor a display name.
	if item.Has("description_cn") && item.Has("catalog") && !item.Has("type", "display_name") {
		r.Resource(item.Node, roleFormKeys...)
		r.readUnscopedRole(item)
		return
	}
	r.readRole(item)
}

func (r *stackReader) readRole(item cloud.Item) { r.addRole(item, r.rolePolicy(item), fromResource) }

func (r *stackReader) readRoleData(item cloud.Item) {
	var p *policy
	if hasPolicy(item) {
		p = r.rolePolicy(item)
	}
	r.addRole(item, p, fromData)
}

// hasPolicy reports whether a data source gives a role's policy, which a mock does not.
func hasPolicy(item cloud.Item) bool {
	return !item.Get("statement").Empty() || !item.Get("policy").Empty() && !isFiller(item, "policy")
}

// readUnscopedRole reads a data source that keeps only the Effect and the Action of each statement.
func (r *stackReader) readUnscopedRole(item cloud.Item) {
	added := r.addRole(item, nil, fromUnscopedData)
	catalog := r.Given(item.Get("catalog"))
	if catalog.Pending {
		added.name = catalog
		return
	}
	isCustom := catalog.S == "CUSTOMED"
	if !isCustom {
		added.system = systemPermissionOf(item, huaweiCloud)
	}
	if hasPolicy(item) {
		added.policy = r.rolePolicy(item)
		// The system permissions of OBS have nothing that could be dropped.
		added.policy.unscoped = added.system == nil
		added.policy.preset = !isCustom
	}
}

// The places in numbered.tsv.
const (
	huaweiCloud  = "huaweicloud"
	telekomCloud = "opentelekomcloud"
	swissRegion  = "eu-ch2"
)

func systemPermissionOf(item cloud.Item, where string) *systemPermission {
	name := item.Member("name").Text
	for _, found := range []*systemPermission{
		findSystemPermission(item.Member("display_name").Text), findSystemPermission(name), findNumbered(where, name),
	} {
		if found != nil {
			return found
		}
	}
	return nil
}

func (r *stackReader) readTelekomRoleName(item cloud.Item) {
	where := telekomCloud
	if item.Member("region").Text == swissRegion || item.Region == swissRegion {
		where = swissRegion
	}
	added := r.addRole(item, nil, fromName)
	if r.Pending(item.Get("name")) || strings.HasPrefix(added.name.S, "system_all_") && r.Pending(item.Get("region")) {
		added.name = pendingText(item.Get("name"))
		return
	}
	added.system = systemPermissionOf(item, where)
}

// rolePolicy reads the version 1.1 policy of a resource, or of a role as the API lists it.
func (r *stackReader) rolePolicy(item cloud.Item) *policy {
	p := &policy{
		at: item.Node, name: item.Label("display_name", "name"), format: formatIAM, sender: senderOf(item),
		caveats: item.Caveats,
	}
	exists := isData(item) || item.Has("links", "catalog") && !item.Has("statement")
	p.custom = !exists
	r.readPolicy(p, func(reader policyReader) {
		if cloud.Own(item.Node) {
			r.Object(item.Node, cloud.OwnKeys("statement", "policy", "json")...)
		} else if item.Type == nil {
			r.Resource(item.Node, roleFormKeys...)
		}
		// Beside statement blocks, type is a data source's word for the display layer.
		kind := item.Get("type")
		if p.custom && !item.Has("statement") && kind.Kind == input.String && kind.Text != "AX" && kind.Text != "XA" {
			r.Report(finding.Malformed, kind, `A custom policy's type is "AX" (global services, such as OBS) or "XA" `+
				"(project services).")
		}
		if !reader.readEither(item.Node) {
			r.Report(finding.InvalidValue, item.Get("policy"), "Give the policy as statement blocks, or as JSON text "+
				"in policy.")
		}
	})
	return p
}
