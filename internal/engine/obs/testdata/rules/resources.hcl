# What Action and Resource cover, from "IAM Permissions" and "Bucket Policy Parameters".

function "iam_on" {
  params = [resources]
  result = iam(with(allow_all, { Resource = resources }))
}

function "iam_for" {
  params = [actions]
  result = iam({ Effect = "Allow", Action = actions })
}

list_all = { action = "ListBuckets", bucket = null, key = null }
listing  = { action = "ListObjects", key = null }

case "an IAM resource covers its own type and path" {
  rows = [
    { on = "obs:*:*:object:b/*", object = allow, bucket = implicit_deny, all = implicit_deny },
    { on = "OBS:*:*:object:*", object = allow, bucket = implicit_deny, all = implicit_deny },
    { on = "obs:*:*:object:b*", object = allow, bucket = implicit_deny, all = implicit_deny },
    { on = "obs:*:*:object:b/other", object = implicit_deny, bucket = implicit_deny, all = implicit_deny },
    { on = "obs:*:*:object:c/*", object = implicit_deny, bucket = implicit_deny, all = implicit_deny },
    { on = "obs:*:*:bucket:b", object = implicit_deny, bucket = allow, all = implicit_deny },
    { on = "obs:*:*:bucket:c", object = implicit_deny, bucket = implicit_deny, all = implicit_deny },
    { on = "obs:*:*:bucket:b*", object = implicit_deny, bucket = allow, all = implicit_deny },
    { on = "obs:*:*:bucket:*", object = implicit_deny, bucket = allow, all = allow },
    { on = "*:*:*:*:*", object = allow, bucket = allow, all = allow },
    { on = "*", object = allow, bucket = allow, all = allow },
  ]
  policies = [iam_on([row.on])]
  request  = get
  requests = [
    { expect = row.object },
    with(listing, { expect = row.bucket }),
    with(list_all, { expect = row.all }),
  ]
}

case "another service's resource covers nothing" {
  rows     = ["kms:*:*:KeyId:*", "/iam/agencies/${agency_id}", "*:*:*:instance:*"]
  policies = [iam_on([row, "obs:*:*:bucket:b"])]
  request  = get
  requests = [{ expect = implicit_deny }, with(listing, { expect = allow })]
}

case "letter case in a resource" {
  policies = [iam_on(["obs:*:*:object:b/Reports/*"])]
  request  = get
  requests = [
    { expect = allow, key = "Reports/1" },
    { expect = implicit_deny, key = "reports/1", caveats = "only in letter case" },
    { expect = implicit_deny, key = "other/1" },
  ]
  targets = ["b/Reports/*"]
}

case "the account of a resource" {
  rows     = [own, "aaa*"]
  policies = [iam_on(["obs:*:${row}:object:b/*"])]
  request  = get
  requests = [
    { expect = allow },
    { expect = implicit_deny, account = stranger },
    { expect = implicit_deny, bucket = "c" },
    { expect = undetermined, account = null, missing = "account" },
  ]
}

case "the region of a resource" {
  policies = [iam_on(["obs:eu-de:${own}:object:b/*"])]
  findings = ["unsettled"]
  request  = with(get, { region = "eu-de" })
  requests = [
    { expect = allow, caveats = "names a region" },
    { expect = implicit_deny, region = "eu-nl", caveats = "names a region" },
    { expect = implicit_deny, account = stranger, caveats = "names a region" },
  ]
}

case "a bucket gives its region" {
  rows = [
    { bucket = { region = "eu-de" }, expect = allow, missing = [], caveats = ["names a region"] },
    { bucket = { region = "eu-nl" }, expect = implicit_deny, missing = [], caveats = ["names a region"] },
    { bucket = { region = "?" }, expect = waits, missing = [], caveats = [] },
    { bucket = {}, expect = undetermined, missing = ["region"], caveats = ["names a region"] },
    { bucket = { id = "m0ck3d1d", region = "x7k2p9qa" }, expect = undetermined, missing = ["region"], caveats = ["names a region"] },
  ]
  policies = [iam_on(["obs:eu-de:*:object:*"]), bucket(row.bucket)]
  findings = ["unsettled"]
  requests = [with(get, { principal = ann, expect = row.expect, missing = row.missing, caveats = row.caveats })]
}

case "a region that nothing tests holds nothing up" {
  policies = [admin, bucket({ region = "?", enterprise_project_id = "?", sse_algorithm = "?" })]
  pending  = false
}

case "an empty region or account" {
  rows     = ["obs::*:object:b/*", "obs:*::object:b/*"]
  policies = [iam_on([row])]
  findings = ["unsettled"]
  requests = [with(get, { expect = allow, caveats = "read as *" })]
}

case "IAM resources that cannot be read" {
  rows     = ["b/*", "arn:aws:s3:::b", "obs:*:*:bucket:", "obs:*:*:bucket"]
  policies = [iam_on([row])]
  error    = "is not an IAM resource"
  findings = ["invalid_value"]
}

case "a misspelt resource type" {
  policies = [iam_on(["obs:*:*:objects:b/*", "obs:*:*:bucket:b"])]
  error    = "Did you mean \"object\""
  findings = ["unknown_name"]
}

case "a resource whose start is known" {
  rows = [
    { policy = iam_on(["?:obs:*:*:object:logs/"]), elsewhere = implicit_deny },
    { policy = iam_on(["?:obs:*:*:bucket:lo"]), elsewhere = implicit_deny },
    { policy = iam_on(["?:obs:*:"]), elsewhere = waits },
    { policy = { Statement = [with(public_get, { Resource = ["?:logs/"] })] }, elsewhere = implicit_deny },
    { policy = { Statement = [with(s3_get, { Resource = ["?:arn:aws:s3:::logs/"] })] }, elsewhere = implicit_deny },
    { policy = { Statement = [with(s3_get, { Resource = ["?:ar"] })] }, elsewhere = waits },
    { policy = { Statement = [with(public_get, { Resource = ["?: logs/"] })] }, elsewhere = waits },
  ]
  policies = [row.policy]
  request  = with(get, { principal = ann })
  requests = [{ expect = waits, bucket = "logs" }, { expect = row.elsewhere }]
}

case "NotResource and NotAction in a bucket policy" {
  policies = [on_b({ Effect = "Allow", Principal = { ID = "domain/${own}:user/*" }, NotAction = ["Put*"], NotResource = ["b/secret/*"] })]
  request  = with(get, { principal = ann })
  requests = [
    { expect = allow },
    with(listing, { expect = allow }),
    { expect = implicit_deny, key = "secret/1", reason = "anything but \"b/secret/*\"" },
    { expect = implicit_deny, action = "PutObject" },
    { expect = implicit_deny, action = "CreateBucket", key = null },
  ]
}

case "a bucket policy reaches only its own bucket" {
  policies = [on_b(with(public_get, { Resource = ["*"] }))]
  request  = with(get, { principal = anyone })
  requests = [{ expect = allow }, { expect = implicit_deny, bucket = "c", caveats = "other buckets" }]
}

case "a key may end in a space" {
  policies = [on_b(with(public_get, { Resource = ["b/k "] }))]
  request  = with(get, { principal = anyone })
  requests = [{ expect = allow, key = "k " }, { expect = implicit_deny }]
}

case "resources of a bucket policy with a finding" {
  rows = [
    { policy = on_b(with(public_get, { Resource = [" b/*"] })), code = "suspect_value", says = "padding" },
    { policy = on_b(with(public_get, { Action = ["ListBucket"], Resource = ["b "] })), code = "suspect_value", says = "padding" },
    { policy = { Statement = [with(public_get, { Resource = ["<bucket>/*"] })] }, code = "suspect_value", says = "No bucket can" },
    { policy = on_b(with(public_get, { Resource = ["b/*", "c/*"] })), code = "malformed_policy", says = "invalid resource" },
    { policy = on_b(with(public_get, { Resource = ["arn:aws:s3:::b/*"] })), code = "obs_mixed_format", says = "Write \"b/*\"" },
    { policy = on_b(with(s3_get, { Resource = ["b/*"] })), code = "obs_mixed_format", says = "Write \"arn:aws:s3:::b/*\"" },
  ]
  policies = [row.policy]
  findings = [row.code]
  says     = row.says
}

case "resources of a bucket policy that cannot be read" {
  rows     = ["/k", "obs:*:*:object:b/*"]
  policies = [on_b(with(public_get, { Resource = [row] }))]
  error    = "is not a resource of a bucket policy"
  findings = ["invalid_value"]
}

case "what an IAM action covers" {
  rows = [
    { action = "*", get = allow, put = allow, list = allow },
    { action = "*:*:*", get = allow, put = allow, list = allow },
    { action = "OBS:Object:getobject", get = allow, put = implicit_deny, list = implicit_deny },
    { action = "obs:object:*", get = allow, put = allow, list = implicit_deny },
    { action = "obs:bucket:*", get = implicit_deny, put = implicit_deny, list = allow },
    { action = "obs:*:Get*", get = allow, put = implicit_deny, list = implicit_deny },
    { action = "::List", get = implicit_deny, put = implicit_deny, list = allow },
    { action = "*:*:create*Server", get = implicit_deny, put = implicit_deny, list = implicit_deny },
    { action = "ecs:*:*", get = implicit_deny, put = implicit_deny, list = implicit_deny },
    { action = "dli:table:GetObject", get = implicit_deny, put = implicit_deny, list = implicit_deny },
  ]
  policies = [iam_for([row.action])]
  request  = get
  requests = [{ expect = row.get }, { expect = row.put, action = "PutObject" }, with(listing, { expect = row.list })]
}

case "an action of two parts" {
  policies = [iam_for(["obs:*"])]
  findings = ["malformed_policy"]
  says     = "Write \"obs:*:*\""
  requests = [with(get, { expect = allow, caveats = "would refuse" })]
}

case "a likely slip in an IAM action is an error" {
  rows = [
    "GetObject", "s3:GetObject", "osb:object:GetObject", "obs:GetObject", "obs:bucket:GetObject", "obs:object:GetObjct",
    "obs:object:HeadObject",
  ]
  policies = [iam_for([row])]
  error    = "Did you mean \"obs:object:GetObject\""
  findings = ["unknown_name"]
}

case "so is one in a pattern" {
  rows     = ["obs:object:Gte*", "obs:object:*Objcet", "obs:object:", "obs:object:Get-Everything"]
  policies = [iam_for([row])]
  error    = "Unknown OBS action"
  findings = ["unknown_name"]
}

case "an action that the catalogue lacks bears on no other" {
  rows     = ["obs:bucket:PutBucketTrash", "obs:bucket:*AccessPoint*"]
  policies = [iam(allow_get, { Effect = "Deny", Action = [row, row] })]
  findings = ["unfamiliar", "unfamiliar"]
  requests = [with(get, { expect = allow }), with(get, { expect = implicit_deny, action = "PutObject" })]
  claims = [
    { holds = true, expect = "deny", actions = ["@admin"], caveats = "name ${row}, which the catalogue lacks" },
    { holds = true, expect = "deny", actions = ["PutObject"], caveats = [] },
  ]
}

case "actions of a bucket policy with a finding" {
  rows = [
    { in = public_get, add = "obs:object:GetObjectAcl", code = "unsettled", says = "Write \"GetObjectAcl\"" },
    { in = s3_get, add = "obs:object:GetObjectAcl", code = "unsettled", says = "Write \"s3:GetObjectAcl\"" },
    { in = public_get, add = "s3:GetObjectAcl", code = "obs_mixed_format", says = "Write \"GetObjectAcl\"." },
    { in = s3_get, add = "GetObjectAcl", code = "obs_mixed_format", says = "Write \"s3:GetObjectAcl\"." },
    { in = s3_get, add = "s3:GetObjectTagging", code = "unsettled", says = "S3 format does not document" },
    { in = public_get, add = "CreateBucket", code = "obs_action_without_resource", says = "Only IAM decides" },
    { in = public_get, add = "PutBucketTrash", code = "unfamiliar", says = "not in the catalogue" },
  ]
  policies = [on_b(with(row.in, { Action = concat(row.in.Action, [row.add]) }))]
  findings = [row.code]
  says     = row.says
}

case "actions of a bucket policy that cannot be read" {
  rows = [
    { action = "HeadObject", error = "is an API operation, not an action. It needs \"GetObject\"" },
    { action = "GetObjct", error = "Did you mean \"GetObject\"" },
    { action = "obs:GetObject", error = "Unknown OBS action" },
  ]
  policies = [on_b(with(public_get, { Action = [row.action] }))]
  error    = row.error
  findings = ["unknown_name"]
}

case "a pending action" {
  policies = [iam_for(["obs:object:GetObject", "?"])]
  request  = get
  requests = [{ expect = allow }, { expect = waits, action = "PutObject" }]
}

case "a pending NotAction" {
  policies = [on_b({ Effect = "Allow", Principal = "*", NotAction = ["GetObject", "?"], Resource = ["b/*"] })]
  request  = with(get, { principal = anyone })
  requests = [{ expect = implicit_deny }, { expect = waits, action = "PutObject" }]
}

case "a pending statement reaches only its policy's bucket" {
  rows = [
    "?",
    with(public_get, { Effect = "?" }),
    with(public_get, { NotAction = "?" }),
    with(public_get, { Condition = "?" }),
    with(public_get, { Condition = { Bool = "?" } }),
  ]
  policies = [on_b(row), { bucket = "c", acl = "private" }]
  request  = with(get, { principal = anyone })
  requests = [{ expect = waits }, { expect = implicit_deny, bucket = "c" }]
}

case "a document that may be of either kind" {
  rows     = ["?", { Version = "?", Statement = "?" }, { Statement = ["?"] }]
  policies = [row, iam(deny_get)]
  request  = get
  requests = [{ expect = waits, principal = anyone }, { expect = waits, action = "PutObject" }]
  claims   = [{ holds = waits, expect = "deny", actions = ["GetObject"] }]
}

case "the statements after a pending one count" {
  policies = [on_b("?", nobody_get)]
  requests = [with(get, { expect = explicit_deny, principal = anyone })]
}

case "a bucket policy cannot deny what only IAM decides" {
  policies = [admin, on_b({ Effect = "Deny", Principal = { ID = "domain/${own}:user/ann" }, NotAction = ["GetObject"], Resource = ["*"] })]
  request  = with(get, { principal = ann, key = null })
  requests = [{ expect = allow, action = "CreateBucket" }, { expect = explicit_deny, action = "DeleteBucket" }]
}

case "a statement that does more than the catalogue knows is not called dead" {
  rows = [
    { actions = ["obs:object:GetObject"], findings = ["redundant_statement"] },
    { actions = ["obs:object:GetObject", "obs:bucket:PutBucketTrash"], findings = ["unfamiliar"] },
    { actions = ["*:*:GetObject"], findings = [] },
  ]
  policies = [iam(allow_all, with(allow_get, { Action = row.actions }))]
  findings = row.findings
}

case "a reason shortens a long list" {
  policies = [iam_on([for i in range(8) : "obs:*:*:object:b/${i}"])]
  requests = [with(get, { expect = implicit_deny, reason = "b/5\"] and 2 more" })]
}

case "a reason names each action that is lacking" {
  policies = ["OBS ReadOnlyAccess"]
  request  = with(get, { action = "CopyObject", source_bucket = "b", source_key = "k" })
  requests = [{ expect = implicit_deny, reason = ["It needs PutObject:", "It needs GetObject on the source:"] }]
}
