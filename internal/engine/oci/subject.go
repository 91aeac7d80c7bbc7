package oci

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// This file compiles whom a statement is for, and where.

var (
	serviceDenied   = rule.Implies(isService, rule.Assume("Oracle lists no exemption of services from a deny on any-user, so it is applied to them."))
	serviceSelected = rule.And(isService, rule.Assume("any-group is described without services, but Oracle's examples select them by a condition, as here; it is taken to cover them."))
	servicePassed   = rule.And(isService, rule.Doubt("any-group is described without services, so it is taken not to cover them."))
	resourceSubject = rule.And(rule.Is(vars.Type, "resource"), rule.Unsettled("Oracle does not document the resource subject."))
)

func (w *clause) subject(p *policy) *rule.Expr {
	s := w.s
	if s.pending.subject {
		return rule.PendingPart()
	}
	test, text, show := rule.True, s.subject.String(), []*rule.Var{vars.Type}
	switch s.subject.kind {
	case "any-user":
		if s.deny {
			test = serviceDenied
		}
	case "any-group":
		services := servicePassed
		s.where.walk(func(c *condition) {
			if text := strings.ToLower(c.String()); !c.group() && (strings.Contains(text, "principal.type = 'service'") || strings.HasPrefix(text, "request.service.name")) {
				services = serviceSelected
			} else if c.pending {
				services = rule.And(isService, rule.PendingPart())
			}
		})
		test = rule.Or(isUser, isResource, services)
	case "resource":
		test = resourceSubject
	case "service":
		test, show = rule.And(rule.Is(callerName, w.services()...), isService), append(show, callerName)
	default:
		test, text = w.groups(p)
		show = append(show, groupNames, groupIDs)
	}
	if s.kind == admit && !s.origin.anyTenancy {
		id, undefined := w.defined(p, "tenancy", s.origin.tenancy)
		test, text, show = rule.And(test, rule.Or(rule.Is(callerTenancy, id...), undefined)), text+" of tenancy "+s.origin.tenancy, append(show, callerTenancy)
	}
	return test.Noted(rule.Subject, "the subject "+text, show...)
}

func (w *clause) groups(p *policy) (test *rule.Expr, text string) {
	s := w.s.subject
	names, ids, spelt := []string(nil), slices.Clone(s.ids), slices.Clone(s.ids)
	var undefined []*rule.Expr
	for _, n := range s.names {
		full := input.Text{S: n.domain}.Or("Default").S + "/" + n.name
		if spelt = append(spelt, full); w.s.kind != admit {
			names = append(names, normalGroup(full))
			continue
		}
		id, open := w.defined(p, s.kind, n.name)
		ids, undefined, spelt[len(spelt)-1] = append(ids, id...), append(undefined, open), n.name
	}
	kind := isUser
	if s.kind == "dynamic-group" {
		kind = isResource
	}
	return rule.And(rule.Or(rule.Is(groupNames, names...), rule.Is(groupIDs, ids...), rule.Or(undefined...)), kind), s.kind + " " + strings.Join(spelt, ", ")
}

// defined returns the OCID that a policy defines an alias as or else, without
// one, what stands for any test of it.
func (w *clause) defined(p *policy, kind, name string) (id []string, undefined *rule.Expr) {
	ocid, found := w.aliases[alias{p.scope(), kind, glob.Folded(name)}]
	switch {
	case ocid != "":
		return []string{ocid}, rule.False
	case w.waitingScopes[p.scope()]:
		return nil, rule.PendingPart()
	case p.loose && w.ours:
		w.Report(finding.Unsettled, w.s.at, "The %s %s does not have one definition among these statements. Pass each policy whole, with its define statements.", kind, name)
	case p.loose:
	case found:
		w.Report(finding.Malformed, w.s.at, "The %s %s is defined twice, with different OCIDs. Keep one.", kind, name)
	default:
		w.Report(finding.Malformed, w.s.at, "The %s %s must be defined in the same policy. Add: Define %s %s as <OCID>", kind, name, kind, name)
	}
	return nil, rule.Unsettled("The " + kind + " " + name + " does not have one definition in its policy.")
}

// services returns the services that a statement names, bar misspelt storage services.
func (w *clause) services() []string {
	var names []string
	for _, n := range w.s.subject.names {
		name := strings.ToLower(n.name)
		prefix, region, _ := strings.Cut(strings.Replace(name, "object-storage", "objectstorage", 1), "-")
		meant, distance := input.Nearest(name, regionServices)
		_, storage := input.Misspelt(prefix, "objectstorage")
		switch sibling := strings.TrimRight(name, "0123456789") == strings.TrimRight(meant, "0123456789"); {
		case !storage, distance == 0:
		case strings.HasPrefix(name, servicePrefix) && strings.Count(region, "-") >= 2 && (distance > 2 || sibling && name[len(name)-1] != '-'):
			w.Report(finding.Unsettled, w.s.at, "The region %s is not in the catalogue. If it is not new, OCI will refuse the service %s.", region, n.name)
		default:
			if info, found := regions[region]; found {
				meant = info.service
			} else if distance > 4 {
				meant = regionServices[0]
			}
			w.Report(codeService, w.s.at, "There is no service %q. The storage service is named with its region's identifier, such as %s.", n.name, meant)
			continue
		}
		names = append(names, n.name)
	}
	return names
}

func (c *compiler) noteID(id string) {
	if !c.seenID[id] && !isTenancy(id) {
		c.seenID[id], c.ids = true, append(c.ids, id)
	}
}

func (w *clause) inID(id string, below ...string) *rule.Expr {
	if w.ours {
		w.noteID(id)
	}
	return underID(id, below...)
}

func (w *clause) location(p *policy) *rule.Expr {
	s, l := w.s, w.s.location
	switch {
	case s.pending.location:
		w.readsID = true
		return rule.PendingPart()
	case s.verb == "associate":
		return rule.True
	case s.kind == endorse:
		return w.remote(p)
	}
	test := w.local(p)
	text := "a bucket in " + l.String()
	if p.path.Known() {
		text += ", from " + p.path.S
	}
	if test = test.Noted(rule.Place, text, home.path); len(l.path) == 1 {
		test.Hinted("a bare name is the policy's own compartment or a direct child; for one further down, write Parent:Child")
	}
	return test
}

func (w *clause) remote(p *policy) *rule.Expr {
	l, test := w.s.location, rule.True
	if !l.anyTenancy {
		id, undefined := w.defined(p, "tenancy", l.tenancy)
		test = rule.Or(rule.Is(tenancy, id...), undefined)
	}
	for _, name := range l.path {
		id, inside := w.defined(p, "compartment", name)
		if id != nil {
			inside = w.inID(id[0])
		}
		test = rule.And(test, inside)
	}
	return test.Noted(rule.Place, "a bucket in "+strings.Join(append(l.path[:len(l.path):len(l.path)], "tenancy "+l.tenancy), " of "), tenancy)
}

// local compiles a location relative to the policy's own compartment.
func (w *clause) local(p *policy) *rule.Expr {
	l, own := w.s.location, split(p.path.S)
	switch {
	case len(l.path) == 0 && (l.id == "" || isTenancy(l.id)):
		if p.path.Known() || p.id.Known() {
			w.Report(codeOutside, w.s.at, "A policy in the compartment %s cannot name the whole tenancy. Name a compartment, or attach the policy at the root.", p.path.S+p.id.S)
		}
		return rule.True
	case l.id != "" && p.path.Pending:
		return rule.And(w.inID(l.id), rule.PendingPart())
	case l.id != "" && p.path.Set:
		return rule.And(under(own), w.inID(l.id))
	case l.id != "":
		return w.inID(l.id)
	case p.path.Pending || p.id.Pending:
		w.readsID = true
		return rule.And(somewhereUnder(l.path), rule.PendingPart())
	case p.id.Set && len(l.path) == 1:
		itself := rule.Match(home.place, glob.Concat(glob.Any, glob.Literal(":"+l.path[0]+"="+p.id.S+":"), glob.Any).Fold())
		return rule.And(somewhereUnder(l.path), rule.Or(itself, w.inID(p.id.S, l.path...)))
	case p.id.Set:
		return rule.And(somewhereUnder(l.path), w.inID(p.id.S, l.path...))
	}
	path := absolute(own, l.path)
	if len(own) > 0 && len(l.path) > 1 && (strings.EqualFold(l.path[0], own[len(own)-1]) || strings.HasPrefix(glob.Folded(strings.Join(l.path, ":")+":"), glob.Folded(p.path.S+":"))) {
		w.Report(finding.Malformed, w.s.at, "A path starts at a child of the policy's compartment, so this names %s. Leave out the part up to %s, or use an id.", strings.Join(path, ":"), own[len(own)-1])
	} else if len(path) > 6 {
		w.Report(finding.CloudLimit, w.s.at, "Compartments nest six deep, so %s cannot exist.", strings.Join(path, ":"))
	}
	return under(path)
}

// absolute returns the path from the root of a location in a policy at own.
func absolute(own, path []string) []string {
	if len(own) > 0 && len(path) == 1 && strings.EqualFold(path[0], own[len(own)-1]) {
		return own
	}
	return append(own[:len(own):len(own)], path...)
}

// introduce adds the callers and the targets that the statement names.
func (w *clause) introduce(p *policy) {
	s := w.s
	if s.kind != allow {
		return
	}
	kind := map[string]string{"group": "user", "dynamic-group": "dynamic_group"}[s.subject.kind]
	for _, n := range s.subject.names {
		if kind != "" {
			group := normalGroup(strings.TrimPrefix(n.domain+"/"+n.name, "/"))
			w.named.Caller(s.subject.kind+" "+group, kind, []string{group}, nil)
		} else if s.subject.kind == "service" {
			w.named.Caller("service "+n.name, "service", nil, cloud.Fields{request.PrincipalName: n.name})
		}
	}
	for _, id := range s.subject.ids {
		w.named.Caller(s.subject.kind+" "+id, kind, []string{id}, nil)
	}
	if strings.HasPrefix(s.subject.kind, "any-") {
		w.named.Caller("any user", "user", nil, nil)
	}
	target := cloud.Fields{request.Bucket: "*", request.Key: "*"}
	if !p.id.Set && s.location.id == "" {
		target[compartmentField] = strings.Join(absolute(split(p.path.S), s.location.path), ":")
	}
	s.where.walk(func(c *condition) {
		if c.operator != "=" || c.pending || c.right[0].kind == variable {
			return
		}
		switch name, text := strings.ToLower(c.left[0].text), strings.ReplaceAll(c.right[0].text, `\/`, "/"); {
		case name == "target.bucket.name" && !strings.Contains(text, "/"):
			target[request.Bucket] = text
		case name == "target.object.name":
			target[request.Key] = text
		}
	})
	w.named.Target(target)
}
