package oci_test

import (
	"strings"
	"testing"
)

const (
	groupTag       = "request.principal.group.tag.N.K"
	compartmentTag = "target.resource.compartment.tag.N.K"
)

func tagged(value string) []string {
	return []string{"defined_tags", `{"N.K":"` + value + `","N.Other":"x"}`}
}

func anyoneReadsWhere(condition string) string {
	return policy(root, "Allow any-user to read objects in tenancy where "+condition)
}

func TestTagsOfBuckets(t *testing.T) {
	p := anyoneReadsWhere("target.bucket.tag.n.k = 'v'")
	for tags, want := range map[string]string{
		`{"N.K":"V"}`: "allow", `{"N.K":"w"}`: "deny", `{"N.K":null}`: "deny",
		`{"N.K":"?"}`: "pending", "?": "pending", "v": "error",
	} {
		decides(t, stack(p, bucket("reports", root, "defined_tags", tags)), stackRequest, query{``, want})
	}
}

func TestACompartmentHasTheTagsOfThoseAboveIt(t *testing.T) {
	const inDb = `"bucket":"unheld","compartment":"Db"`
	held := func(parent, value string) string {
		return stack(anyoneReadsWhere(compartmentTag+" = 'v'"), compartment("Apps", appsID, parent, tagged(value)...),
			compartment("Db", dbID, appsID), bucket("reports", dbID))
	}
	for _, c := range []struct{ parent, value, want string }{
		{root, "v", "allow"},
		{root, "w", "deny+|The root compartment is taken to have no tag"},
		{root, "?", "pending"},
		{"?", "w", "pending"},
		{outsideID, "v", "allow"},
		{outsideID, "w", "undetermined target.resource.compartment.tag.n.k"},
	} {
		decides(t, held(c.parent, c.value), stackRequest, query{``, c.want})
		decides(t, held(c.parent, c.value), stackRequest, query{inDb, strings.Replace(c.want, "n.k", "N.K", 1)})
	}
	decides(t, held(root, "v"), stackRequest,
		query{`"bucket":"unheld","compartment":"Db:Sub"`, "allow"},
		query{`"bucket":"unheld","compartment":""`, "undetermined " + compartmentTag},
		query{`"bucket":"unheld","compartment":"Other"`, "undetermined " + compartmentTag},
	)
	compares(t, held(root, "w"), held(root, "v"), "wider")
	proves(t, held(root, "w"), query{`"compartment":"Apps"`, "holds"}, query{`"compartment":"Apps:*"`, "fails"})
}

func TestEachCompartmentOfARequestHasItsOwnTags(t *testing.T) {
	held := func(ofVaults string) string {
		return stack(policy(root, "Allow any-user to manage all-resources in tenancy where "+compartmentTag+" = 'v'"),
			compartment("Apps", appsID, root, tagged("v")...), compartment("Vaults", vaultsID, root, tagged(ofVaults)...),
			keyInVaults(), bucket("reports", appsID), bucket("source", vaultsID),
			bucket("locked", appsID, "kms_key_id", keyID))
	}
	const copying = `"action":"CopyObject","source_key":"s","source_bucket":`
	for _, members := range []string{`"bucket":"locked"`, copying + `"source"`, copying + `"locked"`} {
		decides(t, held("v"), stackRequest, query{members, "allow"})
		decides(t, held("w"), stackRequest, query{members, "deny+"})
	}
}

func TestACallerHasTheTagsOfItsGroups(t *testing.T) {
	people := func(value string) string {
		return stack(anyoneReadsWhere(groupTag+" = 'v'"),
			group("Dev", devID, tagged(value)...), user("ann", annID), member(annID, devID))
	}
	const withGuests = `"principal":{"groups":["Dev","Guests"]}`
	decides(t, people("v"), stackRequest, query{asAnn, "allow"}, query{``, "allow"}, query{withGuests, "allow"})
	decides(t, people("?"), stackRequest, query{asAnn, "pending"}, query{``, "pending"})
	decides(t, people("w"), stackRequest,
		query{asAnn, "deny+"},
		query{``, "deny"},
		query{withGuests, "undetermined " + groupTag},
		query{`"principal":{"groups":["Dev","?"]}`, "pending"},
	)
	memberless := func(value string) string {
		return stack(anyoneReadsWhere(groupTag+" = 'v'"), group("Dev", devID, tagged(value)...))
	}
	compares(t, memberless("w"), memberless("v"), "wider|Dev")

	vms := resource("oci_identity_dynamic_group.vms",
		append(tagged("v"), "name", "vms", "matching_rule", "instance.id")...)
	decides(t, stack(vms, anyoneReadsWhere(groupTag+" != 'w'")), stackRequest,
		query{`"principal":{"name":"vms"}`, "allow+"})

	for key, want := range map[string]string{"K": "allow", "L": "deny+", "?": "pending"} {
		blocks := `[{"defined_tags":[{"namespace":"N","key":"` + key + `","value":"v"}]}]`
		dev := devInDomain(corpURL,
			append(members(annInDomain), "urnietfparamsscimschemasoracleidcsextension_oci_tags", blocks)...)
		decides(t, stack(corp, annInCorp, dev, anyoneReadsWhere(groupTag+" = 'v'")), stackRequest, query{asAnn, want})
	}
}

func TestAGroupsTagIsComparedWithACompartments(t *testing.T) {
	for _, condition := range []string{groupTag + " = " + compartmentTag, compartmentTag + " = " + groupTag} {
		held := func(ofDev string) string {
			return stack(anyoneReadsWhere(condition), group("Dev", devID, tagged(ofDev)...),
				compartment("Apps", appsID, root, tagged("v")...))
		}
		decides(t, held("V"), stackRequest, query{`"compartment":"Apps"`, "allow"},
			query{`"compartment":"Apps:Sub"`, "allow"})
		decides(t, held("w"), stackRequest, query{`"compartment":"Apps"`, "deny+"})
		compares(t, held("w"), held("v"), "incomparable")
	}
}

func TestACopysSourceAndTargetEachHaveTheirOwnTags(t *testing.T) {
	policies := texts("Allow any-user to manage objects in tenancy where target.bucket.tag.N.K = 'v'")
	copying := func(source, ofSource, ofTarget, want string) query {
		return query{`"source_bucket":"` + source + `","tags":{"N.K":"` + ofTarget + `"},` +
			context("source.bucket.tag.N.K", ofSource), want}
	}
	decides(t, policies, usualRequest+`,"action":"CopyObject","source_key":"s","region":"iad"`,
		copying("s", "v", "v", "allow"),
		copying("s", "w", "v", "deny"),
		copying("s", "v", "w", "deny"),
	)
	onlyReads := texts("Allow any-user to manage objects in tenancy where " +
		"any {request.permission != 'OBJECT_READ', target.bucket.tag.N.K = 'v'}")
	decides(t, onlyReads, usualRequest+`,"action":"CopyObject","source_key":"s","region":"iad"`,
		copying("b", "v", "w", "deny"))
}
