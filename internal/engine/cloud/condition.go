package cloud

import (
	"terraform-provider-policy/internal/engine/input"
)

// Condition is a rule_conditions block, or one of its conditions: a test, or a
// group of Members under Operator.
type Condition struct {
	At            *input.Node
	Key, Operator input.Text
	Values        []input.Text
	Members       []Condition
	// Pending means that the block's form is unknown until apply, or unreadable.
	Pending bool
}

// ReadConditions reads rule_conditions blocks.
func ReadConditions(r *input.Reader, blocks *input.Node) []Condition {
	var conditions []Condition
	for _, n := range r.List(blocks) {
		c := Condition{At: n, Pending: true}
		if r.Object(n, "key", "operator", "value", "conditions") {
			c.Key = r.Given(n.Get("key"))
			c.Operator = r.Required(n.Get("operator"))
			c.Values = r.Texts(n.Get("value"))
			c.Members = ReadConditions(r, n.Get("conditions"))
			c.Pending = c.Operator.Pending || len(c.Members) == 0 && c.Key.Pending
			if len(c.Members) == 0 && !c.Key.Set {
				r.Missing(c.Key.At)
				c.Pending = true
			}
		}
		conditions = append(conditions, c)
	}
	return conditions
}

// Test reports whether a group also has the key or the values of a test.
func (c Condition) Test() bool { return c.Key.Set || len(c.Values) > 0 }
