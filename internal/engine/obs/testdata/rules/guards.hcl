# Block Public Access, service control policies and version 5.0.

anyone_gets = with(get, { principal = anyone })
by_ann      = with(get, { principal = ann })
restricted  = block({ restrict_public_buckets = true })
no_gets     = scp(v5(deny_get))

# A policy that lets the partner in by name, beside another statement that may make it public.
function "beside_partner" {
  params         = []
  variadic_param = statements
  result         = on_b(concat([share("domain/${partner}")], statements)...)
}
function "public_if" {
  params = [operator, key, values]
  result = when(public_get, operator, key, values)
}

case "ignore_public_acls voids public grants alone" {
  policies = [
    { bucket = "b", grants = [{ grantee = "anonymous", permission = "FULL_CONTROL" }, { grantee = partner, permission = "READ" }] },
    { bucket = "c", acl = "public-read-delivered" },
    on_b(with(public_get, { Action = ["GetBucketAcl"], Resource = ["b"] })),
    block({ ignore_public_acls = true }),
  ]
  request = with(list, { principal = anyone })
  requests = [
    { expect = explicit_deny, reason = "huaweicloud_obs_bucket_bpa.b (ignore_public_acls)" },
    { expect = allow, principal = partner_account },
    { expect = allow, action = "GetBucketAcl" },
    { expect = allow, bucket = "c" },
    { expect = implicit_deny, principal = ann },
    { expect = implicit_deny, action = "DeleteBucket" },
  ]
}

case "it refuses only what the public grant would have allowed" {
  policies = [{ bucket = "b", key = "k", acl = "authenticated-read" }, block({ ignore_public_acls = true })]
  request  = with(get, { principal = partner_account })
  requests = [{ expect = explicit_deny }, { expect = implicit_deny, key = "other" }, { expect = implicit_deny, principal = anyone }]
  changes  = [{ relation = "wider", after = [{ bucket = "b", key = "k", acl = "authenticated-read" }] }]
}

case "a pending guard or grantee" {
  rows = [
    [bucket({ acl = "public-read-delivered" }), block({ ignore_public_acls = "?" })],
    [bucket({ acl = "public-read-delivered" }), block({ ignore_public_acls = true, bucket = "?" })],
    [{ bucket = "b", grants = [{ grantee = "?", permission = "READ", delivered = true }] }, block({ ignore_public_acls = true })],
    [on_b(public_get), block({ restrict_public_buckets = "?" })],
  ]
  policies = row
  requests = [with(anyone_gets, { expect = waits })]
}

case "block_public_acls refuses to set one" {
  policies = [admin, block({ block_public_acls = true })]
  request  = with(by_ann, { action = "PutObject", context = { x-obs-acl = "public-read" } })
  requests = [
    { expect = explicit_deny },
    { expect = explicit_deny, action = "PutBucketAcl", key = null, context = { x-obs-acl = "authenticated-read" } },
    { expect = allow, context = { x-obs-acl = "bucket-owner-full-control" } },
    { expect = allow, context = null },
    { expect = allow, bucket = "c" },
    { expect = allow, action = "PutBucketPolicy", key = null, context = { PublicPolicy = true } },
  ]
  changes = [{ relation = "wider", after = [admin, block({})] }]
}

case "block_public_policy refuses to set one" {
  policies = [admin, block({ block_public_policy = true })]
  request  = with(by_ann, { action = "PutBucketPolicy", key = null, context = { PublicPolicy = true } })
  requests = [
    { expect = explicit_deny },
    { expect = allow, context = null },
    { expect = allow, bucket = "c" },
    { expect = allow, action = "PutBucketAcl", context = { x-obs-acl = "public-read" } },
  ]
  changes = [{ relation = "wider", after = [admin, block({})], shows = "PublicPolicy" }]
}

case "those two leave what is public already" {
  rows = [
    { grant = bucket({ acl = "public-read-delivered" }), on = { block_public_acls = true }, says = ["public ACL"] },
    { grant = on_b(public_get), on = { block_public_policy = true }, says = ["public policy"] },
    { grant = bucket({ acl = "public-read-delivered" }), on = { block_public_policy = true }, says = [] },
    { grant = on_b(public_get), on = { block_public_acls = true, ignore_public_acls = true }, says = [] },
    { grant = on_b(public_get), on = { block_public_policy = true, bucket = "c" }, says = [] },
  ]
  policies = [row.grant, block(row.on)]
  findings = [for part in row.says : "obs_public_access_blocked"]
  says     = row.says
  requests = [with(anyone_gets, { expect = allow, caveats = row.says })]
}

case "and say nothing of what is private" {
  policies = [
    on_b(share("domain/${partner}")), { bucket = "b", grants = [{ grantee = partner, permission = "READ" }] },
    block({ block_public_acls = true, block_public_policy = true }),
  ]
  requests = [with(get, { expect = allow, principal = partner_account })]
}

case "restrict_public_buckets leaves the account and services" {
  policies = [beside_partner(public_get, public_put), { bucket = "c", acl = "public-read-delivered" }, restricted]
  request  = anyone_gets
  requests = [
    { expect = explicit_deny, reason = "the bucket policy is public" },
    { expect = explicit_deny, principal = partner_account },
    { expect = allow, principal = ann },
    { expect = allow, principal = inventory },
    { expect = allow, bucket = "c" },
  ]
  claims  = [{ holds = true, expect = "deny", bucket = "b", principal = anyone }]
  changes = [{ relation = "wider", after = [beside_partner(public_get, public_put), { bucket = "c", acl = "public-read-delivered" }] }]
}

case "when a policy counts as public" {
  rows = [
    { policy = beside_partner(), expect = allow },
    { policy = beside_partner(with(nobody_get, { Resource = ["b/x"] })), expect = allow },
    { policy = beside_partner(public_if("IpAddress", "SourceIp", ["11.0.0.0/8", "192.0.2.1"])), expect = allow },
    { policy = beside_partner(public_if("IpAddress", "SourceIp", ["2001:db8::/32"])), expect = allow },
    { policy = beside_partner(public_if("StringEquals", "SourceVpc", ["vpc-1"])), expect = allow },
    { policy = beside_partner(public_if("StringLike", "g:SourceVpce", ["e-1"])), expect = allow },
    { policy = beside_partner(public_if("IpAddress", "SourceIp", ["11.0.0.0/8", "12.0.0.0/24"])), expect = explicit_deny },
    { policy = beside_partner(public_if("IpAddress", "SourceIp", ["192.0.2.1", "2001:db8::/31"])), expect = explicit_deny },
    { policy = beside_partner(public_if("IpAddress", "SourceIp", ["10.0.0.0/6"])), expect = explicit_deny },
    { policy = beside_partner(public_if("NotIpAddress", "SourceIp", ["10.0.0.0/8"])), expect = explicit_deny },
    { policy = beside_partner(public_if("StringLike", "SourceVpc", ["vpc-*"])), expect = explicit_deny },
    { policy = beside_partner(public_if("StringEquals", "SourceVpc", ["vpc-1", "$${null}"])), expect = explicit_deny },
    { policy = beside_partner(public_if("StringEquals", "Referer", ["a"])), expect = explicit_deny },
    { policy = beside_partner(public_get, when(with(nobody_get, { Resource = ["b/x"] }), "IpAddress", "SourceIp", ["::1"])), expect = explicit_deny },
    { policy = beside_partner(public_if("IpAddress", "SourceIp", ["?"])), expect = waits },
    { policy = beside_partner(with(public_get, { Condition = "?" })), expect = waits },
    { policy = beside_partner(with(public_get, { Principal = "?" })), expect = waits },
    { policy = { Statement = [share("domain/${partner}"), with(public_get, { Resource = ["*"] })] }, expect = explicit_deny },
    { policy = { Statement = [with(share("domain/${partner}"), { Resource = ["*"] }), with(public_get, { Resource = ["*"] })] }, expect = explicit_deny },
    { policy = [beside_partner(), { bucket = "c", policy = { Statement = [with(public_get, { Resource = ["c/*"] })] } }], expect = allow },
  ]
  policies = [row.policy, restricted]
  requests = [with(get, { action = "PutObject", principal = partner_account, expect = row.expect })]
}

case "when the vendor's rules do not say" {
  rows = [
    beside_partner(public_if("IpAddress", "SourceIp", ["10.0.0.0/8", "192.168.0.0/16"])),
    beside_partner(public_if("IpAddress", "SourceIp", ["fc00::/7"])),
    beside_partner(public_get, when(nobody_get, "NotIpAddress", "SourceIp", ["10.0.0.0/8"])),
    beside_partner(public_get, { Effect = "Deny", NotPrincipal = { ID = "domain/${own}" }, Action = ["GetObject"], Resource = ["b/x"] }),
  ]
  policies = [row, restricted]
  requests = [with(get, { action = "PutObject", principal = partner_account, expect = undetermined, caveats = "do not settle" })]
}

case "a guard without an address is named by its bucket" {
  policies = [on_b(public_get), { id = "b", bucket = "b", block_public_acls = false, block_public_policy = false, ignore_public_acls = false, restrict_public_buckets = true }]
  requests = [with(anyone_gets, { expect = explicit_deny, reason = "Block Public Access on b (restrict_public_buckets)" })]
}

case "an SCP on an account binds that account and its members" {
  policies = [on_b(public_get), no_gets, attach_scp(own)]
  request  = by_ann
  requests = [
    { expect = explicit_deny, reason = ["huaweicloud_organizations_policy.keep", "It is attached to ${own}"] },
    { expect = explicit_deny, principal = owner },
    { expect = allow, principal = partner_account },
    { expect = allow, principal = anyone },
    { expect = allow, principal = with(inventory, { account = own }) },
    { expect = allow, principal = owner, action = "PutObject" },
  ]
  changes = [{ relation = "wider", after = [on_b(public_get)] }]
}

case "an SCP on a unit is taken to bind the bucket's account" {
  policies = [on_b(public_get), no_gets, attach_scp("ou-1")]
  request  = by_ann
  requests = [
    { expect = explicit_deny, caveats = "member account under ou-1" },
    { expect = allow, principal = partner_account, caveats = "taken not to be under ou-1" },
    { expect = allow, principal = anyone },
  ]
}

case "an SCP's Deny has its resources and conditions" {
  policies = [admin, attach_scp(own), scp(v5(
    when({ Effect = "Deny", NotAction = ["obs:object:put*"], Resource = ["obs::*:object:b/*"] }, "Bool", "g:MFAPresent", "false"),
  ))]
  request = with(by_ann, { context = { "g:MFAPresent" = false } })
  requests = [
    { expect = explicit_deny },
    { expect = allow, action = "PutObject" },
    { expect = allow, bucket = "c" },
    { expect = allow, context = { "g:MFAPresent" = true } },
  ]
}

case "an SCP that nothing attaches" {
  rows = [
    { more = {}, expect = undetermined, caveats = ["not known whom it binds"] },
    { more = agency({}), expect = allow, caveats = ["taken to bind nobody"] },
    { more = { "huaweicloud_organizations_policy_attach.x" = { id = "x", policy_id = "p-x", entity_id = stranger } }, expect = allow, caveats = ["taken to bind nobody"] },
  ]
  policies = [on_b(public_get), no_gets, row.more]
  request  = by_ann
  requests = [
    { expect = row.expect, caveats = row.caveats },
    { expect = allow, principal = partner_account },
    { expect = allow, principal = with(inventory, { account = own }) },
  ]
}

case "an SCP that is pending" {
  rows = [
    merge(no_gets, attach_scp("?")),
    merge(no_gets, { "huaweicloud_organizations_policy_attach.keep" = { id = "?", policy_id = "?", entity_id = own } }),
    merge(attach_scp(own), { "huaweicloud_organizations_policy.keep" = { id = "p-keep", name = "keep", type = "?", content = jsonencode(v5(deny_get)) } }),
    merge(attach_scp(own), { "huaweicloud_organizations_policy.keep" = { id = "p-keep", name = "keep", type = "service_control_policy", content = "?" } }),
  ]
  policies = [on_b(public_get), row]
  request  = by_ann
  requests = [{ expect = waits }, { expect = allow, principal = anyone }]
}

case "an attached policy whose content is not given" {
  rows = [
    { policy = [], caveats = ["is not given"] },
    { policy = [{ id = "p-keep", name = "keep", type = "service_control_policy" }], caveats = ["is not given"] },
    { policy = [{ id = "p-keep", name = "FullAccess", type = "service_control_policy" }], caveats = [] },
    { policy = [{ id = "p-keep", name = "tags", type = "tag_policy" }], caveats = [] },
    { policy = [{ id = "p-tags", name = "tags", type = "tag_policy" }], caveats = ["is not given"] },
  ]
  policies = [on_b(public_get), {
    "data.huaweicloud_organizations_policies.all"                 = { id = "x", policies = row.policy }
    "data.huaweicloud_organizations_policy_attached_entities.all" = { id = "x", policy_id = "p-keep", attached_entities = [{ id = own }] }
  }]
  request  = by_ann
  requests = [{ expect = allow, caveats = row.caveats }, { expect = allow, principal = partner_account }]
}

case "an SCP's Allow grants nothing, and may bound the rest" {
  policies = [on_b(share("domain/${own}:user/ann"), share("domain/${partner}")), attach_scp(own), scp(v5(with(allow_get, { Resource = ["*"] })))]
  request  = by_ann
  requests = [
    { expect = allow },
    { expect = implicit_deny, principal = bob },
    { expect = undetermined, action = "PutObject", caveats = "whether FullAccess is still attached" },
    { expect = allow, action = "PutObject", principal = partner_account },
  ]
}

case "FullAccess bounds nothing, where it is attached" {
  rows = [{ entity = own, expect = allow, caveats = [] }, { entity = partner, expect = undetermined, caveats = ["FullAccess"] }]
  policies = [admin, attach_scp(own), scp(v5(allow_get)), {
    "data.huaweicloud_organizations_policies.all"  = { id = "x", policies = [{ id = "p-full", name = "FullAccess", type = "service_control_policy" }] }
    "huaweicloud_organizations_policy_attach.full" = { id = "x", policy_id = "p-full", entity_id = row.entity }
  }]
  requests = [with(by_ann, { action = "PutObject", expect = row.expect, caveats = row.caveats })]
}

case "SCPs that the cloud refuses" {
  rows = [
    { policy = v5(when(allow_get, "Bool", "g:MFAPresent", "true")), says = "has no Condition" },
    { policy = v5({ Effect = "Allow", NotAction = ["obs:*"] }), says = "no NotAction" },
    { policy = v5(with(allow_get, { Resource = ["obs:*:*:object:b/*"] })), says = "Resource but" },
    { policy = iam(deny_get), says = "needs \"Version\": \"5.0\"" },
    { policy = { Statement = [deny_get] }, says = "needs \"Version\": \"5.0\"" },
  ]
  policies = scp(row.policy)
  findings = ["malformed_policy"]
  says     = row.says
}

case "an SCP that is no JSON" {
  policies = { "huaweicloud_organizations_policy.keep" = { id = "p", name = "keep", type = "service_control_policy", content = "scp.json" } }
  findings = ["syntax_error"]
  error    = "Use jsonencode()"
}

case "other policies of an organization" {
  rows = [
    { type = "tag_policy", content = { tags = {} }, findings = [], error = "" },
    { type = "service_control_policy", content = v5({ Effect = "Deny", Action = [] }), findings = [], error = "" },
    { type = "service_control_polcy", content = v5(deny_get), findings = ["unknown_name"], error = "policy type" },
  ]
  policies = [admin, attach_scp(own), {
    "huaweicloud_organizations_policy.keep" = { id = "p-keep", name = "keep", type = row.type, content = jsonencode(row.content) }
  }]
  findings = row.findings
  error    = row.error
  requests = [for error in [row.error] : with(by_ann, { expect = allow }) if error == ""]
}

case "an identity policy is held as its attachments say" {
  rows = [
    { "huaweicloud_identityv5_policy_group_attach.a" = { id = "a", policy_id = "p5", group_id = team_id } },
    { "huaweicloud_identityv5_policy_user_attach.a" = { id = "a", policy_id = "p5", user_id = ann_id } },
    { "data.huaweicloud_identityv5_user_attached_policies.a" = { id = "a", user_id = ann_id, attached_policies = [{ policy_id = "p5", policy_name = "read" }] } },
    { "data.huaweicloud_identityv5_policy_attached_entities.a" = { id = "a", policy_id = "p5", policy_users = [{ user_id = ann_id }] } },
  ]
  policies = merge(people, members([ann_id]), row, {
    "huaweicloud_identityv5_policy.p" = { id = "p5", name = "read", policy_document = jsonencode(v5(allow_get)) }
  })
  request = with(get, { principal = { name = "ann" } })
  requests = [
    { expect = allow },
    { expect = implicit_deny, action = "PutObject" },
    { expect = implicit_deny, principal = { name = "cy", id = other_id, groups = [] } },
    { expect = implicit_deny, principal = { type = "agency", id = ann_id, groups = [] } },
  ]
}

case "a system identity policy is attached" {
  rows = [
    { id = "OBSFullAccessPolicy", more = {} },
    { id = "p5", more = { "data.huaweicloud_identityv5_policies.all" = { id = "x", policies = [
      { policy_id = "p5", policy_name = "OBSFullAccessPolicy" }, { policy_id = "p6", policy_name = "unused" },
    ] } } },
    { id = "p5", more = { "data.huaweicloud_identityv5_policy_versions.p" = { id = "x", policy_id = "p5", versions = [
      { is_default = false, document = jsonencode(v5(deny_get)) }, { is_default = true, document = jsonencode(v5(allow_get)) },
    ] } } },
  ]
  policies = merge(row.more, {
    "data.huaweicloud_identityv5_agencies.all"      = { id = "x", agencies = [{ agency_id = agency_id, agency_name = "fn" }] }
    "huaweicloud_identityv5_policy_agency_attach.a" = { id = "a", policy_id = row.id, agency_id = agency_id }
  })
  requests = [with(get, { expect = allow, principal = { name = "fn" } })]
}

case "both versions count together" {
  policies = [admin, v5({ Sid = "keep", Effect = "Deny", Action = "obs:object:delete?bject" }), v5({ Effect = "Deny", Action = ["obs:*"], Resource = "obs::*:bucket:c" })]
  request  = get
  requests = [
    { expect = allow },
    { expect = explicit_deny, action = "DeleteObject" },
    { expect = explicit_deny, action = "HeadBucket", bucket = "c", key = null },
  ]
}

case "what version 5.0 leaves undetermined" {
  rows = [
    { statement = with(allow_get, { Resource = ["obs:*:*:object:b/$${g:UserName}"] }), caveat = "Policy variables" },
    { statement = with(allow_get, { Resource = ["obs:*:*:object:b/?"] }), caveat = "? in a resource" },
    { statement = with(allow_get, { NotResource = ["obs:*:*:object:c/*"] }), caveat = "NotResource" },
    { statement = when(with(allow_get, { Resource = ["obs:*:*:object:b/*"] }), "StringEquals", "g:UserName", ["$${g:UserId}"]), caveat = "Policy variables" },
    { statement = when(with(allow_get, { Resource = ["obs:*:*:object:b/*"] }), "UrnMatches", "g:PrincipalUrn", ["x"]), caveat = "operator UrnMatches" },
  ]
  policies = [v5(row.statement)]
  findings = ["unfamiliar"]
  request  = by_ann
  requests = [
    { expect = undetermined, caveats = row.caveat },
    { expect = implicit_deny, action = "PutObject" },
    { expect = implicit_deny, bucket = "c" },
  ]
}

case "StringLike in version 5.0" {
  policies = [v5(when(allow_get, "StringLike", "g:UserName", ["ann"]))]
  request  = by_ann
  requests = [
    { expect = allow },
    { expect = implicit_deny, principal = bob },
    { expect = undetermined, principal = { name = "joanna" }, caveats = "StringMatch has them" },
  ]
}

case "slips in version 5.0" {
  rows = [
    { policy = v5(when(allow_get, "StringEqals", "g:UserName", ["a"])), code = "unknown_name", error = "operator" },
    { policy = v5(with(allow_get, { Resource = [] })), code = "invalid_value", error = "must not be empty" },
    { policy = v5(with(allow_get, { Resource = ["obs:*:*:object:<bucket>/*"] })), code = "suspect_value", error = "" },
    { policy = role(v5(allow_get)), code = "malformed_policy", error = "" },
  ]
  policies = [row.policy]
  findings = [row.code]
  error    = row.error
}

case "only the policy that is in force can be public" {
  policies = [restricted, beside_partner(), beside_partner(public_get)]
  findings = ["obs_policy_replaced"]
  requests = [with(get, { action = "PutObject", principal = partner_account, expect = undetermined, caveats = "applied last" })]
}

case "nor can a bucket's copy of an earlier policy" {
  policies = merge(restricted, bucket({ policy = jsonencode({ Statement = [public_get] }) }), bucket_policy(public_get))
  requests = [with(anyone_gets, { expect = explicit_deny })]
}

case "a statement that is pending may make a policy public" {
  rows     = ["?", with(public_get, { Effect = "?" })]
  policies = [restricted, beside_partner(row)]
  requests = [with(get, { principal = partner_account, expect = waits })]
}

case "each Allow of an SCP counts, within its resources" {
  policies = [admin, attach_scp(own), scp(v5(
    with(allow_get, { Resource = ["obs:*:*:object:b/*"] }), with(allow_get, { Action = ["obs:object:putObject"] }),
  ))]
  findings = ["malformed_policy"]
  request  = by_ann
  requests = [
    { expect = allow },
    { expect = allow, action = "PutObject" },
    { expect = undetermined, bucket = "c", caveats = "FullAccess" },
  ]
}

case "a public policy whose bucket is pending may be the guarded one" {
  policies = [restricted, { bucket = "b", acl = "public-read-delivered" }, {
    bucket = "?", policy = { Statement = [with(public_get, { Resource = ["*"] })] }
  }]
  requests = [with(anyone_gets, { expect = waits })]
}

case "a setting that is off names no refusal" {
  policies = [{ bucket = "b", key = "k", acl = "public-read" }, block({ block_public_policy = true })]
  request  = with(get, { principal = gus, foreign_iam_allows = false })
  requests = [{ expect = implicit_deny }]
}
