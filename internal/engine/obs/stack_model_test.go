package obs_test

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
)

// model is a small stack as switches. It decides by the vendor's rules, with none of the engine's code.
type model struct {
	// Ann and bob may be in team. Team and the agency fn may hold the roles writer and keeper.
	annInTeam, bobInTeam, annDisabled              bool
	teamWrites, teamKeeps, agencyWrites, bobWrites bool
	// The bucket b.
	publicACL, publicPolicy, sharedWithPartner, encrypted bool
	// The guards.
	ignoresACLs, restricts, scpAttached bool
}

func (m *model) switches() []*bool {
	return []*bool{
		&m.annInTeam, &m.bobInTeam, &m.annDisabled, &m.teamWrites, &m.teamKeeps, &m.agencyWrites, &m.bobWrites,
		&m.publicACL, &m.publicPolicy, &m.sharedWithPartner, &m.encrypted, &m.ignoresACLs, &m.restricts, &m.scpAttached,
	}
}

func newModel(random *rand.Rand) model {
	var m model
	for _, on := range m.switches() {
		*on = random.IntN(2) == 0
	}
	return m
}

// changed returns the model with one switch set anew, perhaps as it was.
func (m model) changed(random *rand.Rand) model {
	*testkit.Pick(random, m.switches()...) = random.IntN(2) == 0
	return m
}

type question struct{ caller, action string }

var (
	ownAccount     = strings.Repeat("a1", 16)
	partnerAccount = strings.Repeat("b2", 16)
)

func allQuestions() []question {
	var questions []question
	for _, caller := range []string{"ann", "bob", "fn", "partner", "anonymous"} {
		for _, action := range []string{"GetObject", "PutObject", "ListObjects", "DeleteBucket"} {
			questions = append(questions, question{caller, action})
		}
	}
	return questions
}

func (q question) onObject() bool { return strings.HasSuffix(q.action, "Object") }

func (q question) request() string {
	principal := fmt.Sprintf(`{"name": %q}`, q.caller)
	switch q.caller {
	case "partner":
		principal = fmt.Sprintf(`{"type": "account", "account": %q}`, partnerAccount)
	case "anonymous":
		principal = `{"type": "anonymous"}`
	}
	key := "null"
	if q.onObject() {
		key = `"k"`
	}
	return fmt.Sprintf(`{"action": %q, "bucket": "b", "key": %s, "account": %q, "principal": %s}`,
		q.action, key, ownAccount, principal)
}

func (m model) allows(q question) bool {
	if q.caller == "partner" || q.caller == "anonymous" {
		return m.allowsOutsider(q)
	}
	inTeam := q.caller == "ann" && m.annInTeam || q.caller == "bob" && m.bobInTeam
	writes := inTeam && m.teamWrites || q.caller == "fn" && m.agencyWrites || q.caller == "bob" && m.bobWrites
	switch {
	case q.caller == "ann" && m.annDisabled:
		return false
	case q.action == "DeleteBucket":
		return writes && !m.scpAttached
	case q.action == "PutObject":
		return writes && (!inTeam || !m.teamKeeps)
	}
	return writes || q.action == "GetObject" && m.publicPolicy
}

func (m model) allowsOutsider(q question) bool {
	switch {
	case m.restricts && m.publicPolicy, m.encrypted && q.onObject():
		return false
	case q.action == "GetObject":
		return m.publicPolicy
	case q.action == "ListObjects":
		return m.publicACL && !m.ignoresACLs
	}
	return q.caller == "partner" && m.sharedWithPartner
}

// resources writes the model as the resources of Huawei's provider.
func (m model) resources(t *testing.T) input.Value {
	t.Helper()
	var members []string
	add := func(wanted bool, address, format string, args ...any) {
		if wanted {
			members = append(members, fmt.Sprintf(`"huaweicloud_%s": {%s}`, address, fmt.Sprintf(format, args...)))
		}
	}
	document := func(version, effect, action string) string {
		return strconv.Quote(fmt.Sprintf(`{"Version": %q, "Statement": [{"Effect": %q, "Action": [%q]}]}`,
			version, effect, action))
	}
	const assignment = `"id": "a", "group_id": "g-team", "role_id": %q, "domain_id": %q`
	add(true, "identity_user.ann", `"id": "u-ann", "name": "ann", "enabled": %t`, !m.annDisabled)
	add(true, "identity_user.bob", `"id": "u-bob", "name": "bob"`)
	add(true, "identity_group.team", `"id": "g-team", "name": "team"`)
	add(m.annInTeam, "identity_group_membership.ann", `"id": "m", "group": "g-team", "users": ["u-ann"]`)
	add(m.bobInTeam, "identityv5_group_membership.bob", `"id": "m", "group_id": "g-team", "user_id_list": ["u-bob"]`)
	add(true, "identity_role.writer", `"id": "r-w", "name": "writer", "policy": %s`, document("1.1", "Allow", "obs:*:*"))
	add(true, "identity_role.keeper", `"id": "r-k", "name": "keeper", "policy": %s`,
		document("1.1", "Deny", "obs:object:PutObject"))
	add(m.teamWrites, "identity_group_role_assignment.writer", assignment, "r-w", ownAccount)
	add(m.teamKeeps, "identity_group_role_assignment.keeper", assignment, "r-k", ownAccount)
	add(m.bobWrites, "identityv5_policy_user_attach.bob", `"id": "a", "policy_id": "r-w", "user_id": "u-bob"`)
	add(true, "identity_agency.fn", `"id": "a-fn", "name": "fn", "domain_roles": [%s]`, textIf(m.agencyWrites, `"writer"`))

	acl := "private"
	if m.publicACL {
		acl = "public-read"
	}
	add(true, "obs_bucket.b", `"id": "b", "bucket": "b", "acl": %q, "encryption": %t`, acl, m.encrypted)
	add(m.publicPolicy || m.sharedWithPartner, "obs_bucket_policy.b", `"id": "b", "bucket": "b", "policy": %q`, m.policy())
	add(true, "obs_bucket_bpa.b", `"id": "b", "bucket": "b", "ignore_public_acls": %t, "restrict_public_buckets": %t`,
		m.ignoresACLs, m.restricts)
	add(true, "organizations_policy.keep", `"id": "p-k", "name": "keep", "type": "service_control_policy", "content": %s`,
		document("5.0", "Deny", "obs:bucket:deleteBucket"))
	add(m.scpAttached, "organizations_policy_attach.keep", `"id": "a", "policy_id": "p-k", "entity_id": %q`, ownAccount)
	return testkit.JSON(t, "{"+strings.Join(members, ", ")+"}")
}

func (m model) policy() string {
	var statements []string
	if m.publicPolicy {
		statements = append(statements, `{"Effect": "Allow", "Principal": "*", "Action": "GetObject", "Resource": "b/*"}`)
	}
	if m.sharedWithPartner {
		statements = append(statements, `{"Effect": "Allow", "Principal": {"ID": "domain/`+partnerAccount+`"},
			"Action": ["PutObject", "DeleteBucket"], "Resource": ["b", "b/*"]}`)
	}
	return `{"Statement": [` + strings.Join(statements, ", ") + `]}`
}

func textIf(wanted bool, text string) string {
	if wanted {
		return text
	}
	return ""
}
