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

var (
	vars = newSchema()

	tenancies     = []string{"ocid1.tenancy.oc1..own", "ocid1.tenancy.oc1..other"}
	tenancy       = vars.Field(accountField, rule.Var{Fold: true, Domain: cloud.NotEmpty, Examples: tenancies})
	callerTenancy = vars.Field(callerAccountField, rule.Var{Fold: true, Domain: cloud.NotEmpty, Examples: tenancies})
	objectExists  = vars.Field(objectExistsField, cloud.Flag(false))
	managedKey    = vars.Field(managedKeyField, cloud.Switch())
	changesTier   = vars.Field(changesTierField, cloud.Switch())
	locksRule     = vars.Field(locksRuleField, cloud.Switch())
	callerID      = vars.Field(request.PrincipalID, rule.Var{Fold: true, Optional: true, Domain: cloud.NotEmpty, Examples: []string{"ocid1.user.oc1..someone"}})
	callerName    = vars.Field(request.PrincipalName, rule.Var{Fold: true, Optional: true, Domain: cloud.NotEmpty, Examples: []string{"someone"}})
	// region holds the name of the region's storage service, which is the caller's name where the service acts.
	region = vars.Field(regionField, rule.Var{
		Fold: true, Domain: []glob.Constraint{glob.Must(glob.Wild(servicePrefix + "?*"))}, Examples: regionServices,
		Decode: func(service string) string { return strings.TrimPrefix(service, servicePrefix) },
	})
	// Group names are held without the default domain.
	groupNames = vars.Groups("group names", rule.Var{Fold: true, Examples: []string{"Others"}, Domain: []glob.Constraint{
		glob.Must(glob.NonEmpty), glob.MustNot(glob.Wild("ocid1.?*").Fold(), glob.Stars("default/*").Fold(), glob.Stars("*'*")),
	}})
	groupIDs = vars.Groups("group IDs", rule.Var{Fold: true, Examples: []string{"ocid1.group.oc1..others"}, Domain: []glob.Constraint{glob.Must(glob.Wild("ocid1.?*").Fold())}})

	principalType = vars.Add(*cloud.ContextKey("request.principal.type", rule.Var{Fold: true, Domain: cloud.NotEmpty, Examples: []string{"user", "instance", "service"}}))
	operation     = vars.Add(*cloud.ContextKey("request.operation", rule.Var{Fold: true, Domain: cloud.NotEmpty, Examples: []string{"GetObject"}}))
	regionKey     = func() *rule.Var {
		v := cloud.ContextKey("request.region", rule.Var{Fold: true, Domain: cloud.NotEmpty, Examples: []string{"iad"}})
		v.Field = "region"
		return v
	}()
	allTags = &rule.Var{Name: "tags"}

	// Facts about a check, which its frame binds.
	permission   = vars.Fixed("request.permission")
	acted        = vars.Fixed("resource acted on") // "bucket" or "key"
	tagged       = vars.Fixed("bucket with tags")  // "target" or "source"
	asService    = vars.Fixed("the storage service acts")
	keyElsewhere = vars.Fixed("key in another compartment")

	// Facts about the policy set.
	givesEndorse = &rule.Var{Name: "an endorse statement is given", Optional: true, Derived: true}
	givesAdmit   = &rule.Var{Name: "an admit statement is given", Optional: true, Derived: true}

	isUser      = rule.Is(vars.Type, "user")
	isAnonymous = rule.Is(vars.Type, "anonymous")
	isService   = rule.Is(vars.Type, "service")
	isResource  = rule.Is(vars.Type, "dynamic_group", "resource")
)

func newSchema() *cloud.Schema {
	s := cloud.NewSchema(cloudName, "user", "anonymous", "service", "dynamic_group", "resource")
	for _, v := range []*rule.Var{s.Bucket, s.Key, s.SourceBucket, s.SourceKey} {
		v.Fold = true
	}
	s.Version = cloud.ContextKey("versionId", rule.Var{Optional: true, AbsentByDefault: true})
	return s
}

func init() {
	for _, v := range []*rule.Var{callerID, callerName} {
		vars.Lemma(v, rule.If(isAnonymous, rule.Lacks(v), rule.Present(v)))
	}
	for _, v := range []*rule.Var{groupNames, groupIDs} {
		vars.Lemma(v, rule.Implies(isAnonymous, rule.Lacks(v)))
	}
	vars.BothOrNeither(groupNames, groupIDs)
	alike := func(a, b *rule.Expr) *rule.Expr { return rule.And(rule.Or(b, rule.Not(a)), rule.Or(a, rule.Not(b))) }
	vars.Lemma(principalType, alike(isUser, rule.Is(principalType, "user")), alike(isService, rule.Is(principalType, "service")))
	var keys []*rule.Expr
	for _, service := range regionServices {
		keys = append(keys, alike(rule.Is(region, service), rule.Is(regionKey, regionOf(service[len(servicePrefix):]).key)))
	}
	vars.Lemma(regionKey, keys...)
}

// regionOf returns a region by its identifier or key. One that the catalogue
// lacks has no key.
func regionOf(name string) regionInfo {
	if info, found := regions[name]; found {
		return info
	}
	if info, found := regions[strings.ToLower(name)]; found {
		return info
	}
	return regionInfo{service: servicePrefix + name}
}

// normalGroup returns a group's name without quotes or the default domain.
func normalGroup(group string) string {
	group = strings.ReplaceAll(group, "'", "")
	if domain, rest, found := strings.Cut(group, "/"); found && strings.EqualFold(domain, "Default") {
		return rest
	}
	return group
}

var errNoPrincipal = errors.New(`principal is required for OCI: for instance { groups = ["Developers"] }`)

// binder binds requests for one policy set.
type binder struct {
	cloud.Keys
	// ids lists the OCIDs of the compartments that the policies name.
	ids                             []string
	readsID, readsName, readsRegion bool
	endorses, admits                bool
}

func (b *binder) bind(req *request.Request, env *rule.Env) error {
	if req.Principal == request.LeftOut && env.Mode == rule.OneRequest {
		return errNoPrincipal
	}
	if err := vars.BindFields(req, env); err != nil {
		return err
	}
	if field := req.Get(regionField); field.State == request.Given {
		info := regionOf(field.Text)
		env.Set(region, rule.Str(info.service))
		if b.readsRegion && info.key != "" {
			env.Set(regionKey, rule.Str(info.key))
		}
	} else if field.State == request.Pending {
		env.Set(regionKey, cloud.Pending)
	}
	if err := b.bindContext(req, env); err != nil {
		return err
	}
	if err := b.bindCaller(req, env); err != nil {
		return err
	}
	return b.bindPlaces(req, env)
}

func (b *binder) bindContext(req *request.Request, env *rule.Env) error {
	if err := cloud.BindTags(req.Map(tagsField), env, allTags, bucketTag); err != nil || len(req.Context.Entries) == 0 {
		return err
	}
	for _, entry := range req.Context.Entries {
		op := vars.Operation(req.Text(request.Action))
		if name := strings.ToLower(entry.Key); name == permission.Name || name == operation.Name && op != nil && !op.Secondary {
			return fmt.Errorf("%s follows from the action; leave it out of the context", entry.Key)
		} else if strings.HasPrefix(name, timestamp+".") || name == compartmentName {
			return fmt.Errorf("%s follows from time or compartment; give that field in its place", entry.Key)
		}
	}
	if err := b.Bind(req, env); err != nil {
		return err
	}
	if info, found := regions[strings.ToLower(env.Get(regionKey).Text)]; found {
		env.Default(region, rule.Str(info.service))
	}
	if env.Get(keyInRequest).State == rule.Known {
		env.Default(managedKey, rule.Str("true"))
	}
	return nil
}

func (b *binder) bindCaller(req *request.Request, env *rule.Env) error {
	if req.Principal != request.LeftOut {
		switch stated := env.Get(principalType); {
		case stated.State == rule.Pending:
			env.Default(vars.Type, cloud.Pending)
		case stated.State != rule.Known || strings.EqualFold(stated.Text, "user"):
			env.Default(vars.Type, rule.Str("user"))
		case strings.EqualFold(stated.Text, "service"):
			env.Default(vars.Type, rule.Str("service"))
		default:
			env.Default(vars.Type, rule.Str("resource"))
		}
	}
	switch kind := env.Get(vars.Type); {
	case env.Mode == rule.Selection:
	case kind.State == rule.Pending, kind.Text == "user", kind.Text == "service":
		env.Default(principalType, *kind)
	case kind.Text == "dynamic_group" && req.Groups.State == request.LeftOut && req.Text(request.PrincipalName) != "":
		// A dynamic group that is given by its name is at least in itself.
		env.Given = append(env.Given, rule.Lemma{On: groupNames, Holds: rule.Is(groupNames, normalGroup(req.Text(request.PrincipalName)))})
	}
	if slices.ContainsFunc(req.Groups.Values, func(group string) bool { return strings.ContainsAny(group, "/'") }) {
		normal := request.Request{Groups: request.List{State: req.Groups.State}}
		for _, group := range req.Groups.Values {
			normal.Groups.Values = append(normal.Groups.Values, normalGroup(group))
		}
		cloud.BindGroups(&normal, env, groupNames, groupIDs, isOCID)
	} else {
		cloud.BindGroups(req, env, groupNames, groupIDs, isOCID)
	}
	b.bindTenancies(req, env)
	return vars.BindAnonymous(env, callerID, callerName, groupNames, groupIDs)
}

// bindTenancies puts the caller in the bucket's tenancy, unless the request
// names one of the two and the policies reach across tenancies.
func (b *binder) bindTenancies(req *request.Request, env *rule.Env) {
	if b.endorses {
		env.Set(givesEndorse, rule.Str("true"))
	}
	if b.admits {
		env.Set(givesAdmit, rule.Str("true"))
	}
	switch ofCaller := req.Has(request.PrincipalAccount); {
	case env.Mode == rule.Selection, req.Principal == request.LeftOut:
	case !ofCaller:
		env.Set(callerTenancy, rule.SameAs(tenancy))
	case !b.endorses && !b.admits:
		env.Default(tenancy, rule.SameAs(callerTenancy))
	}
}

func (b *binder) bindPlaces(req *request.Request, env *rule.Env) error {
	for _, entry := range req.Map(compartmentIDsField).Entries {
		if err := checkPath(entry.Key); err != nil {
			return fmt.Errorf("compartment_ids has the key %q; %w", entry.Key, err)
		}
		if strings.ContainsAny(entry.Values[0], glob.Separators) {
			return fmt.Errorf("compartment_ids gives %q for %s, which is not an OCID", entry.Values[0], entry.Key)
		}
	}
	if err := home.bind(req, env, b.ids, b.readsID); err != nil {
		return err
	}
	if path := env.Get(home.path); b.readsName && path.Text != "" {
		env.Set(ownName, rule.Str(path.Text[strings.LastIndexByte(path.Text, ':')+1:]))
	} else if b.readsName && env.Get(home.place).State == rule.Pending {
		env.Set(ownName, cloud.Pending)
	}
	if !req.Has(keyCompartmentField) && env.Mode == rule.OneRequest {
		return nil
	}
	return keyHome.bind(req, env, b.ids, b.readsID)
}
