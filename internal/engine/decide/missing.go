package decide

import (
	"slices"

	"terraform-provider-policy/internal/engine/solve"
)

// dependence returns the fields, and the caveats of the open readings, that by themselves can change
// whether a formula holds.
func (a *analysis) dependence(f solve.F) (fields, unsettled []string) {
	f = a.t.Assign(f, a.preferred)
	variables := a.t.Variables(f)
	facts := a.t.Facts(variables)
	var allFields []string
	for _, v := range variables {
		name := v.FieldName()
		switch {
		case v.Reading != nil:
			if a.canChange(f, facts, name) {
				unsettled = append(unsettled, v.Reading.Caveat)
			}
		case !slices.Contains(allFields, name):
			allFields = append(allFields, name)
			if a.canChange(f, facts, name) {
				fields = append(fields, name)
			}
		}
	}
	if len(fields) == 0 && len(unsettled) == 0 {
		fields = allFields // they are tied together, so that none changes alone
	}
	slices.Sort(fields)
	return fields, unsettled
}

// canChange reports whether there are two requests that differ in one field alone, of which only one meets f.
func (a *analysis) canChange(f, facts solve.F, field string) bool {
	t := a.t
	inField := func(v *solve.Variable) bool { return v.FieldName() == field }
	otherFails := t.Twin(t.And(f.Not(), facts), inField)
	// Once the budget is gone, a field is listed rather than left out.
	return t.Solve(t.And(f, facts, otherFails)) || t.Err() != nil
}
