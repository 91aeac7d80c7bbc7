package cloud

import (
	"regexp"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

// Terraform's mock providers fill a string with eight letters and digits, and OpenTofu's with 4 to 16.
var mockedText = regexp.MustCompile(`^[A-Za-z0-9]{4,16}$`)

// Mocked reports whether an item comes from a mock provider. No cloud issues an id of that shape.
func (item Item) Mocked() bool {
	return item.Type != nil && LooksMocked(item.Member("id").Text)
}

// LooksMocked reports whether a text has the shape that a mock provider gives to what is not set.
// Many real names have it too, so ask only of a Mocked item's computed attributes.
func LooksMocked(text string) bool { return mockedText.MatchString(text) }

// ReportMocked reports an attribute of a Mocked item whose random value would decide answers.
func (item Item) ReportMocked(r *input.Reader, attribute *input.Node) {
	provider := item.Type.Provider
	r.Report(finding.Mocked, attribute,
		"%s is %q, which looks like what mock_provider makes up for an attribute that is not set. "+
			"Use this project's mock files, which leave it unset: mock_provider %q { source = \"./mocks/%s\" }.",
		attribute.Key, attribute.Text, provider, provider)
}
