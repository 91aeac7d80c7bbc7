package main

import (
	"fmt"
	"strings"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
)

// Statement i lets one group read under one key prefix in one bucket.
func group(i int) string  { return fmt.Sprintf("AccessGroupId-%d", i) }
func bucket(i int) string { return fmt.Sprintf("bucket-%d", i) }
func prefix(i int) string { return fmt.Sprintf("team-%d/", i) }

// query is a request by the group of a statement, inside its prefix or outside.
type query struct {
	group, bucket, key string
	allowed            bool
}

// queries spreads requests over n statements.
func queries(n, count int, allowed func(i int) bool) []query {
	list := make([]query, count)
	for i := range list {
		at := i * 7919 % n
		if list[i] = (query{group(at), bucket(at), prefix(at) + "q1.csv", allowed(i)}); !allowed(i) {
			list[i].key = "payroll/q1.csv"
		}
	}
	return list
}

// workload writes those statements and requests for one cloud, as JSON.
type workload struct {
	cloud     string
	statement func(i int) string
	// caller holds the members of a request that put the caller in a group.
	caller string
}

var workloads = []workload{
	{"IBM", func(i int) string {
		attribute := func(key, value string) string {
			return fmt.Sprintf(`{"key":%q,"operator":"stringEquals","value":%q}`, key, value)
		}
		return fmt.Sprintf(`{"type":"access","subject":{"attributes":[%s]},"control":{"grant":{"roles":[{"role_id":"crn:v1:bluemix:public:iam::::serviceRole:Reader"}]}},`+
			`"resource":{"attributes":[%s,%s,%s,%s]},"rule":{"key":"{{resource.attributes.path}}","operator":"stringMatch","value":"%s*"},"pattern":"attribute-based-condition:resource:literal-and-wildcard"}`,
			attribute("access_group_id", group(i)), attribute("accountId", "acc"), attribute("serviceName", "cloud-object-storage"), attribute("resourceType", "bucket"), attribute("resource", bucket(i)), prefix(i))
	}, `"account":"acc","principal":{"groups":[%q]}`},
	{"OBS", func(i int) string {
		return fmt.Sprintf(`{"bucket":%q,"policy":{"Statement":[{"Effect":"Allow","Principal":{"Federated":"domain/acc:group/%s"},"Action":["GetObject"],"Resource":["%[1]s/%[3]s*"]}]}}`, bucket(i), group(i), prefix(i))
	}, `"account":"acc","object_owner":"acc","principal":{"type":"federated","account":"acc","groups":[%q]}`},
	{"OCI", func(i int) string {
		return fmt.Sprintf(`"Allow group %s to read objects in tenancy where all {target.bucket.name = '%s', target.object.name = '%s*'}"`, group(i), bucket(i), prefix(i))
	}, `"compartment":"Apps","principal":{"groups":[%q]}`},
}

func list(n int, item func(i int) string) string {
	items := make([]string, n)
	for i := range items {
		items[i] = item(i)
	}
	return "[" + strings.Join(items, ",\n") + "]"
}

func (w workload) policies(n int) string { return list(n, w.statement) }

func (w workload) request(q query) string {
	return fmt.Sprintf(`{"action":"GetObject","bucket":%q,"key":%q,`+w.caller+`}`, q.bucket, q.key, q.group)
}

func compile(policies ...string) *engine.Set {
	set := engine.Read(input.Root("policies", input.Strs(policies...)))
	get(set.Program())
	return set
}
