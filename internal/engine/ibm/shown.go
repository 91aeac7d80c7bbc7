package ibm

import "terraform-provider-policy/internal/engine/rule"

// shownVars is copies of the variables that hold IDs. They are the same variables, but a message shows the
// name of the stack's resource in place of each ID.
type shownVars struct{ groupIDs, callerID, instance, resourceGroup *rule.Var }

func (s *stack) shownVars() shownVars {
	showing := func(v *rule.Var, call func(id string) string) *rule.Var {
		shown := *v
		shown.Decode = call
		return &shown
	}
	return shownVars{
		groupIDs:      showing(groupIDs, s.groups.call),
		callerID:      showing(callerID, func(id string) string { return s.instances.call(s.principals.call(id)) }),
		instance:      showing(instanceVar, s.instances.call),
		resourceGroup: showing(resourceGroupVar, s.resourceGroups.call),
	}
}
