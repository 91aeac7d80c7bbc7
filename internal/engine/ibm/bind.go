package ibm

import (
	"fmt"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// binder sets the variables of a request, in which a name may stand for the ID of one of the stack's resources.
type binder struct {
	*stack
	// namesEveryGroup means that the stack holds every group that a policy is for, so that a name which it does
	// not know belongs to none of them.
	namesEveryGroup bool
	// groupsMayChange means that this, or the group that a name finds, may be otherwise at apply.
	groupsMayChange bool
}

func newBinder(s *set) *binder {
	groups := &s.stack.groups
	b := &binder{stack: s.stack, namesEveryGroup: len(groups.all) > 0}
	b.groupsMayChange = groups.pendingID || groups.pendingName
	for _, p := range s.policies {
		switch group := p.subject.find(groupKey); {
		case group == nil, group.refersTo != nil, p.isPublic():
		case group.isPending():
			b.groupsMayChange = b.groupsMayChange || len(groups.all) > 0
		default:
			b.namesEveryGroup = false
		}
	}
	return b
}

var yes = rule.Str("true")

func (b *binder) bind(req *request.Request, env *rule.Env) error {
	if err := vars.BindFields(req, env); err != nil {
		return err
	}
	if err := b.bindPlace(req, env); err != nil {
		return err
	}
	if err := cloud.BindTags(req.Map(tagsField), env, allTags, tagVar); err != nil {
		return err
	}
	if err := contextKeys.Bind(req, env); err != nil {
		return err
	}
	if err := b.bindCaller(req, env); err != nil {
		return err
	}
	if env.Mode != rule.Selection {
		bindStatements(req, env)
	}
	if env.Mode == rule.OneRequest {
		bindNetwork(req, env)
	}
	return nil
}

func (b *binder) bindPlace(req *request.Request, env *rule.Env) error {
	for _, f := range [...]request.Field{request.Bucket, request.SourceBucket} {
		if namesakes := b.bucketsByName[req.Text(f)]; len(namesakes) > 1 {
			return fmt.Errorf("the name %q fits more than one bucket: %s and %s. Pass one of them",
				req.Text(f), namesakes[0].item.Label(), namesakes[1].item.Label())
		}
	}
	for _, f := range [...]request.Field{request.Account, instanceField, resourceGroupField} {
		if env.Defaults(f) {
			env.Default(vars.Fields[f], rule.None())
		}
	}
	if err := bindName(env, instanceVar, &b.instances, (*instance).mayBeStorage); err != nil {
		return err
	}
	return bindName(env, resourceGroupVar, &b.resourceGroups, nil)
}

// bindName gives a variable the ID of the resource that its value names, if it names one.
func bindName[T filed](env *rule.Env, v *rule.Var, d *directory[T], fits func(T) bool) error {
	value := env.Get(v)
	if value.State != rule.Known {
		return nil
	}
	id, err := d.resolve(value.First(), fits)
	if guid := parseCRN(value.First()).instance; !id.Set && guid != "" {
		id = known(guid, nil) // a request may give an instance by its CRN
	}
	if id.Set {
		env.Set(v, cloud.ValueOf(id))
	}
	return err
}

// bindStatements notes which facts the request states itself, as against those that the stack gives.
func bindStatements(req *request.Request, env *rule.Env) {
	switch key := req.Get(customerKeyField); {
	case key.State == request.Pending:
		env.Set(keyIsStated, cloud.Pending)
	case key.Text == "true":
		env.Set(keyIsStated, yes)
	}
	if account := req.Get(request.Account); account.State != request.LeftOut {
		env.Set(accountIsStated, cloud.ValueOf(input.Text{S: account.Text, Pending: account.State == request.Pending}))
	}
}

// bindNetwork takes a request that says where it comes from, or that a service makes, to come from no other VPC
// or service. One that says nothing of its network may come from any.
func bindNetwork(req *request.Request, env *rule.Env) {
	if len(req.Context.Entries) == 0 && env.Get(vars.Type).Text != serviceType {
		return
	}
	isGiven := func(v *rule.Var) bool { return env.Get(v).State != rule.Unset }
	namesNetwork := isGiven(sourceVPC) || isGiven(sourceService)
	switch {
	case namesNetwork:
	case isGiven(sourceIP), env.Get(vars.Type).Text == serviceType:
		env.Set(networkIsAssumed, yes)
	default:
		return
	}
	env.Default(sourceVPC, rule.None())
	env.Default(sourceService, rule.None())
}
