package ibm

import (
	"fmt"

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
	if typeOf(id) == "" && typeOf(iamPrefix+id) != "" {
		// The id of a service ID or a profile is its IAM ID without the start.
		id = iamPrefix + id
		env.Set(callerID, rule.Str(id))
	}
	kind := req.Text(request.PrincipalType)
	shape := typeOf(id)
	switch {
	case shape != "" && kind != "" && kind != anonymousType && shape != kind:
		return fmt.Errorf("principal.type is %q, but %q is the ID of a %s", kind, id, shape)
	case shape != "":
		env.Default(vars.Type, rule.Str(shape))
	case req.Has(request.PrincipalType):
	case b.typeIsPending(req):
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

// typeIsPending reports whether the caller's name or ID may turn out to be that of a service ID or a profile.
func (b *binder) typeIsPending(req *request.Request) bool {
	id := req.Get(request.PrincipalID)
	name := req.Get(request.PrincipalName)
	switch {
	case id.State == request.Pending, name.State == request.Pending:
		return true
	case id.State == request.Given:
		return b.principals.pendingID || b.principals.pendingName
	}
	return name.State == request.Given && b.principals.pendingName
}

// bindService takes what the stack knows of a calling instance, which principal.id may give by its name.
func (b *binder) bindService(req *request.Request, env *rule.Env) error {
	isOfService := func(i *instance) bool { return i.service.S == req.Text(request.PrincipalName) }
	if err := bindName(env, callerID, &b.instances, isOfService); err != nil {
		return err
	}
	source := b.instances.byID[env.Get(callerID).First()]
	mayBeHeld := env.Get(callerID).State == rule.Pending || req.Has(request.PrincipalID) && b.instances.pendingID
	switch {
	case env.Mode == rule.Selection:
		return nil
	case source == nil && mayBeHeld:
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
		return fmt.Errorf("%s is %s, but the stack gives %s %q; leave the field out",
			v.FieldName(), v.Show(stated), of, fact.S)
	}
	if fact.Set {
		env.Default(v, cloud.ValueOf(fact))
	}
	return nil
}
