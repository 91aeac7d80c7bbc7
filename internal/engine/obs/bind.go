package obs

import (
	"errors"
	"fmt"
	"slices"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

var errNoPrincipal = errors.New(`principal is required when a bucket, its policy or an ACL is given: for instance ` +
	`{ type = "anonymous" }, or a user's name and account`)

// binder sets the variables of requests for one policy set.
type binder struct {
	stack   *stack
	callers *rule.Table
	keys    cloud.Keys
	// needsPrincipal means that the set has a bucket's side, so that the caller could be anyone.
	needsPrincipal bool
	// subject is the one holder of the set's roles, if they are assigned and there is only one.
	subject *identity
}

func (c *compiler) newBinder(catalog *rule.Catalog) *binder {
	return &binder{
		stack:          c.stack,
		callers:        c.stack.callerTable(catalog),
		keys:           c.contextKeys(),
		needsPrincipal: c.stack.hasBucketSide(),
		subject:        c.stack.soleHolder(),
	}
}

func (b *binder) bind(req *request.Request, env *rule.Env) error {
	if err := vars.BindFields(req, env); err != nil {
		return err
	}
	b.bindBucketNames(env)
	if err := b.bindCaller(req, env); err != nil {
		return err
	}
	if err := b.bindContext(req, env); err != nil {
		return err
	}
	switch env.Mode {
	case rule.OneRequest:
		b.defaultAccounts(env)
		env.Default(objectOwner, rule.SameAs(account))
	case rule.Claim:
		b.defaultClaim(req, env)
	case rule.Everything, rule.Selection:
	}
	return nil
}

// bindBucketNames takes a bucket's id for its name.
func (b *binder) bindBucketNames(env *rule.Env) {
	for _, v := range [...]*rule.Var{vars.Bucket, vars.SourceBucket} {
		if name, isID := b.stack.bucketIDs[env.Get(v).Text]; isID {
			env.Set(v, rule.Str(name))
		}
	}
}

func (b *binder) bindCaller(req *request.Request, env *rule.Env) error {
	switch {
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
	case who == nil:
		// There are several holders, and the caller may be any of them.
		env.Given = append(env.Given, rule.Lemma{On: vars.Type, Holds: isMember})
	case who.kind == typeGroup:
		env.Set(vars.Type, rule.Str(typeUser))
		b.setGroups(env, []*identity{who})
	case who.name.Set:
		env.Set(vars.Type, rule.Str(who.kind))
		env.Set(callerName, valueOf(who.name))
	default:
		env.Set(vars.Type, rule.Str(who.kind))
		env.Set(callerID, valueOf(who.id))
	}
}

// bindGroups sets the caller's groups, by name and by ID where the stack has both.
func (b *binder) bindGroups(req *request.Request, env *rule.Env) error {
	var groups []*identity
	allListed := true
	for _, text := range req.Groups.Values {
		if b.stack.groups.shared[text] {
			return fmt.Errorf("the stack has several groups called %q; give the group's ID", text)
		}
		group := b.stack.groups.spelt(text)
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

// defaultAccounts fills in the bucket's account and the caller's, for one request.
func (b *binder) defaultAccounts(env *rule.Env) {
	given := env.Get(account)
	caller := env.Get(callerAccount).State
	switch assigned := b.stack.account; {
	case given.State != rule.Unset:
		if assigned.Known() && given.Text != assigned.S {
			mark(env, accountsDiffer)
		}
	case assigned.Set:
		env.Set(account, valueOf(assigned))
	case caller == rule.Known, caller == rule.Pending:
		env.Set(account, rule.SameAs(callerAccount))
		mark(env, accountGuessed)
	default:
		mark(env, accountsLeftOut)
	}
	env.Default(callerAccount, rule.SameAs(account))
}

// defaultClaim keeps a claim to the callers that it means.
func (b *binder) defaultClaim(req *request.Request, env *rule.Env) {
	// With nothing on the bucket's side, the IAM policies are the caller's whatever its account.
	if !b.needsPrincipal && len(b.stack.pendingItems) == 0 && env.Defaults(foreignIAMField) {
		env.Default(foreignAllows, rule.None())
	}
	// A principal or a group of the stack is in the stack's account.
	isListed := func(text string) bool { return b.stack.groups.byName[text] != nil || b.stack.groups.byID[text] != nil }
	ofStack := b.hasRow(env) || slices.ContainsFunc(req.Groups.Values, isListed)
	if ofStack && env.Defaults(request.PrincipalAccount) {
		env.Default(callerAccount, rule.SameAs(account))
		if b.stack.account.Set {
			env.Default(account, valueOf(b.stack.account))
		}
	}
}
