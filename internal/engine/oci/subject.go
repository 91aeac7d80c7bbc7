package oci

import (
	"cmp"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/oci/syntax"
	"terraform-provider-policy/internal/engine/rule"
)

var (
	servicesDenied = rule.Implies(isService, rule.Assume(
		"Oracle lists no exemption of services from a deny on any-user, so it is applied to them."))
	servicesSelected = rule.Assume("any-group is described without services, " +
		"but Oracle's examples select them by a condition, as here; it is taken to cover them.")
	servicesPassed  = rule.Doubt("any-group is described without services, so it is taken not to cover them.")
	resourceSubject = rule.And(rule.Is(vars.Type, "resource"),
		rule.Unsettled("Oracle does not document the resource subject."))
)

// subject compiles whom a statement is for.
func (w *clause) subject() *rule.Expr {
	if w.Pending.Subject {
		return rule.PendingPart()
	}
	test := rule.True
	text := w.Subject.String()
	show := []*rule.Var{vars.Type}
	switch w.Subject.Kind {
	case syntax.AnyUser:
		if w.Deny {
			test = servicesDenied
		}
	case syntax.AnyGroup:
		test = rule.Or(isUser, isResource, rule.And(isService, w.coversServices()))
	case syntax.Resource:
		test = resourceSubject
	case syntax.Service:
		test = rule.And(rule.Is(callerName, w.services()...), isService)
		show = append(show, callerName)
	case syntax.Group, syntax.DynamicGroup:
		test = w.groups()
		text = w.describeGroups()
		show = append(show, groupNames, groupIDs)
	}
	if w.Kind == syntax.Admit && !w.Origin.AnyTenancy {
		origin := w.testAlias("tenancy", w.Origin.Tenancy, func(id string) *rule.Expr { return rule.Is(callerTenancy, id) })
		test = rule.And(test, origin)
		text += " of tenancy " + w.Origin.Tenancy
		show = append(show, callerTenancy)
	}
	return test.Noted(rule.Subject, "the subject "+text, show...)
}

// coversServices says whether an any-group statement is for services too.
func (w *clause) coversServices() *rule.Expr {
	covers := servicesPassed
	w.Where.Walk(func(c *syntax.Condition) {
		if c.Pending {
			covers = rule.PendingPart()
		} else if selectsServices(c) && covers == servicesPassed {
			covers = servicesSelected
		}
	})
	return covers
}

func selectsServices(c *syntax.Condition) bool {
	isTheType := func(v syntax.Value) bool { return strings.EqualFold(v.Text, "service") }
	byType := c.Variable() == principalType.Name && lists(c) && slices.ContainsFunc(c.Right, isTheType)
	return byType || c.Variable() == "request.service.name"
}

// lists reports whether a test holds for the values on its right.
func lists(c *syntax.Condition) bool { return c.Operator == syntax.Equal || c.Operator == syntax.In }

// services returns the services that a statement names, bar misspelt storage services.
func (w *clause) services() []string {
	var names []string
	for _, service := range w.Subject.Names {
		if w.checkService(service.Name) {
			names = append(names, service.Name)
		}
	}
	if w.ours {
		w.reads.noteServices(names)
	}
	return names
}

func (w *clause) groups() *rule.Expr {
	dynamic := w.Subject.Kind == syntax.DynamicGroup
	var tests []*rule.Expr
	var names []string
	for _, name := range w.Subject.Names {
		// An admit statement names another tenancy's group, by an alias.
		if w.Kind == syntax.Admit {
			inGroup := func(id string) *rule.Expr { return w.inGroupWithID(id, dynamic) }
			tests = append(tests, w.testAlias(string(w.Subject.Kind), name.Name, inGroup))
		} else {
			names = append(names, groupName(name))
		}
	}
	tests = append(tests, w.inGroups(names, dynamic))
	for _, id := range w.Subject.IDs {
		tests = append(tests, w.inGroupWithID(id, dynamic))
	}
	if dynamic {
		return rule.And(rule.Or(tests...), isResource)
	}
	return rule.And(rule.Or(tests...), isUser)
}

// inGroups holds for a member of one of the groups with those names.
func (w *clause) inGroups(names []string, dynamic bool) *rule.Expr {
	tests := []*rule.Expr{rule.Is(groupNames, names...)}
	for _, name := range names {
		if g := w.groupNamed(name, dynamic); g != nil && dynamic {
			tests = append(tests, g.matches)
		}
	}
	return rule.Or(tests...)
}

// inGroupWithID holds for a member of a group. One that the set holds is tested
// by its name, so that a request may give either.
func (w *clause) inGroupWithID(id string, dynamic bool) *rule.Expr {
	switch g := w.groupWithID(id, dynamic); {
	case g == nil:
		return rule.Is(groupIDs, id)
	case g.name.Pending:
		return rule.PendingPart()
	default:
		return w.inGroups([]string{g.name.S}, dynamic)
	}
}

// describeGroups spells out the default domain, which people forget that a bare name has.
func (w *clause) describeGroups() string {
	var groups []string
	for _, id := range w.Subject.IDs {
		if g := w.groupWithID(id, w.Subject.Kind == syntax.DynamicGroup); g != nil {
			id = g.name.String()
		}
		groups = append(groups, id)
	}
	for _, name := range w.Subject.Names {
		if w.Kind == syntax.Admit {
			groups = append(groups, name.Name)
		} else {
			groups = append(groups, cmp.Or(name.Domain, "Default")+"/"+name.Name)
		}
	}
	return string(w.Subject.Kind) + " " + strings.Join(groups, ", ")
}

// groupName returns a group's name as groupNames holds it.
func groupName(name syntax.Name) string {
	return normalGroup(cmp.Or(name.Domain, "Default") + "/" + name.Name)
}

// normalGroup returns a group's name without quotes or the default domain.
func normalGroup(group string) string {
	group = strings.ReplaceAll(group, "'", "")
	domain, name, found := strings.Cut(group, "/")
	if found && strings.EqualFold(domain, "Default") {
		return name
	}
	return group
}
