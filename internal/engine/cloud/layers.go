package cloud

import (
	"strings"
	"sync"

	"terraform-provider-policy/internal/engine/rule"
)

// Layer is one of the parties that must all agree before a request is allowed:
// the grants, a session policy, a guard. Need is how the cloud describes one
// permission that an operation requires.
type Layer[Need any] struct {
	// Name tells the layer from the cloud's others.
	Name string
	// Admits holds where the layer lets a need through. Where it does not, the
	// request is denied implicitly. A layer without it admits everything.
	Admits func(Need) *rule.Expr
	// Refuses holds where the layer denies a need explicitly. A layer without it
	// refuses nothing.
	Refuses func(Need) *rule.Expr
}

// Layers lists the layers that a policy set has.
type Layers[Need any] []Layer[Need]

// Decide returns the Allow and the Deny of an operation. Every layer must admit
// every need, and one refusal outweighs them all.
func (layers Layers[Need]) Decide(needs ...Need) (allow, deny *rule.Expr) {
	var admissions, refusals []*rule.Expr
	for _, need := range needs {
		for _, layer := range layers {
			if layer.Admits != nil {
				admissions = append(admissions, layer.Admits(need))
			}
			if layer.Refuses != nil {
				refusals = append(refusals, layer.Refuses(need))
			}
		}
	}
	deny = rule.Or(refusals...)
	allow = rule.And(append(admissions, rule.Not(deny))...)
	return allow, deny
}

// Catalogs holds a cloud's catalogue for each list of layers that has been asked
// for, so that a set without a guard does not pay for one. It is safe for
// concurrent use.
type Catalogs[Need any] struct {
	// Build writes the operations for a list of layers.
	Build func(Layers[Need]) *rule.Catalog

	mutex sync.Mutex
	built map[string]*rule.Catalog
}

// For returns the catalogue whose operations consult the layers.
func (c *Catalogs[Need]) For(layers Layers[Need]) *rule.Catalog {
	var names []string
	for _, layer := range layers {
		names = append(names, layer.Name)
	}
	key := strings.Join(names, "\n")

	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.built == nil {
		c.built = map[string]*rule.Catalog{}
	}
	if c.built[key] == nil {
		c.built[key] = c.Build(layers)
	}
	return c.built[key]
}
