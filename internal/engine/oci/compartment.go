package oci

import (
	"errors"
	"fmt"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// compartment holds the variables that say where a bucket or a key lies.
//
// Its place is the path from the root with each compartment's OCID beside its
// name, as in ":Apps=ocid1.a:Billing=:". Every way that a statement names a
// compartment is then a pattern on one string, which ties names to OCIDs for the
// prover.
type compartment struct {
	field request.Field
	// path is the plain path, where a request gives one.
	path  *rule.Var
	place *rule.Var
	// id is the compartment's own OCID.
	id *rule.Var
	// These stand in for place and id when only the OCIDs are missing.
	byIDs, idByIDs *rule.Var
}

var (
	home    = newCompartment(compartmentField, "target.compartment.id")
	keyHome = newCompartment(keyCompartmentField, "key.compartment.id")
)

var (
	colon  = glob.Literal(":")
	equals = glob.Literal("=")
)

func newCompartment(field request.Field, idKey string) compartment {
	place := rule.Var{
		Name: field.String(), Examples: []string{":"},
		Domain: []glob.Constraint{glob.Must(colon, glob.Stars(":*:")), glob.MustNot(
			glob.Stars("*:=*"), glob.Concat(glob.Any, colon, glob.Segment, colon, glob.Any), glob.Concat(glob.Any, equals, glob.Segment, equals, glob.Any))},
		Decode: func(place string) string { return decodePlace(place, nil) },
		Write: func(req *request.Request, values []string) {
			for _, place := range values {
				ids := req.Map(compartmentIDsField)
				ids.State = request.Given
				req.Set(field, decodePlace(place, &ids))
				req.PutMap(compartmentIDsField, ids)
			}
		},
	}
	byIDs := place
	byIDs.Name, byIDs.Field = field.String()+" by IDs", "compartment_ids"
	id := *cloud.ContextKey(idKey, rule.Var{Fold: true, Domain: cloud.NotEmpty, Examples: []string{"ocid1.compartment.oc1..other", "ocid1.compartment.oc1..another"}})
	idByIDs := id
	id.Field, idByIDs.Name, idByIDs.Field = field.String(), idKey+" by IDs", byIDs.Field
	path := rule.Var{Name: field.String() + " path", Field: field.String(), Optional: true, Derived: true}
	if field == keyCompartmentField {
		place.Optional, place.AbsentByDefault = true, true
		return compartment{field, &path, &place, &id, &byIDs, &idByIDs}
	}
	return compartment{field, vars.Add(path), vars.Add(place), vars.Add(id), &byIDs, &idByIDs}
}

// decodePlace returns the path of a place, and adds its OCIDs to ids.
func decodePlace(place string, ids *request.Map) string {
	var names []string
	for _, level := range strings.FieldsFunc(place, func(c rune) bool { return c == ':' }) {
		name, id, _ := strings.Cut(level, "=")
		if names = append(names, name); id != "" && ids != nil {
			ids.Put(strings.Join(names, ":"), id)
		}
	}
	return strings.Join(names, ":")
}

// frame puts the compartment in the place of the bucket's.
func (c compartment) frame(f rule.Frame) rule.Frame {
	return f.With(home.path, rule.SameAs(c.path)).With(home.place, rule.SameAs(c.place)).With(home.id, rule.SameAs(c.id)).With(keyElsewhere, rule.Str("true"))
}

func isTenancy(id string) bool { return strings.HasPrefix(strings.ToLower(id), "ocid1.tenancy.") }

var errPath = errors.New(`write names from the root with colons between them, such as "A:B", and "" for the root; OCIDs go in compartment_ids`)

func checkPath(path string) error {
	if path != "" && (path[0] == ':' || path[len(path)-1] == ':' || strings.Contains(path, "::") || strings.IndexByte(path, '=') >= 0 || isOCID(path)) {
		return errPath
	}
	return nil
}

// levels matches a run of compartments by name, whatever their OCIDs, between
// what comes before and after.
func levels(before glob.Pattern, names []string, after glob.Pattern) glob.Pattern {
	parts := []glob.Pattern{before}
	for _, name := range names {
		parts = append(parts, glob.Literal(name+"="), glob.Segment, colon)
	}
	return glob.Concat(append(parts, after)...).Fold()
}

func split(path string) []string {
	return strings.FieldsFunc(path, func(c rune) bool { return c == ':' })
}

// atID matches a place up to and including the compartment with an OCID.
func atID(id string) glob.Pattern { return glob.Concat(glob.Any, glob.Literal("="+id+":")) }

// byName tests the path if a request gives one, and otherwise the place.
func byName(path []glob.Pattern, place ...glob.Pattern) *rule.Expr {
	for i := range path {
		path[i] = path[i].Fold()
	}
	return rule.Or(rule.Match(home.path, path...), rule.And(rule.Lacks(home.path), rule.Match(home.place, place...)))
}

// under holds in the compartment with a path from the root, and below it.
func under(names []string) *rule.Expr {
	path := strings.Join(names, ":")
	return byName([]glob.Pattern{glob.Literal(path), glob.Concat(glob.Literal(path+":"), glob.Any)}, levels(colon, names, glob.Any))
}

// somewhereUnder holds below a run of names that starts at any depth.
func somewhereUnder(names []string) *rule.Expr {
	tail := glob.Concat(glob.Any, glob.Literal(":"+strings.Join(names, ":")))
	return rule.Or(under(names), byName([]glob.Pattern{tail, glob.Concat(tail, colon, glob.Any)}, levels(glob.Concat(glob.Any, colon), names, glob.Any)))
}

// underID holds in a path that starts below the compartment with an OCID.
func underID(id string, names ...string) *rule.Expr {
	return rule.Match(home.place, levels(atID(id), names, glob.Any))
}

// named holds if the compartment's own name matches a pattern.
func named(pattern glob.Pattern) *rule.Expr {
	name := pattern.InSegment()
	return byName([]glob.Pattern{name, glob.Concat(glob.Any, colon, name)}, glob.Concat(glob.Any, colon, name, equals, glob.Segment, colon).Fold())
}

var atRoot = byName(glob.Literals(""), colon)

// bind sets the compartment's variables. ids lists the OCIDs that the policies
// name; without any, and unless a claim needs it, the place is never read.
func (c compartment) bind(req *request.Request, env *rule.Env, ids []string, readsID bool) error {
	field, known := req.Get(c.field), new(req.Map(compartmentIDsField))
	path, subtree := field.Text, false
	if env.Mode != rule.OneRequest && (path == "*" || strings.HasSuffix(path, ":*")) {
		path, subtree = strings.TrimSuffix(path[:len(path)-1], ":"), true
	}
	if err := checkPath(path); err != nil {
		return fmt.Errorf("%s is %q; %w", c.field, field.Text, err)
	}
	given := func(on *rule.Var, holds *rule.Expr) { env.Given = append(env.Given, rule.Lemma{On: on, Holds: holds}) }
	switch {
	case field.State == request.Pending, field.State == request.LeftOut && idsWait(known) && c.field == compartmentField:
		env.Set(c.place, cloud.Pending)
		env.Set(c.id, cloud.Pending)
		return nil
	case field.State == request.LeftOut:
	case subtree:
		given(c.place, rule.Match(c.place, levels(colon, split(path), glob.Any)))
	case env.Mode == rule.Selection:
		given(c.place, rule.Match(c.place, levels(colon, split(path), glob.Pattern{})))
	default:
		if env.Set(c.path, rule.Str(path)); len(ids) > 0 || readsID || env.Mode != rule.OneRequest {
			c.bindPlace(path, known, env)
		}
		return nil
	}
	if known.State == request.Given && !idsWait(known) && env.Mode != rule.Selection {
		given(c.place, c.agreesWith(known, ids))
	}
	return nil
}

func idsWait(ids *request.Map) bool {
	for _, entry := range ids.Entries {
		if entry.Pending {
			return true
		}
	}
	return ids.State == request.Pending
}

func lookupID(ids *request.Map, path string) (id string, pending bool) {
	for _, entry := range ids.Entries {
		if strings.EqualFold(entry.Key, path) {
			return entry.Values[0], entry.Pending
		}
	}
	return "", ids.State != request.Given
}

// bindPlace sets the place of a path: as a value if its OCIDs are known, and
// otherwise as a pattern for those that are not.
func (c compartment) bindPlace(path string, ids *request.Map, env *rule.Env) {
	names, place, parts, complete := split(path), ":", []glob.Pattern{colon}, true
	for i, name := range names {
		id, open := lookupID(ids, strings.Join(names[:i+1], ":"))
		place, parts = place+name+"="+id+":", append(parts, glob.Literal(name+"="+id))
		if open {
			complete, parts = false, append(parts, glob.Segment)
		}
		parts = append(parts, colon)
	}
	switch id, open := lookupID(ids, path); {
	case id != "":
		env.Default(c.id, rule.Str(id))
	case open && ids.State != request.LeftOut:
		env.Default(c.id, cloud.Pending)
	default:
		env.Default(c.id, rule.SameAs(c.idByIDs))
	}
	if complete {
		env.Set(c.place, rule.Str(place))
		return
	}
	if env.Set(c.place, rule.SameAs(c.byIDs)); ids.State != request.LeftOut {
		env.Set(c.byIDs, cloud.Pending)
	}
	env.Given = append(env.Given, rule.Lemma{On: c.byIDs, Holds: rule.Match(c.byIDs, glob.Concat(parts...))})
}

// agreesWith holds for the places that have the given OCIDs, and none of the
// other OCIDs that the policies name.
func (c compartment) agreesWith(known *request.Map, ids []string) *rule.Expr {
	var facts []*rule.Expr
	paths := map[string][]*rule.Expr{}
	for _, entry := range known.Entries {
		names, id := split(entry.Key), entry.Values[0]
		if last := len(names) - 1; last >= 0 {
			exactly := rule.Match(c.place, levels(colon, names[:last], glob.Concat(glob.Literal(names[last]+"="+id+":"), glob.Any)))
			facts = append(facts, rule.Implies(rule.Match(c.place, levels(colon, names, glob.Any)), exactly))
			paths[glob.Folded(id)] = append(paths[glob.Folded(id)], exactly)
		}
	}
	for _, id := range ids {
		facts = append(facts, rule.Implies(rule.Match(c.place, levels(atID(id), nil, glob.Any)), rule.Or(paths[glob.Folded(id)]...)))
	}
	return rule.And(facts...)
}

// ties says that the compartment's own OCID is the last of its place.
func (c compartment) ties(ids []string) []rule.Lemma {
	var facts []*rule.Expr
	for _, id := range ids {
		last := rule.Match(c.place, atID(id).Fold())
		facts = append(facts, rule.If(rule.Is(c.id, id), last, rule.Not(last)))
	}
	tie := rule.And(facts...)
	return []rule.Lemma{{On: c.id, Holds: tie}, {On: c.place, Holds: tie}}
}
