package review

import (
	"path/filepath"
	"strings"

	"terraform-provider-policy/internal/printable"
	"terraform-provider-policy/internal/review/plan"
	"terraform-provider-policy/internal/review/report"
)

// locate returns a resource with its block, if the source still has one.
func (r *review) locate(address string) report.Location {
	location, known := r.places[address]
	if known {
		return location
	}
	location.Address = printable.Line(address)
	location.Changes = r.changed[address]
	if r.evaluator != nil && address != "" {
		place, _ := r.evaluator.Place(address)
		location.File = printable.Line(filepath.ToSlash(place.File))
		location.Line = place.Line
	}
	if strings.HasPrefix(location.File, ".terraform/") {
		call := r.locate(plan.Module(address))
		location.Call = &call
		if call.Call != nil {
			location.Call = call.Call
		}
	}
	r.places[address] = location
	return location
}
