// Package stack turns a plan into the resources that the engine reads, before and after, cloud by cloud.
//
// Take a plan that replaces a group, and so updates the policy that names its ID. Terraform knows neither the new
// ID nor the new policy. Load has the evaluator work the policy out from the source, with a made-up ID
// (values.go). It then gives the old group that same ID, wherever the prior state has it, so that the two sides
// differ only where access does (replaced.go, existing.go). Both end in the Stack of their vendor.
package stack

import (
	"cmp"
	"iter"
	"maps"
	"regexp"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/schema"
	"terraform-provider-policy/internal/review/plan"
	"terraform-provider-policy/internal/source"
)

// Stack is the resources of one vendor. Two vendors may share a cloud's rules, but share no bucket or principal.
type Stack struct {
	Cloud    *cloud.Cloud
	Provider string
	Members  []*Member
}

// Member is one instance of a resource or a data source.
type Member struct {
	*plan.Resource
	// Schema is nil for a resource of this project's own provider.
	Schema *schema.Type
	// Old and New hold its objects before and after the plan, the current one first. Either may be empty.
	Old, New []input.Value
	// Region is that of its provider, if that is known.
	Region string
	// Gaps says, in whole sentences, why parts of New are pending.
	Gaps []string
	// Secrets holds its sensitive values.
	Secrets []string
	// Open holds its arguments that have none. It leaves out what the provider computes, which may repeat a
	// sensitive value of another resource without its mark.
	Open []input.Value
}

// Loaded is all that a plan holds of the clouds.
type Loaded struct {
	// Stacks is sorted by provider.
	Stacks []*Stack
	// Unread holds the resources that may bear on access, but whose type the engine does not read.
	Unread []*plan.Resource
}

// Members yields those of every stack.
func (l *Loaded) Members() iter.Seq[*Member] {
	return func(yield func(*Member) bool) {
		for _, s := range l.Stacks {
			for _, m := range s.Members {
				if !yield(m) {
					return
				}
			}
		}
	}
}

// ownProvider is this project's provider.
const ownProvider = "policy"

// Load reads every resource of a plan. The evaluator is nil if there is no source. progress is told how many
// resources are done.
func Load(p *plan.Plan, evaluator *source.Evaluator, progress func(done, total int)) (*Loaded, error) {
	loaded := &Loaded{}
	byProvider := map[string]*Stack{}
	var own []*Member
	l := loader{plan: p, evaluator: evaluator}
	for done, r := range p.Resources {
		progress(done, len(p.Resources))
		m := &Member{Resource: r, Schema: engine.Schemas().Type(typeName(r))}
		if m.Schema == nil && ownCloud(r) == nil {
			if mayBear(r) {
				loaded.Unread = append(loaded.Unread, r)
			}
			continue
		}
		if err := l.load(m); err != nil {
			return nil, err
		}
		if m.Schema == nil {
			own = append(own, m)
			continue
		}
		provider := m.Schema.Provider
		if byProvider[provider] == nil {
			byProvider[provider] = &Stack{Cloud: engine.CloudOf(m.Schema.Name), Provider: provider}
		}
		byProvider[provider].Members = append(byProvider[provider].Members, m)
	}
	for _, provider := range slices.Sorted(maps.Keys(byProvider)) {
		byProvider[provider].dropStaleData()
		byProvider[provider].settleMirrors(p)
		loaded.Stacks = append(loaded.Stacks, byProvider[provider])
	}
	loaded.addOwn(own)
	return loaded, nil
}

func typeName(r *plan.Resource) string {
	if r.Data {
		return schema.DataPrefix + r.Type
	}
	return r.Type
}

// ownCloud returns the cloud of a resource such as policy_oci or policy_obs_iam, or nil for any other.
func ownCloud(r *plan.Resource) *cloud.Cloud {
	for _, c := range engine.Clouds {
		if !r.Data && strings.HasPrefix(r.Type+"_", ownProvider+"_"+strings.ToLower(c.Name)+"_") {
			return c
		}
	}
	return nil
}

// addOwn adds this provider's resources, which say what someone will apply by other means. One whose rendered
// text a vendor's resource holds is applied by that resource, and would otherwise count twice.
func (l *Loaded) addOwn(own []*Member) {
	if len(own) == 0 {
		return
	}
	held := map[string]bool{}
	for m := range l.Members() {
		for _, object := range slices.Concat(m.Old, m.New) {
			EachText(object, func(text string) { held[text] = true })
		}
	}
	isApplied := func(object input.Value) bool {
		applied := false
		for _, rendered := range []string{"json", "rendered_statements"} {
			EachText(object.Member(rendered), func(text string) { applied = applied || held[text] })
		}
		return applied
	}
	for _, m := range own {
		m.Old = slices.DeleteFunc(m.Old, isApplied)
		m.New = slices.DeleteFunc(m.New, isApplied)
		c := ownCloud(m.Resource)
		at := slices.IndexFunc(l.Stacks, func(s *Stack) bool { return s.Cloud == c })
		if at < 0 {
			at = len(l.Stacks)
			l.Stacks = append(l.Stacks, &Stack{Cloud: c, Provider: ownProvider})
		}
		l.Stacks[at].Members = append(l.Stacks[at].Members, m)
	}
}

// EachText visits the strings of a value.
func EachText(v input.Value, visit func(string)) {
	if v.Kind == input.String {
		visit(v.Text)
	}
	for _, item := range v.Items {
		EachText(item, visit)
	}
}

// accessWords are the parts of a type's name that mark it as one of IAM or of object storage.
var accessWords = regexp.MustCompile(`_(iam|identity\w*|cbr|organizations|cos|obs|s3|objectstorage)(_|$)`)

// mayBear reports whether a type that the engine does not read may give or take access. A data source cannot.
func mayBear(r *plan.Resource) bool {
	provider, _, _ := strings.Cut(r.Type, "_")
	ofVendor := slices.ContainsFunc(engine.Schemas(), func(t *schema.Type) bool { return t.Provider == provider })
	// Other vendors resell OBS under providers of their own.
	return !r.Data && (ofVendor && accessWords.MatchString(r.Type) || strings.Contains(r.Type, "_obs_bucket"))
}

// Changes reports whether the plan creates, destroys or alters the resource.
func (m *Member) Changes() bool {
	return !m.Data && !slices.EqualFunc(m.Old, m.New, same)
}

// same reports whether two values are known to be equal.
func same(a, b input.Value) bool {
	return a.Kind == b.Kind && a.Kind != input.Pending && a.Text == b.Text &&
		slices.Equal(a.Keys, b.Keys) && slices.EqualFunc(a.Items, b.Items, same)
}

// Configurations lists the provider configurations that the stack's resources use.
func (s *Stack) Configurations(p *plan.Plan) []string {
	used := map[string]bool{}
	for _, m := range s.Members {
		if key := p.Provider(m.Resource); key != "" && m.Schema != nil {
			// A module that declares no configuration of its own has the default one.
			_, name, _ := strings.Cut(key, ":")
			used[cmp.Or(name, key)] = true
		}
	}
	return slices.Sorted(maps.Keys(used))
}
