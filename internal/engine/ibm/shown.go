package ibm

import (
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// shownVars is copies of the variables that hold IDs. They are the same variables, but a message shows the
// name of the stack's resource in place of each ID.
type shownVars struct{ groupIDs, callerID, instance, resourceGroup *rule.Var }

func (s *stack) shownVars() shownVars {
	showing := func(v *rule.Var, call func(id string) string) *rule.Var {
		shown := *v
		shown.Decode = call
		return &shown
	}
	shown := shownVars{
		groupIDs:      showing(groupIDs, s.groups.call),
		callerID:      showing(callerID, func(id string) string { return s.instances.call(s.principals.call(id)) }),
		instance:      showing(instanceVar, s.instances.call),
		resourceGroup: showing(resourceGroupVar, s.resourceGroups.call),
	}
	shown.groupIDs.Write = s.writeGroups
	return shown
}

// writeGroups puts groups into an example, by name and then by ID. The prover drops what an example does not
// need, from the end, so the ID stays only if the other side of a comparison does not know the name.
func (s *stack) writeGroups(req *request.Request, ids []string) {
	var names []string
	for _, id := range ids {
		if name := s.groups.call(id); len(s.groups.byName[name]) == 1 {
			names = append(names, name)
		}
	}
	groupIDs.Write(req, append(names, ids...))
}
