package ibm

import (
	"fmt"
	"slices"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

func (b *binder) bindCaller(req *request.Request, env *rule.Env) error {
	if env.Defaults(request.PrincipalAccount) {
		env.Default(callerAccount, rule.None())
	}
	if err := bindName(env, sourceResourceGroup, &b.resourceGroups, nil); err != nil {
		return err
	}
	if req.Principal == request.LeftOut {
		if env.Defaults(request.PrincipalType) {
			// The caller is the policies' subject, whoever that is.
			for _, v := range [...]*rule.Var{vars.Type, callerID, callerName, groupIDs, groupNames} {
				env.Set(v, rule.None())
			}
		}
		return nil
	}
	if err := b.bindGroups(req, env); err != nil {
		return err
	}
	if err := b.bindIdentity(req, env); err != nil {
		return err
	}
	if req.Text(request.PrincipalType) == serviceType {
		return b.bindService(req, env)
	}
	return vars.BindAnonymous(env, callerID, callerName, groupIDs, groupNames)
}

// bindIdentity sets the caller's type from the shape of its ID.
func (b *binder) bindIdentity(req *request.Request, env *rule.Env) error {
	id := req.Text(request.PrincipalID)
	name := req.Text(request.PrincipalName)
	if id == "" && typeOf(name) != "" {
		id = name
		env.Default(callerID, rule.Str(id))
	}
	kind := req.Text(request.PrincipalType)
	shape := typeOf(id)
	// At apply, the name or the ID may be that of a service ID or a profile.
	mayBeFound := (b.principals.pendingName || b.principals.pendingID && id != "") && id+name != "" && !b.isListed(id, name)
	switch {
	case shape != "" && kind != "" && kind != anonymousType && shape != kind:
		return fmt.Errorf("principal.type is %q, but %q is the ID of a %s", kind, id, shape)
	case shape != "":
		env.Default(vars.Type, rule.Str(shape))
	case req.Has(request.PrincipalType):
	case req.State(request.PrincipalID) == request.Pending, req.State(request.PrincipalName) == request.Pending, mayBeFound:
		env.Set(vars.Type, cloud.Pending)
		env.Given = append(env.Given, rule.Lemma{On: vars.Type, Holds: isIdentity})
	default:
		env.Default(vars.Type, rule.Str(userType))
	}

	// ibm_id is compared with both the name and an ID that has no known shape.
	mayBeAddress := id != "" && shape == "" && kind != serviceType
	if mayBeAddress && env.Mode != rule.Selection && env.Get(callerName).State != rule.Pending {
		names := []string{id}
		if name != "" {
			names = []string{name, id}
		}
		env.Set(callerName, rule.Strs(names))
	}
	return nil
}

func (b *binder) isListed(id, name string) bool {
	return b.principals.byID[id] != nil || b.principals.byName[name] != nil
}

// bindService takes what the stack knows of a calling instance, which principal.id may give by its name.
func (b *binder) bindService(req *request.Request, env *rule.Env) error {
	isOfService := func(i *instance) bool { return i.service.S == req.Text(request.PrincipalName) }
	if err := bindName(env, callerID, &b.instances, isOfService); err != nil {
		return err
	}
	source := b.instances.byID[env.Get(callerID).First()]
	switch {
	case env.Mode == rule.Selection:
		return nil
	case source == nil && req.Has(request.PrincipalID) && (b.instances.pendingID || env.Get(callerID).State == rule.Pending):
		env.Default(callerName, cloud.Pending)
		env.Default(sourceResourceGroup, cloud.Pending)
		return nil
	case source == nil:
		return nil
	}
	if err := bindFact(env, callerName, source.service, source); err != nil {
		return err
	}
	return bindFact(env, sourceResourceGroup, b.resourceGroupOf(place{guid: source.id, held: source}), source)
}

// bindFact gives a variable what the stack says of an instance, unless the request says otherwise.
func bindFact(env *rule.Env, v *rule.Var, fact input.Text, of *instance) error {
	if stated := env.Get(v); stated.State == rule.Known && fact.Known() && stated.First() != fact.S {
		return fmt.Errorf("%s is %s, but the stack gives %s %q; leave the field out", v.FieldName(), v.Show(stated), of, fact.S)
	}
	if fact.Set {
		env.Default(v, valueOf(fact))
	}
	return nil
}

// groupList is a request's groups, by name and by ID as far as each is known.
type groupList struct {
	names, ids []string
	// lacksID and lacksName mean that some group is known only by the other.
	lacksID, lacksName bool
	// statesID means that the request itself gives an ID, and so has given every ID that it has.
	statesID bool
	pending  bool
}

func (b *binder) listGroups(groups []string) (groupList, error) {
	var list groupList
	for _, text := range groups {
		id, err := b.groups.resolve(text, nil)
		if err != nil {
			return list, err
		}
		if isGroupID(text) {
			list.statesID = true
			id = known(text, nil)
		}
		name := b.groups.call(id.S)
		switch {
		case !id.Known():
			list.names = append(list.names, text)
			list.lacksID = true
			list.pending = list.pending || b.groupsMayChange
		case name != id.S:
			list.ids = append(list.ids, id.S)
			list.names = append(list.names, name)
		default:
			list.ids = append(list.ids, id.S)
			list.lacksName = true
		}
	}
	list.ids = slices.Compact(slices.Sorted(slices.Values(list.ids)))
	list.names = slices.Compact(slices.Sorted(slices.Values(list.names)))
	return list, nil
}

// bindGroups sets the caller's groups. Policies test their IDs, so each name is looked up in the stack.
func (b *binder) bindGroups(req *request.Request, env *rule.Env) error {
	if len(b.groups.all) == 0 || len(req.Groups.Values) == 0 {
		cloud.BindGroups(req, env, groupNames, groupIDs, isGroupID)
		return nil
	}
	list, err := b.listGroups(req.Groups.Values)
	if err != nil {
		return err
	}
	know := func(v *rule.Var, holds *rule.Expr) { env.Given = append(env.Given, rule.Lemma{On: v, Holds: holds}) }
	switch {
	case list.pending || req.Groups.State == request.Pending:
		env.Set(groupIDs, cloud.Pending)
		env.Set(groupNames, cloud.Pending)
		know(groupIDs, hasAll(groupIDs, list.ids))
		return nil
	case env.Mode == rule.Selection:
		// An exception must not ask for the name of a group as well as for its ID.
		isHeld := func(name string) bool { return b.groups.byName[name] != nil }
		know(groupIDs, hasAll(groupIDs, list.ids))
		know(groupNames, hasAll(groupNames, slices.DeleteFunc(list.names, isHeld)))
		return nil
	case !list.lacksID || list.statesID || b.namesEveryGroup:
		env.Set(groupIDs, rule.Strs(list.ids))
	default:
		// A name that the stack does not know may belong to any ID but those of the stack's groups.
		know(groupIDs, rule.And(hasAll(groupIDs, list.ids), rule.Not(rule.Is(groupIDs, b.groupsOtherThan(list.ids)...))))
	}
	if !list.lacksName || list.lacksID {
		env.Set(groupNames, rule.Strs(list.names))
	}
	return nil
}

func (b *binder) groupsOtherThan(ids []string) []string {
	var others []string
	for _, g := range b.groups.all {
		if !slices.Contains(ids, g.id.S) {
			others = append(others, g.id.S)
		}
	}
	return others
}
