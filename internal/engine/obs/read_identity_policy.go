package obs

import (
	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// identityPolicy reads a document that must be of version 5.0.
func (r *stackReader) identityPolicy(item cloud.Item, name string, document *input.Node) *policy {
	p := &policy{at: item.Node, name: name, format: formatIAM, identityOnly: true, caveats: item.Caveats}
	r.readPolicy(p, func(reader policyReader) { reader.readJSON(document) })
	return p
}

func (r *stackReader) readIdentityPolicy(item cloud.Item) {
	r.addRole(item, r.identityPolicy(item, item.Label("name"), item.Get("policy_document")), fromResource)
}

func (r *stackReader) readIdentityPolicyName(item cloud.Item) {
	added := r.addRole(item, nil, fromName)
	added.title = cloud.Name(item.Node, "policy_name")
	added.name = r.Given(item.Get("policy_name"))
	added.system = findSystemPermission(added.name.S)
}

func (r *stackReader) readPolicyVersions(item cloud.Item) {
	for _, version := range r.listed(item, "versions") {
		if r.flag(version.Get("is_default")) == rule.False {
			continue
		}
		p := r.identityPolicy(item, item.Label("policy_id"), version.Get("document"))
		id := r.Given(item.Get("policy_id"))
		r.roles = append(r.roles, &role{at: item.Node, title: p.name, id: id, policy: p, origin: fromData})
	}
}
