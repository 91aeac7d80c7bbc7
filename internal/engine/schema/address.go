package schema

import "regexp"

// Address is a resource's address, or only its type.
type Address struct {
	// Type is the name of the type, as a Catalog has it.
	Type string
	// Named is false for a bare type.
	Named bool
}

const (
	namePattern  = `[\pL_][\pL\pN_-]*`
	indexPattern = `(?:\[(?:\d+|"(?:[^"\\]|\\.)*")\])?`
)

var addressPattern = regexp.MustCompile(`^(?:module\.` + namePattern + indexPattern + `\.)*` +
	`((?:data\.)?[a-z][a-z0-9]*_[a-z0-9_]+)(\.` + namePattern + indexPattern + `)?$`)

// ParseAddress reads a text such as oci_identity_policy, data.oci_identity_policies.all or
// module.iam["a"].oci_identity_policy.p[0]. It does not check that the type exists.
func ParseAddress(text string) (Address, bool) {
	match := addressPattern.FindStringSubmatch(text)
	if match == nil {
		return Address{}, false
	}
	return Address{Type: match[1], Named: match[2] != ""}, true
}
