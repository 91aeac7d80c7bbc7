package ibm

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// This file collects the callers and the targets that a set names. They are the rows and columns of a matrix,
// and what a typo in a request is measured against.

const everything = "*"

type namer struct {
	*compiler
	cloud.Named
	// listed holds the names and IDs of the stack's principals, in lower case.
	listed map[string]bool
}

func (c *compiler) collectNamed(callers *rule.Table) *cloud.Named {
	n := &namer{compiler: c, listed: map[string]bool{}}
	for _, row := range callers.Rows {
		for _, text := range slices.Concat(row.Names, row.IDs) {
			n.listed[strings.ToLower(text)] = true
		}
	}
	for _, p := range c.policies {
		if p.resource.reachStorage() {
			n.addSubject(p)
			n.addTargets(p)
		}
	}
	for _, g := range c.stack.groups.all {
		n.addGroup(&g.identity)
	}
	for _, row := range callers.Rows {
		n.addListed(row)
	}
	for _, b := range c.stack.buckets {
		if b.name.Known() {
			n.Target(cloud.Fields{request.Bucket: b.name.S, request.Key: everything})
		}
	}
	return &n.Named
}

func (n *namer) addSubject(p *policy) {
	group := p.subject.find(groupKey)
	id := p.subject.literal(iamIDKey) + p.subject.literal(emailKey)
	kind := typeOf(id)
	switch {
	case p.isPublic():
		n.Caller(anonymousType, anonymousType, nil, nil)
	case p.authorization:
		n.addSource(p)
	case group.literal() != "" && group.refersTo != nil:
		n.addGroup(group.refersTo)
	case group.literal() != "":
		n.addGroup(&identity{id: group.values[0]})
	case id == "", n.listed[strings.ToLower(id)]:
	case kind != "":
		n.Caller(kind+" "+id, kind, nil, cloud.Fields{request.PrincipalID: id, request.PrincipalName: id})
	default:
		n.Mention(request.PrincipalName, id)
		n.Caller("user "+id, userType, nil, cloud.Fields{request.PrincipalID: id})
	}
}

// addGroup adds a member of one group, who has no policy of their own.
func (n *namer) addGroup(g *identity) {
	n.Mention(request.Groups, g.name.S)
	if g.id.Known() && g.id.S != publicAccess {
		member := cloud.Fields{request.PrincipalID: "IBMid-member", request.PrincipalName: "member"}
		n.Caller("group "+g.called(), userType, []string{g.id.S}, member)
	}
}

// addSource adds the service that an authorization is for, with what else it asks of that service.
func (n *namer) addSource(p *policy) {
	service := p.subject.literal(serviceKey)
	fields := cloud.Fields{request.PrincipalName: service}
	words := []string{"service", service}
	if a := p.subject.find(instanceKey); a.literal() != "" && a.flaw == "" {
		fields[request.PrincipalID] = a.literal()
		words = append(words, n.stack.instances.call(a.literal()))
	}
	// A source in another account is another caller.
	account := p.subject.literal(accountKey)
	own := p.resource.literal(accountKey)
	if n.stack.exists && account != "" && account != own && !n.isUnrealAccount(p, p.subject.find(accountKey)) {
		fields[request.PrincipalAccount] = account
		words = append(words, "of account "+account)
	}
	n.Mention(request.PrincipalName, service)
	n.Caller(strings.Join(strings.Fields(strings.Join(words, " ")), " "), serviceType, nil, fields)
}

// addListed adds one of the stack's principals, whose groups come from the stack.
func (n *namer) addListed(row *rule.Row) {
	if row.Key.Pending || len(n.Callers) > rule.MaxExamples {
		return
	}
	req := &request.Request{}
	req.Set(request.PrincipalType, row.Type)
	if row.IDs != nil {
		req.Set(request.PrincipalID, row.IDs[0])
	} else {
		req.Set(request.PrincipalName, row.Names[0])
	}
	n.Callers = append(n.Callers, rule.Example{Label: row.Label, Request: req})
}

func (n *namer) addTargets(p *policy) {
	buckets := []string{everything}
	if a := p.resource.find(resourceNameKey); a != nil && a.operator.S != stringExists {
		buckets = nil
		for _, name := range a.values {
			if strings.Contains(name.S, "/") || p.resource.literal(resourceTypeKey) == vaultType {
				name.S = ""
			}
			buckets = append(buckets, known(name.S, nil).Or(everything).S)
		}
	}
	for _, bucket := range buckets {
		for _, t := range p.rule.tests() {
			if t.name() != pathKey || !t.isExact() && !t.takesPatterns() {
				continue
			}
			for _, path := range t.values {
				n.Target(cloud.Fields{request.Bucket: bucket, request.Key: path.S})
			}
		}
		n.Target(cloud.Fields{request.Bucket: bucket, request.Key: everything})
	}
}
