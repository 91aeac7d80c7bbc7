package oci_test

import "testing"

func TestLocations(t *testing.T) {
	const read = "Allow group Team to read objects in "
	in := func(compartment, want string) query { return query{`"compartment":"` + compartment + `"`, want} }
	placed := func(path, want string) query {
		return query{`"compartment":"` + path + `","compartment_ids":{"Apps":"` + appsID + `","Apps:Db":"` + dbID +
			`","Other":"` + outsideID + `"}`, want}
	}
	for policies, queries := range map[string][]query{
		texts(read + "compartment id " + root): {in("", "allow"), in(appsID, "allow")},
		texts(read + "compartment Apps:Db"): {
			in("apps:db", "allow"), in("Apps:Db:X", "allow"), in("Apps", "deny|!bare name"), in("", "deny"),
			in("X:Apps:Db", "deny"), in("Apps:Database", "deny"), in(root, "deny"), in("?", "pending"),
			in(dbID, "undetermined compartment_ids"), placed(dbID, "allow"), placed(outsideID, "deny"),
			in("A=b", "error|write names from the root"), in(":A", "error"), in(dbID+":X", "error"),
			{`"compartment":"` + dbID + `","compartment_ids":"?"`, "pending"},
			{`"compartment_ids":{"A:":"x"}`, "error|compartment_ids has the key"},
			{`"compartment_ids":{"A":"x:y"}`, "error|is not an OCID"},
		},
		texts(read + "compartment id " + appsID): {
			in(appsID, "allow|!whatever"), in(outsideID, "undetermined compartment_ids"), in("", "deny"),
			in("Apps", "undetermined compartment_ids"), placed("Apps:Db", "allow"), placed("Other", "deny"),
			placed(dbID, "allow"), placed(outsideID, "deny"),
			{`"compartment_ids":{"Apps":"?"}`, "pending"},
			{`"compartment_ids":"?"`, "pending"},
			{`"compartment":null,"compartment_ids":"?"`, "pending"},
			{`"compartment_ids":{"Other":"?"}`, "deny"},
			{`"compartment":null,"compartment_ids":{"":"` + root + `"}`, "deny"},
			{`"compartment":null,"compartment_ids":{"Apps":"` + appsID + `"}`, "undetermined compartment"},
		},
		attached("Apps", read+"compartment apps"): {in("Apps:X", "allow"), in("Other", "deny|, from Apps")},
		attached("Apps", read+"compartment Db"):   {in("Apps:Db", "allow"), in("Db", "deny+"), in("Apps", "deny")},
		// A policy does not reach outside its compartment.
		attached("Apps", read+"compartment id "+outsideID): {placed("Other", "deny")},
		attached("Apps", read+"compartment id "+dbID):      {placed("Apps:Db", "allow"), placed("Apps", "deny")},
		attached(appsID, read+"compartment id "+outsideID): {placed("Other", "deny"), in(outsideID, "allow")},
		attached(appsID, read+"compartment id "+dbID): {
			placed("Apps:Db", "allow"),
			{`"compartment":"X","compartment_ids":{"X":"` + dbID + `"}`, "allow"},
			{`"compartment":"X","compartment_ids":{"X":"` + dbID + `","Y":"?"}`, "pending"},
		},
		attached(appsID, read+"compartment Apps"): {
			placed("Apps", "allow"), placed("Other:Apps", "deny"), in(appsID, "undetermined compartment_ids"),
		},
		attached(appsID, read+"compartment Apps:X"): {placed("Apps", "deny"), placed("Apps:Apps:X", "allow")},
		attached(appsID, read+"compartment Db:X"):   {in(appsID, "deny"), in("Other", "deny"), placed("Apps:Db:X", "allow")},
		attached("?", read+"compartment Db"):        {in("A:Db:B", "pending"), in("Db", "pending"), in("A", "deny")},
		attached("?", read+"compartment id "+dbID):  {in(dbID, "pending"), placed("Other", "deny")},
		attached("?", read+"tenancy"):               {in("A", "allow")},
	} {
		decides(t, policies, usualRequest, queries...)
	}
}

func TestClaimsAboutCompartments(t *testing.T) {
	const team = `"principal":{"groups":["Team"]},`
	proves(t, texts("Allow group Team to read objects in compartment Apps:Db"),
		query{`"compartment":"Apps"`, "holds"},
		query{`"compartment":"Apps:*"`, "fails"},
		query{`"compartment":"Other:*"`, "holds"},
		query{`"compartment":"*"`, "fails"},
		query{team + `"compartment":"apps:db:*","expect":"allow","customer_managed_key":false`, "holds"},
		query{`"except":[{"compartment":"Apps:Db"}]`, "fails"},
		query{`"except":[{"compartment":"Apps:Db:*"}]`, "holds"},
		query{`"compartment":"Apps:Db","except":[{"compartment":"Apps"}]`, "fails"},
	)
	ids := `"compartment_ids":{"Apps":"` + appsID + `"},`
	proves(t, texts("Allow group Team to read objects in compartment id "+appsID),
		query{`"except":[{"compartment":"` + appsID + `:*"}]`, "holds"},
		query{`"except":[{"compartment":"` + appsID + `"}]`, "fails"},
		query{ids + `"except":[{"compartment":"Apps:*"}]`, "holds"},
		query{`"except":[{"compartment":"Apps:*"}]`, "fails"},
		query{ids + team + `"compartment":"Apps:*","expect":"allow","customer_managed_key":false`, "holds"},
	)
	// An OCID is that of one compartment.
	proves(t, attached(appsID, "Allow group Team to read objects in compartment Db"),
		query{ids + `"except":[{"compartment":"Apps:Db:*"}]`, "holds"})
	compares(t, texts("Allow group Team to read objects in compartment id "+appsID),
		texts("Allow group Team to read objects in tenancy where target.compartment.id = '"+appsID+"'"), "narrower")
}

func TestAPathThatSpellsOutTheRootIsSuspect(t *testing.T) {
	decides(t, texts("Allow group Team to read objects in compartment Apps"), usualRequest,
		query{`"compartment":"root:Apps"`, "deny+|starts below the root"},
		query{`"compartment":"Tenancy"`, "deny+|starts below the root"},
		query{`"compartment":"Other:Apps"`, "deny"},
		query{`"compartment":""`, "deny"},
	)
	decides(t, texts("Allow group Team to read objects in compartment Tenancy:Apps"), usualRequest,
		query{`"compartment":"Tenancy:Other"`, "deny"})
}

func TestACallersTenancyAloneIsTakenForTheBucketsWithACaveat(t *testing.T) {
	const caller = `"principal":{"groups":["Team"],"account":"ocid1.tenancy.oc1..other"}`
	decides(t, texts("Allow group Team to read objects in tenancy"), usualRequest,
		query{caller, "allow+|in the caller's tenancy"},
		query{caller + `,"action":"DeleteObject"`, "deny"},
		query{caller + `,"account":"ocid1.tenancy.oc1..other"`, "allow"},
	)
}

func TestAcrossTenancies(t *testing.T) {
	const (
		defines = "Define tenancy Src as ocid1.tenancy.src\nDefine tenancy Dst as ocid1.tenancy.dst\n" +
			"Define group G as ocid1.group.g\nDefine compartment C as " + appsID
		endorse = "Endorse group Team to read objects in tenancy Dst"
		admit   = "Admit group G of tenancy Src to read objects in tenancy"
		across  = usualRequest + `,"account":"ocid1.tenancy.dst"`
	)
	from := func(tenancy, group string) string {
		return `"principal":{"groups":["Team","ocid1.group.` + group + `"],"account":"ocid1.tenancy.` + tenancy + `"}`
	}
	usual := from("src", "g")
	for statements, queries := range map[string][]query{
		endorse + "\n" + admit: {
			{usual, "allow"},
			{from("other", "g"), "deny|No admit statement|!No endorse|needs the subject group G of tenancy Src"},
			{from("src", "h"), "deny"},
			{from("dst", "g"), "deny|The caller lacks"},
			{usual + `,"account":"ocid1.tenancy.other"`, "deny|No endorse statement|a bucket in tenancy Dst"},
			{usual + `,"account":null`, "undetermined account"},
		},
		endorse: {
			{usual, "undetermined|also needs an admit"},
			{usual + `,"account":null`, "undetermined account"},
		},
		admit: {
			{usual, "undetermined|also needs an endorse"},
			{usual + `,"account":null`, "undetermined account"},
		},
		manageAll:                  {{usual, "deny+|taken to be complete"}, {usual + `,"account":null`, "allow+"}},
		manageAll + "\n" + endorse: {{usual + `,"action":"DeleteObject"`, "deny"}},
		admit + "\nEndorse any-user to read objects in any-tenancy":            {{usual, "allow"}},
		endorse + "\nAdmit any-user of any-tenancy to read objects in tenancy": {{from("other", "h"), "allow"}},
		endorse + "\n" + admit + "\nDeny " + endorse:                           {{usual, "explicit_deny"}},
		endorse + "\n" + admit + "\nDeny " + admit:                             {{usual, "explicit_deny"}},
		endorse + "\n" + admit + "\nDeny any-user to read objects in tenancy":  {{usual, "undetermined|plain deny"}},
		admit + "\nEndorse group Team to read objects in compartment C of tenancy Dst": {
			{usual + `,"compartment":"` + appsID + `"`, "allow"},
			{usual + `,"compartment":""`, "deny|a bucket in C of tenancy Dst"},
		},
		admit + "\nEndorse group Team to read objects in tenancy Unknown":    {{usual, "undetermined|one definition"}},
		admit + "\n" + endorse + "\nDefine tenancy DST as ocid1.tenancy.x":   {{usual, "undetermined|one definition"}},
		admit + "\n" + endorse + "\nDefine tenancy DST as OCID1.tenancy.dst": {{usual, "allow"}},
	} {
		decides(t, texts(defines, statements), across, queries...)
	}
	decides(t, texts(admit, endorse, "?"), across, query{usual, "pending"})
	// Each policy has aliases of its own.
	decides(t, list(attached("", defines, admit), attached("", endorse)), across, query{usual, "undetermined"})
}
