package ibm

import (
	"slices"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// This file decides whether a bucket may use its key. The storage service wraps and unwraps with the key on
// the bucket's behalf, so the caller needs nothing, but the bucket's instance needs an authorization.

// needsKey reports whether an action reads or writes the content of an object, or creates the bucket.
func (a *action) needsKey() bool {
	return slices.Contains([]string{
		createBucket, "object.get", "object.head", "object.put", "object.post", "object.put_part",
		"object.post_initiate_upload", "object.post_complete_upload",
		"object.copy", "object.copy_get", "object.copy_part", "object.copy_part_get",
	}, a.plain())
}

var (
	keyNotNeeded = rule.Assume("The bucket has no authorization on its key. IBM says only that reading and writing " +
		"objects then fail, so this action is taken to work.")
	keyAuthorizedElsewhere = rule.Doubt("Only the lack of an authorization on the bucket's key stops this request. " +
		"No other configuration is taken to have one.")
	statedKeyWorks = rule.Assume("The bucket names a key, and the storage service is taken to have an authorization " +
		"on it. Pass the bucket and the authorization to have that checked.")
)

// keyCheck asks about the bucket's key, for which the storage service takes the caller's place.
func (n need) keyCheck(pool *rule.Pool) *rule.Check {
	frame := n.frame.With(vars.Type, rule.Str(serviceType)).With(callerName, rule.Str(storageService))
	return &rule.Check{Pool: pool, Permission: keyPermission(), Frame: &frame, Who: "the storage service", For: n.place}
}

// statedKeyAdmits is the layer for a key of which only the request speaks.
func statedKeyAdmits(n need) *rule.Expr {
	if !n.action.needsKey() {
		return rule.True
	}
	return rule.Or(rule.Lacks(keyIsStated), aside(n.keyCheck(encryptedPool)), statedKeyWorks)
}

// keyAdmits is the layer for the keys of the stack's buckets.
func keyAdmits(n need) *rule.Expr {
	if n.action.target == rule.OnAccount {
		return rule.True
	}
	hasNoKey := rule.Not(aside(n.keyCheck(encryptedPool)))
	if n.action.needsKey() {
		return rule.Or(hasNoKey, rule.Matched(n.keyCheck(keyPool)))
	}
	return rule.Or(hasNoKey, aside(n.keyCheck(keyPool)), keyNotNeeded)
}

func (c *compiler) compileKeys() {
	var authorizations []*policy
	for _, p := range c.policies {
		if (p.authorization || p.pendingScope) && p.subject.find(serviceKey).admits(storageService) {
			authorizations = append(authorizations, p)
		}
	}
	for _, b := range c.stack.buckets {
		if b.keyCRN.Set {
			c.compileKey(c.newKeyUse(b), authorizations)
		}
	}
}

func (c *compiler) compileKey(use *keyUse, authorizations []*policy) {
	b := use.bucket
	add := func(pool *rule.Pool, at *input.Node, name, label string, when *rule.Expr) *rule.Statement {
		s := &rule.Statement{Policy: name, Label: label, At: at, Pool: pool, Partial: true}
		s.Permissions.Add(keyPermission())
		s.When = rule.And(b.isNamed(), when)
		c.statements = append(c.statements, s)
		return s
	}
	// An argument that is pending may turn out to be unset.
	add(encryptedPool, b.item.Node, b.item.Label(), use.called, rule.Perhaps(b.keyCRN.Pending))

	authorized := false
	reachable := c.keyIsReachable(use)
	for _, p := range authorizations {
		if use.isPlainlyOthers(p) {
			continue
		}
		if fit, _ := use.authorizedBy(p); fit != rule.False {
			authorized = true
			s := add(keyPool, p.at, p.name, "the use of "+use.called, rule.And(fit, reachable))
			s.Caveats = slices.Concat(p.refusal, p.caveats)
		}
	}
	switch {
	case len(c.pendingItems) > 0:
		add(keyPool, c.pendingItems[0], cloud.Name(c.pendingItems[0]), input.PendingText, rule.PendingPart())
	case authorized, b.keyCRN.Pending:
	case isDataSource(b.item):
		add(keyPool, b.item.Node, b.item.Label(), "the use of "+use.called, rule.Assume(
			"The bucket "+b.name.String()+" exists, so it is taken to have an authorization on its key."))
	default:
		add(keyPool, b.item.Node, b.item.Label(), "the use of "+use.called, keyAuthorizedElsewhere)
		c.Defer(func() { c.reportMissingGrant(use, authorizations) })
	}
}

// keyIsReachable is in doubt where a restriction on the key's service may keep the storage service out.
func (c *compiler) keyIsReachable(use *keyUse) *rule.Expr {
	var doubts []*rule.Expr
	for _, r := range c.stack.restrictions {
		for _, scope := range r.scopes {
			if !r.mayBeEnforced() || !scope.resource.reach(use.service.S) && use.service.Known() {
				continue
			}
			applies, _ := use.meets(scope, scope.resource, use.target)
			doubts = append(doubts, rule.Implies(rule.And(applies, rule.Perhaps(r.mode.Pending)), c.letsStorageIn(r)))
		}
	}
	return rule.And(doubts...)
}

// letsStorageIn holds if one of a rule's zones refers to the storage service.
func (c *compiler) letsStorageIn(r *restriction) *rule.Expr {
	isStorage := func(s serviceNetwork) bool { return s.name == storageService }
	pending := c.stack.zones.pendingID
	onlyEndpoints := false
	for _, context := range r.contexts {
		pending = pending || context.pending
		zones := context.attributes.find(zoneKey)
		if zones == nil {
			onlyEndpoints = true
			continue
		}
		for _, id := range zones.items() {
			pending = pending || id.Pending
			for _, included := range c.stack.networksOf(id.S) {
				if slices.ContainsFunc(included.services, isStorage) {
					return rule.True
				}
				pending = pending || included.pending
			}
		}
	}
	restricts := r.item.Label() + " restricts the service of the bucket's key"
	switch {
	case pending:
		return rule.PendingPart()
	case onlyEndpoints:
		return rule.Assume(restricts + ", and the storage service is taken to use an endpoint that it allows.")
	}
	return rule.Unsettled(restricts + ", and none of its zones in the set refers to " + storageService + ".")
}
