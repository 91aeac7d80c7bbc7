package ibm

import (
	"slices"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

// This file reads the arguments that name the resource of a policy.

// readScope reads the three ways of naming the resource, which exclude one another, and the tags.
func (p *policy) readScope(r *input.Reader, n *input.Node) {
	blocks := r.List(n.Get("resources"))
	if len(blocks) > 1 {
		r.Report(finding.InvalidValue, blocks[1], "A policy has at most one resources block. Write a policy for each.")
	}
	// State has null for a block that is empty.
	if len(blocks) > 0 && blocks[0].Kind != input.Null {
		p.readResourcesBlock(r, blocks[0])
	}
	set := n.Get("resource_attributes")
	p.resource = append(p.resource, p.readAttributeBlocks(r, set)...)

	hasBlock := len(blocks) > 0 && blocks[0].Kind != input.Pending
	hasSet := len(set.Items) > 0
	if hasBlock && hasSet {
		r.Report(finding.Malformed, set, "resources and resource_attributes exclude each other; keep one.")
	}
	p.readAccountManagement(r, n.Get("account_management"), hasBlock || hasSet)
	if len(p.resource) == 0 && !p.pendingScope {
		p.resource = attributes{equals(serviceTypeKey, known(allServices, n.Get("resources")))}
	}
	p.tags = p.readAttributeBlocks(r, n.Get("resource_tags"))
}

func (p *policy) readAccountManagement(r *input.Reader, n *input.Node, hasOtherScope bool) {
	management := r.Flag(n)
	if management.Pending {
		p.pendingScope = true
	}
	// The vendor's Read sets the flag for every policy on the platform's services, however it was written.
	mirrored := p.origin != fromOwn && p.resource.literal(serviceTypeKey) == platformServices
	if management.S != "true" || mirrored {
		return
	}
	if hasOtherScope {
		r.Report(finding.Malformed, n, "account_management excludes resources and resource_attributes; keep one.")
	}
	p.resource = append(p.resource, equals(serviceTypeKey, known(platformServices, n)))
}

// readAccount reads account_id, and puts it where the API's example has it.
func (p *policy) readAccount(r *input.Reader, n *input.Node) {
	if a := p.resource.find(accountKey); a != nil {
		r.Report(codeRepeatedAttribute, a.at,
			"Remove accountId: IBM's provider appends its own, and the API refuses two. In policy_ibm, use account_id.")
		return
	}
	if !n.Has("account_id") {
		return
	}
	id := r.Given(n.Get("account_id"))
	if !id.Set {
		return
	}
	at := 0
	for at < len(p.resource) && slices.Contains([]string{serviceKey, instanceKey}, p.resource[at].key.S) {
		at++
	}
	p.resource = slices.Insert(p.resource, at, equals(accountKey, id))
}

func (p *policy) readResourcesBlock(r *input.Reader, block *input.Node) {
	if !r.Resource(block, append(argumentNames(resourcesArguments), "attributes")...) {
		p.pendingScope = true
		return
	}
	p.resource = readArguments(r, block, resourcesArguments)

	more := block.Get("attributes")
	if r.Pending(more) {
		p.pendingScope = true
		return
	}
	if more.Empty() || !r.Object(more, more.Keys...) {
		return
	}
	for _, member := range more.Children() {
		// IBM's provider ignores a key that an argument has set already.
		if member.Kind != input.Null && !p.resource.has(member.Key) {
			p.resource = append(p.resource, equals(member.Key, r.Text(member)))
		}
	}
}

// readAttributeBlocks reads blocks of name, value and operator.
func (p *policy) readAttributeBlocks(r *input.Reader, blocks *input.Node) attributes {
	list, pending := readAttributeBlocks(r, blocks)
	p.pendingScope = p.pendingScope || pending
	for _, a := range list {
		if a.operator.S == stringExists && p.origin == fromArguments && !p.authorization {
			r.Report(finding.Malformed, a.operator.At,
				`IBM's provider sends this value as a string, but stringExists takes a Boolean. Use stringMatch with "*".`)
		}
	}
	return list
}

// readAttributeBlocks returns the attributes whose name and operator are known, and whether there are others.
func readAttributeBlocks(r *input.Reader, blocks *input.Node) (list attributes, pending bool) {
	for _, n := range r.List(blocks) {
		if !r.Object(n, "name", "value", "operator") {
			pending = true
			continue
		}
		a := &condition{at: n, key: r.Required(n.Get("name"))}
		a.operator = r.Given(n.Get("operator")).Or(stringEquals)
		a.values = []input.Text{r.Required(n.Get("value"))}
		if a.key.Pending || a.operator.Pending {
			pending = true
			continue
		}
		list = append(list, a)
	}
	return list, pending
}
