package ibm

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// lint reports what IBM accepts but the author probably did not mean.
func (c *compiler) lint(p *policy, s *rule.Statement, condition *rule.Expr, reaches bool) {
	c.validateValues(p)
	c.lintScope(p)
	if !reaches {
		return
	}
	if p.rule != nil {
		c.lintRule(p)
		c.lintBranches(p, s, condition)
	}
	if !p.public() {
		return
	}
	for _, name := range p.roles {
		switch found, _ := c.book.lookup(name.S, p.fromTerraform); {
		case found == nil:
		case found.display == "Administrator":
			c.Report(codePublicAdmin, name.At, "One IBM page says that Administrator lets anyone list and read. Use Content Reader or Object Reader.")
		case !found.actions.Common(c.changes).Empty():
			c.Report(finding.PublicWrite, name.At, "The Public Access group is everybody, signed in or not, and %s lets them change data or settings.", found.display)
		}
	}
}

func (c *compiler) lintScope(p *policy) {
	for _, a := range slices.Concat(p.subject, p.resource, p.tags) {
		value := a.literal()
		switch {
		case a.key.S == "serviceInstance" && strings.HasPrefix(value, "crn:"):
			c.Report(codeInstanceCRN, a.values[0].At, "serviceInstance is a CRN and will match nothing; use the instance's guid, not its id or crn.")
		case a.key.S == "serviceName" && value != service && value != "":
			if _, distance := input.Nearest(value, []string{service, "cos", "object-storage"}); distance <= len(value)/5 {
				c.Report(codeServiceName, a.values[0].At, "The service %q is not %q, so this grants nothing on buckets.", value, service)
			}
		case value != strings.TrimSpace(value):
			c.Report(finding.SuspectValue, a.values[0].At, "%q has padding, which is compared too. Remove it.", value)
		case a.operator.S == stringEquals || a.operator.S == stringEqualsAnyOf:
			cloud.Wildcards(c.Reader, a.values, a.operator.S, "stringMatch, which Terraform takes in resource_attributes")
		}
	}
	kind, name := p.find("resourceType"), p.find("resource")
	switch {
	case p.pendingScope:
	case kind.literal() == "resource-group" && (p.find("resourceGroupId") != nil || p.find("serviceName").literal() == service):
		c.Report(codeResourceGroup, kind.at, "This targets the resource group itself, never the buckets inside it. "+
			"For the buckets, remove the resource type; for the group, give its ID as the resource.")
	case p.find("serviceName").literal() != service:
	case kind != nil && !admits(kind, "bucket") && !admits(kind, vault) && !admits(kind, ""):
		c.Report(finding.SuspectValue, kind.at, "%s has no resource type %s, so this grants nothing. Write \"bucket\".", service, input.Quoted(kind.values...))
	case kind == nil && name != nil && !name.waits():
		c.Report(finding.Unsettled, name.at, "Without the resource type \"bucket\", IBM may apply this to the whole instance; answers are undetermined. Add it.")
	case p.find("region") != nil && !p.find("region").waits():
		c.Report(finding.Unsettled, p.find("region").at, "IBM does not say what region means for %s; answers are undetermined. Remove it.", service)
	}
	if len(p.tags) > 0 && !p.pendingScope && p.find("serviceType").literal() != "service" {
		c.Report(finding.Unsettled, p.tags[0].at, "IBM documents tags only in policies for all services, and may refuse them with another scope.")
	}
}

func (c *compiler) lintRule(p *policy) {
	tests := p.rule.tests()
	if len(tests) > maxMembers && len(p.rule.members) <= maxMembers {
		c.Report(finding.NearLimit, p.rule.at, "The rule has %d tests in all. IBM allows %d conditions, and does not say how nested ones count.", len(tests), maxMembers)
	}
	if mixesTimeAndObjects(tests) {
		c.Report(finding.Unsettled, p.rule.at, "No pattern combines time with path, prefix or delimiter, so IBM will probably refuse this policy.")
	}
	for _, g := range append([]condition{*p.rule}, p.rule.members...) {
		if _, end, crosses := crossing(g.members); crosses && g.operator.S == "and" {
			c.Report(finding.Unsettled, g.members[end].at, "This window crosses midnight, which IBM does not document; answers are undetermined. Write a policy for each side.")
		}
	}
	for _, t := range tests {
		if t.loneAnyOf() {
			c.Report(finding.Unsettled, t.operator.At, "IBM's provider sends one value as a scalar, which %s probably refuses. Use the operator for one value.", t.operator.S)
		}
		if t.operator.S == stringEquals || t.operator.S == stringEqualsAnyOf {
			cloud.Wildcards(c.Reader, t.values, t.operator.S, strings.Replace(t.operator.S, "Equals", "Match", 1))
		}
		for _, v := range t.values {
			if t.name() == "path" && strings.HasSuffix(v.S, "/") && !strings.Contains(input.Quoted(t.values...), v.S+"*") {
				c.Report(codeFolderPath, v.At, "The path %q matches only the folder's marker object. For its objects, match %q.", v.S, v.S+"*")
			}
		}
	}
}

// lintBranches looks at what a rule that is meant for some keys lets through.
func (c *compiler) lintBranches(p *policy, s *rule.Statement, compiled *rule.Expr) {
	absence := func(t *condition) bool { return t.operator.S == stringExists && input.Quoted(t.values...) == `"false"` }
	if !slices.ContainsFunc(p.rule.tests(), func(t *condition) bool { return t.onObjects() && t.operator.S != stringExists }) {
		return
	}
	at := p.rule.at
	for i := range p.rule.members {
		tests := p.rule.members[i].tests()
		if p.rule.operator.S != "or" || slices.ContainsFunc(tests, func(t *condition) bool { return !absence(t) }) {
			continue
		}
		at = p.rule.members[i].at
		// A group under "or" holds as soon as one of its tests does.
		isPath := func(t *condition) bool { return t.name() == "path" }
		open := !slices.ContainsFunc(tests, isPath) || p.rule.members[i].operator.S == "or" && len(tests) > 1
		if open && !s.Permissions.Common(c.onObjects).Empty() {
			c.Report(codeOpenBranch, at, "No object request has a prefix or a delimiter, so this branch grants %s on every object in the bucket. "+
				"Join it by \"and\" with path stringExists false.", s.Gives)
		}
	}
	check := c.action("bucket.delete_bucket").check
	if s.Permissions.Has(check.Permission) && new(rule.Evaluator).Eval(compiled, check.Frame) == rule.Yes {
		c.Report(codeBucketDelete, at, "The rule limits %s to some keys, yet this branch grants every action without attributes: "+
			"deleting the bucket, bulk delete and lifecycle rules among them. Drop the branch, or use a custom role.", s.Gives)
	}
}

// lintSet reports duplicates, and an account's limits.
func lintSet(r *input.Reader, all []*policy) {
	type target struct{ subject, resource, tags, rule string }
	first, bySubject, tagged := map[target]*policy{}, map[string]int{}, 0
	for i, p := range all {
		t := target{subject: canonical(p.subject...), resource: canonical(p.resource...), tags: canonical(p.tags...)}
		if p.rule != nil {
			t.rule = canonical(*p.rule)
		}
		bySubject[t.subject]++
		tagged += min(len(p.tags), 1)
		if i == 4020 || bySubject[t.subject] == 1001 || tagged == 501 && len(p.tags) > 0 {
			r.Report(finding.NearLimit, p.at, "An account holds 4,020 policies, 1,000 for one subject and 500 with tags; this policy is past one of those.")
		}
		if p.pendingScope || strings.Contains(t.subject+t.resource+t.tags+t.rule+roleSet(p), input.PendingText) {
			continue
		}
		switch earlier := first[t]; {
		case earlier == nil:
			first[t] = p
		case roleSet(earlier) == roleSet(p):
			r.Report(codeDuplicate, p.at, "%s has the same subject, resource, rule and roles, so IBM answers 409. Keep one.", cloud.Name(earlier.at))
		default:
			r.Report(codeSameTarget, p.at, "%s has the same subject, resource and rule, and IBM may answer 409. Merge their roles.", cloud.Name(earlier.at))
		}
	}
}

func roleSet(p *policy) string {
	var names []string
	for _, role := range p.roles {
		names = append(names, strings.ReplaceAll(role.S[strings.LastIndexByte(role.S, ':')+1:], " ", ""))
		if role.Pending {
			return input.PendingText
		}
	}
	slices.Sort(names)
	return strings.Join(slices.Compact(names), ",")
}
