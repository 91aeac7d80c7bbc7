package obs

import (
	"errors"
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
	// subjectPending means that it is not yet known whether there is only one.
	subjectPending bool
}

func (c *compiler) newBinder(catalog *rule.Catalog) *binder {
	b := &binder{
		stack:          c.stack,
		callers:        c.stack.callerTable(catalog),
		keys:           c.contextKeys(),
		needsPrincipal: c.stack.hasBucketSide(),
	}
	b.subject, b.subjectPending = c.stack.soleHolder()
	return b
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
		mark(env, oneRequest)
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
		env.Set(account, cloud.ValueOf(assigned))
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
	// With nothing on the bucket's side, the IAM policies are the caller's whatever its account. But they do not
	// stand in for those of a caller whom the claim itself puts in another account.
	onlyIAM := !b.needsPrincipal && len(b.stack.pendingItems) == 0
	if onlyIAM && !mayNameForeigner(env) && env.Defaults(foreignIAMField) {
		env.Default(foreignAllows, rule.None())
	}
	if !env.Defaults(request.PrincipalAccount) {
		return
	}
	// A principal or a group of the stack is in the stack's account.
	var callers, buckets rule.Value
	switch {
	case b.hasRow(env), slices.ContainsFunc(req.Groups.Values, b.stack.groups.has):
		callers = rule.SameAs(account)
		buckets = cloud.ValueOf(b.stack.account)
	case b.mayBeOfStack(req):
		callers = cloud.Pending
		buckets = cloud.Pending
	default:
		return
	}
	env.Default(callerAccount, callers)
	if b.stack.account.Set {
		env.Default(account, buckets)
	}
}

// mayNameForeigner reports whether a claim gives the caller's account and the bucket's, and they may differ.
func mayNameForeigner(env *rule.Env) bool {
	callers := env.Get(callerAccount)
	buckets := env.Get(account)
	if callers.State == rule.Unset || buckets.State == rule.Unset {
		return false
	}
	return callers.State == rule.Pending || buckets.State == rule.Pending || callers.Text != buckets.Text
}

// mayBeOfStack reports whether a name that finds nothing yet may find one of the stack's identities at apply.
func (b *binder) mayBeOfStack(req *request.Request) bool {
	s := b.stack
	mayBeMember := s.users.someNamePending || s.agencies.someNamePending
	return req.Has(request.PrincipalName) && mayBeMember || len(req.Groups.Values) > 0 && s.groups.someNamePending
}
