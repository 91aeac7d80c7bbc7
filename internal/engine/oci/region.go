package oci

import (
	_ "embed"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

//go:embed regions.tsv
var regionsTable string

// servicePrefix and a region's identifier make the name of that region's storage service.
const servicePrefix = "objectstorage-"

// regionNames is what statements call a region.
type regionNames struct {
	service string
	// key has three letters. A region that the catalogue lacks has none.
	key string
}

// regions holds each region under its identifier and under its key. storageServices
// lists their services, with the best known first, since it also serves for examples.
var regions, storageServices = loadRegions()

func loadRegions() (map[string]regionNames, []string) {
	byName := map[string]regionNames{}
	services := []string{servicePrefix + "us-ashburn-1", servicePrefix + "us-phoenix-1"}
	for _, row := range cloud.Records(regionsTable) {
		identifier := row["region"]
		names := regionNames{service: servicePrefix + identifier, key: row["key"]}
		byName[identifier] = names
		byName[names.key] = names
		if !slices.Contains(services, names.service) {
			services = append(services, names.service)
		}
	}
	return byName, services
}

// regionOf returns a region by its identifier or its key.
func regionOf(name string) regionNames {
	if names, found := regions[strings.ToLower(name)]; found {
		return names
	}
	return regionNames{service: servicePrefix + name}
}

// regionsOf lists the regions of those services that are storage's, each once.
func regionsOf(services []string) []string {
	var identifiers []string
	for _, service := range services {
		identifier, isStorage := strings.CutPrefix(strings.ToLower(service), servicePrefix)
		if isStorage && !slices.Contains(identifiers, identifier) {
			identifiers = append(identifiers, identifier)
		}
	}
	return identifiers
}

// checkService reports a misspelt storage service, and whether the name can be used.
func (w *clause) checkService(written string) bool {
	name := strings.ToLower(written)
	service, region, _ := strings.Cut(strings.Replace(name, "object-storage", "objectstorage", 1), "-")
	_, isStorage := input.Misspelt(service, "objectstorage")
	if !isStorage || slices.Contains(storageServices, name) {
		return true
	}
	nearest, distance := input.Nearest(name, storageServices)
	wellFormed := strings.HasPrefix(name, servicePrefix) && strings.Count(region, "-") >= 2
	// A new region often differs from a known one only in its number.
	const digits = "0123456789"
	sibling := strings.TrimRight(name, digits) == strings.TrimRight(nearest, digits) && !strings.HasSuffix(name, "-")
	if wellFormed && (distance > 2 || sibling) {
		w.report(finding.Unsettled,
			"The region %s is not in the catalogue. If it is not new, OCI will refuse the service %s.", region, written)
		return true
	}
	if names, found := regions[region]; found {
		nearest = names.service
	} else if distance > 4 {
		nearest = storageServices[0]
	}
	w.report(codeService,
		"There is no service %q. The storage service is named with its region's identifier, such as %s.",
		written, nearest)
	return false
}
