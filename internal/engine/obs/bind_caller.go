package obs

import (
	"fmt"
	"slices"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

func (b *binder) bindCaller(req *request.Request, env *rule.Env) error {
	switch {
	case b.mayNameAgency(req, env):
		env.Default(vars.Type, cloud.Pending)
	case req.Principal != request.LeftOut:
		env.Default(vars.Type, rule.Str(typeUser))
	case b.needsPrincipal && env.Mode == rule.OneRequest:
		return errNoPrincipal
	case !b.needsPrincipal && env.Defaults(request.PrincipalType):
		b.bindSubject(env)
	}
	if err := b.bindGroups(req, env); err != nil {
		return err
	}
	if err := vars.BindAnonymous(env, callerID, callerName, callerAccount, groupNames, groupIDs); err != nil {
		return err
	}
	id := req.Get(request.PrincipalID)
	switch kind := req.Text(request.PrincipalType); {
	case kind == typeService:
		env.Default(callerAccount, rule.None())
	case kind == typeAccount && id.State != request.LeftOut:
		env.Default(callerAccount, *env.Get(callerID))
	case id.State == request.Given && !isID(id.Text):
		env.Set(oddID, rule.Str(id.Text))
	}
	isStranger := id.State == request.Given && !b.hasRow(env)
	if isStranger && req.Groups.State == request.LeftOut && env.Mode == rule.OneRequest {
		mark(env, unlistedCaller)
	}
	return nil
}

func mark(env *rule.Env, marker *rule.Var) { env.Set(marker, rule.Str("true")) }

// hasRow reports whether the request names one of the stack's users or agencies.
func (b *binder) hasRow(env *rule.Env) bool { return env.Get(b.callers.Key).State == rule.Known }

// mayNameAgency reports whether a caller who is nobody in the stack yet may turn out to be an agency.
func (b *binder) mayNameAgency(req *request.Request, env *rule.Env) bool {
	agencies := &b.stack.agencies
	name := req.State(request.PrincipalName)
	switch {
	case b.hasRow(env), len(agencies.all) == 0:
		return false
	case name == request.Pending, req.State(request.PrincipalID) == request.Pending:
		return true
	}
	return name == request.Given && agencies.someNamePending
}

// bindSubject makes the caller, which the request leaves out, the subject of the IAM policies.
func (b *binder) bindSubject(env *rule.Env) {
	if env.Mode == rule.Claim && len(b.stack.pendingItems) > 0 {
		// One of them may turn out to be a bucket policy, and then the claim is about every caller.
		env.Set(vars.Type, cloud.Pending)
		env.Set(callerAccount, cloud.Pending)
		return
	}
	if env.Mode == rule.Claim {
		env.Set(callerAccount, rule.SameAs(account))
	}
	who := b.subject
	switch {
	case !b.stack.assigned:
		env.Set(vars.Type, rule.Str(typeUser))
	case b.subjectPending:
		for _, v := range []*rule.Var{vars.Type, callerName, callerID, groupNames, groupIDs} {
			env.Set(v, cloud.Pending)
		}
	case who == nil:
		// There are several holders, and the caller may be any of them.
		env.Given = append(env.Given, rule.Lemma{On: vars.Type, Holds: isMember})
	case who.kind == typeGroup:
		env.Set(vars.Type, rule.Str(typeUser))
		b.setGroups(env, []*identity{who})
	case who.hasRow():
		env.Set(vars.Type, rule.Str(who.kind))
		env.Set(b.callers.Key, rule.Str(who.describe()))
	default:
		env.Set(vars.Type, rule.Str(who.kind))
		env.Set(callerName, cloud.Pending)
		env.Set(callerID, cloud.Pending)
	}
}

// bindGroups sets the caller's groups, by name and by ID where the stack has both.
func (b *binder) bindGroups(req *request.Request, env *rule.Env) error {
	var groups []*identity
	allListed := true
	for _, text := range req.Groups.Values {
		group := b.stack.groups.spelt(text)
		if group.nameShared && text == group.name.S {
			return fmt.Errorf("the stack has several groups called %q; give the group's ID", text)
		}
		groups = append(groups, group)
		allListed = allListed && group.name.Set
	}
	if req.Groups.State == request.Given && allListed && len(groups) > 0 {
		b.setGroups(env, groups)
		return nil
	}
	// A group that the stack does not name is known only as the request spells it.
	spelt := *req
	spelt.Groups.Values = nil
	for _, group := range groups {
		spelt.Groups.Values = append(spelt.Groups.Values, group.spelling())
	}
	cloud.BindGroups(&spelt, env, groupNames, groupIDs, isID)
	return nil
}

// setGroups puts the caller into groups of the stack.
func (b *binder) setGroups(env *rule.Env, groups []*identity) {
	if slices.ContainsFunc(groups, func(group *identity) bool { return group.spelling() == "" }) {
		env.Set(groupNames, cloud.Pending)
		env.Set(groupIDs, cloud.Pending)
		return
	}
	// An empty list would contradict a row, which may have more, and would narrow an exception.
	listsAll := !b.hasRow(env) && env.Mode != rule.Selection
	names, ids := groupValues(groups)
	if listsAll || names != nil {
		env.Set(groupNames, rule.Strs(names))
	}
	if listsAll || names == nil {
		env.Set(groupIDs, rule.Strs(ids))
	}
}
