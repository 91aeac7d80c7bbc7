package obs

import (
	"regexp"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
)

// otherServices lists the first words of other services' system permissions, as
// the manuals of the vendors' providers have them.
var otherServices = strings.Fields(`Agent Anti-DDoS AOM APM AutoScaling BCS BMS CBR CBS CCE CDM CDN CES CS CSBS CSS CTS
	DAS DCS DDS DeH DGC DIS DMS DNS DRS DWS ECS ELB EPS ER EVS FunctionGraph GaussDB IAM IMS KMS LTS ModelArts MRS NAT
	OMS RDS RMS RTS SDRS Security Server ServiceStage SFS SMN SWR TMS VBS VPC VPCEndpoint WAF`)

var (
	// roleShape is that of a system permission's name, and of a system identity policy's.
	roleShape = regexp.MustCompile(
		`^[A-Z][A-Za-z0-9-]+(( [A-Za-z]+)? ([A-Za-z]+Access|Administrator|CommonOperations)|Policy)$`)
	// wordsShape is that of any name that the vendor gives after a service's.
	wordsShape = regexp.MustCompile(`^[A-Za-z-]+( [A-Z][A-Za-z]*){1,3}$`)
	// internalShape is that of the names by which the API knows system permissions.
	internalShape = regexp.MustCompile(`^(system_all_\d+|[a-z]+_([a-z]*adm|admin|user|agency|acc|dev|opr))$`)
)

// internalToOtherService reports whether a name is the API's for a system permission that is not OBS's.
func internalToOtherService(name string) bool {
	return internalShape.MatchString(name) && !strings.HasPrefix(name, "obs_")
}

// ofOtherService reports whether a name is that of another service's system permission.
func ofOtherService(name string) bool {
	service, _, hasWords := strings.Cut(name, " ")
	if hasWords && slices.Contains(otherServices, service) {
		return wordsShape.MatchString(name)
	}
	return roleShape.MatchString(name) && !mayBeOurs(name) && !isSystemSlip(name)
}

// mayBeOurs reports whether a name starts as those of the permissions with OBS actions do.
func mayBeOurs(name string) bool {
	return strings.HasPrefix(name, "OBS") || strings.HasPrefix(name, "Tenant ")
}

// isSystemSlip reports whether a name is very nearly that of a system permission of OBS.
func isSystemSlip(name string) bool {
	meant, near := input.Misspelt(name, systemNames()...)
	if !near {
		return false
	}
	// Services name their permissions alike, so RDSReadOnlyPolicy is no slip for OBSReadOnlyPolicy.
	kind, ofOBS := strings.CutPrefix(meant, "OBS")
	service, sameKind := strings.CutSuffix(name, kind)
	return !ofOBS || !sameKind || !isOtherService(service)
}

// isOtherService reports whether a service's short name is more than a slip away from OBS.
func isOtherService(service string) bool {
	const swapped = "OSB BOS"
	_, near := input.Misspelt(service, "OBS")
	return slices.Contains(otherServices, service) || !near && !strings.Contains(swapped, service)
}

// resemblesSystemName is looser than isSystemSlip, for text that cannot be a custom role's name.
func resemblesSystemName(name string) bool {
	nearest, distance := input.Nearest(name, systemNames())
	return distance <= len(nearest)/3
}

// isRoleName reports whether a text by itself is the name of a system permission, known or not.
func isRoleName(text string) bool {
	name := input.Trim(text)
	if findSystemPermission(name) != nil || ofOtherService(name) {
		return true
	}
	wellFormed := roleShape.MatchString(name) || wordsShape.MatchString(name)
	return wellFormed && mayBeOurs(name) && !resemblesSystemName(name)
}

// reportSlip reports a text that is nearly the name of a system permission, and whether it is.
func reportSlip(r *input.Reader, text input.Text) bool {
	slip := resemblesSystemName(text.S) || mayBeOurs(text.S)
	if slip {
		r.UnknownName(text, "OBS system permission", systemNames())
	}
	return slip
}
