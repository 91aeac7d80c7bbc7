package oci

import (
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// compartmentVars holds the variables that say where a bucket or a key lies.
//
// The place is the path from the root with each compartment's OCID beside its name,
// as in ":Apps=ocid1.a:Billing=:". Every way that a statement names a compartment
// is then a pattern on one string, which ties names to OCIDs for the prover.
type compartmentVars struct {
	field request.Field
	// tagPrefix starts the names of the variables for its tags.
	tagPrefix string
	place     *rule.Var
	// path is the plain path, and tail the known end of a floating place. Either is
	// absent unless it is known, and only spares the prover a search of the place.
	path *rule.Var
	tail *rule.Var
	// id and name are the compartment's own. Only a comparison with another variable reads name.
	id   *rule.Var
	name *rule.Var
	// These stand in for place and id where compartment_ids would settle them.
	placeByIDs *rule.Var
	idByIDs    *rule.Var
}

var (
	home    = newCompartmentVars(compartmentField, "compartment", "target", compartmentTagPrefix).withSlots()
	keyHome = newCompartmentVars(keyCompartmentField, "key_compartment", "key", keyHomeTagPrefix).optional()
	// No field of a request gives those of a copy's source.
	sourceHome    = newCompartmentVars(compartmentField, "source.compartment", "source", sourceHomeTagPrefix).ofStack()
	sourceKeyHome = newCompartmentVars(
		keyCompartmentField, "source.key_compartment", "source.key", sourceKeyHomeTagPrefix,
	).optional().ofStack()
)

var (
	colon  = glob.Literal(":")
	equals = glob.Literal("=")

	// A place starts and ends with a colon, and each of its levels has a name and one "=".
	placeDomain = []glob.Constraint{
		glob.Must(colon, glob.Stars(":*:")),
		glob.MustNot(
			glob.Stars("*:=*"),
			glob.Concat(glob.Any, colon, glob.Segment, colon, glob.Any),
			glob.Concat(glob.Any, equals, glob.Segment, equals, glob.Any),
		),
	}
)

// newCompartmentVars returns the variables for the compartment of one thing, such as "target" or "key".
func newCompartmentVars(field request.Field, name, thing, tagPrefix string) compartmentVars {
	idKey := thing + ".compartment.id"
	place := rule.Var{
		Name:     name,
		Examples: []string{":"},
		Domain:   placeDomain,
		Decode:   func(place string) string { return decodePlace(place, &request.Map{}) },
		Write:    func(req *request.Request, places []string) { writePlaces(req, field, places) },
	}
	placeByIDs := place
	placeByIDs.Name = name + " by IDs"
	placeByIDs.Field = compartmentIDsField.String()

	id := cloud.ContextKey(idKey, rule.Var{
		Fold:     true,
		Domain:   cloud.NotEmpty,
		Examples: []string{"ocid1.compartment.oc1..other", "ocid1.compartment.oc1..another"},
	})
	id.Field = name
	idByIDs := *id
	idByIDs.Name = idKey + " by IDs"
	idByIDs.Field = placeByIDs.Field

	return compartmentVars{
		field:      field,
		tagPrefix:  tagPrefix,
		place:      &place,
		path:       &rule.Var{Name: name + " path", Field: name, Fold: true, Optional: true, Derived: true},
		tail:       &rule.Var{Name: name + " tail", Field: name, Optional: true, Derived: true},
		id:         id,
		name:       &rule.Var{Name: name + " name", Field: name, Fold: true, Domain: cloud.NotEmpty},
		placeByIDs: &placeByIDs,
		idByIDs:    &idByIDs,
	}
}

// withSlots lets a frame put another compartment in the place of this one.
func (c compartmentVars) withSlots() compartmentVars {
	c.place = vars.Add(*c.place)
	c.path = vars.Add(*c.path)
	c.tail = vars.Add(*c.tail)
	c.id = vars.Add(*c.id)
	c.name = vars.Add(*c.name)
	return c
}

// ofStack keeps a counterexample from writing the compartment into a field.
func (c compartmentVars) ofStack() compartmentVars {
	c.place.Write = nil
	c.id.Write = nil
	return c
}

// floatingPlace is the place of a compartment that the stack knows only below an OCID. A
// counterexample says where that lies in compartment_ids alone, and so stays a valid
// request for another stack, in which the bucket has moved.
func (c compartmentVars) floatingPlace() *rule.Var {
	place := *c.place
	place.Field = compartmentIDsField.String()
	place.Write = func(req *request.Request, places []string) {
		ids := req.Map(compartmentIDsField)
		for _, text := range places {
			decodePlace(text, &ids)
		}
		req.PutMap(compartmentIDsField, ids)
	}
	return &place
}

func (c compartmentVars) all() []*rule.Var { return []*rule.Var{c.place, c.path, c.tail, c.id, c.name} }

// optional makes the compartment absent from a request that leaves it out.
func (c compartmentVars) optional() compartmentVars {
	c.place.Optional = true
	c.place.AbsentByDefault = true
	return c
}

// given holds if the request has this compartment at all.
func (c compartmentVars) given() *rule.Expr {
	return rule.Or(rule.Present(c.path), rule.Present(c.tail), rule.Present(c.place))
}

// inPlaceOfHome returns a frame in which statements see this compartment as the bucket's.
func (c compartmentVars) inPlaceOfHome(f rule.Frame) rule.Frame {
	own := c.all()
	for i, v := range home.all() {
		f = f.With(v, rule.SameAs(own[i]))
	}
	if c.tagPrefix == home.tagPrefix {
		return f
	}
	return f.With(homeSeen, rule.Str(c.tagPrefix))
}

func writePlaces(req *request.Request, field request.Field, places []string) {
	for _, place := range places {
		ids := req.Map(compartmentIDsField)
		ids.State = request.Given
		req.Set(field, decodePlace(place, &ids))
		req.PutMap(compartmentIDsField, ids)
	}
}

// decodePlace returns the path of a place, and adds its OCIDs to ids.
func decodePlace(place string, ids *request.Map) string {
	var names []string
	for _, part := range splitPath(place) {
		name, id, _ := strings.Cut(part, "=")
		names = append(names, name)
		if id != "" {
			ids.Put(strings.Join(names, ":"), id)
		}
	}
	return strings.Join(names, ":")
}
