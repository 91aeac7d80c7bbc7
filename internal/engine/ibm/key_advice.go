package ibm

import (
	"fmt"
	"strconv"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/printable"
)

// reportMissingGrant reports a bucket that may not use its key, with the narrowest authorization that lets it.
func (c *compiler) reportMissingGrant(use *keyUse, authorizations []*policy) {
	var nearest *keyMiss
	for _, p := range authorizations {
		if _, miss := use.authorizedBy(p); miss.isNearerThan(nearest) {
			nearest = miss
		}
	}
	b := use.bucket
	message := fmt.Sprintf("The bucket %s is encrypted with %s, but no authorization lets its instance use that key, "+
		"so creating the bucket will fail.", b.name, use.called)
	if nearest != nil {
		message += fmt.Sprintf(" %s is not it: %s.", nearest.policy.name, input.Join(nearest.wrong, "and"))
	}
	c.Report(finding.MissingServiceGrant, b.keyCRN.At,
		"%s Unless another configuration has one, add this, and make the bucket depend on it:\n%s",
		printable.Line(message), use.advice())
}

// advice is an authorization from the bucket's instance to its one key.
func (use *keyUse) advice() string {
	var bucketsInstance, keysInstance, key cloud.Item
	if held := use.bucket.place.held; held != nil {
		bucketsInstance = held.item
	}
	if use.home != nil {
		keysInstance = use.home.item
	}
	if use.held != nil && !isDataSource(use.held.item) {
		key = use.held.item
	}
	account := use.expression(use.target[accountKey], cloud.Item{}, "", "ACCOUNT_ID")
	if !use.target[accountKey].Known() && !isDataSource(keysInstance) {
		account = use.expression(input.Text{}, keysInstance, "account_id", "ACCOUNT_ID")
	}

	source := use.expression(use.source[instanceKey], bucketsInstance, "guid", "INSTANCE_GUID")
	lines := []string{
		`resource "ibm_iam_authorization_policy" "bucket_key" {`,
		`  source_service_name         = "` + storageService + `"`,
		`  source_resource_instance_id = ` + source,
		`  roles                       = ["Reader"]`,
	}
	attribute := func(name, value string) {
		lines = append(lines, "  resource_attributes {", `    name  = "`+name+`"`, "    value = "+value, "  }")
	}
	attribute(accountKey, account)
	attribute(serviceKey, use.expression(use.service, cloud.Item{}, "", keyServices[0]))
	attribute(instanceKey, use.expression(use.target[instanceKey], keysInstance, "guid", "KEY_INSTANCE_GUID"))
	attribute(resourceTypeKey, strconv.Quote(keyType))
	attribute(resourceNameKey, use.expression(use.target[resourceNameKey], key, "key_id", "KEY_ID"))
	return strings.Join(append(lines, "}"), "\n")
}

// expression spells a value for Terraform: as a reference if the resource that has it is in the bucket's
// module, or else as it is, or else as a placeholder.
func (use *keyUse) expression(value input.Text, holder cloud.Item, attribute, placeholder string) string {
	if holder.Address != "" && moduleOf(holder) == moduleOf(use.bucket.item) {
		return strings.TrimPrefix(holder.Address, moduleOf(holder)) + "." + attribute
	}
	if value.Pending {
		return strconv.Quote(input.PendingText)
	}
	return strconv.Quote(value.Or(placeholder).S)
}

// moduleOf returns the start of an item's address that names its module, such as "module.storage.".
func moduleOf(item cloud.Item) string {
	module, _, _ := strings.Cut(item.Address, item.Type.Name+".")
	return module
}
