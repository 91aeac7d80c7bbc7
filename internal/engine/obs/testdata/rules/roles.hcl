# Who holds which role, and where: users, groups, agencies and assignments.

by_name = { action = "GetObject", bucket = "b", key = "k" }
as_ann  = with(by_name, { principal = { name = "ann" } })
as_fn   = with(by_name, { principal = { name = "fn" } })
plain_gets = { actions = ["GetObject"], account = own, object_owner = own, context_lists = { versionId = [] } }
team    = merge(people, members([ann_id]))

case "a role is held through a group" {
  policies = merge(team_reads, bucket({}))
  request  = by_name
  requests = [
    { expect = allow, principal = { name = "ann" }, reason = [
      "Allowed by huaweicloud_identity_role.reader",
      "ann is in the group team, through huaweicloud_identity_group_membership.team.",
      "The group team holds reader, through huaweicloud_identity_group_role_assignment.team.",
    ] },
    { expect = allow, principal = { id = ann_id } },
    { expect = allow, principal = { id = "ann" } },
    { expect = allow, principal = { name = "ann", groups = ["team"] } },
    { expect = allow, principal = { groups = ["team"] } },
    { expect = allow, principal = { groups = [team_id] } },
    { expect = allow, principal = { groups = ["other", "team"] } },
    { expect = allow, principal = own_federated },
    { expect = implicit_deny, principal = { name = "ann" }, action = "PutObject" },
    { expect = implicit_deny, principal = { name = "bob" }, caveats = "no group but those" },
    { expect = implicit_deny, principal = { groups = ["ops"] } },
    { expect = implicit_deny, principal = { name = "cy", groups = [] } },
    { expect = implicit_deny, principal = { type = "agency", name = "cy", groups = ["team"] } },
    { expect = implicit_deny, principal = { id = other_id }, caveats = "not among them" },
    { expect = allow, principal = { id = other_id, groups = ["team"] } },
    { expect = undetermined, principal = { name = "cy" }, missing = "principal.groups" },
    { expect = waits, principal = { groups = "?" } },
    { error = "the stack gives user ann", principal = { name = "ann", groups = ["ops"] } },
    { error = "principal.id is that of", principal = { name = "ann", id = bob_id } },
  ]
  claim = { actions = ["GetObject"], bucket = "b", object_owner = own, context_lists = { versionId = [] } }
  claims = [
    { holds = true, expect = "allow", principal = { name = "ann" } },
    { holds = true, expect = "allow", principal = { groups = ["team"] } },
    { holds = true, expect = "deny", principal = { name = "bob" } },
    { holds = false, expect = "allow", principal = { name = "ann", account = partner } },
    { holds = false, expect = "deny", principal = { type = "user" }, account = own },
    { holds = true, expect = "deny", principal = { type = "user" }, account = own, except = [{ principal = { groups = ["team"] } }] },
    { holds = false, expect = "deny", principal = { type = "user" }, account = own, except = [{ principal = { name = "ann" } }] },
  ]
  callers = ["user ann", "user bob", "group ops", "group team"]
  targets = ["*/*", "b/*"]
}

case "a partner's user is not the stack's user of that name" {
  policies = merge(team_reads, bucket_policy({
    Effect = "Allow", Principal = { ID = ["domain/${partner}:user/${other_id}"] }, Action = ["GetObject"], Resource = ["b/*"]
  }))
  request = with(by_name, { foreign_iam_allows = true })
  requests = [
    { expect = allow, principal = { name = "ann", id = other_id, account = partner } },
    { expect = undetermined, principal = { name = "ann", account = partner }, missing = "principal.id" },
    { expect = implicit_deny, principal = { name = "ann", id = ops_id, account = partner, groups = ["team"] } },
    { error = "the stack gives user ann", principal = { name = "ann", id = other_id, account = own } },
  ]
  claim  = with(plain_gets, { bucket = "b", expect = "deny" })
  claims = [{ holds = false, principal = { name = "ann", account = partner } }]
}

case "the built-in group admin may do everything" {
  policies = merge(team_reads, {
    "data.huaweicloud_identity_group.admin" = { id = other_id, name = "admin", users = [{ id = bob_id, name = "bob" }] }
  })
  request = with(by_name, { action = "DeleteObject" })
  requests = [
    { expect = allow, principal = { name = "bob" }, reason = "the built-in group admin" },
    { expect = implicit_deny, principal = { groups = ["team"] } },
  ]
}

case "a new delegate is a caveat of a comparison" {
  policies = agency({ delegated_service_name = "op_svc_ecs", domain_roles = ["OBS OperateAccess"] })
  changes = [
    { relation = "equal", caveats = "delegated to stranger",
    after = agency({ delegated_domain_name = "stranger", domain_roles = ["OBS OperateAccess"] }) },
    { relation = "equal", caveats = [],
    after = agency({ delegated_domain_name = "op_svc_ecs", domain_roles = ["OBS OperateAccess"] }) },
  ]
}

case "changes to who holds what" {
  policies = team_reads
  changes = [
    { relation = "wider", after = merge(team_reads, members([ann_id, bob_id])), shows = "bob" },
    { relation = "narrower", after = merge(team_reads, members([])), shows = "ann" },
    { relation = "incomparable", after = merge(team_reads, assign({ group_id = ops_id })) },
    { relation = "wider", after = merge(team_reads, role(admin)) },
    { relation = "wider", after = merge(team_reads, agency({ domain_roles = ["reader"] })), shows = "fn" },
    { relation = "equal", after = merge(team_reads, agency({})) },
    { relation = "narrower", after = merge(team_reads, { "huaweicloud_identity_user.ann" = { id = ann_id, name = "ann", enabled = false } }) },
    # A group that is made anew under the same name is the same group.
    { relation = "equal", after = merge(team_reads, assign({ group_id = other_id }), {
      "huaweicloud_identity_group.team"            = { id = other_id, name = "team" }
      "huaweicloud_identity_group_membership.team" = { id = other_id, group = other_id, users = [ann_id] }
    }) },
  ]
}

case "without an assignment, a role is the caller's" {
  policies = merge(team, reader)
  request  = by_name
  requests = [{ expect = allow }, { expect = allow, principal = { name = "bob" } }]
}

case "with one, a role that nobody is given grants nothing" {
  policies = merge(team, reader, agency({}))
  requests = [with(as_ann, { expect = implicit_deny, reason = "none gives this role to anyone" })]
}

case "a bare policy beside assignments" {
  rows     = [admin, "OBS Administrator"]
  policies = [team_reads, row]
  requests = [with(as_ann, { expect = implicit_deny, action = "PutObject", caveats = "to nobody" })]
}

case "a Deny binds only its holders" {
  policies = merge(team_reads, role(iam(deny_get)), bucket_policy(public_get))
  request  = by_name
  requests = [
    { expect = explicit_deny, principal = { name = "ann" } },
    { expect = allow, principal = { name = "bob" }, caveats = "no group but those" },
  ]
}

case "the roles belong to the account that assigns them" {
  policies = merge(team_reads, { "huaweicloud_obs_bucket_policy.p" = {
    id = "p", bucket = "p", policy = jsonencode({ Statement = [with(share("domain/${own}:user/*"), { Resource = ["p", "p/*"] })] })
  } })
  request = with(by_name, { principal = { groups = ["team"] } })
  requests = [
    { expect = allow, account = own },
    { expect = allow, account = partner, caveats = "taken to hold them all the same" },
    { expect = implicit_deny, principal = { groups = ["team"], account = partner } },
    { expect = allow, bucket = "p", account = partner, principal = { groups = ["team"], account = own }, caveats = "its own" },
  ]
}

case "a partner's group of the same name holds nothing" {
  policies = merge(team_reads, bucket_policy(share("domain/${partner}:user/*")))
  requests = [with(get, { expect = implicit_deny, principal = { groups = ["team"], account = partner }, caveats = "foreign_iam_allows" })]
}

case "assignments that do not show one account" {
  rows = [
    assign({ domain_id = null, project_id = "all" }),
    merge(assign({}), { "huaweicloud_identity_role_assignment.x" = { id = "x", group_id = ops_id, role_id = role_id, domain_id = partner } }),
  ]
  policies = merge(team_reads, row)
  request  = as_ann
  requests = [{ expect = allow }, { expect = allow, account = stranger }]
}

case "a pending account" {
  policies = merge(team_reads, assign({ domain_id = "?" }), bucket_policy(share("domain/${partner}:user/*")))
  request  = as_ann
  requests = [
    { expect = allow },
    { expect = waits, account = own, principal = { name = "ann", account = partner } },
    { expect = implicit_deny, principal = { name = "bob", account = own }, account = own },
  ]
}

case "a disabled user is refused everything" {
  rows = [
    { enabled = false, expect = explicit_deny },
    { enabled = "?", expect = waits },
    { enabled = null, expect = allow },
  ]
  policies = merge(team_reads, members([ann_id, bob_id]), bucket_policy(public_get), {
    "huaweicloud_identity_user.ann" = { id = ann_id, name = "ann", enabled = row.enabled }
  })
  request = as_ann
  requests = [
    { expect = row.expect },
    { expect = allow, principal = { name = "bob" } },
    { expect = allow, principal = { name = "ann", account = partner }, foreign_iam_allows = true },
  ]
}

case "a bucket policy names the stack's user by ID" {
  policies = merge(people, bucket_policy(share("domain/${own}:user/${ann_id}")))
  request  = with(as_ann, { account = own })
  requests = [
    { expect = allow },
    { expect = allow, account = null, caveats = "as the bucket policy has it" },
    { expect = implicit_deny, account = partner },
    { expect = implicit_deny, principal = { name = "bob" }, reason = "(user ann)" },
    { expect = implicit_deny, principal = { type = "agency", id = ann_id } },
  ]
  callers = ["user ann", "user bob", "group ops", "group team"]
}

case "a bucket policy names the stack's user by name" {
  policies = merge(team, agency({}), bucket_policy(share("domain/${own}:user/ann"), share("domain/${own}:agency/fn")))
  request  = with(as_ann, { account = own })
  requests = [{ expect = allow, principal = { id = ann_id } }, { expect = undetermined, account = null, missing = "account" }]
  callers  = ["user ann", "user bob", "agency fn", "group ops", "group team", "user ann of ${own}", "agency fn of ${own}"]
}

case "a resource may say which account is the stack's" {
  rows = [
    { type = "identity_user_v3", domain = own, expect = allow, missing = [] },
    { type = "identity_user_v3", domain = "?", expect = waits, missing = [] },
    { type = "identity_user_v3", domain = partner, expect = undetermined, missing = ["account"] },
    { type = "identity_user_v3", domain = "", expect = undetermined, missing = ["account"] },
  ]
  policies = merge(bucket_policy(share("domain/${own}:user/*")), {
    "opentelekomcloud_${row.type}.ann" = { id = ann_id, name = "ann", domain_id = row.domain }
  })
  request = as_ann
  requests = [
    { expect = row.expect, missing = row.missing },
    { expect = allow, account = own },
    { expect = implicit_deny, account = stranger },
  ]
}

case "the caller left out is the one holder" {
  rows = [
    team_reads,
    merge(reader, assign({})),
    merge(reader, agency({ domain_roles = ["reader"] })),
    merge(people, reader, { "huaweicloud_identityv5_policy_user_attach.a" = { id = "a", policy_id = role_id, user_id = ann_id } }),
    merge(reader, { "huaweicloud_identityv5_policy_user_attach.a" = { id = "a", policy_id = role_id, user_id = ann_id } }),
  ]
  policies = row
  request  = by_name
  requests = [{ expect = allow }, { expect = implicit_deny, action = "PutObject" }]
  claims   = [{ holds = true, expect = "allow" }]
  claim = plain_gets
}

case "of several holders it may be any" {
  policies = merge(team_reads, agency({ domain_roles = ["reader"] }))
  request  = by_name
  requests = [
    { expect = undetermined, missing = ["principal.groups", "principal.name", "principal.type"] },
    { expect = implicit_deny, action = "PutObject" },
  ]
  claims = [{ holds = false, expect = "allow" }]
  claim = plain_gets
}

case "two holders that may turn out to be one" {
  policies = merge(reader, assign({ group_id = "?" }), {
    "huaweicloud_identity_role_assignment.x" = { id = "?", group_id = "?", role_id = role_id, domain_id = own }
  })
  claims = [{ holds = waits, expect = "allow" }]
  claim = plain_gets
}

case "an agency holds the roles that it names" {
  rows     = ["domain_roles", "all_resources_roles"]
  policies = merge(people, reader, agency({ (row) = ["reader", "OBS ReadOnlyAccess"] }))
  request  = as_fn
  requests = [
    { expect = allow, reason = "The agency fn holds reader" },
    { expect = allow, principal = { id = agency_id } },
    { expect = allow, action = "ListObjects", key = null },
    { expect = implicit_deny, action = "PutObject" },
    { expect = implicit_deny, principal = { name = "ann" } },
    { expect = implicit_deny, principal = { type = "agency", name = "other" } },
    { expect = implicit_deny, principal = { type = "user", name = "fn" } },
  ]
}

case "another service's system permission" {
  rows     = ["KMS Administrator", "CBH ReadOnlyAccess", "RDSReadOnlyPolicy", "CBSReadOnlyPolicy", "Server Administrator", "system_all_4"]
  policies = agency({ domain_roles = [row, "OBS ReadOnlyAccess"] })
  request  = as_fn
  requests = [
    { expect = implicit_deny, caveats = "system permission of another service" },
    { expect = allow, action = "ListObjects", key = null },
    { expect = implicit_deny, principal = { type = "agency", name = "other" } },
  ]
}

case "a role whose policy is not given" {
  rows     = ["backup", "OBS FutureAccess", "obs_adm"]
  policies = agency({ domain_roles = [row, "OBS ReadOnlyAccess"] })
  findings = ["unfamiliar"]
  request  = as_fn
  requests = [
    { expect = undetermined, caveats = ["so it may allow this", "taken not to deny"] },
    { expect = allow, action = "ListObjects", key = null, caveats = "taken not to deny" },
    { expect = implicit_deny, principal = { type = "agency", name = "other" } },
  ]
}

case "a slip for a system permission" {
  rows     = ["OBS OperateAcess", "OSB OperateAccess", "ONS OperateAccess", "Tenant Gust", "OBSReadOnlyPolcy"]
  policies = agency({ domain_roles = [row] })
  findings = ["unknown_name", "unfamiliar"]
  error    = "Did you mean"
}

case "system permissions by name" {
  rows = [
    { name = "OBS Operator", get = allow, list = allow, delete = implicit_deny },
    { name = " obs administrator\n", get = allow, list = allow, delete = allow },
    { name = "FullAccessV5", get = allow, list = allow, delete = allow },
    { name = "OBSFullAccessPolicy", get = allow, list = allow, delete = allow },
    { name = "OBSBasicOperationsPolicy", get = allow, list = allow, delete = implicit_deny },
    { name = "OBSReadOnlyPolicy", get = implicit_deny, list = allow, delete = implicit_deny },
    { name = "OBSBucketsViewerPolicy", get = implicit_deny, list = implicit_deny, delete = implicit_deny },
  ]
  policies = [row.name]
  request  = by_name
  requests = [
    { expect = row.get },
    { expect = row.list, action = "ListObjects", key = null },
    { expect = row.delete, action = "DeleteBucket", key = null },
  ]
}

case "what the vendor does not say of a system permission" {
  policies = agency({ domain_roles = ["OBS ReadOnlyAccess"] })
  request  = with(as_fn, { key = null })
  requests = [
    { expect = allow, action = "GetBucketLocation", caveats = "taken to hold" },
    { expect = implicit_deny, action = "GetBucketStorage", caveats = "taken not to hold" },
    { expect = implicit_deny, action = "ListObjectVersions" },
    { expect = implicit_deny, action = "ListObjects", principal = { type = "agency", name = "other" } },
  ]
}

case "what it does not say of a system identity policy" {
  policies = { "huaweicloud_identity_trust_agency.fn" = { id = agency_id, name = "fn", policy_names = ["OBSBasicOperationsPolicy"] } }
  request  = as_fn
  requests = [
    { expect = allow, action = "PutObject" },
    { expect = undetermined, action = "RestoreObject", caveats = "does not say whether it holds" },
    { expect = implicit_deny, action = "PutBucketPolicy", key = null },
    { expect = implicit_deny, principal = { type = "agency", name = "other" } },
  ]
}

case "names that stand alone" {
  rows = [
    { name = "KMS Administrator", codes = [], error = "" },
    { name = "ConfigTrackAgencyPolicy", codes = [], error = "" },
    { name = "OBS Intelligent Tiering", codes = ["unfamiliar"], error = "" },
    { name = "Tenant Auditor Plus", codes = ["unfamiliar"], error = "" },
    { name = "OBS ReadOnly", codes = ["unknown_name"], error = "Unknown OBS system permission" },
    { name = "OBS, please", codes = ["unknown_name"], error = "Unknown OBS system permission" },
    { name = "OSB OperateAccess", codes = ["unknown_name"], error = "Did you mean \"OBS OperateAccess\"" },
    { name = "KMS is nice", codes = ["invalid_value"], error = "Expected a policy" },
    { name = "Some Words", codes = ["invalid_value"], error = "Expected a policy" },
  ]
  policies = [row.name]
  findings = row.codes
  error    = row.error
}

case "an assignment in a project" {
  rows = [
    { type = "huaweicloud_identity_role_assignment", project = other_id, expect = implicit_deny, caveats = ["global service"] },
    { type = "huaweicloud_identity_role_assignment", project = "?", expect = waits, caveats = [] },
    { type = "opentelekomcloud_identity_role_assignment_v3", project = "p-storage", expect = allow, caveats = [] },
    { type = "opentelekomcloud_identity_role_assignment_v3", project = "p-de", expect = implicit_deny, caveats = ["global service"] },
    { type = "opentelekomcloud_identity_role_assignment_v3", project = "p-other", expect = undetermined, caveats = ["the project MOS"] },
  ]
  policies = merge(team, reader, {
    "${row.type}.a"                                  = { id = "a", group_id = team_id, role_id = role_id, project_id = row.project }
    "data.opentelekomcloud_identity_project_v3.obs"  = { id = "p-storage", name = "MOS" }
    "data.opentelekomcloud_identity_projects_v3.all" = { id = "x", projects = [{ project_id = "p-de", name = "eu-de" }] }
  })
  request = as_ann
  requests = [
    { expect = row.expect, caveats = row.caveats },
    { expect = implicit_deny, principal = { name = "cy", groups = [] } },
  ]
}

case "a project that is looked up at apply" {
  policies = merge(team, reader, {
    "opentelekomcloud_identity_role_assignment_v3.a" = { id = "a", group_id = team_id, role_id = role_id, project_id = "p-x" }
    "data.opentelekomcloud_identity_project_v3.obs"  = { id = "?", name = "MOS" }
  })
  requests = [with(as_ann, { expect = waits })]
}

case "an agency's roles in a project" {
  rows = [
    { type = "huaweicloud_identity_agency", block = { project = "MOS" }, expect = implicit_deny, caveats = ["global service"] },
    { type = "opentelekomcloud_identity_agency_v3", block = { project = "eu-de" }, expect = implicit_deny, caveats = ["global service"] },
    { type = "opentelekomcloud_identity_agency_v3", block = { project = "MOS" }, expect = allow, caveats = [] },
    { type = "opentelekomcloud_identity_agency_v3", block = { all_projects = true }, expect = allow, caveats = [] },
    { type = "opentelekomcloud_identity_agency_v3", block = { all_projects = "?", project = "eu-de" }, expect = waits, caveats = [] },
  ]
  policies = { "${row.type}.fn" = { id = agency_id, name = "fn", project_role = [with(row.block, { roles = ["OBS Administrator"] })] } }
  requests = [with(as_fn, { expect = row.expect, caveats = row.caveats })]
}

case "an assignment in an enterprise project" {
  rows = [
    { in = "ep-1", bucket = { enterprise_project_id = "ep-1" }, expect = allow, caveats = [] },
    { in = "ep-1", bucket = { enterprise_project_id = "ep-2" }, expect = implicit_deny, caveats = [] },
    { in = "ep-1", bucket = { enterprise_project_id = "0" }, expect = implicit_deny, caveats = [] },
    { in = "default", bucket = { enterprise_project_id = "0" }, expect = implicit_deny, caveats = [] },
    { in = "ep-1", bucket = {}, expect = implicit_deny, caveats = ["default one"] },
    { in = "0", bucket = {}, expect = allow, caveats = ["default one"] },
    { in = "0", bucket = { id = "m0ck3d1d", enterprise_project_id = "x7k2p9qa" }, expect = allow, caveats = ["default one"] },
    { in = "0", bucket = { enterprise_project_id = "ep-2" }, expect = implicit_deny, caveats = [] },
  ]
  policies = merge(team_reads, assign({ domain_id = null, enterprise_project_id = row.in }), bucket(row.bucket), {
    "huaweicloud_obs_bucket.far" = { id = "far", bucket = "far", acl = "private", enterprise_project_id = "ep-3" }
  })
  request = as_ann
  requests = [
    { expect = row.expect, caveats = row.caveats },
    { expect = implicit_deny, bucket = "far" },
    { expect = undetermined, bucket = "unlisted", caveats = "does not say whether the request's bucket" },
  ]
}

case "a bucket whose enterprise project is pending" {
  policies = merge(team_reads, assign({ domain_id = null, enterprise_project_id = "ep-1" }), bucket({ enterprise_project_id = "?" }))
  requests = [with(as_ann, { expect = waits })]
}

case "an agency names its enterprise project" {
  rows = [
    { name = "default", id = "0", expect = allow, caveats = [] },
    { name = "default", id = "ep-1", expect = implicit_deny, caveats = [] },
    { name = "sales", id = "0", expect = implicit_deny, caveats = [] },
    { name = "sales", id = "ep-1", expect = undetermined, caveats = ["enterprise project sales"] },
    { name = "?", id = "0", expect = waits, caveats = [] },
  ]
  policies = merge(reader, bucket({ enterprise_project_id = row.id }), agency({
    enterprise_project_roles = [{ enterprise_project = row.name, roles = ["reader"] }]
  }))
  requests = [with(as_fn, { expect = row.expect, caveats = row.caveats })]
}

case "a name where the API takes an ID" {
  rows = [
    { change = assign({ group_id = "team" }), codes = ["malformed_policy"], says = "group's name" },
    { change = members(["ann"]), codes = ["malformed_policy"], says = "user's name" },
    { change = assign({ role_id = "reader" }), codes = ["malformed_policy", "unfamiliar"], says = "role's name" },
    { change = assign({ role_id = "OBS Administrator" }), codes = ["malformed_policy", "unfamiliar"], says = "role's name" },
    { change = assign({ role_id = other_id }), codes = ["unfamiliar"], says = "Pass its resource" },
  ]
  policies = merge(team_reads, row.change)
  findings = row.codes
  says     = row.says
}

case "resources that name nobody" {
  rows = [
    { resource = assign({ group_id = "" }), error = "gives a role to nobody" },
    { resource = { "huaweicloud_identity_user.x" = { id = "", name = "" } }, error = "name is required" },
  ]
  policies = merge(reader, row.resource)
  findings = ["invalid_value"]
  error    = row.error
}

case "two groups of one name are two groups" {
  policies = merge(team_reads, {
    "huaweicloud_identity_group.ops"            = { id = ops_id, name = "team" }
    "huaweicloud_identity_group_membership.ops" = { id = ops_id, group = ops_id, users = [bob_id] }
  })
  request = by_name
  requests = [
    { expect = allow, principal = { name = "ann" } },
    { expect = implicit_deny, principal = { name = "bob" }, caveats = "no group but those" },
    { expect = allow, principal = { groups = [team_id] } },
    { expect = implicit_deny, principal = { groups = [ops_id] } },
    { error = "several groups called", principal = { groups = ["team"] } },
  ]
}

case "two agencies of one name are two agencies" {
  policies = merge(reader, agency({ domain_roles = ["reader"] }), bucket_policy(with(share("domain/${own}:agency/fn"), { Action = ["PutObject"] })), {
    "huaweicloud_identity_agency.other" = { id = other_id, name = "fn" }
  })
  request = by_name
  requests = [
    { expect = allow, principal = { id = agency_id } },
    { expect = implicit_deny, principal = { id = other_id } },
    { error = "fits several", principal = { name = "fn" } },
  ]
}

case "members and groups that are known by ID alone" {
  policies = merge(reader, assign({}), members([ann_id]))
  request  = by_name
  requests = [
    { expect = allow, principal = { id = ann_id } },
    { expect = allow, principal = { groups = [team_id] } },
    { expect = implicit_deny, principal = { groups = [ops_id] } },
    { expect = undetermined, principal = { groups = ["team"] }, missing = "principal.groups" },
  ]
  callers = ["user ${ann_id}", "group ${team_id}"]
}

case "a group whose members are not listed" {
  policies = merge(people, reader, assign({}))
  requests = [with(by_name, { expect = undetermined, principal = { id = other_id }, missing = "principal.groups" })]
}

case "each way of listing members" {
  rows = [
    { "huaweicloud_identityv5_group_membership.m" = { id = "m", group_id = team_id, user_id_list = [ann_id] } },
    { "opentelekomcloud_identity_group_membership_v3.m" = { id = "m", group = team_id, users = [ann_id, ann_id] } },
    { "opentelekomcloud_identity_user_group_membership_v3.m" = { id = "m", user = ann_id, groups = [ops_id, team_id] } },
    { "data.huaweicloud_identity_group.m" = { id = team_id, name = "team", users = [{ id = ann_id, name = "ann" }] } },
    { "data.huaweicloud_identity_users.m" = { id = "m", users = [{ id = ann_id, name = "ann", groups = ["team"] }] } },
    { "data.huaweicloud_identityv5_users.m" = { id = "m", group_id = team_id, users = [{ user_id = ann_id, user_name = "ann" }] } },
    { "data.huaweicloud_identityv5_groups.m" = { id = "m", user_id = ann_id, groups = [{ group_id = team_id, group_name = "team" }] } },
  ]
  policies = merge(people, reader, assign({}), row)
  request  = as_ann
  requests = [{ expect = allow }, { expect = implicit_deny, principal = { name = "bob" }, caveats = "no group but those" }]
}

case "what is pending between a user and a role" {
  rows = [
    members(["?"]),
    members("?"),
    assign({ group_id = "?" }),
    assign({ role_id = "?" }),
    { "huaweicloud_identity_group_role_assignment.team" = "?" },
    { "huaweicloud_identity_user.ann" = { id = "?", name = "ann" } },
    { "huaweicloud_identity_user.ann" = { id = ann_id, name = "?" } },
    { "huaweicloud_identity_group.team" = { id = "?", name = "team" }, "huaweicloud_identity_group_membership.team" = { id = "?", group = "?", users = [ann_id] } },
    { "huaweicloud_identity_role.reader" = { id = "?", name = "reader", type = "AX", policy = jsonencode(iam(allow_get)) } },
  ]
  policies = merge(team_reads, row)
  request  = as_ann
  requests = [{ expect = waits }, { expect = implicit_deny, principal = anyone }]
}

case "a member who is known already needs no wait" {
  policies = merge(team_reads, members([ann_id, "?"]))
  request  = as_ann
  requests = [{ expect = allow }, { expect = waits, principal = { name = "bob" } }, { expect = waits, principal = { id = other_id } }]
}

case "a group whose ID is pending may be the one that is assigned" {
  policies = merge(reader, assign({}), { "huaweicloud_identity_group.new" = { id = "?", name = "new" } })
  requests = [with(by_name, { expect = waits, principal = { groups = ["new"] } })]
}

case "a group whose name is pending" {
  policies = merge(reader, assign({ group_id = "?" }), { "huaweicloud_identity_group.new" = { id = "?", name = "?" } })
  request  = by_name
  requests = [{ expect = waits, principal = { groups = ["new"] } }, { expect = implicit_deny, principal = { groups = [] } }]
}

case "an agency's first plan" {
  policies = merge(agency({ id = "?", domain_roles = ["reader", "OBS ReadOnlyAccess", "KMS Administrator"] }), {
    "huaweicloud_identity_role.reader" = { id = "?", name = "reader", type = "AX", policy = jsonencode(iam(allow_get)) }
  })
  request  = as_fn
  requests = [{ expect = allow }, { expect = implicit_deny, action = "PutObject" }]
}

case "a role whose name is pending may be the one that an agency names" {
  rows = [
    { names = ["reader"], expect = waits },
    { names = ["?"], expect = waits },
    { names = ["OBS ReadOnlyAccess", "OBS Buckets Viewer"], expect = implicit_deny },
  ]
  policies = merge(agency({ domain_roles = row.names }), {
    "huaweicloud_identity_role.reader" = { id = "?", name = "?", type = "AX", policy = jsonencode(iam(allow_get)) }
  })
  pending  = row.expect == waits
  requests = [with(as_fn, { expect = row.expect })]
}

case "a name that may turn out to be the stack's" {
  rows = [
    { change = { "huaweicloud_identity_user.bob" = { id = "?", name = "?" } }, principal = { name = "cy" }, holds = waits },
    { change = agency({ name = "?" }), principal = { name = "cy" }, holds = waits },
    { change = { "huaweicloud_identity_group.ops" = { id = "?", name = "?" } }, principal = { groups = ["new"] }, holds = waits },
    { change = { "huaweicloud_identity_group.ops" = { id = "?", name = "?" } }, principal = { name = "cy" }, holds = false },
    { change = agency({ name = "?" }), principal = { groups = ["new"] }, holds = false },
  ]
  # A stranger's account may have uploaded the object, but that of the stack's principals owns the bucket.
  policies = merge(team_reads, bucket({}), row.change)
  claims   = [{ holds = row.holds, expect = "deny", actions = ["GetObjectAcl"], principal = row.principal }]
}

case "an agency whose name is pending" {
  rows     = [{ id = "?" }, { id = agency_id }, { id = null }]
  policies = agency(with(row, { name = "?", domain_roles = ["OBS Administrator"] }))
  request  = by_name
  requests = [{ expect = waits, principal = { name = "fn" } }, { expect = implicit_deny, principal = { type = "user", name = "fn" } }]
}

case "the reason names the one holder's role" {
  policies = agency({ domain_roles = ["OBS Administrator"] })
  requests = [with(by_name, { expect = allow, reason = "Allowed by OBS Administrator", never_says = "whatever" })]
}

case "a holder that may be a new group is also itself" {
  policies = merge(reader, assign({}), { "huaweicloud_identity_group.new" = { id = "?", name = "new" } })
  requests = [with(by_name, { expect = allow, principal = { groups = [team_id] } })]
}

case "a pending holder may turn out to be the other one" {
  policies = merge(team_reads, { "huaweicloud_identity_role_assignment.x" = { id = "?", group_id = "?", role_id = role_id, domain_id = own } })
  claim    = plain_gets
  claims   = [{ holds = waits, expect = "allow" }]
}

case "a member who is pending may be anyone that a request names" {
  policies = merge(reader, assign({}), members(["?"]))
  requests = [with(by_name, { expect = waits, principal = { name = "cy" } })]
}

case "only 32 hexadecimal digits are an ID" {
  rows     = ["cafe", "the-team-that-reads-every-report"]
  policies = merge(team_reads, { "huaweicloud_identity_group.team" = { id = team_id, name = row } }, bucket_policy(share("domain/${own}:user/${row}")))
  request  = get
  requests = [
    { expect = allow, principal = { groups = [row] } },
    { expect = allow, action = "PutObject", principal = { name = row, id = other_id } },
  ]
}

case "a request's pending name may be an agency's" {
  policies = agency({ domain_roles = ["OBS Administrator"] })
  request  = by_name
  requests = [
    { expect = waits, principal = { name = "?" } },
    { expect = waits, principal = { id = "?" } },
    { expect = implicit_deny, principal = { type = "user", name = "?" } },
  ]
}

case "a data source that may be a group's or a role's" {
  policies = [{ id = "?", name = "?", domain_id = "?", region = "?" }]
  requests = [with(by_name, { expect = waits })]
}

case "a pending name may be the one that a request gives" {
  policies = merge(reader, assign({}), members([ann_id]), { "huaweicloud_identity_user.ann" = { id = ann_id, name = "?" } })
  requests = [with(as_ann, { expect = waits })]
}

case "the groups that are known already all hold" {
  policies = merge(team_reads, members([ann_id, "?"]), {
    "huaweicloud_identity_group_membership.ops" = { id = ops_id, group = ops_id, users = [ann_id] }
  })
  requests = [with(as_ann, { expect = allow })]
}

case "a caller in any group may be in a pending one" {
  rows     = ["ops", ops_id]
  policies = merge(reader, assign({ group_id = "?" }))
  requests = [with(by_name, { expect = waits, principal = { groups = [row] } })]
}

case "a new user is told by its name" {
  policies = [admin, { "huaweicloud_identity_user.ann" = { id = "?", name = "ann", enabled = false } }]
  requests = [with(as_ann, { expect = explicit_deny })]
}
