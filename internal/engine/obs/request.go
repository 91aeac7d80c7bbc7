package obs

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

var (
	vars = cloud.NewSchema(cloudName, "user", "anonymous", "account", "agency", "federated", "service")

	accounts      = []string{strings.Repeat("a", 32), strings.Repeat("b", 32), strings.Repeat("c", 32)}
	account       = vars.Field(request.Account, rule.Var{Domain: cloud.NotEmpty, Examples: accounts})
	callerAccount = vars.Field(request.PrincipalAccount, rule.Var{Optional: true, Domain: cloud.NotEmpty, Examples: accounts})
	objectOwner   = vars.Field(objectOwnerField, rule.Var{Domain: cloud.NotEmpty, Examples: accounts})
	region        = vars.Field(regionField, rule.Var{Domain: cloud.NotEmpty, Examples: []string{"eu-de", "eu-nl"}})
	managedKey    = vars.Field(managedKeyField, cloud.Switch())
	foreignAllows = vars.Field(foreignIAMField, rule.Var{Optional: true, AbsentByDefault: true, Choices: []string{"false", "true"}})
	callerID      = vars.Field(request.PrincipalID, rule.Var{Optional: true, Domain: cloud.NotEmpty, Examples: []string{strings.Repeat("1", 32)}})
	callerName    = vars.Field(request.PrincipalName, rule.Var{Optional: true, Domain: cloud.NotEmpty, Examples: []string{"someone"}})
	provider      = vars.Field(identityProviderField, rule.Var{Domain: cloud.NotEmpty, Examples: []string{"other"}})
	groupNames    = vars.Groups("group names", rule.Var{Domain: []glob.Constraint{glob.Must(glob.NonEmpty)}, Examples: []string{"other"}})
	groupIDs      = vars.Groups("group IDs", rule.Var{Domain: []glob.Constraint{glob.Must(glob.Wild(strings.Repeat("?", 32)))}, Examples: []string{strings.Repeat("2", 32)}})

	// oddID is an ID that does not look like one, and so is compared with names too.
	oddID      = vars.Fixed("ID of another shape")
	actionName = vars.Fixed("action")
	copying    = vars.Fixed("copy")
)

func init() {
	vars.Version = contextVar("versionId")
	for _, v := range []*rule.Var{callerID, callerName} {
		vars.Lemma(v, rule.If(isAnonymous, rule.Lacks(v), rule.Present(v)))
	}
	vars.Lemma(callerAccount, rule.If(rule.Or(isAnonymous, isService), rule.Lacks(callerAccount), rule.Present(callerAccount)))
	for _, v := range []*rule.Var{groupNames, groupIDs} {
		vars.Lemma(v, rule.Implies(isAnonymous, rule.Lacks(v)))
	}
	vars.BothOrNeither(groupNames, groupIDs)
}

// isID reports whether a text has the shape of an ID: 32 hexadecimal digits.
func isID(s string) bool {
	for i := range len(s) {
		if c := s[i] | 0x20; (s[i] < '0' || s[i] > '9') && (c < 'a' || c > 'f') {
			return false
		}
	}
	return len(s) == 32
}

var errNoPrincipal = errors.New(`principal is required when a bucket policy or an ACL is given: for instance { type = "anonymous" }, or a user's name and account`)

// binder binds requests for one policy set.
type binder struct {
	cloud.Keys
	needsPrincipal bool
}

func (b *binder) bind(req *request.Request, env *rule.Env) error {
	if err := vars.BindFields(req, env); err != nil {
		return err
	}
	if err := b.bindCaller(req, env); err != nil {
		return err
	}
	if env.Mode == rule.OneRequest {
		env.Default(objectOwner, rule.SameAs(account))
	}
	if len(req.Context.Entries) == 0 {
		return nil
	}
	return b.bindContext(req, env)
}

func (b *binder) bindCaller(req *request.Request, env *rule.Env) error {
	switch {
	case req.Principal != request.LeftOut:
		env.Default(vars.Type, rule.Str("user"))
	case b.needsPrincipal && env.Mode == rule.OneRequest:
		return errNoPrincipal
	case !b.needsPrincipal && env.Defaults(request.PrincipalType):
		env.Set(vars.Type, rule.Str("user"))
		env.Set(callerAccount, rule.SameAs(account))
	}
	cloud.BindGroups(req, env, groupNames, groupIDs, isID)
	if err := vars.BindAnonymous(env, callerID, callerName, callerAccount, groupNames, groupIDs); err != nil {
		return err
	}
	switch id, kind := req.Get(request.PrincipalID), req.Text(request.PrincipalType); {
	case kind == "service":
		env.Default(callerAccount, rule.None())
	case kind == "account" && id.State != request.LeftOut:
		env.Default(callerAccount, *env.Get(callerID))
	case id.State == request.Given && !isID(id.Text):
		env.Set(oddID, rule.Str(id.Text))
	}
	if env.Mode == rule.OneRequest {
		if state := env.Get(callerAccount).State; state == rule.Known || state == rule.Pending {
			env.Default(account, rule.SameAs(callerAccount))
		}
		env.Default(callerAccount, rule.SameAs(account))
	}
	return nil
}

// bindContext also feeds the fields that a context key stands for.
func (b *binder) bindContext(req *request.Request, env *rule.Env) error {
	converted := request.Request{Context: request.Map{Entries: slices.Clone(req.Context.Entries)}}
	for i, entry := range converted.Context.Entries {
		if k := findKey(entry.Key); k != nil && k.name == epochTime && len(entry.Values) == 1 && !entry.Pending {
			seconds, err := strconv.ParseInt(entry.Values[0], 10, 40)
			if err != nil {
				return fmt.Errorf("%s is %q; expected whole seconds since 1970", entry.Key, entry.Values[0])
			}
			converted.Context.Entries[i].Values = []string{time.Unix(seconds, 0).UTC().Format(time.RFC3339)}
		}
	}
	if err := b.Bind(&converted, env); err != nil || env.Mode == rule.Selection {
		return err
	}
	if env.Get(contextVar("MFAAge")).State == rule.Known {
		env.Default(contextVar("MFAPresent"), rule.Str("true"))
	}
	source := env.Get(contextVar(copySource))
	if bucket, key, found := strings.Cut(strings.TrimPrefix(source.Text, "/"), "/"); found && bucket != "" && key != "" {
		env.Default(vars.SourceBucket, rule.Str(bucket))
		env.Default(vars.SourceKey, rule.Str(key))
	} else if source.State == rule.Pending {
		env.Default(vars.SourceBucket, cloud.Pending)
		env.Default(vars.SourceKey, cloud.Pending)
	}
	return nil
}
