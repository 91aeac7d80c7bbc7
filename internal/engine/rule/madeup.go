package rule

// MadeUp is a value that stands for an identifier which a cloud will issue at apply.
type MadeUp struct {
	// Value is the whole identifier, and Invented the characters of it that were made up.
	Value, Invented string
	// Reference is what messages call it, such as oci_identity_compartment.apps.id.
	Reference string
	// Existing means that it stands for something that exists already, as the account inside a new
	// CRN does. It may then equal any real value, and nothing may be taken from it.
	Existing bool
}
