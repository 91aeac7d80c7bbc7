package oci_test

import (
	"strings"
	"testing"
)

func TestMembers(t *testing.T) {
	const (
		bobID   = "ocid1.user.oc1..bob"
		otherID = "ocid1.group.oc1..other"
	)
	people := strings.Join([]string{
		group("Dev", devID), group("Ops", opsID), user("ann", annID), user("cy", "ocid1.user.oc1..cy"),
		user("di", "ocid1.user.oc1..di"), member(annID, devID), member(bobID, opsID), member("ocid1.user.oc1..di", otherID),
	}, ",")
	in := func(groups, want string) query { return query{`"principal":{"groups":[` + groups + `]}`, want} }
	ofDev := []query{
		{asAnn, "allow|The user ann is in the group Dev, through oci_identity_user_group_membership.ann_dev."},
		{`"principal":{"id":"` + annID + `"}`, "allow"},
		{`"principal":{"name":"ANN","groups":["` + devID + `"]}`, "allow"},
		{`"principal":{"name":"ann","groups":["Ops"]}`, "error"},
		{`"principal":{"name":"cy"}`, "deny+|in no group but"},
		{`"principal":{"name":"di"}`, "deny+"},
		{`"principal":{"id":"` + bobID + `"}`, "deny+"},
		{`"principal":{"name":"stranger"}`, "undetermined principal.groups"},
		in(`"Default/dev"`, "allow"), in(`"`+devID+`"`, "allow"), in(`"`+opsID+`"`, "deny"), in(`"Guests"`, "deny"), in(``,
			"deny"),
		in(`"`+otherID+`"`, "deny+"), in(`"`+otherID+`","`+devID+`"`, "allow"), in(`"`+otherID+`","Guests"`, "deny"),
		in(`"Dev","?"`, "allow"), in(`"Ops","?"`, "pending"),
	}
	for subject, queries := range map[string][]query{
		"group Dev to read objects in tenancy":                                          ofDev,
		"group id " + devID + " to read objects in tenancy":                             ofDev,
		"any-user to read objects in tenancy where request.groups.id = '" + devID + "'": ofDev,
		"group id " + otherID + " to read objects in tenancy": {
			{`"principal":{"name":"di"}`, "allow|is in the group " + otherID}, {asAnn, "deny+"},
			in(`"Dev"`, "deny"), in(`"Guests"`, "undetermined principal.groups"), in(`"Guests","`+otherID+`"`, "allow"),
		},
		"group Guests to read objects in tenancy": {
			{`"principal":{"name":"di"}`, "undetermined|knows only by its OCID"}, {asAnn, "deny+"},
		},
		"any-user to read objects in tenancy where request.groups.name != 'Dev'": {{`"principal":{"name":"di"}`, "allow+"}},
		"any-user to read objects in tenancy where request.user.id = '" + annID + "'": {
			{asAnn, "allow"}, {`"principal":{"name":"cy"}`, "deny+"},
		},
	} {
		decides(t, stack(people, policy(root, "Allow "+subject)), stackRequest, queries...)
	}
	byID := policy(root, "Allow group id "+devID+" to read objects in tenancy")
	decides(t, stack(people, byID), stackRequest, in(`"Ops"`, "deny|needs the subject group Dev"))
	proves(t, stack(people, byID),
		query{asAnn, "fails"},
		query{`"principal":{"name":"cy"}`, "holds"},
		query{`"except":[{"principal":{"groups":["Dev"]}}]`, "holds"},
		query{`"except":[{"principal":{"groups":["` + devID + `"]}}]`, "holds"},
		query{`"except":[{"principal":{"groups":["` + devID + `","` + otherID + `"]}}]`, "fails"},
		query{`"except":[{"principal":{"groups":["` + otherID + `"]}}]`, "fails"},
	)
	public := group("Dev", devID) + "," + bucket("reports", root, "access_type", "ObjectRead")
	compares(t, stack(public), stack(public, policy(root, "Deny group Dev to read objects in tenancy")), "narrower")
	guests := policy(root, "Allow group Guests to read objects in tenancy")
	compares(t, stack(guests, user("ann", annID)), stack(guests, user("ann", annID), member(annID, otherID)), "wider|ann")
	proves(t, stack(people, guests), query{`"principal":{"name":"di"}`, "fails|knows only by its OCID"})

	admins := group("Administrators", opsID) + "," + user("ann", annID) + "," + member(annID, opsID)
	decides(t, stack(admins), stackRequest, query{asAnn, "allow|built-in"})
	decides(t, stack(admins, member(annID, otherID)), stackRequest, query{asAnn, "allow|built-in"})
}

func TestDynamicGroups(t *testing.T) {
	p := policy(root, "Allow dynamic-group id ocid1.dynamicgroup.oc1..vms to read objects in tenancy")
	described := func(members, want string) query {
		return query{`"principal":{"type":"resource","groups":[]},"context":{` + members + `}`, want}
	}
	const inApps = "instance.compartment.id = '" + appsID + "'"
	for rule, queries := range map[string][]query{
		inApps: {
			{`"principal":{"name":"vms"}`, "allow"},
			{`"principal":{"name":"vms"},"action":"DeleteObject"`, "deny|Allow dynamic-group vms to {OBJECT_DELETE}"},
			{`"principal":{"type":"resource","groups":["vms"]}`, "allow"},
			{`"principal":{"groups":["vms"]}`, "deny+|is a dynamic group"},
			described(``, "deny"),
			described(`"instance.compartment.id":"`+appsID+`"`, "allow"),
			described(`"instance.compartment.id":"`+dbID+`"`, "deny"),
		},
		"ALL {resource.type = 'fnfunc', resource.id != 'x'}": {
			described(`"resource.type":"fnfunc","resource.id":"y"`, "allow"),
			described(`"resource.type":"fnfunc","resource.id":"x"`, "deny"),
			described(`"resource.type":"fnfunc"`, "deny"),
		},
		"Any {tag.N.K.value, instance.id = 'x'}": {
			described(`"tag.N.K.value":"v"`, "allow"),
			described(`"instance.id":"y"`, "deny"),
		},
		"All {instance.shape = 'x'}": {described(``, "deny"), described(`"instance.id":"y"`, "undetermined")},
		"instance.id = /x*/":         {described(`"instance.id":"y"`, "undetermined")},
		"instance.id in ('x')":       {described(`"instance.id":"y"`, "undetermined")},
		"?":                          {described(``, "deny"), described(`"instance.id":"y"`, "pending")},
	} {
		decides(t, stack(vms(rule), p), stackRequest, queries...)
	}
	byCondition := anyoneReadsWhere("request.dynamicgroup.id = 'ocid1.dynamicgroup.oc1..vms'")
	decides(t, stack(vms(inApps), byCondition), stackRequest,
		query{`"principal":{"type":"resource","groups":["vms"]}`, "allow"},
		query{`"principal":{"type":"resource","groups":["others"]}`, "deny"},
	)
	narrow := stack(vms(inApps), p)
	proves(t, narrow,
		query{`"except":[{"principal":{"type":"dynamic_group","groups":["vms"]}},` +
			`{"principal":{"type":"resource","groups":["vms"]}}]`, "holds"},
		query{`"principal":{"type":"resource","groups":[]},` + context("instance.compartment.id", appsID), "fails"},
	)
	compares(t, narrow, stack(vms("any {"+inApps+", instance.id = 'x'}"), p), "wider|instance.id = x")
	compares(t, narrow, stack(vms("ALL {"+inApps+"}"), p), "equal")
	lints(t, stack(vms("instance.id"+" ~ 1"), p), "unfamiliar|matching_rule")
}

func TestAGroupHoldsOnlyCallersOfItsKind(t *testing.T) {
	const vmsID = "ocid1.dynamicgroup.oc1..vms"
	vms := resource("oci_identity_dynamic_group.vms",
		append(tagged("v"), "id", vmsID, "name", "vms", "matching_rule", "instance.id = 'x'")...)
	held := vms + "," + group("Dev", devID, tagged("w")...)
	as := func(kind, group, want string) query {
		return query{`"principal":{"type":"` + kind + `","groups":["` + group + `","Guests"]},` +
			`"context_lists":{"` + groupTag + `":["other"]}`, want}
	}
	ofUsers := []query{as("user", "Dev", "allow"), as("resource", "Dev", "deny+")}
	ofResources := []query{as("resource", "vms", "allow"), as("user", "vms", "deny+"), as("resource", "others", "deny")}
	for condition, queries := range map[string][]query{
		"request.groups.id = '" + devID + "'":       ofUsers,
		groupTag + " = 'w'":                         ofUsers,
		"request.dynamicgroup.id = '" + vmsID + "'": ofResources,
		groupTag + " = 'v'":                         ofResources,

		"request.groups.id in ('" + devID + "', '" + opsID + "')": {as("user", opsID, "allow")},
	} {
		decides(t, stack(held, anyoneReadsWhere(condition)), stackRequest, queries...)
	}
}

func TestAClaimAboutAGroupDoesNotRestOnItsMembers(t *testing.T) {
	held := stack(group("Dev", devID), user("ann", annID), member(annID, devID),
		policy(root, "Allow group Ops to read objects in tenancy"))
	proves(t, held, query{`"principal":{"groups":["Dev"]}`, "holds|!no group but"}, query{asAnn, "holds|no group but"})
}

func TestTwoThingsCannotShareAnID(t *testing.T) {
	const shared = "invalid_value|is the ID of several resources|mock_resource"
	copyOf := func(member string) string { return strings.Replace(member, `":{`, `_copy":{`, 1) }
	for resources, want := range map[string]string{
		group("Dev", devID) + "," + group("Ops", devID): shared + "|oci_identity_group.dev and oci_identity_group.ops",

		user("ann", annID) + "," + user("bob", annID):             shared,
		tree + "," + copyOf(compartment("Db", dbID, vaultsID)):    shared,
		devInDomain(corpURL) + "," + copyOf(devInDomain(homeURL)): shared,

		tree + "," + copyOf(compartment("Db", dbID, appsID)): "",
		group("Dev", devID) + "," + devInDomain(homeURL):     "",
	} {
		lints(t, stack(resources), want)
	}
}
