// Package plan reads the JSON of a plan or a state, and says what exists before and after it.
//
// Read first takes every object of the prior state as it is, since a targeted plan says nothing
// of most of them. Then it applies each resource change: a bucket that is moved and replaced ends
// as one Resource under its new address, with the old object as Before and the planned one,
// unknowns and all, as After.
package plan

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	tfjson "github.com/hashicorp/terraform-json"
	"github.com/zclconf/go-cty/cty"
)

// Plan is a plan, or a state, which counts as a plan that changes nothing.
type Plan struct {
	// IsState means that the input was a state, which has no configuration and no variables.
	IsState bool
	// Partial means that the plan leaves out part of the configuration, as under -target.
	Partial bool
	// OpenTofu means that the providers come from OpenTofu's registry.
	OpenTofu bool
	// Workspace is the value of terraform.workspace, if the caller knows it. A plan does not record it.
	Workspace string
	// Resources is sorted by address.
	Resources []*Resource
	// Deferred lists the addresses whose changes are put off to a later plan.
	Deferred []string

	byAddress map[string]*Resource
	variables map[string]*tfjson.PlanVariable
	config    *configuration
	// keys holds the instance keys of each resource, once they are asked for.
	keys map[string][]cty.Value
}

// Resource is one instance of a resource or a data source.
type Resource struct {
	// Address is the one that the instance has after the plan, if it is moved.
	Address string
	Type    string
	Data    bool
	// Before is nil if the plan creates the instance, and After if it destroys it.
	Before, After *Object
	// Leaving holds objects that exist beside Before, left by a create_before_destroy that failed.
	Leaving []*Object
	// Staying holds objects that will exist beside After: those that the plan forgets without
	// destroying them, and deposed ones that it does not touch.
	Staying []*Object
	// Planned means that After comes from the configuration, and not just from the prior state.
	Planned bool
	// Replaced means that After is a new object, with new identifiers.
	Replaced bool
}

// Object is the attributes of an instance, as they are decoded from JSON.
type Object struct {
	Values map[string]any
	// Unknown and Sensitive have the shape of Values, with true at each part that is so.
	Unknown, Sensitive any

	deposedKey string
}

// Read reads the output of `terraform show -json`. An error says what to run.
func Read(r io.Reader) (*Plan, error) {
	d, err := decode(r)
	if err != nil {
		return nil, err
	}
	p := &Plan{
		IsState:   !d.isPlan(),
		Partial:   d.Complete != nil && !*d.Complete,
		byAddress: map[string]*Resource{},
		variables: d.Variables,
		config:    newConfiguration(d.Configuration),
	}
	if err := p.fill(d); err != nil {
		return nil, fmt.Errorf("the JSON is not as Terraform writes it: %w. %s", err, HowToMake)
	}
	for _, address := range slices.Sorted(maps.Keys(p.byAddress)) {
		p.Resources = append(p.Resources, p.byAddress[address])
	}
	return p, nil
}

func (p *Plan) fill(d *document) error {
	state := d.PriorState.Values
	if p.IsState {
		state = d.Values
	}
	if state != nil {
		if err := p.addModule(state.RootModule); err != nil {
			return err
		}
	}
	for i, change := range d.ResourceChanges {
		if change == nil || change.Change == nil || change.Address == "" || change.Type == "" {
			return fmt.Errorf("resource_changes[%d] lacks its address, its type or its change", i)
		}
		if err := p.apply(change); err != nil {
			return fmt.Errorf("%s %w", change.Address, err)
		}
	}
	for _, deferred := range d.DeferredChanges {
		if deferred != nil && deferred.ResourceChange != nil {
			p.Deferred = append(p.Deferred, deferred.ResourceChange.Address)
		}
	}
	return nil
}

// resource returns the instance at an address, which it adds if it is new.
func (p *Plan) resource(address, kind string, mode tfjson.ResourceMode, provider string) *Resource {
	if strings.HasPrefix(provider, "registry.opentofu.org/") {
		p.OpenTofu = true
	}
	r := p.byAddress[address]
	if r == nil {
		r = &Resource{Address: address, Type: kind, Data: mode == tfjson.DataResourceMode}
		p.byAddress[address] = r
	}
	return r
}

func (p *Plan) addModule(module *tfjson.StateModule) error {
	if module == nil {
		return nil
	}
	for _, stored := range module.Resources {
		if stored == nil || stored.Address == "" || stored.Type == "" {
			return fmt.Errorf("a resource of the state lacks its address or its type (module %q)", module.Address)
		}
		object := &Object{Values: stored.AttributeValues, deposedKey: stored.DeposedKey}
		if len(stored.SensitiveValues) > 0 {
			if err := json.Unmarshal(stored.SensitiveValues, &object.Sensitive); err != nil {
				return fmt.Errorf("%s: %w", stored.Address, err)
			}
		}
		r := p.resource(stored.Address, stored.Type, stored.Mode, stored.ProviderName)
		if stored.DeposedKey != "" {
			r.Leaving = append(r.Leaving, object)
			r.Staying = append(r.Staying, object)
			continue
		}
		r.Before = object
		r.After = object
	}
	for _, child := range module.ChildModules {
		if err := p.addModule(child); err != nil {
			return err
		}
	}
	return nil
}

// Resource returns the instance at an address, or nil.
func (p *Plan) Resource(address string) *Resource { return p.byAddress[address] }
