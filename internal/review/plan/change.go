package plan

import (
	"errors"
	"fmt"
	"slices"

	tfjson "github.com/hashicorp/terraform-json"
)

var errNoObject = errors.New("lacks the values that its action needs")

// apply lays one resource change over the prior state.
func (p *Plan) apply(change *tfjson.ResourceChange) error {
	p.move(change)
	r := p.resource(change.Address, change.Type, change.Mode, change.ProviderName)
	c := change.Change
	before := newObject(c.Before, nil, c.BeforeSensitive)
	after := newObject(c.After, c.AfterUnknown, c.AfterSensitive)
	if change.DeposedKey != "" {
		r.settleDeposed(change.DeposedKey, before, c.Actions)
		return nil
	}

	// An import has its object here alone. It exists already, so to import it changes no access.
	if before != nil {
		r.Before = before
	}
	switch {
	case c.Actions.NoOp(), c.Actions.Update(), c.Actions.Create(), c.Actions.Read():
	case c.Actions.Replace():
		r.Replaced = true
	case c.Actions.Delete():
		r.After = nil
		return nil
	case c.Actions.Forget():
		// Terraform stops managing the object, and the cloud keeps it.
		r.After = r.Before
		return nil
	case len(c.Actions) == 2 && slices.Contains(c.Actions, tfjson.ActionForget) && before != nil:
		r.Staying = append(r.Staying, before)
	default:
		return fmt.Errorf("has the actions %q, which this policy-check does not know", c.Actions)
	}
	if after == nil && c.Actions.NoOp() {
		// The object was to be destroyed, and is gone already.
		return nil
	}
	if after == nil {
		return errNoObject
	}
	r.After = after
	r.Planned = true
	return nil
}

// move files an instance under its new address. Terraform has done so already in the prior state
// of its own plans, where the old address may by now be that of another instance.
func (p *Plan) move(change *tfjson.ResourceChange) {
	old := p.byAddress[change.PreviousAddress]
	if old == nil || old.Planned || p.byAddress[change.Address] != nil {
		return
	}
	delete(p.byAddress, old.Address)
	old.Address = change.Address
	p.byAddress[old.Address] = old
}

func (r *Resource) settleDeposed(key string, object *Object, actions tfjson.Actions) {
	same := func(other *Object) bool { return other.deposedKey == key }
	r.Leaving = slices.DeleteFunc(r.Leaving, same)
	r.Staying = slices.DeleteFunc(r.Staying, same)
	if object == nil {
		return
	}
	object.deposedKey = key
	r.Leaving = append(r.Leaving, object)
	if !actions.Delete() {
		r.Staying = append(r.Staying, object)
	}
}

// newObject returns nil where the change has no object.
func newObject(values, unknown, sensitive any) *Object {
	attributes, isObject := values.(map[string]any)
	if !isObject {
		return nil
	}
	return &Object{Values: attributes, Unknown: unknown, Sensitive: sensitive}
}
