package oci_test

import (
	"strings"
	"testing"
)

const (
	corpURL = "https://idcs-c0.identity.oraclecloud.com:443"
	homeURL = "https://idcs-d0.identity.oraclecloud.com:443"
	// annInDomain is what her identity domain calls ann, beside her OCID.
	annInDomain = "0123456789abcdef0123456789abcdef"
)

func domain(name, url string) string {
	return resource("oci_identity_domain."+label(name), "id", "ocid1.domain.oc1.."+name, "display_name", name, "url", url)
}

// devInDomain writes the group Dev of the identity domain at a URL.
func devInDomain(url string, more ...string) string {
	attributes := []string{"id", "group-in-a-domain", "idcs_endpoint", url, "display_name", "Dev", "ocid", devID}
	return resource("oci_identity_domains_group.dev", append(attributes, more...)...)
}

func domainUser(url, name, id, ocid string) string {
	return resource("oci_identity_domains_user."+label(ocid), "id", id, "idcs_endpoint", url, "user_name", name, "ocid",
		ocid)
}

func members(ids ...string) []string {
	var blocks []string
	for _, id := range ids {
		blocks = append(blocks, `{"type":"User","value":"`+id+`"}`)
	}
	return []string{"members", list(blocks...)}
}

var (
	corp      = domain("Corp", corpURL)
	annInCorp = domainUser(corpURL, "ann", annInDomain, annID)
	devInCorp = devInDomain(corpURL, members(annInDomain)...)
	corpReads = policy(root, "Allow group 'Corp'/'Dev' to read objects in tenancy")
)

func TestAGroupIsInTheDomainAtItsEndpoint(t *testing.T) {
	held := strings.Join([]string{corp, domain("Default", homeURL), annInCorp}, ",")
	for url, want := range map[string]string{
		corpURL: "allow|The user Corp/ann is in the group Corp/Dev, through oci_identity_domains_group.dev.",
		"https://IDCS-c0.us-phoenix-idcs-1.identity.oraclecloud.com/": "allow",
		homeURL: "deny+",
		"?":     "pending",
		"https://idcs-e0.identity.oraclecloud.com": "undetermined|The identity domain of oci_identity_domains_group.dev",
	} {
		decides(t, stack(held, devInDomain(url, members(annInDomain)...), corpReads), stackRequest,
			query{asAnn, want})
	}
	inDefault := devInDomain(homeURL, members(annInDomain)...)
	decides(t, stack(held, inDefault, policy(root, devReads+"tenancy")), stackRequest, query{asAnn, "allow"})
	decides(t, stack(domain("Corp", "?"), annInCorp, devInCorp, corpReads), stackRequest, query{asAnn, "pending"})
	// A mock's URL is random text.
	decides(t, stack(domain("Corp", "k3v9x2ab"), devInDomain("k3v9x2ab"), corpReads), stackRequest,
		query{`"principal":{"groups":["` + devID + `"]}`, "allow"})
}

func TestAGroupWhoseDomainTheSetLacks(t *testing.T) {
	for subject, want := range map[string]string{
		"group id " + devID + " to read objects in tenancy":                         "allow",
		"group Dev to read objects in tenancy":                                      "undetermined|Pass the domain's",
		"group Corp/Ops to read objects in tenancy":                                 "deny+",
		"dynamic-group Dev to read objects in tenancy":                              "deny+",
		"any-user to read objects in tenancy where request.groups.name = 'Corp/D*'": "undetermined",
	} {
		decides(t, stack(annInCorp, devInCorp, policy(root, "Allow "+subject)), stackRequest, query{asAnn, want})
	}
	decides(t, stack(devInCorp, corpReads), stackRequest, query{`"principal":{"groups":["Guests"]}`, "deny"})
	decides(t, stack(devInCorp, corpReads, member(annID, opsID)), stackRequest,
		query{`"principal":{"id":"` + annInDomain + `"}`, "undetermined|identity domain"})
	lints(t, stack(devInCorp, domain("Other", homeURL), corpReads), "")
	compares(t, stack(corpReads, annInCorp), stack(corpReads, annInCorp, devInCorp), "wider")
}

func TestUsersOfDomains(t *testing.T) {
	as := func(field, value, want string) query {
		return query{`"principal":{"` + field + `":"` + value + `"}`, want}
	}
	held := corp + "," + devInCorp + "," + corpReads
	decides(t, stack(held, annInCorp), stackRequest,
		as("name", "Corp/ann", "allow"), as("id", annID, "allow"), as("id", annInDomain, "allow"))
	decides(t, stack(held, annInCorp, user("ann", "ocid1.user.oc1..other")), stackRequest,
		as("name", "ann", "error|fits several"), as("name", "corp/ann", "allow"))
	// The older API shows the same user.
	decides(t, stack(held, user("ann", annID), annInCorp), stackRequest, as("name", "ann", "allow"))
	decides(t, stack(held), stackRequest, as("id", annInDomain, "allow"))

	where := func(condition string) string {
		return corp + "," + devInCorp + "," + policy(root, "Allow any-user to read objects in tenancy where "+condition)
	}
	byID := where("request.user.id = '" + annID + "'")
	decides(t, stack(byID, annInCorp), stackRequest, as("id", annInDomain, "allow"))
	decides(t, stack(byID, domainUser(corpURL, "ann", annInDomain, "?")), stackRequest, as("name", "ann", "pending"))
	decides(t, stack(byID), stackRequest, as("id", annInDomain, "undetermined principal.id"))
	decides(t, stack(where("request.user.name = 'ann'"), annInCorp), stackRequest, as("name", "Corp/ann", "allow"))
	decides(t, stack(where("request.domain.name = 'Corp'"), annInCorp), stackRequest, as("name", "ann", "allow"))
	decides(t, stack(where("request.domain.name = 'Other'"), annInCorp), stackRequest,
		as("name", "ann", "deny+|all {request.user.name = 'ann', request.domain.name = 'Corp', target."))

	compares(t, stack(corp, corpReads, annInCorp, devInDomain(corpURL)), stack(held, annInCorp),
		"wider|user ann")
	decides(t, stack(corp, corpReads, annInCorp, devInDomain(corpURL, "members", "?")), stackRequest,
		as("name", "ann", "pending"))
}

func TestDynamicGroupsOfDomains(t *testing.T) {
	vms := func(address, url, rule string) string {
		return resource(address, "id", "group-in-a-domain", "idcs_endpoint", url, "display_name", "vms", "matching_rule",
			rule)
	}
	const kind = "oci_identity_domains_dynamic_resource_group.vms"
	const instance = `"principal":{"type":"resource","groups":[]},"context":{"instance.id":"x"}`
	p := policy(root, "Allow dynamic-group Corp/vms to read objects in tenancy")
	decides(t, stack(corp, p, vms(kind, corpURL, "instance.id = 'x'")), stackRequest,
		query{instance, "allow"}, query{`"principal":{"name":"Corp/vms"}`, "allow"})
	decides(t, stack(corp, p, vms(kind, corpURL, "instance.id = 'y'")), stackRequest, query{instance, "deny"})
	decides(t, stack(corp, p, vms(kind, homeURL, "instance.id = 'x'")), stackRequest, query{instance, "undetermined"})
	byCondition := anyoneReadsWhere("request.dynamicgroup.name = 'Corp/vms'")
	decides(t, stack(byCondition, vms(kind, homeURL, "instance.id = 'x'")), stackRequest, query{instance, "undetermined"})
	decides(t, stack(corp, p, vms(kind, "?", "instance.id = 'x'")), stackRequest, query{instance, "pending"})
	decides(t, stack(corp, p, vms("data."+kind, corpURL, "")), stackRequest, query{instance, "undetermined|is not given"})
}

func TestAStatementThatForgetsTheDomain(t *testing.T) {
	forgets := policy(root, devReads+"tenancy")
	lints(t, stack(corp, devInCorp, forgets), "suspect_value|names the group Default/Dev|Did you mean 'Corp'/'Dev'?")
	lints(t, stack(corp, devInCorp, group("Dev", opsID), forgets), "")
	lints(t, stack(corp, devInCorp, corpReads), "")
	lints(t, stack(corp, devInCorp, policy(root, "Allow group Ops to read objects in tenancy")), "")
	lints(t, stack(corp, devInCorp, policy(root, "Allow dynamic-group Dev to read objects in tenancy")), "")
}

func TestListingsOfDomains(t *testing.T) {
	domains := resource("data.oci_identity_domains.all", "id", "listing-1",
		"domains", `[{"display_name":"Corp","url":"`+corpURL+`"}]`)
	users := resource("data.oci_identity_domains_users.all", "id", "listing-2", "idcs_endpoint", corpURL,
		"users", `[{"id":"`+annInDomain+`","ocid":"`+annID+`","user_name":"ann","password":"SECRET"}]`)
	decides(t, stack(corpReads, users, devInCorp, domains), stackRequest, query{asAnn, "allow|!SECRET"})
}
