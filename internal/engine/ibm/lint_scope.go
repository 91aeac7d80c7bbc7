package ibm

import (
	"regexp"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

// lintAttributes checks the values in a subject, a resource and its tags.
func (c *compiler) lintAttributes(p *policy) {
	for _, a := range p.attributes() {
		value := a.literal()
		switch {
		case a.key.S == instanceKey && a.holdsCRN():
			c.Report(codeInstanceCRN, a.values[0].At,
				"serviceInstance is a CRN and will match nothing; use the instance's guid, not its id or crn.")
		case a.key.S == serviceKey && isNearlyStorage(value):
			c.Report(codeServiceName, a.values[0].At,
				"The service %q is not %q, so this does not apply to buckets.", value, storageService)
		case value != strings.TrimSpace(value):
			c.Report(finding.SuspectValue, a.values[0].At, "%q has padding, which is compared too. Remove it.", value)
		case a.isFlawed() && value != "" && !strings.Contains(value, "*"):
			c.Report(finding.SuspectValue, a.values[0].At, "%s is %s, and will match nothing.", a.key.S, a.flaw)
		case a.isExact() && p.resource.reachStorage() && !p.resource.find(serviceKey).isPending():
			// Some other services take a lone * for a wildcard.
			cloud.Wildcards(c.Reader, a.values, a.operator.S, "stringMatch, which Terraform takes in resource_attributes")
		}
	}
}

func isNearlyStorage(service string) bool {
	_, distance := input.Nearest(service, []string{storageService, "cos", "object-storage"})
	return service != storageService && distance <= len(service)/5
}

// lintScope checks what the attributes of a resource say together.
func (c *compiler) lintScope(p *policy) {
	if p.pendingScope {
		return
	}
	kind := p.resource.find(resourceTypeKey)
	name := p.resource.find(resourceNameKey)
	region := p.resource.find(regionKey)
	isStorage := p.resource.literal(serviceKey) == storageService
	switch {
	case kind.literal() == resourceGroupType && (isStorage || p.resource.literal(resourceGroupKey) != ""):
		c.Report(codeResourceGroup, kind.at, "This targets the resource group itself, never the buckets inside it. "+
			"For the buckets, remove the resource type; for the group, give its ID as the resource.")
	case !isStorage:
		return
	case !kind.admits(bucketType) && !kind.admits(vaultType) && !kind.admits(noValue):
		c.Report(finding.SuspectValue, kind.at,
			`%s has no resource type %s, so this matches nothing. Write "bucket".`, storageService, input.Quoted(kind.values...))
	case kind == nil && name != nil && !name.isPending() && p.origin != fromRestriction:
		c.Report(finding.Unsettled, name.at, `Without the resource type "bucket", IBM may apply this to the whole `+
			`instance, so answers about other buckets are undetermined. Add it.`)
	case region != nil && !region.isPending():
		c.Report(finding.Unsettled, region.at,
			"IBM does not say what region means for %s; answers are undetermined. Remove it.", storageService)
	case kind.literal() != vaultType && !kind.isPending() && name.literal() != "" && !name.isFlawed():
		c.lintBucketName(name.values[0])
	}
	c.lintDroppedValues(p)
	if len(p.tags) > 0 && name.literal() != "" && p.origin != fromRestriction {
		c.Report(finding.Unsettled, p.tags[0].at,
			"IBM does not document tags in a policy for one bucket, and may refuse them.")
	}
}

// bucketCharacters is lenient, since a wildcard and padding have findings of their own.
var bucketCharacters = regexp.MustCompile(`^[\w.*?\s-]+$`)

func (c *compiler) lintBucketName(name input.Text) {
	switch {
	case strings.Contains(name.S, "/"):
		c.Report(finding.SuspectValue, name.At,
			"%q is not a bucket's name, which has no slash. For a folder, test the path in rule_conditions.", name.S)
	case !bucketCharacters.MatchString(name.S):
		c.Report(finding.SuspectValue, name.At,
			"%q is not a bucket's name, which has only letters, digits, dots and hyphens.", name.S)
	}
}

// lintDroppedValues reports the empty values that IBM's provider drops from a resources block.
func (c *compiler) lintDroppedValues(p *policy) {
	blocks := p.at.Get("resources")
	if p.origin == fromJSON || p.origin == fromRestriction || len(blocks.Items) == 0 || blocks.Kind != input.List {
		return
	}
	block := blocks.Children()[0]
	// After apply, a vendor's resource has "" for every argument that is not set.
	isVendors := p.origin != fromOwn && p.at.Has("id")
	isEmpty := func(key string) bool { return block.Member(key).Kind == input.String && block.Get(key).Empty() }
	// A copy of such a resource may lack the id, but shows itself by the empty arguments that nobody would write.
	isTyped := p.origin == fromOwn || !isVendors && !isEmpty("region") && !isEmpty("service_type")
	lacksName := isEmpty("resource") || isVendors && block.Get("resource").Empty()
	switch {
	case lacksName && p.resource.literal(resourceTypeKey) == bucketType && !p.resource.has(resourceNameKey):
		c.Report(codeEmptyScope, block.Get("resource"), "resource is empty, so this policy covers every bucket. "+
			"Give the bucket's name or, if every bucket is meant, remove resource_type.")
	case isTyped && isEmpty("resource"):
		c.Report(codeEmptyScope, block.Get("resource"),
			"resource is empty, so this policy covers every bucket. Give the bucket's name, or remove the argument.")
	case isTyped && isEmpty("resource_instance_id"):
		c.Report(codeEmptyScope, block.Get("resource_instance_id"),
			"resource_instance_id is empty, so this policy covers every instance. Give the GUID, or remove the argument.")
	case isTyped && isEmpty("resource_group_id"):
		c.Report(codeEmptyScope, block.Get("resource_group_id"),
			"resource_group_id is empty, so this policy covers every resource group. Give the ID, or remove the argument.")
	}
}
