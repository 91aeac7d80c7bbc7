package oci

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// binder binds requests for one policy set. The rows of facts.go fill in the rest afterwards.
type binder struct {
	*stack
	reads reads
	keys  cloud.Keys
	// principal says which of the stack's principals the caller is.
	principal *rule.Var
}

var errNoPrincipal = errors.New(`principal is required for OCI: for instance { groups = ["Developers"] }`)

func (b *binder) bind(req *request.Request, env *rule.Env) error {
	if req.Principal == request.LeftOut && env.Mode == rule.OneRequest {
		return errNoPrincipal
	}
	if err := vars.BindFields(req, env); err != nil {
		return err
	}
	if err := cloud.BindTags(req.Map(tagsField), env, targetTags, targetTag); err != nil {
		return err
	}
	b.bindRegion(req, env)
	if err := b.bindContext(req, env); err != nil {
		return err
	}
	if err := b.bindCaller(req, env); err != nil {
		return err
	}
	if err := b.bindCompartments(req, env); err != nil {
		return err
	}
	return b.bindSource(req, env)
}

func (b *binder) bindRegion(req *request.Request, env *rule.Env) {
	switch field := req.Get(regionField); field.State {
	case request.Given:
		b.reads.setRegion(env, field.Text)
	case request.Pending:
		env.Set(regionKey, cloud.Pending)
	case request.LeftOut:
		known := b.regionOfBucket(req.Text(request.Bucket))
		statedByKey := contextHas(req, func(key string) bool { return key == regionKey.Name })
		if known != "" && !statedByKey && env.Defaults(regionField) {
			b.reads.setRegion(env, known)
		}
	}
}

func (r *reads) setRegion(env *rule.Env, name string) {
	names := regionOf(name)
	env.Set(region, rule.Str(names.service))
	if r.region && names.key != "" {
		env.Set(regionKey, rule.Str(names.key))
	}
}

// regionOfBucket returns the region of the provider that makes a bucket, or "".
func (s *stack) regionOfBucket(name string) string {
	if namesakes := s.bucketsByName[name]; len(namesakes) == 1 {
		return namesakes[0].item.Region
	}
	return ""
}

// contextHas reports whether a request's context has a key that, in lower case, meets a test.
func contextHas(req *request.Request, test func(key string) bool) bool {
	return slices.ContainsFunc(req.Context.Entries, func(e request.Entry) bool { return test(strings.ToLower(e.Key)) })
}

func (b *binder) bindContext(req *request.Request, env *rule.Env) error {
	if len(req.Context.Entries) == 0 {
		return nil
	}
	op := vars.Operation(req.Text(request.Action))
	namesOperation := op != nil && !op.Secondary
	for _, entry := range req.Context.Entries {
		switch name := strings.ToLower(entry.Key); {
		case name == checkedPermission.Name, name == operation.Name && namesOperation:
			return fmt.Errorf("%s follows from the action; leave it out of the context", entry.Key)
		case strings.HasPrefix(name, timestamp+"."), name == compartmentName:
			return fmt.Errorf("%s follows from time or compartment; give that field in its place", entry.Key)
		}
	}
	if err := b.keys.Bind(req, env); err != nil {
		return err
	}
	if names, found := regions[strings.ToLower(env.Get(regionKey).Text)]; found {
		env.Default(region, rule.Str(names.service))
	}
	if env.Get(keyInRequest).State == rule.Known {
		env.Default(target.encrypted, yes)
	}
	return nil
}

func (b *binder) bindCaller(req *request.Request, env *rule.Env) error {
	if req.Principal != request.LeftOut {
		env.Default(vars.Type, typeFromContext(env.Get(principalType)))
	}
	kind := *env.Get(vars.Type)
	// The type of a resource is that of its service, which only the context can give.
	hasOneName := kind.State == rule.Pending || kind.Text == "user" || kind.Text == "service"
	if hasOneName && env.Mode != rule.Selection {
		env.Default(principalType, kind)
	}
	if b.domainUserIDs[glob.Folded(req.Text(request.PrincipalID))] {
		env.Set(callerID, rule.Value{}) // it is no OCID, and only finds the user's row
	}
	b.bindGroups(req, env)
	b.bindTenancies(req, env)
	// Unless a statement asks who the caller is, its groups are all that matters of it.
	isOneCaller := env.Mode == rule.OneRequest || (env.Mode == rule.Claim && req.Groups.State == request.Given)
	callerPending := kind.State == rule.Pending ||
		req.State(request.PrincipalName) == request.Pending ||
		req.State(request.PrincipalID) == request.Pending
	if isOneCaller && !b.reads.identity && !callerPending {
		env.Default(b.principal, rule.None())
	}
	// A claim about some dynamic groups is not one about every resource that a rule may match.
	if env.Mode == rule.Claim && !contextHas(req, isRuleVariable) {
		env.Set(rulesIgnored, yes)
	}
	return vars.BindAnonymous(env, callerID, callerName, groupNames, groupIDs)
}

// typeFromContext returns the principal.type that goes with a request.principal.type.
func typeFromContext(stated *rule.Value) rule.Value {
	switch {
	case stated.State == rule.Pending:
		return cloud.Pending
	case stated.State != rule.Known, strings.EqualFold(stated.Text, "user"):
		return rule.Str("user")
	case strings.EqualFold(stated.Text, "service"):
		return rule.Str("service")
	}
	return rule.Str("resource")
}

func isResourceType(principalType string) bool {
	return principalType == "dynamic_group" || principalType == "resource"
}

// bindTenancies puts the caller in the bucket's tenancy, unless the request
// names one of the two and the policies reach across tenancies.
func (b *binder) bindTenancies(req *request.Request, env *rule.Env) {
	if b.reads.endorse {
		env.Set(endorseGiven, yes)
	}
	if b.reads.admit {
		env.Set(admitGiven, yes)
	}
	switch {
	case env.Mode == rule.Selection, req.Principal == request.LeftOut:
	case !req.Has(request.PrincipalAccount):
		env.Set(callerTenancy, rule.SameAs(tenancy))
	case !b.reads.endorse && !b.reads.admit && !req.Has(accountField):
		env.Default(tenancy, rule.SameAs(callerTenancy))
		env.Set(tenancyGuessed, yes)
	}
}

// bindSource checks the source of a copy, which the stack and compartment_ids alone can place.
func (b *binder) bindSource(req *request.Request, env *rule.Env) error {
	op := vars.Operation(req.Text(request.Action))
	if env.Mode == rule.OneRequest && op != nil && !op.Takes(request.SourceBucket) {
		env.Set(vars.SourceBucket, rule.None())
		return nil
	}
	held, err := b.findBucket(req.Text(request.SourceBucket))
	if held == nil || env.Mode == rule.Selection {
		return err
	}
	ids := req.Map(compartmentIDsField)
	b.bindHeld(sourceHome, held.home, ids, env)
	if held.key != nil {
		b.bindHeld(sourceKeyHome, held.key.home, ids, env)
	}
	return nil
}
