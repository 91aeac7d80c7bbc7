package decide

import (
	"fmt"

	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// suspectType points out a caller that is taken for a user, though the policies have its name only for another type.
// It reports whether that may change at apply.
func (r *Reservations) suspectType(p *rule.Program, req *request.Request) bool {
	name := req.Text(request.PrincipalName)
	if name == "" || req.Has(request.PrincipalType) {
		return false
	}
	types := rule.Memo(p, neededTypesKey{}, func() map[string]string { return neededTypes(p) })
	if kind := types[name]; kind != "" && kind != noTypeNeeded {
		r.Suspect(fmt.Sprintf("The principal %q has no type, so it is a user, but the policies name it with type = %q.",
			name, kind))
	}
	return p.Pending && types[name] != noTypeNeeded
}

// noTypeNeeded is the type of a principal that gives none.
const noTypeNeeded = "user"

type neededTypesKey struct{}

// neededTypes returns, by name, the type that a request must give for each of the set's callers.
func neededTypes(p *rule.Program) map[string]string {
	types := map[string]string{}
	for _, caller := range p.Callers {
		name := caller.Request.Text(request.PrincipalName)
		if types[name] != noTypeNeeded {
			types[name] = caller.Request.Text(request.PrincipalType)
		}
	}
	// The name of a stack's principal brings its type with it.
	for _, table := range p.Tables {
		for _, row := range table.Rows {
			for _, name := range row.Names {
				types[name] = noTypeNeeded
			}
		}
	}
	return types
}
