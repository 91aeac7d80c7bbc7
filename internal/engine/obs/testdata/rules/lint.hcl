# What the cloud refuses, from IAM's "Error Codes" and the API reference, and what is probably not as meant.

function "letters" {
  params = [count]
  result = format("%0${count}d", 0)
}
function "objects" {
  params = [count]
  result = [for i in range(count) : "obs:*:*:object:b${i}/*"]
}
function "tests" {
  params = [count]
  result = { StringEquals = { for i in range(count) : "g:RequestTag/t${i}" => ["v"] } }
}

# own_role and own_bucket are this provider's resources.
function "own_role" {
  params = [changes]
  result = merge({ on_widen = "warn", other_policies = null, policy = null, statement = [] }, changes)
}
function "own_bucket" {
  params = [changes]
  result = own_role(merge({ bucket = "b" }, changes))
}

lock_all = { Effect = "Deny", Principal = "*", Action = ["*"], Resource = ["b", "b/*"] }
block_of = { actions = ["obs:object:GetObject"] }
referer  = { operator = "StringEquals", key = "obs:Referer", value = ["a"] }

case "IAM's limits, on each side" {
  rows = [
    { findings = [], policy = iam([for i in range(8) : with(allow_get, { Resource = ["obs:*:*:object:b${i}/*"] })]...) },
    { findings = ["cloud_limit"], policy = iam([for i in range(9) : with(allow_get, { Resource = ["obs:*:*:object:b${i}/*"] })]...) },
    { findings = [], policy = iam(with(allow_get, { Action = [for i in range(100) : "ecs:s:a${i}"] })) },
    { findings = ["cloud_limit"], policy = iam(with(allow_get, { Action = [for i in range(101) : "ecs:s:a${i}"] })) },
    { findings = [], policy = iam(with(allow_get, { Action = ["ecs:s:${letters(122)}"] })) },
    { findings = ["cloud_limit"], policy = iam(with(allow_get, { Action = ["ecs:s:${letters(123)}"] })) },
    { findings = [], policy = iam(with(allow_get, { Resource = objects(10) })) },
    { findings = ["possible_limit"], policy = iam(with(allow_get, { Resource = objects(11) })) },
    { findings = ["possible_limit"], policy = iam(with(allow_get, { Resource = objects(20) })) },
    { findings = ["cloud_limit"], policy = iam(with(allow_get, { Resource = objects(21) })) },
    { findings = ["possible_limit"], policy = iam(with(allow_get, { Resource = ["obs:*:*:object:b/${letters(112)}"] })) },
    { findings = [], policy = iam({ Effect = "Allow", Action = ["ecs:s:a"], Condition = tests(10) }) },
    { findings = ["cloud_limit"], policy = iam({ Effect = "Allow", Action = ["ecs:s:a"], Condition = tests(11) }) },
    { findings = ["cloud_limit"], policy = iam(when(allow_get, "StringEquals", "g:UserName", [for i in range(11) : "u${i}"])) },
    { findings = ["cloud_limit"], policy = iam(when(allow_get, "StringEquals", "g:UserName", [letters(1025)])) },
    { findings = ["cloud_limit"], policy = iam(when(allow_get, "StringEquals", "g:UserName", [for i in range(7) : "${i}${letters(1000)}"])) },
    { findings = [], policy = v5([for i in range(9) : with(allow_get, { Resource = ["obs:*:*:object:b${i}/*"] })]...) },
  ]
  policies = [row.policy]
  findings = row.findings
}

case "white space may count towards IAM's length" {
  rows = [
    { length = 6144, own = false, findings = [] },
    { length = 6145, own = false, findings = ["possible_limit"] },
    { length = 6145, own = true, findings = [] },
  ]
  policies = [
    for text in [format("%-${row.length}s", jsonencode(admin))] :
    [own_role({ policy = text }), { name = "r", policy = text }][row.own ? 0 : 1]
  ]
  findings = row.findings
}

case "a bucket policy has at most 20 KB" {
  rows     = [{ keys = 19, findings = [] }, { keys = 21, findings = ["cloud_limit"] }]
  policies = [on_b(with(public_get, { Resource = [for i in range(row.keys) : "b/${i}${letters(1000)}"] }))]
  findings = row.findings
}

case "forms that the cloud refuses" {
  rows = [
    { policy = { Statement = [allow_get] }, says = "needs \"Version\": \"1.1\"" },
    { policy = role({ Version = "1.0", Statement = [allow_get] }), says = "only for preset roles" },
    { policy = with(admin, { Depends = [] }), says = "has no Depends" },
    { policy = iam(with(allow_get, { Sid = "x" })), says = "has no Sid" },
    { policy = iam(with(allow_get, { Action = "obs:object:GetObject" })), says = "wants an array for Action" },
    { policy = iam(with(allow_get, { Resource = "*" })), says = "wants an array for Resource" },
    { policy = { Version = "1.1", Statement = allow_get }, says = "wants an array for Statement" },
    { policy = iam(with(allow_get, { Action = ["obs:object:GetObject", "ecs:s:a!"] })), says = "characters that an action" },
    { policy = iam(with(allow_get, { Resource = ["obs:*:*:object:b/*", "obs:*:*:object:b/a b"] })), says = "with a space" },
    { policy = iam(when(allow_get, "StringNotEquals", "g:UserName", [""])), says = "empty condition value" },
    { policy = { Version = "2012-10-17", Statement = [s3_get] }, says = "Remove Version" },
    { policy = on_b(with(s3_get, { Version = "2008-10-17" })), says = "belongs at the top level" },
    { policy = { name = "r", type = "domain", policy = jsonencode(admin) }, says = "\"AX\"" },
    { policy = role({ Version = 1.1, Statement = [allow_get] }), says = "fails at apply. Write \"1.1\"" },
    { says = "fails at apply. Write \"true\"", policy = { display_name = "r", display_layer = "domain", statement = [
      { effect = "Allow", action = ["obs:*:*"], condition = jsonencode({ Bool = { "g:MFAPresent" = [true] } }) },
    ] } },
  ]
  policies = [row.policy]
  findings = ["malformed_policy"]
  says     = row.says
}

case "a policy that the cloud refuses is still decided" {
  policies = [iam(with(allow_get, { Sid = "x" }))]
  findings = ["malformed_policy"]
  requests = [with(get, { expect = allow, caveats = "OBS would refuse" })]
}

case "forms that are sound" {
  rows = [
    { Version = "1.0", Statement = [{ Effect = "Allow", Action = ["obs:*"] }], Depends = [] },
    { Version = "2008-10-17", Id = "x", Statement = [s3_get] },
    role(with(iam(with(allow_get, { Sid = "x" })), { Depends = [] })),
    { name = "r", type = "XA", policy = jsonencode(admin) },
    { name = "r", type = "AA", catalog = "BASE", policy = { Version = "1.0", Statement = [allow_all] } },
    iam(allow_get, { Effect = "Allow", Action = ["iam:agencies:assume"], Resource = { uri = ["/iam/agencies/${agency_id}"] } }),
    { Policy = jsonencode({ Statement = [public_get] }) },
    { Version = jsonencode(admin), bucket = jsonencode({ Statement = [with(public_get, { Resource = ["c/*"] })] }) },
    own_role({ policy = jsonencode({ Version = 1.1, Statement = [allow_get] }) }),
    own_role({ statement = [with(block_of, { sid = "x" })] }),
    own_bucket({ statement = [{ principals = ["*"], actions = ["GetObject"], resources = ["b/*"] }] }),
    own_bucket({ bucket = null, policy = jsonencode({ Statement = [public_get] }) }),
  ]
  policies = [row]
  requests = [with(get, { expect = allow, principal = ann })]
}

case "a number or a Boolean that may be refused" {
  rows = [
    { Version = 1.1, Statement = [allow_get] },
    { Version = 1, Statement = [allow_get] },
    { Version = 5, Statement = [allow_get] },
    iam(when(allow_get, "NumberLessThan", "g:MFAAge", [900])),
    role(iam(when(allow_get, "Bool", "g:MFAPresent", [true]))),
    { "opentelekomcloud_obs_bucket_policy.p" = { id = "b", bucket = "b", policy = jsonencode({ Statement = [when(public_get, "Bool", "SecureTransport", true)] }) } },
  ]
  policies = [row]
  findings = ["obs_unquoted_value"]
}

case "a character that IAM does not list" {
  rows     = [iam(with(allow_get, { Resource = ["obs:*:*:object:b/a=1"] })), iam(when(allow_get, "StringEquals", "g:UserName", ["a=1"]))]
  policies = [row]
  findings = ["unsettled"]
  says     = "does not have '='"
}

case "policies that cannot be read" {
  rows = [
    { policy = with(admin, { Version = "2.0" }), code = "unknown_name", error = "IAM policy version" },
    { policy = { Version = "1.1", Statement = [] }, code = "invalid_value", error = "Statement is required" },
    { policy = with(admin, { Id = "x" }), code = "unknown_name", error = "Unknown field \"Id\"" },
    { policy = { bucket = "b", policy = "policy.json" }, code = "syntax_error", error = "Use jsonencode()" },
    { policy = iam({ Effect = "Allow" }), code = "invalid_value", error = "Action is required" },
    { policy = iam(with(allow_get, { Action = [] })), code = "invalid_value", error = "Action must not be empty" },
    { policy = iam(with(allow_get, { NotAction = ["obs:*:*"] })), code = "invalid_value", error = "not both" },
    { policy = iam({ Effect = "Deny", NotAction = ["obs:object:*"] }), code = "unsupported", error = "NotAction" },
    { policy = iam(with(deny_get, { NotResource = ["obs:*:*:object:b/*"] })), code = "unsupported", error = "NotResource" },
    { policy = role(iam(with(allow_get, { Principal = "*" }))), code = "invalid_value", error = "has no principal" },
    { policy = on_b(with(public_get, { Principal = null })), code = "invalid_value", error = "Principal is required" },
    { policy = on_b(with(public_get, { Resource = null })), code = "invalid_value", error = "Resource is required" },
    { policy = own_role({}), code = "invalid_value", error = "Give the policy as statement blocks" },
    { policy = own_role({ policy = jsonencode(admin), statement = [block_of] }), code = "invalid_value", error = "not both" },
    { policy = own_role({ statement = [with(block_of, { rule_conditions = [referer, referer] })] }), code = "invalid_value", error = "An earlier block" },
    { policy = own_role({ statement = [with(block_of, { rule_conditions = [{ operator = "or", conditions = [referer] }] })] }), code = "invalid_value", error = "write a statement for each" },
    { policy = own_role({ statement = [with(block_of, { rule_conditions = [{ operator = "and", key = "x", conditions = [referer] }] })] }), code = "invalid_value", error = "no key or value" },
    { policy = { display_name = "r", statement = [{ effect = "Allow", action = [] }] }, code = "invalid_value", error = "action is required" },
  ]
  policies = [row.policy]
  findings = [row.code]
  error    = row.error
}

case "blocks" {
  policies = [own_role({ statement = [
    with(block_of, { rule_conditions = [
      { operator = "and", conditions = [referer] },
      with(referer, { key = "obs:UserAgent" }),
      { operator = "StringMatch", key = "obs:Referer", value = ["*"] },
    ] }),
    { effect = "deny", actions = ["obs:object:*"], resources = ["obs:*:*:object:b/secret"] },
  ] })]
  request = with(get, { context = { Referer = "a", UserAgent = "a" } })
  requests = [
    { expect = allow },
    { expect = implicit_deny, context = { Referer = "b", UserAgent = "a" } },
    { expect = implicit_deny, context = { Referer = "a", UserAgent = "b" } },
    { expect = explicit_deny, key = "secret" },
  ]
}

case "blocks that are pending" {
  rows = [
    { statement = "?" },
    { statement = ["?"] },
    { policy = "?" },
    { statement = [with(block_of, { rule_conditions = ["?"] })] },
    { statement = [with(block_of, { rule_conditions = [with(referer, { key = "?" })] })] },
  ]
  policies = [own_role(row)]
  requests = [with(get, { expect = waits })]
}

case "actions that fit no resource" {
  rows = [
    { policy = on_b(with(public_get, { Action = ["ListBucket"] })), code = "obs_action_resource_mismatch", says = "as in \"b\"" },
    { policy = on_b(with(s3_get, { Resource = ["arn:aws:s3:::b"] })), code = "obs_action_resource_mismatch", says = "as in \"arn:aws:s3:::b/*\"" },
    { policy = on_b(with(public_get, { Action = ["GetObject", "ListBucket"] })), code = "obs_action_without_resource", says = "ListBucket is a bucket action" },
    { policy = on_b(with(share("domain/a"), { Resource = ["b/*"] })), code = "obs_action_without_resource", says = "also covers ListBucket" },
    { policy = on_b(with(nobody_get, { Action = ["Get*"], Resource = ["b"] })), code = "obs_action_without_resource", says = "also covers GetObject" },
    { policy = on_b(with(nobody_get, { Action = ["Put*"] })), code = "obs_action_without_resource", says = "also covers PutBucketAcl" },
    { policy = iam(with(allow_get, { Resource = ["kms:*:*:KeyId:k", "obs:*:*:bucket:b"] })), code = "obs_action_without_resource", says = "\"obs:*:*:object:b/*\"" },
    { policy = iam(with(allow_get, { Resource = ["obs:*:*:object:b"] })), code = "obs_action_without_resource", says = "names no OBS bucket" },
    { policy = iam({ Effect = "Allow", Action = ["obs:bucket:ListAllMyBuckets"], Resource = ["obs:*:*:object:b/*"] }), code = "obs_action_without_resource", says = "a bucket action" },
    { policy = iam({ Effect = "Allow", Action = ["obs:bucket:ListAllMyBuckets", "obs:bucket:List*"], Resource = ["obs:*:*:bucket:b"] }), code = "obs_action_without_resource", says = "all buckets at once" },
  ]
  policies = [row.policy]
  findings = [row.code]
  says     = row.says
}

case "actions that fit" {
  rows = [
    on_b(with(public_get, { Action = ["Get*"] })),
    on_b(with(public_get, { Action = ["ListBucket", "?"] })),
    iam({ Effect = "Deny", Action = ["obs:*:*"], Resource = ["obs:*:*:object:b/*"] }),
    iam({ Effect = "Allow", Action = ["obs:bucket:ListAllMyBuckets"], Resource = ["obs:*:*:bucket:b", "obs:*:*:bucket:*"] }),
    iam(when(with(allow_get, { Action = ["obs:*:*"] }), "StringEquals", "obs:prefix", ["a"])),
  ]
  policies = [row]
}

case "a key that some of the actions never have" {
  rows = [
    { operator = "StringEquals", values = ["a"], findings = ["obs_key_not_in_action"] },
    { operator = "ForAnyValue:StringNotEquals", values = ["a"], findings = ["obs_key_not_in_action"] },
    { operator = "StringNotEquals", values = ["a"], findings = [] },
    { operator = "StringEqualsIfExists", values = ["a"], findings = [] },
    { operator = "ForAllValues:StringEquals", values = ["a"], findings = [] },
    { operator = "Null", values = ["true"], findings = [] },
    { operator = "StringEquals", values = ["?"], findings = [] },
  ]
  policies = [iam(when(with(allow_get, { Action = ["obs:object:GetObject", "obs:bucket:ListBucket", "ecs:s:a"] }), row.operator, "obs:prefix", row.values))]
  findings = row.findings
}

case "a key that none of them has" {
  policies = [iam(when(allow_get, "StringEquals", "obs:prefix", ["a"]))]
  findings = ["never_matches"]
}

case "public writes" {
  rows = [
    { statement = public_put, findings = ["public_write"], says = "may PutObject. Name" },
    { statement = with(public_put, { Action = ["PutObject", "DeleteObject", "RestoreObject"] }), findings = ["public_write"], says = "PutObject, DeleteObject and RestoreObject" },
    { statement = share("*"), findings = ["public_write"], says = "and more" },
    { statement = with(public_put, { Principal = null, NotPrincipal = { ID = "domain/a" } }), findings = ["public_write"], says = "" },
    { statement = when(public_put, "IpAddress", "SourceIp", ["0.0.0.0/0"]), findings = ["public_write"], says = "" },
    { statement = when(public_put, "IpAddress", "SourceIp", ["10.0.0.0/8"]), findings = [], says = "" },
    { statement = with(public_put, { Resource = ["?"] }), findings = [], says = "" },
    { statement = with(public_put, { Effect = "Deny" }), findings = [], says = "" },
  ]
  policies = [on_b(row.statement)]
  findings = row.findings
  says     = row.says
}

case "a Deny that may lock the owner out" {
  rows = [
    { statement = lock_all, findings = ["obs_owner_lockout"] },
    { statement = when(lock_all, "NotIpAddress", "SourceIp", ["10.0.0.0/8"]), findings = ["obs_owner_lockout"] },
    { statement = with(lock_all, { Resource = null, NotResource = ["b/public/*"] }), findings = ["obs_owner_lockout"] },
    { statement = with(lock_all, { Principal = null, NotPrincipal = { Service = "obs" } }), findings = ["obs_owner_lockout"] },
    { statement = with(lock_all, { Principal = { ID = ["*", "domain/${own}"] } }), findings = ["obs_owner_lockout"] },
    { statement = with(lock_all, { Resource = null, NotResource = ["b"] }), findings = [] },
    { statement = with(lock_all, { Principal = null, NotPrincipal = { ID = "domain/${own}" } }), findings = [] },
    { statement = with(lock_all, { Principal = { ID = "domain/${partner}" } }), findings = [] },
    { statement = when(lock_all, "Bool", "SecureTransport", ["false"]), findings = [] },
    { statement = when(lock_all, "NumericLessThan", "TlsVersion", ["1.2"]), findings = [] },
    { statement = when(lock_all, "StringNotEquals", "g:DomainId", [own]), findings = [] },
  ]
  policies = [on_b(row.statement)]
  findings = row.findings
}

case "a statement is dead only if someone is sure to hold it" {
  rows = [
    { scope = {}, findings = ["redundant_statement"] },
    { scope = { domain_id = null, project_id = "p" }, findings = [] },
    { scope = { domain_id = null, enterprise_project_id = "p" }, findings = [] },
  ]
  policies = merge(team_reads, role(iam(allow_all, allow_get)), assign(row.scope))
  findings = row.findings
}

case "a version alone shows a document" {
  rows     = ["1.1", "2008-10-17"]
  policies = [{ Version = row }]
  findings = ["invalid_value"]
  error    = "Statement is required"
}

case "maps whose keys are those of a form" {
  rows = [
    { roles = [admin] },
    { policy = jsonencode(admin) },
    { statement = jsonencode(admin) },
    { Policy = jsonencode(admin), other = "OBS Buckets Viewer" },
  ]
  policies = row
  requests = [with(get, { expect = allow })]
}

case "a slip in a key of a role" {
  rows     = [{ name = "r", policy = jsonencode(admin), descripton = "d" }, own_role({ policy = jsonencode(admin), nmae = "r" })]
  policies = [row]
  findings = ["unknown_name"]
  error    = "Unknown field"
}
