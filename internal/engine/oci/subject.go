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
		test = w.inSubjectsGroups()
		text = w.describeGroups()
		show = append(show, w.testedGroups()...)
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
	byType := c.Variable() == principalType.Name && listsValue(c, "service")
	return byType || c.Variable() == "request.service.name"
}

// listsValue reports whether a test holds for a value by naming it.
func listsValue(c *syntax.Condition, value string) bool {
	return lists(c) && slices.ContainsFunc(c.Right, func(v syntax.Value) bool { return strings.EqualFold(v.Text, value) })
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

func (w *clause) inSubjectsGroups() *rule.Expr {
	dynamic := w.Subject.Kind == syntax.DynamicGroup
	var tests []*rule.Expr
	var names []string
	for _, name := range w.Subject.Names {
		// An admit statement names another tenancy's group, by an alias.
		if w.Kind == syntax.Admit {
			inGroup := func(id string) *rule.Expr { return w.inGroupWithID(id, dynamic) }
			tests = append(tests, w.testAlias(string(w.Subject.Kind), name.Name, inGroup))
		} else {
			w.lintGroupName(name)
			names = append(names, groupName(name))
			tests = append(tests, w.mayBeInGroup(groupName(name), dynamic))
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
	if dynamic && w.groupNamePending && len(names) > 0 {
		for _, g := range w.groups {
			if g.dynamic && g.name.Pending {
				tests = append(tests, rule.And(g.matches, rule.PendingPart())) // it may get one of the names
			}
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

// testedGroups lists which of the caller's groups the subject looks at: their names, their IDs, or both.
func (w *clause) testedGroups() []*rule.Var {
	isHeld := func(id string) bool { return w.groupWithID(id, w.Subject.Kind == syntax.DynamicGroup) != nil }
	if w.Kind != syntax.Admit && every(w.Subject.IDs, isHeld) {
		return []*rule.Var{groupNames}
	}
	return []*rule.Var{groupNames, groupIDs}
}

// describeGroups writes the subject for a reason, with names in place of the IDs that the set knows.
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
			groups = append(groups, fullGroupName(name))
		}
	}
	return string(w.Subject.Kind) + " " + strings.Join(groups, ", ")
}

// groupName returns a group's name as groupNames holds it.
func groupName(name syntax.Name) string {
	if name.Domain == "" {
		return normalGroup(name.Name)
	}
	return normalGroup(name.Domain + "/" + name.Name)
}

// fullGroupName spells out the default domain, which people forget that a bare name has.
func fullGroupName(name syntax.Name) string {
	if name.Domain == "" && strings.Contains(name.Name, "/") {
		return name.Name
	}
	return cmp.Or(name.Domain, defaultDomain) + "/" + name.Name
}

// normalGroup returns a group's name without quotes or the default domain.
func normalGroup(group string) string {
	group = strings.ReplaceAll(group, "'", "")
	domain, name, found := strings.Cut(group, "/")
	if found && strings.EqualFold(domain, defaultDomain) {
		return name
	}
	return group
}
