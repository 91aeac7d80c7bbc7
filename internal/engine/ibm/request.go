package ibm

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// Values of the variable special.
const (
	vault        = "backup-vault"
	createBucket = "bucket.put_bucket"
)

const groupPrefix = "AccessGroupId-"

var (
	vars = newSchema()

	// The bucket's location is absent where it is to be taken from each policy.
	account       = location(request.Account, "0123456789abcdef0123456789abcdef")
	instance      = location(instanceField, "00000000-0000-4000-8000-000000000000")
	resourceGroup = location(resourceGroupField, "00000000000000000000000000000000")
	callerAccount = location(request.PrincipalAccount, "0123456789abcdef0123456789abcdef", "fedcba9876543210fedcba9876543210")

	callerID   = vars.Field(request.PrincipalID, rule.Var{Optional: true, Domain: cloud.NotEmpty, Examples: []string{"IBMid-someone", "iam-ServiceId-other", "iam-Profile-other", "other-instance"}})
	callerName = vars.Field(request.PrincipalName, rule.Var{Optional: true, Domain: cloud.NotEmpty, Examples: []string{"someone"}})
	groupIDs   = vars.Groups("group IDs", rule.Var{Domain: []glob.Constraint{glob.Must(glob.Stars(groupPrefix + "*"))}, Examples: []string{groupPrefix + "other"}})
	groupNames = vars.Groups("group names", rule.Var{Domain: []glob.Constraint{glob.Must(glob.NonEmpty), glob.MustNot(glob.Stars(groupPrefix + "*"))}, Examples: []string{"other"}})
	allTags    = vars.Fixed("tags")

	// Facts about the action, which its frame binds.
	listed   = vars.Fixed("listing")
	inferred = vars.Fixed("inferred attributes")
	disputed = vars.Fixed("disputed action")
	special  = vars.Fixed("special target")

	// contextKeys holds the version of an object, and what an authorization may
	// say of its source beyond the service, instance and account.
	contextKeys = map[string]*rule.Var{"versionId": vars.Version}
)

// idPrefixes tells the types of principal apart by their IDs.
var idPrefixes = [...]struct{ kind, prefix string }{{"user", "IBMid-"}, {"service_id", "iam-ServiceId-"}, {"trusted_profile", "iam-Profile-"}}

func typeOf(id string) string {
	for _, p := range idPrefixes {
		if strings.HasPrefix(id, p.prefix) {
			return p.kind
		}
	}
	return ""
}

func isGroupID(group string) bool { return strings.HasPrefix(group, groupPrefix) }

func newSchema() *cloud.Schema {
	s := cloud.NewSchema(cloudName, "user", "anonymous", "service_id", "trusted_profile", "service")
	s.Type.AbsentByDefault = true // absent for "the policies' subject"
	s.Version = cloud.ContextKey("versionId", rule.Var{Optional: true, AbsentByDefault: true})
	return s
}

func location(f request.Field, examples ...string) *rule.Var {
	return vars.Field(f, rule.Var{AbsentByDefault: true, Domain: cloud.NotEmpty, Examples: examples})
}

func init() {
	for _, key := range []string{"resourceGroupId", "region", "resourceType", "resource"} {
		contextKeys["subject."+key] = cloud.ContextKey("subject."+key, rule.Var{Optional: true})
	}
	anonymous := rule.Is(vars.Type, "anonymous")
	for _, v := range []*rule.Var{callerID, callerName} {
		vars.Lemma(v, rule.If(anonymous, rule.Lacks(v), rule.Present(v)))
	}
	for _, p := range idPrefixes {
		vars.Lemma(callerID, rule.Implies(rule.Match(callerID, glob.Stars(p.prefix+"*")), rule.Is(vars.Type, p.kind)))
	}
	for _, v := range []*rule.Var{groupIDs, groupNames} {
		vars.Lemma(v, rule.Implies(anonymous, rule.Lacks(v)))
	}
	vars.BothOrNeither(groupNames, groupIDs)
}

// tag returns the variable of an access tag. IBM keeps tags in lower case.
func tag(name string) *rule.Var {
	name = strings.ToLower(name)
	return &rule.Var{
		Name: "tags." + name, Field: "tags", Optional: true, Fold: true, Family: allTags, Domain: cloud.NotEmpty, Examples: []string{"other"},
		Write: func(req *request.Request, values []string) {
			req.PutEntry(tagsField, name, values...)
		},
	}
}

var keys = cloud.Keys{
	Find:  func(name string) *rule.Var { return contextKeys[name] },
	Names: func() []string { return slices.Sorted(maps.Keys(contextKeys)) },
}

func bind(req *request.Request, env *rule.Env) error {
	if err := vars.BindFields(req, env); err != nil {
		return err
	}
	for _, f := range [...]request.Field{request.Account, instanceField, resourceGroupField} {
		if env.Defaults(f) {
			env.Default(vars.Fields[f], rule.None())
		}
	}
	if err := bindCaller(req, env); err != nil {
		return err
	}
	if err := cloud.BindTags(req.Map(tagsField), env, allTags, tag); err != nil {
		return err
	}
	return keys.Bind(req, env)
}

func bindCaller(req *request.Request, env *rule.Env) error {
	if env.Defaults(request.PrincipalAccount) {
		env.Default(callerAccount, rule.None())
	}
	if req.Principal == request.LeftOut {
		if env.Defaults(request.PrincipalType) {
			for _, v := range [...]*rule.Var{vars.Type, callerID, callerName, groupIDs, groupNames} {
				env.Set(v, rule.None())
			}
		}
		return nil
	}
	cloud.BindGroups(req, env, groupNames, groupIDs, isGroupID)
	id, name := req.Text(request.PrincipalID), req.Text(request.PrincipalName)
	if id == "" && typeOf(name) != "" {
		id = name
		env.Default(callerID, rule.Str(id))
	}
	shape, kind := typeOf(id), req.Text(request.PrincipalType)
	switch {
	case shape != "" && kind != "" && kind != "anonymous" && shape != kind:
		return fmt.Errorf("principal.type is %q, but %q is the ID of a %s", kind, id, shape)
	case shape != "":
		env.Default(vars.Type, rule.Str(shape))
	case req.Get(request.PrincipalID).State == request.Pending && !req.Has(request.PrincipalType):
		env.Set(vars.Type, cloud.Pending)
		env.Given = append(env.Given, rule.Lemma{On: vars.Type, Holds: identity})
	default:
		env.Default(vars.Type, rule.Str("user"))
	}
	// ibm_id is compared with both the name and an ID that has no known shape.
	if id != "" && shape == "" && kind != "service" && env.Mode != rule.Selection && env.Get(callerName).State != rule.Pending {
		env.Set(callerName, rule.Strs(slices.DeleteFunc([]string{name, id}, func(s string) bool { return s == "" })))
	}
	return vars.BindAnonymous(env, callerID, callerName, groupIDs, groupNames)
}

// identity holds for the callers that can have policies and be in groups.
var identity = rule.Is(vars.Type, "user", "service_id", "trusted_profile")

func lacking(_ *request.Request, _ *rule.Operation, _, checks []*rule.Check) []string {
	var names []string
	for _, c := range checks {
		names = append(names, strings.TrimSpace(vars.Permissions[c.Permission]+" "+c.For))
	}
	return []string{"No policy grants " + input.Join(names, "or") + " for this request."}
}
