# Roles as data sources and command-line tools give them, and values whose type no key gives.

as_ann = with(get, { principal = { name = "ann" } })
held   = merge(people, members([ann_id]), assign({}))

listed = { id = role_id, name = "reader", display_name = "reader", catalog = "CUSTOMED", type = "AX", policy = iam(allow_get) }

case "data sources that give a whole role" {
  rows = [
    { "data.huaweicloud_identity_custom_role.r" = { id = role_id, name = "reader", policy = jsonencode(iam(allow_get)) } },
    { "data.huaweicloud_identity_roles.r" = { id = "x", roles = [with(listed, { policy = jsonencode(iam(allow_get)) })] } },
    { "data.opentelekomcloud_identity_role_custom_v3.r" = { id = role_id, display_name = "reader", type = "domain", statement = [
      { effect = "Allow", action = ["obs:object:GetObject"], resource = [], condition = "" },
    ] } },
    { listing = { roles = [listed], total_number = 1 } },
  ]
  policies = merge(held, row)
  request  = as_ann
  requests = [{ expect = allow }, { expect = implicit_deny, action = "PutObject" }]
}

case "a data source that drops Resource and Condition" {
  rows = [
    { role = { name = "reader", catalog = "CUSTOMED" }, expect = undetermined, caveats = ["not known where"] },
    { role = { name = "OBS Administrator", catalog = "CUSTOMED" }, expect = undetermined, caveats = ["not known where"] },
    { role = { name = "reader", catalog = "?" }, expect = waits, caveats = [] },
    { role = { name = "CTS Administrator", catalog = "CTS" }, expect = allow, caveats = ["as is usual"] },
    { role = { name = "system_all_72", catalog = "OBS" }, expect = allow, caveats = [] },
  ]
  policies = merge(held, { "data.huaweicloud_identity_role.r" = with(row.role, { id = role_id, policy = jsonencode(iam(allow_get)) }) })
  requests = [with(as_ann, { expect = row.expect, caveats = row.caveats })]
}

case "one of the permissions that it lists" {
  policies = [{ id = role_id, name = "reader", catalog = "CUSTOMED", description_cn = "", policy = jsonencode(iam(allow_get)) }]
  requests = [with(get, { expect = undetermined, caveats = "not known where" })]
}

case "the fuller of two accounts of one role counts" {
  rows = [
    reader,
    { "data.huaweicloud_identity_custom_role.r" = { id = role_id, name = "reader", policy = jsonencode(iam(allow_get)) } },
  ]
  policies = merge(held, row, agency({ domain_roles = ["old name"] }), { "data.huaweicloud_identity_permissions.r" = { id = "x", permissions = [
    { id = role_id, name = "old name", catalog = "CUSTOMED", policy = jsonencode(admin) },
  ] } })
  request = as_ann
  requests = [
    { expect = allow },
    { expect = allow, principal = { name = "fn" } },
    { expect = implicit_deny, action = "PutObject" },
  ]
}

case "data sources that give only a role's name" {
  rows = [
    { type = "opentelekomcloud_identity_role_v3", role = { name = "te_admin" }, expect = allow },
    { type = "opentelekomcloud_identity_role_v3", role = { name = "te_admin", region = "?" }, expect = allow },
    { type = "opentelekomcloud_identity_role_v3", role = { name = "system_all_31", region = "eu-de" }, expect = implicit_deny },
    { type = "opentelekomcloud_identity_role_v3", role = { name = "system_all_31", region = "eu-ch2" }, expect = allow },
    { type = "opentelekomcloud_identity_role_v3", role = { name = "system_all_31", region = "?" }, expect = waits },
    { type = "opentelekomcloud_identity_role_v3", role = { name = "?" }, expect = waits },
    { type = "huaweicloud_identity_role", role = { name = "system_all_159" }, expect = allow },
    { type = "huaweicloud_identity_role", role = { name = "x7k2p9qa", display_name = "OBS Administrator", policy = "z1x2c3v4", id = "m0ck3d1d" }, expect = allow },
  ]
  policies = [
    for role in [with({ id = role_id }, row.role)] :
    merge(held, assign({ role_id = role.id }), { "data.${row.type}.r" = role })
  ]
  requests = [with(as_ann, { action = "DeleteBucket", key = null, expect = row.expect })]
}

case "assignments that a data source lists" {
  rows = [
    { holder = { group_id = team_id }, scope = { domain_id = own }, expect = allow, caveats = [] },
    { holder = { user_id = ann_id }, scope = { domain_id = own }, expect = allow, caveats = [] },
    { holder = { user_id = ann_id }, scope = { project_id = "p" }, expect = implicit_deny, caveats = ["global service"] },
    { holder = { user_id = bob_id }, scope = { domain_id = own }, expect = implicit_deny, caveats = [] },
  ]
  policies = merge(people, members([ann_id]), reader, { "data.huaweicloud_identity_role_assignments.all" = {
    id = "x", role_assignments = [with(row.holder, { role_id = role_id, scope = row.scope })]
  } })
  requests = [with(as_ann, { expect = row.expect, caveats = row.caveats })]
}

case "a resource and a data source of one user" {
  rows = [
    { resource = ann_id, data = ann_id, expect = allow },
    { resource = ann_id, data = "?", expect = allow },
    { resource = "?", data = ann_id, expect = allow },
    { resource = "m0ck3d1d", data = "x7k2p9qa", expect = allow },
  ]
  policies = [
    { "opentelekomcloud_identity_user_v3.ann" = { id = row.resource, name = "ann" } },
    { "data.opentelekomcloud_identity_user_v3.ann" = { id = row.data, name = "ann", enabled = false } },
    admin,
  ]
  requests = [with(as_ann, { expect = row.expect })]
}

case "a listing says who is disabled" {
  policies = [admin, { "data.huaweicloud_identity_users.all" = { id = "x", users = [{ id = ann_id, name = "ann", enabled = false }] } }]
  requests = [with(as_ann, { expect = explicit_deny, reason = "the user is disabled" })]
}

case "pages of a listing" {
  rows = [
    { pages = [{ roles = [listed], total_number = 2 }], partial = true },
    { pages = [{ roles = [listed], links = { next = "page=2" } }], partial = true },
    { pages = [{ roles = [listed], links = { next = null } }], partial = false },
    { partial = false, pages = [
      { roles = [listed], total_number = 2, links = { next = "page=2" } },
      { roles = [with(listed, { id = other_id, policy = iam({ Effect = "Allow", Action = ["ecs:*:*"] }) })], total_number = 2 },
    ] },
  ]
  policies = row.pages
  findings = row.partial ? ["partial_listing"] : []
  requests = [with(get, { expect = allow, caveats = row.partial ? ["longer listing"] : [] })]
}

case "a listing with something else in it" {
  rows     = [{ item = "?", findings = [], error = "" }, { item = { a = 1 }, findings = ["invalid_value"], error = "not a role" }]
  policies = [{ roles = [row.item], total_number = 1 }]
  findings = row.findings
  error    = row.error
}

case "types that share their attributes" {
  rows = [
    { id = "b", bucket = "b", policy = jsonencode({ Statement = [public_get] }) },
    { id = "b", bucket = "b", policy = jsonencode({ Statement = [s3_get] }) },
    { id = role_id, name = "te_admin", domain_id = own, region = "eu-de" },
    { id = role_id, name = "readonly", domain_id = own, region = "eu-de" },
    [admin, { id = team_id, name = "team", domain_id = own, region = "eu-de" }],
  ]
  policies = [row]
  requests = [with(get, { expect = allow, principal = ann })]
}

case "types that have no bearing" {
  policies = [admin, {
    "huaweicloud_obs_bucket_replication.r"      = { id = "b", bucket = "b", destination_bucket = "c", agency = "fn" }
    "opentelekomcloud_obs_bucket_replication.r" = { id = "b", bucket = "b", destination_bucket = "c", agency = "fn" }
    "data.huaweicloud_kms_key.k"                = { id = "k", key_alias = "k" }
  }]
  requests = [with(get, { expect = allow })]
}


case "an attribute that the vendor has added" {
  rows     = [bucket({ novelty = "x" }), block({ novelty = "x" }), assign({ novelty = "x" })]
  policies = merge(team_reads, row)
  findings = ["unknown_attribute"]
  requests = [with(as_ann, { expect = allow, caveats = "novelty" })]
}

case "two resources with one ID" {
  rows = [
    { more = { "huaweicloud_identity_user.bob" = { id = ann_id, name = "bob" } }, both = "user.ann and huaweicloud_identity_user.bob" },
    { more = { "huaweicloud_identity_role.other" = { id = role_id, name = "other", policy = jsonencode(iam(deny_get)) } }, both = "other and reader" },
    { both = "the bucket b and the bucket c", more = merge(bucket({ id = "same" }), block({ bucket = "same" }), {
      "huaweicloud_obs_bucket.c" = { id = "same", bucket = "c", acl = "private" }
    }) },
    { both = "policy.keep and huaweicloud_organizations_policy.more", more = merge(scp(v5(deny_get)), {
      "huaweicloud_organizations_policy.more" = { id = "p-keep", name = "more", type = "service_control_policy", content = jsonencode(v5(deny_get)) }
    }) },
  ]
  policies = merge(team_reads, row.more)
  findings = ["invalid_value"]
  error    = row.both
  says     = "mock_resource"
}

case "an ID that is shared without harm" {
  rows = [
    people,
    { "data.opentelekomcloud_identity_user_v3.ann" = { id = ann_id, name = "ann before" } },
    merge(bucket({ id = "same" }), { "huaweicloud_obs_bucket.c" = { id = "same", bucket = "c", acl = "private" } }),
    [bucket({ id = "same" }), bucket({ id = "same" }), block({ bucket = "same" })],
    [scp(v5({ Effect = "Deny", Action = ["ecs:*:*"] })), scp(v5({ Effect = "Deny", Action = ["ecs:*:*"] }))],
  ]
  policies = [team_reads, row]
  requests = [with(as_ann, { expect = allow })]
}
