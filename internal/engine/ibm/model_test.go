package ibm_test

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"terraform-provider-policy/internal/testkit"
)

// model is a small stack, with a way to decide requests that owes nothing to the compiler. It has the users ann
// and bo, the groups red and blue, and the buckets a and b, each in one of two instances.
type model struct {
	members    []modelMember
	instanceOf map[string]string
	groupOf    map[string]string
	grants     []modelGrant
	// The bucket a may have a key, and the instance that is authorized to use it may be its own or not.
	encrypted  bool
	authorized string
	// guarded is the bucket or the instance that takes requests only from the office.
	guarded string
}

type modelMember struct{ user, group string }

// modelGrant gives a user or a group a role on a bucket, an instance or a resource group.
type modelGrant struct{ subject, role, scope string }

type modelRequest struct{ user, action, bucket, address string }

const (
	office = "192.0.2.1"
	away   = "198.51.100.1"
	keyCRN = "crn:v1:bluemix:public:kms:eu-de:a/acc:i-keys:key:k-1"
)

var (
	users   = []string{"ann", "bo"}
	groups  = []string{"red", "blue"}
	buckets = []string{"a", "b"}
)

func randomModel(r *rand.Rand) model {
	instance := func() string { return testkit.Pick(r, "one", "two") }
	m := model{
		instanceOf: map[string]string{"a": instance(), "b": instance()},
		groupOf:    map[string]string{"one": "data", "two": testkit.Pick(r, "data", "labs")},
		encrypted:  r.IntN(2) == 0,
		authorized: instance(),
		guarded:    testkit.Pick(r, "", "a", "b", "one"),
	}
	for range r.IntN(4) {
		m.members = append(m.members, modelMember{testkit.Pick(r, users...), testkit.Pick(r, groups...)})
	}
	for range 1 + r.IntN(3) {
		m.grants = append(m.grants, modelGrant{
			subject: testkit.Pick(r, "red", "blue", "ann"),
			role:    testkit.Pick(r, "Object Reader", "Object Writer", "Writer"),
			scope:   testkit.Pick(r, "a", "b", "one", "two", "data", "labs"),
		})
	}
	return m
}

func (m model) allows(q modelRequest) bool {
	instance := m.instanceOf[q.bucket]
	granted := slices.ContainsFunc(m.grants, func(g modelGrant) bool {
		isSubject := g.subject == q.user || slices.Contains(m.members, modelMember{q.user, g.subject})
		hasAction := g.role == "Writer" || (g.role == "Object Reader") == (q.action == "GetObject")
		return isSubject && hasAction && slices.Contains([]string{q.bucket, instance, m.groupOf[instance]}, g.scope)
	})
	lacksKey := q.bucket == "a" && m.encrypted && m.authorized != instance
	shutOut := (m.guarded == q.bucket || m.guarded == instance) && q.address != office
	return granted && !lacksKey && !shutOut
}

func modelRequests() []modelRequest {
	var all []modelRequest
	for _, user := range users {
		for _, bucket := range buckets {
			for _, action := range []string{"GetObject", "PutObject"} {
				all = append(all, modelRequest{user, action, bucket, office}, modelRequest{user, action, bucket, away})
			}
		}
	}
	return all
}

func (q modelRequest) String() string {
	return fmt.Sprintf(`{"action":%q,"bucket":%q,"key":"k","principal":{"name":%q},"context":{"SourceIp":%q}}`,
		q.action, q.bucket, q.user, q.address)
}

// String writes the model as the vendor's resources.
func (m model) String() string {
	var parts []string
	add := func(kind, attributes string, args ...any) {
		parts = append(parts, fmt.Sprintf(`"%s.r%d":{%s}`, kind, len(parts), fmt.Sprintf(attributes, args...)))
	}
	add("ibm_iam_user_invite", `"users":["ann","bo"]`)
	for _, name := range groups {
		add("ibm_iam_access_group", `"id":"AccessGroupId-%[1]s","name":%[1]q`, name)
	}
	for _, each := range m.members {
		add("ibm_iam_access_group_members", `"access_group_id":"AccessGroupId-%s","ibm_ids":[%q]`, each.group, each.user)
	}
	for _, name := range []string{"one", "two"} {
		add("ibm_resource_instance", `"id":"crn:v1:bluemix:public:cloud-object-storage:global:a/acc:i-%[1]s::",`+
			`"name":%[1]q,"resource_group_id":"g-%[2]s"`, name, m.groupOf[name])
	}
	key := ""
	if m.encrypted {
		key = keyCRN
	}
	firewall := ""
	if m.guarded == "b" {
		firewall = `"` + office + `"`
	}
	add("ibm_cos_bucket", `"bucket_name":"a","resource_instance_id":"i-%s","kms_key_crn":%q`, m.instanceOf["a"], key)
	add("ibm_cos_bucket", `"bucket_name":"b","resource_instance_id":"i-%s","allowed_ip":[%s]`, m.instanceOf["b"], firewall)
	add("ibm_iam_authorization_policy", `"roles":["Reader"],"source_service_name":"cloud-object-storage",`+
		`"source_resource_instance_id":"i-%s","target_service_name":"kms"`, m.authorized)
	restricted := map[string]string{
		"a":   `"name":"resource","value":"a"`,
		"one": `"name":"serviceInstance","value":"i-one"`,
	}
	if scope := restricted[m.guarded]; scope != "" {
		add("ibm_cbr_zone", `"id":"z-1","name":"office","addresses":[{"type":"ipAddress","value":%q}]`, office)
		add("ibm_cbr_rule", `"contexts":[{"attributes":[{"name":"networkZoneId","value":"z-1"}]}],`+
			`"resources":[{"attributes":[{"name":"serviceName","value":"cloud-object-storage"},{%s}]}]`, scope)
	}
	for _, g := range m.grants {
		kind := "ibm_iam_access_group_policy"
		subject := `"access_group_id":"AccessGroupId-` + g.subject + `"`
		if g.subject == "ann" {
			kind = "ibm_iam_user_policy"
			subject = `"ibm_id":"ann"`
		}
		add(kind, `%s,"roles":[%q],"resources":[{"service":"cloud-object-storage",%s}]`, subject, g.role, g.resource())
	}
	return testkit.Object(parts...)
}

func (g modelGrant) resource() string {
	switch g.scope {
	case "a", "b":
		return `"resource_type":"bucket","resource":"` + g.scope + `"`
	case "one", "two":
		return `"resource_instance_id":"i-` + g.scope + `"`
	}
	return `"resource_group_id":"g-` + g.scope + `"`
}
