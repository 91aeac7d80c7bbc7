package ibm

import "strings"

const crnPrefix = "crn:v1:bluemix:public:"

// crn is the parts of a Cloud Resource Name, which is written
// crn:v1:bluemix:public:SERVICE:LOCATION:a/ACCOUNT:INSTANCE:TYPE:RESOURCE.
type crn struct {
	service, location, account, instance, resourceType, resource string
}

func isCRN(text string) bool { return strings.HasPrefix(text, "crn:") }

// parseCRN returns the parts of a CRN. For any other text they are all empty.
func parseCRN(text string) crn {
	const count = 10
	parts := strings.SplitN(text, ":", count)
	if !isCRN(text) || len(parts) < count {
		return crn{}
	}
	return crn{
		service:      parts[4],
		location:     parts[5],
		account:      strings.TrimPrefix(parts[6], "a/"),
		instance:     parts[7],
		resourceType: parts[8],
		resource:     parts[9],
	}
}
