package cloud

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// Pending is the value that is unknown until apply.
var Pending = rule.Value{State: rule.Pending}

// ValueOf returns the value of a variable that has a text.
func ValueOf(text input.Text) rule.Value {
	if text.Pending {
		return Pending
	}
	return rule.Str(text.S)
}

// HasAll holds if a variable has each of some values, and perhaps more.
func HasAll(v *rule.Var, values []string) *rule.Expr {
	var tests []*rule.Expr
	for _, value := range values {
		tests = append(tests, rule.Is(v, value))
	}
	return rule.And(tests...)
}

// BindFields sets the variable of each request field that is given.
func (s *Schema) BindFields(req *request.Request, env *rule.Env) error {
	for f, field := range req.Values {
		switch v := s.Fields[f]; {
		case v == nil:
		case field.State == request.Pending:
			env.Set(v, Pending)
		case v.Kind == rule.Text:
			env.Set(v, rule.Str(field.Text))
		default:
			value, err := v.Parse(field.Text)
			if err != nil {
				return fmt.Errorf("%s is %q; expected %w", f, field.Text, err)
			}
			env.Set(v, value)
		}
	}
	if kind := req.Text(request.PrincipalType); kind != "" && !slices.Contains(s.Type.Choices, kind) {
		return fmt.Errorf("%s has no principal of type %q; use %s", s.Cloud, kind, input.Join(s.Type.Choices, "or"))
	}
	for _, f := range [...]request.Field{request.Bucket, request.SourceBucket} {
		if strings.IndexByte(req.Text(f), '/') >= 0 {
			return fmt.Errorf("%s is %q, but a bucket's name has no slash; put the rest in the key", f, req.Text(f))
		}
	}
	if req.Context.State == request.Pending {
		env.Rest = rule.Pending
	}
	return nil
}

// BindGroups sets the caller's groups. Names and IDs are told apart by isID, and
// a caller given by one kind alone leaves its groups of the other out.
func BindGroups(req *request.Request, env *rule.Env, names, ids *rule.Var, isID func(string) bool) {
	groups := req.Groups.Values
	switch req.Groups.State {
	case request.LeftOut:
		return
	case request.Pending:
		env.Set(names, Pending)
		env.Set(ids, Pending)
		// The groups that are known already hold whatever the others are.
		for _, group := range groups {
			v := names
			if isID(group) {
				v = ids
			}
			env.Given = append(env.Given, rule.Lemma{On: v, Holds: rule.Is(v, group)})
		}
		return
	case request.Given:
	}
	givenNames, givenIDs := sortOut(groups, isID)
	if len(givenNames) > 0 || len(groups) == 0 {
		env.Set(names, rule.Strs(givenNames))
	}
	if len(givenIDs) > 0 || len(groups) == 0 {
		env.Set(ids, rule.Strs(givenIDs))
	}
}

// sortOut tells names from IDs. Most lists are of one kind, and need no copy.
func sortOut(groups []string, isID func(string) bool) (names, ids []string) {
	isName := func(group string) bool { return !isID(group) }
	switch {
	case !slices.ContainsFunc(groups, isID):
		return groups, nil
	case !slices.ContainsFunc(groups, isName):
		return nil, groups
	}
	return slices.DeleteFunc(slices.Clone(groups), isID), slices.DeleteFunc(slices.Clone(groups), isName)
}

// BindAnonymous makes the caller's other variables absent if it is anonymous.
func (s *Schema) BindAnonymous(env *rule.Env, vars ...*rule.Var) error {
	if env.Get(s.Type).Text != "anonymous" {
		return nil
	}
	for _, v := range vars {
		if env.Get(v).State == rule.Known {
			return fmt.Errorf("an anonymous caller has no %s; leave it out, or change principal.type", v.FieldName())
		}
		env.Set(v, rule.None())
	}
	return nil
}

// Keys finds the variables of context keys.
type Keys struct {
	// Find returns a key's variable, or nil.
	Find func(name string) *rule.Var
	// Names lists the keys, for a suggestion.
	Names func() []string
	// Lists reports whether a key with one value may be given several all the same.
	Lists func(*rule.Var) bool
}

// Bind sets the variables of a request's context.
func (k *Keys) Bind(req *request.Request, env *rule.Env) error {
	for _, entry := range req.Context.Entries {
		v := k.Find(entry.Key)
		if v == nil {
			return fmt.Errorf("unknown context key %q: neither the catalogue nor a policy names it.%s",
				entry.Key, strings.TrimSuffix(input.Hint(entry.Key, k.Names()), "."))
		}
		if len(entry.Values) > 1 && !v.Multi && (k.Lists == nil || !k.Lists(v)) {
			return fmt.Errorf("%s has one value; give it in context", entry.Key)
		}
		if err := BindEntry(env, v, entry); err != nil {
			return err
		}
	}
	return nil
}

// BindEntry sets a variable from a key of one of the request's maps.
func BindEntry(env *rule.Env, v *rule.Var, entry request.Entry) error {
	value, err := entryValue(v, entry)
	if err != nil {
		return err
	}
	held := env.Get(v)
	settled := value.State == rule.Known || value.State == rule.Absent
	if held.State == rule.Known && settled && !slices.Equal(v.Spell(held), v.Spell(&value)) {
		return fmt.Errorf("%s is given twice, as %s and again under %q; keep one", v.FieldName(), v.Show(held), entry.Key)
	}
	env.Set(v, value)
	return nil
}

func entryValue(v *rule.Var, entry request.Entry) (rule.Value, error) {
	switch {
	case entry.Pending:
		return Pending, nil
	case len(entry.Values) == 0 && !v.Optional:
		return rule.Value{}, fmt.Errorf("every request has %s; give it a value, or leave it out", entry.Key)
	case len(entry.Values) != 1:
		return rule.Strs(entry.Values), nil
	}
	text := entry.Values[0]
	if len(v.Choices) > 0 {
		text = strings.ToLower(text)
		if !slices.Contains(v.Choices, text) {
			choices := input.Join(v.Choices, "or")
			return rule.Value{}, fmt.Errorf("%s is %q; expected %s", entry.Key, entry.Values[0], choices)
		}
	}
	value, err := v.Parse(text)
	if err != nil {
		return value, fmt.Errorf("%s is %q; expected %w", entry.Key, text, err)
	}
	return value, nil
}

// BindTags sets the variable of each tag. A request that gives tags has no others.
func BindTags(tags request.Map, env *rule.Env, family *rule.Var, tag func(name string) *rule.Var) error {
	switch tags.State {
	case request.LeftOut:
		return nil
	case request.Pending:
		env.Set(family, Pending)
	case request.Given:
		if env.Mode != rule.Selection {
			env.Set(family, rule.None())
		}
	}
	for _, entry := range tags.Entries {
		if err := BindEntry(env, tag(entry.Key), entry); err != nil {
			return err
		}
	}
	return nil
}
