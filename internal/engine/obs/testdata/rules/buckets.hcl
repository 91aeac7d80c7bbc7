# Buckets and objects: their ACLs, their one policy, their encryption, and data sources that lack those.

anyone_gets  = with(get, { principal = anyone })
partner_gets = with(get, { principal = partner_account })
listing      = { action = "ListObjects", key = null }
shared       = bucket_policy(share("domain/${partner}"))

function "acl" {
  params = [blocks]
  result = { "huaweicloud_obs_bucket_acl.b" = merge({ id = "b", bucket = "b" }, blocks) }
}
function "object" {
  params = [changes]
  result = { "huaweicloud_obs_bucket_object.k" = merge({ id = "k", bucket = "b", key = "k" }, changes) }
}
function "object_acl" {
  params = [blocks]
  result = { "huaweicloud_obs_bucket_object_acl.k" = merge({ id = "k", bucket = "b", key = "k" }, blocks) }
}
function "second_policy" {
  params = [name, statement]
  result = { "huaweicloud_obs_bucket_policy.c" = { id = "?", bucket = name, policy = jsonencode({ Statement = [statement] }) } }
}

case "what each permission allows on a bucket" {
  rows = [
    { grant = { permission = "READ" }, allowed = ["ListObjects", "HeadBucket"] },
    { grant = { permission = "READ", delivered = true }, allowed = ["ListObjects", "HeadBucket", "GetObject"] },
    { grant = { permission = "WRITE" }, allowed = ["PutObject", "DeleteObject"] },
    { grant = { permission = "READ_ACP" }, allowed = ["GetBucketAcl"] },
    { grant = { permission = "WRITE_ACP" }, allowed = ["PutBucketAcl"] },
    { grant = { permission = "FULL_CONTROL" }, allowed = ["ListObjects", "HeadBucket", "PutObject", "DeleteObject", "GetBucketAcl", "PutBucketAcl"] },
    { grant = { permission = "FULL_CONTROL", delivered = true }, allowed = [
      "ListObjects", "HeadBucket", "PutObject", "DeleteObject", "GetBucketAcl", "PutBucketAcl", "GetObject", "PutObjectAcl",
    ] },
  ]
  policies = [{ bucket = "b", grants = [with(row.grant, { grantee = partner })] }]
  request  = with(partner_gets, { key = null })
  requests = [for action in [
    "ListObjects", "HeadBucket", "PutObject", "DeleteObject", "GetBucketAcl", "PutBucketAcl", "GetObject", "PutObjectAcl",
    "AbortMultipartUpload",
  ] : { action = action, expect = contains(row.allowed, action) ? allow : implicit_deny }]
  callers = ["account ${partner}"]
  targets = ["b/*"]
}

case "canned ACLs" {
  rows = [
    { acl = "private", findings = [], list = implicit_deny, get = implicit_deny, put = implicit_deny },
    { acl = "public-read", findings = ["obs_public_read_lists"], list = allow, get = implicit_deny, put = implicit_deny },
    { acl = "public-read-delivered", findings = [], list = allow, get = allow, put = implicit_deny },
    { acl = "public-read-write", findings = ["public_write", "obs_public_read_lists"], list = allow, get = implicit_deny, put = allow },
    { acl = "?", findings = [], list = waits, get = waits, put = waits },
  ]
  policies = bucket({ acl = row.acl })
  findings = row.findings
  request  = anyone_gets
  requests = [
    with(listing, { expect = row.list }),
    { expect = row.get },
    { expect = row.put, action = "PutObject" },
    { expect = row.put, action = "AbortMultipartUpload" },
    { expect = implicit_deny, action = "DeleteBucket", key = null },
  ]
}

case "grantees that are groups" {
  rows = [
    { acl = "authenticated-read", action = "HeadBucket", in = partner_account, callers = ["any other account"] },
    { acl = "log-delivery-write", action = "GetBucketAcl", in = { type = "service", name = "log-delivery" }, callers = ["service log-delivery"] },
  ]
  policies = bucket({ acl = row.acl })
  callers  = row.callers
  request  = with(get, { action = row.action, key = null })
  requests = [
    { expect = allow, principal = row.in },
    { expect = implicit_deny, principal = anyone },
    { expect = implicit_deny, principal = inventory },
  ]
}

case "log delivery is a service, whatever a user is called" {
  policies = acl({ log_delivery_user_permission = [{ access_to_bucket = ["WRITE"] }] })
  request  = with(get, { action = "PutObject", foreign_iam_allows = true })
  requests = [
    { expect = allow, principal = { type = "service", name = "log-delivery" } },
    { expect = implicit_deny, principal = with(gus, { type = "user", name = "log-delivery" }) },
  ]
}

case "an account's grant" {
  policies = acl({ account_permission = [null, { account_id = partner, access_to_bucket = ["WRITE"], access_to_acl = ["READ_ACP"] }] })
  request  = with(partner_gets, { action = "PutObject" })
  requests = [
    { expect = allow, reason = "WRITE on the bucket for ${partner}" },
    { expect = allow, principal = gus, foreign_iam_allows = true },
    { expect = allow, action = "GetBucketAcl", key = null },
    { expect = allow, action = "DeleteObjectVersion", caveats = "delete versions" },
    { expect = implicit_deny, principal = { type = "account", account = stranger } },
    { expect = implicit_deny, principal = { type = "service", name = "obs", account = partner } },
    { expect = implicit_deny, bucket = "c", caveats = "other buckets" },
  ]
}

case "an ACL that leaves the owner less" {
  rows = [
    { block = [{ access_to_bucket = ["READ"] }], caveats = ["owner_permission"] },
    { block = [{ access_to_bucket = ["READ", "WRITE"] }], caveats = [] },
    { block = [], caveats = [] },
    { block = "?", caveats = [] },
    { block = [{ access_to_bucket = "?" }], caveats = [] },
  ]
  policies = [acl({ owner_permission = row.block }), admin, on_b(with(share("domain/${partner}"), { Action = ["PutObject"] }))]
  request  = with(get, { action = "PutObject", principal = owner })
  requests = [
    { expect = allow, caveats = row.caveats },
    with(listing, { expect = allow }),
    { expect = allow, bucket = "c" },
    { expect = allow, principal = ann },
    { expect = allow, principal = partner_account },
  ]
}

case "an object's ACL reaches that object alone" {
  rows = [
    object({ acl = "public-read" }),
    object({ acl = "public-read-write" }),
    merge(object({}), object_acl({ public_permission = [{ access_to_object = ["READ"] }] })),
    { "opentelekomcloud_s3_bucket_object.k" = { id = "k", bucket = "b", key = "k", acl = "public-read" } },
    [{ bucket = "b", key = "k", public_permission = [{ access_to_object = ["READ"] }] }],
  ]
  policies = row
  request  = anyone_gets
  requests = [
    { expect = allow, reason = "READ on the object for anonymous" },
    { expect = implicit_deny, key = "other" },
    { expect = implicit_deny, action = "PutObject" },
    with(listing, { expect = implicit_deny }),
  ]
  targets = ["b/k"]
}

case "a private object is no target" {
  policies = merge(bucket({}), object({}))
  targets  = ["b/*"]
}

case "an ACL resource replaces the inline ACL" {
  policies = merge(bucket({ acl = "public-read" }), object({ acl = "public-read" }), acl({}), object_acl({}))
  findings = ["obs_policy_replaced", "obs_policy_replaced"]
  request  = anyone_gets
  requests = [{ expect = implicit_deny }, with(listing, { expect = implicit_deny })]
  callers  = []
}

case "a pending ACL resource may replace only its own kind" {
  rows = [
    { resource = acl({ bucket = "?" }), get = allow, list = waits },
    { resource = acl({ bucket = "?:b" }), get = allow, list = waits },
    { resource = acl({ bucket = "?:logs-" }), get = allow, list = allow },
    { resource = object_acl({ key = "?" }), get = waits, list = allow },
    { resource = object_acl({ key = "?:x" }), get = allow, list = allow },
    { resource = object_acl({ bucket = "c", key = "?" }), get = allow, list = allow },
    { resource = { "huaweicloud_obs_bucket_acl.b" = "?" }, get = allow, list = waits },
  ]
  policies = merge(bucket({ acl = "public-read" }), object({ acl = "public-read" }), row.resource)
  request  = anyone_gets
  requests = [{ expect = row.get }, with(listing, { expect = row.list })]
}

case "two ACL resources for one bucket" {
  rows = [
    { second = [{ access_to_bucket = ["READ"], account_id = partner }], findings = [], expect = allow, caveats = [] },
    { second = [], findings = ["obs_policy_replaced"], expect = undetermined, caveats = ["applied last"] },
    { second = [{ access_to_bucket = ["?"], account_id = partner }], findings = [], expect = waits, caveats = [] },
    { second = [{ access_to_bucket = ["READ"], account_id = "?" }], findings = [], expect = waits, caveats = [] },
  ]
  policies = merge(acl({ account_permission = [{ access_to_bucket = ["READ"], account_id = partner }] }), {
    "huaweicloud_obs_bucket_acl.c" = { id = "b", bucket = "b", account_permission = row.second }
  })
  findings = row.findings
  requests = [merge(partner_gets, listing, { expect = row.expect, caveats = row.caveats })]
}

case "grants that are pending" {
  rows = [
    { grant = "?", stranger = waits },
    { grant = { grantee = "?", permission = "WRITE" }, stranger = waits },
    { grant = { grantee = partner, permission = "?" }, stranger = implicit_deny },
    { grant = { grantee = partner, permission = "FULL_CONTROL", delivered = "?" }, stranger = implicit_deny },
  ]
  policies = [{ bucket = "b", grants = [row.grant] }]
  request  = with(partner_gets, { action = "PutObject" })
  requests = [{ expect = waits }, { expect = row.stranger, principal = anyone }]
}

case "ACLs that cannot be read" {
  rows = [
    { acl = { acl = "public" }, code = "unknown_name", error = "canned ACL" },
    { acl = { acl = "bucket-owner-read" }, code = "invalid_value", error = "an ACL for objects" },
    { acl = { key = "k", acl = "log-delivery-write" }, code = "invalid_value", error = "an ACL for buckets" },
    { acl = { key = "k", grants = [{ grantee = partner, permission = "WRITE" }] }, code = "unknown_name", error = "permission" },
    { acl = { grants = [{ grantee = partner, permission = "WRITE", delivered = true }] }, code = "invalid_value", error = "delivered" },
    { acl = { key = "k", grants = [{ grantee = partner, permission = "READ", delivered = true }] }, code = "invalid_value", error = "delivered" },
    { acl = { grants = [{ grantee = "Everyone", permission = "READ" }] }, code = "unknown_name", error = "grantee" },
    { acl = { grants = [{ grantee = "domain/a", permission = "READ" }] }, code = "unknown_name", error = "grantee" },
    { acl = { grants = [{ grantee = "", permission = "READ" }] }, code = "unknown_name", error = "grantee" },
    { acl = {}, code = "invalid_value", error = "gives nothing for it" },
  ]
  policies = [with(row.acl, { bucket = "b" })]
  findings = [row.code]
  error    = row.error
}

case "a slip in a key beside the bucket" {
  policies = [{ bucket = "b", acll = "private" }]
  findings = ["unknown_name", "invalid_value"]
  error    = "Did you mean \"acl\""
}

case "an ACL has at most 100 grants" {
  rows     = [{ count = 100, findings = [] }, { count = 101, findings = ["cloud_limit"] }]
  policies = [{ bucket = "b", grants = [for i in range(row.count) : { grantee = format("%032d", i), permission = "READ_ACP" }] }]
  findings = row.findings
}

case "a public listing is as meant where downloads are public too" {
  rows = [
    { other = on_b(public_get), findings = [] },
    { other = { bucket = "b", key = "k", acl = "public-read" }, findings = [] },
    { other = { bucket = "c", acl = "public-read-delivered" }, findings = ["obs_public_read_lists"] },
    { other = on_b(share("domain/${partner}")), findings = ["obs_public_read_lists"] },
  ]
  policies = [{ bucket = "b", acl = "public-read" }, row.other]
  findings = row.findings
}

case "a bucket's own policy" {
  rows = [
    bucket({ policy = jsonencode({ Statement = [public_get] }), policy_format = "obs" }),
    bucket({ policy = jsonencode({ Statement = [s3_get] }), policy_format = "s3" }),
    { "opentelekomcloud_s3_bucket.b" = { id = "b", bucket = "b", acl = "private", policy = jsonencode({ Statement = [s3_get] }) } },
  ]
  policies = row
  requests = [with(anyone_gets, { expect = allow })]
}

case "a policy resource replaces the bucket's own, which may only mirror it" {
  rows = [
    { bucket = { policy = jsonencode({ Statement = [public_get] }) }, findings = [] },
    { bucket = { policy = "?", id = "?" }, findings = [] },
    { bucket = { policy = jsonencode({ Statement = [public_get] }), id = "?" }, findings = ["obs_policy_replaced"] },
  ]
  policies = merge(bucket(row.bucket), shared)
  findings = row.findings
  pending  = false
  requests = [with(anyone_gets, { expect = implicit_deny }), with(partner_gets, { expect = allow })]
}

case "a policy shows its bucket while that is pending" {
  rows = [
    { bucket = "?", resources = ["b/*"], get = allow, logs = implicit_deny },
    { bucket = "?", resources = ["b/*", "b/?", "*"], get = allow, logs = implicit_deny },
    { bucket = "?", resources = ["*"], get = waits, logs = waits },
    { bucket = "?", resources = ["b/*", "logs/*"], get = waits, logs = waits },
    { bucket = "?:lo", resources = ["*"], get = implicit_deny, logs = waits },
    { bucket = "?:lo", resources = ["b/*", "*"], get = implicit_deny, logs = waits },
  ]
  policies = second_policy(row.bucket, with(public_get, { Resource = row.resources }))
  request  = anyone_gets
  requests = [{ expect = row.get }, { expect = row.logs, bucket = "logs" }]
}

case "the start of a pending resource may show the bucket" {
  rows     = [{ start = "?:b/", expect = implicit_deny }, { start = "?:b", expect = waits }]
  policies = [{ bucket = "?", policy = { Statement = [with(public_get, { Resource = [row.start] })] } }]
  requests = [with(anyone_gets, { bucket = "big", expect = row.expect })]
}

case "two policies for one bucket" {
  policies = merge(bucket_policy(public_get), second_policy("b", with(public_get, { Action = ["GetObject", "GetObjectAcl"] })))
  findings = ["obs_policy_replaced"]
  request  = anyone_gets
  requests = [
    { expect = allow },
    { expect = undetermined, action = "GetObjectAcl", caveats = "applied last" },
    { expect = implicit_deny, action = "PutObject" },
  ]
}

case "of three policies, one is last" {
  policies = [on_b(public_get), on_b(nobody_get), on_b(with(nobody_get, { Sid = "again" }))]
  findings = ["obs_policy_replaced", "obs_policy_replaced"]
  requests = [with(anyone_gets, { expect = undetermined, caveats = ["applied last"] })]
}

case "the same policy twice is one" {
  policies = merge(bucket_policy(public_get), second_policy("b", public_get))
  requests = [with(anyone_gets, { expect = allow })]
}

case "bare policies count side by side" {
  policies = [{ Statement = [public_get] }, { Statement = [with(nobody_get, { Resource = ["b/secret"] })] }]
  request  = anyone_gets
  requests = [{ expect = allow }, { expect = explicit_deny, key = "secret" }]
}

case "the format in which a policy is sent" {
  rows = [
    { type = "huaweicloud_obs_bucket_policy", more = { policy_format = "obs" }, in = s3_get, says = "set policy_format = \"s3\"" },
    { type = "huaweicloud_obs_bucket_policy", more = { policy_format = "s3" }, in = public_get, says = "set policy_format = \"obs\"" },
    { type = "opentelekomcloud_obs_bucket_policy", more = {}, in = s3_get, says = "into opentelekomcloud_s3_bucket_policy" },
    { type = "opentelekomcloud_s3_bucket_policy", more = {}, in = public_get, says = "into opentelekomcloud_obs_bucket_policy" },
  ]
  policies = { "${row.type}.p" = with(row.more, { id = "b", bucket = "b", policy = jsonencode({ Statement = [row.in] }) }) }
  findings = ["obs_mixed_format", "obs_mixed_format"]
  says     = row.says
}

case "Huawei's provider takes any other format for S3" {
  rows     = [{ format = "OBS", findings = ["suspect_value"] }, { format = "?", findings = [] }]
  policies = { "huaweicloud_obs_bucket_policy.p" = { id = "b", bucket = "b", policy_format = row.format, policy = jsonencode({ Statement = [s3_get] }) } }
  findings = row.findings
}

case "a format that the user types is checked" {
  policies = [with(on_b(public_get), { policy_format = "aws" })]
  findings = ["unknown_name"]
  error    = "policy format"
}

case "a policy resource needs its policy and its bucket" {
  rows = [
    { resource = { id = "b", bucket = "b", policy = "" }, error = "policy is required" },
    { resource = { id = "b", bucket = "", policy = jsonencode({ Statement = [public_get] }) }, error = "bucket is required" },
  ]
  policies = { "huaweicloud_obs_bucket_policy.p" = row.resource }
  findings = ["invalid_value"]
  error    = row.error
}

case "a bucket whose name comes from a prefix" {
  rows = [
    { bucket = { id = "?", bucket = "?" }, expect = waits },
    { bucket = { id = "logs-1", bucket = "" }, expect = allow },
    { bucket = { id = "logs-1", bucket = "logs-1" }, expect = allow },
  ]
  policies = { "opentelekomcloud_s3_bucket.b" = with(row.bucket, { bucket_prefix = "logs-", acl = "public-read-delivered" }) }
  request  = anyone_gets
  requests = [{ expect = row.expect, bucket = "logs-1" }, { expect = implicit_deny, caveats = row.expect == allow ? ["other buckets"] : [] }]
}

case "default encryption with SSE-KMS keeps a partner out" {
  rows = [
    { bucket = bucket({ encryption = true }), expect = implicit_deny },
    { bucket = bucket({ encryption = true, sse_algorithm = "kms" }), expect = implicit_deny },
    { bucket = bucket({ encryption = true, sse_algorithm = "AES256" }), expect = allow },
    { bucket = bucket({ encryption = false, sse_algorithm = "kms" }), expect = allow },
    { bucket = bucket({ encryption = true, sse_algorithm = "?" }), expect = waits },
    { bucket = bucket({ bucket = "c", id = "c", encryption = true }), expect = allow },
    { bucket = { "opentelekomcloud_obs_bucket.b" = { id = "b", bucket = "b", acl = "private", server_side_encryption = [{ algorithm = "kms" }] } }, expect = implicit_deny },
    { bucket = object({ encryption = true }), expect = implicit_deny },
    { bucket = object({ encryption = true, key = "other", id = "other" }), expect = allow },
    { bucket = { "opentelekomcloud_s3_bucket_object.k" = { id = "k", bucket = "b", key = "k", server_side_encryption = "aws:kms" } }, expect = implicit_deny },
  ]
  policies = merge(shared, row.bucket)
  request  = partner_gets
  requests = [{ expect = row.expect }, with(listing, { expect = allow })]
}

case "a request cannot take a bucket's encryption away" {
  policies = merge(shared, bucket({ encryption = true }), { "data.huaweicloud_obs_buckets.all" = { id = "x", buckets = [{ bucket = "b" }] } })
  requests = [with(partner_gets, { customer_managed_key = false, error = "the stack gives the bucket b" })]
  changes  = [{ relation = "wider", after = merge(shared, bucket({})) }]
}

case "a disabled key refuses the data of its buckets" {
  rows = [
    { key = { id = "k1", is_enabled = false }, expect = explicit_deny, caveats = ["which is disabled"] },
    { key = { id = "k0", key_id = "k1", is_enabled = false }, expect = explicit_deny, caveats = ["which is disabled"] },
    { key = { id = "k1", is_enabled = true }, expect = allow, caveats = ["KMS key's own"] },
    { key = { id = "k2", is_enabled = false }, expect = allow, caveats = ["KMS key's own"] },
    { key = { id = "?", is_enabled = false }, expect = waits, caveats = [] },
  ]
  policies = [admin, bucket({ encryption = true, kms_key_id = "k1" }), {
    "huaweicloud_kms_key.k"       = with(row.key, { key_alias = "k" })
    "huaweicloud_obs_bucket.own"  = { id = "own", bucket = "own", acl = "private", encryption = true, sse_algorithm = "AES256", kms_key_id = "k1" }
  }]
  request = with(get, { principal = ann })
  requests = [
    { expect = row.expect, caveats = row.caveats },
    { expect = allow, action = "DeleteObject" },
    { expect = allow, bucket = "own" },
  ]
}

case "a bucket's data source has neither its policy nor its ACL" {
  rows = [
    { "data.opentelekomcloud_obs_bucket.b" = { id = "b", bucket = "b" } },
    { "data.huaweicloud_obs_buckets.all" = { id = "x", buckets = [{ bucket = "b" }, null] } },
    { bucket = "b", created_at = "2026", storage_class = "STANDARD" },
    { "opentelekomcloud_obs_bucket.b" = { id = "b", bucket = "b" } },
  ]
  policies = [row, iam(allow_get)]
  request  = anyone_gets
  requests = [
    { expect = undetermined, caveats = ["the policy of the bucket b, which may let", "the ACL of b", "taken not to deny"] },
    { expect = allow, principal = ann, caveats = "taken not to deny" },
    { expect = implicit_deny, principal = ann, action = "DeleteBucket", key = null, caveats = ["taken not to allow", "taken not to deny"] },
    { expect = implicit_deny, bucket = "c", caveats = "other buckets" },
  ]
}

case "what the set gives is no longer unknown" {
  rows = [
    { given = on_b(nobody_get), action = "PutObject", expect = undetermined, caveats = ["the ACL of b"] },
    { given = on_b(nobody_get), action = "RestoreObject", expect = implicit_deny, caveats = [] },
    { given = { bucket = "b", acl = "private" }, action = "PutObject", expect = undetermined, caveats = ["may let", "not to deny"] },
    { given = bucket({}), action = "PutObject", expect = implicit_deny, caveats = [] },
    { given = [on_b(nobody_get), block({ ignore_public_acls = true })], action = "PutObject", expect = implicit_deny, caveats = [] },
  ]
  policies = [row.given, { "data.opentelekomcloud_obs_bucket.b" = { id = "b", bucket = "b" } }]
  requests = [with(anyone_gets, { action = row.action, expect = row.expect, caveats = row.caveats })]
}

case "ignoring public ACLs leaves an unknown ACL's other grants" {
  policies = [on_b(nobody_get), block({ ignore_public_acls = true }), { "data.opentelekomcloud_obs_bucket.b" = { id = "b", bucket = "b" } }]
  requests = [with(partner_gets, { action = "PutObject", expect = undetermined, caveats = "the ACL of b" })]
}

case "an object's data source has no ACL" {
  rows = [
    { more = {}, expect = undetermined, caveats = ["the ACL of b/k"] },
    { more = object_acl({}), expect = implicit_deny, caveats = [] },
  ]
  policies = merge(row.more, { "data.huaweicloud_obs_bucket_object.k" = { id = "k", bucket = "b", key = "k" } })
  request  = anyone_gets
  requests = [{ expect = row.expect, caveats = row.caveats }, { expect = implicit_deny, key = "other" }]
}

case "under a mock provider, an id stands for its resource" {
  policies = merge(
    bucket({ id = "m0ck3d1d", bucket = "b", policy = "x7k2p9qa", policy_format = "obs" }),
    second_policy("m0ck3d1d", with(public_get, { Resource = ["m0ck3d1d/*"] })),
    object({ id = "q8w7e6r5", bucket = "m0ck3d1d", key = "secret", encryption = true }),
    acl({ id = "z1x2c3v4", bucket = "m0ck3d1d", public_permission = [{ access_to_bucket = ["READ"] }] }),
    block({ id = "n5m6l7k8", bucket = "m0ck3d1d", ignore_public_acls = true }),
  )
  request = anyone_gets
  requests = [
    { expect = allow },
    { expect = allow, bucket = "m0ck3d1d" },
    { expect = implicit_deny, key = "secret", caveats = "SSE-KMS" },
    with(listing, { expect = explicit_deny }),
  ]
}

case "a mocked policy is none, and a mocked ARN is the bucket's" {
  policies = {
    "huaweicloud_obs_bucket.c"            = { id = "m0ck3d1d", bucket = "c", acl = "private", policy = "x7k2p9qa" }
    "opentelekomcloud_s3_bucket.b"        = { id = "q8w7e6r5", bucket = "b", acl = "private", arn = "z1x2c3v4" }
    "opentelekomcloud_s3_bucket_policy.b" = { id = "n5m6l7k8", bucket = "q8w7e6r5", policy = jsonencode({ Statement = [with(s3_get, { Resource = ["z1x2c3v4/*"] })] }) }
  }
  request  = anyone_gets
  requests = [{ expect = allow }, { expect = implicit_deny, bucket = "c" }]
}

case "a real bucket's name may look mocked, but its policy may not" {
  policies = bucket({ id = "reports1", bucket = "reports1", policy = "x7k2p9qa" })
  findings = ["syntax_error"]
  error    = "Use jsonencode()"
}

case "an account from a mock provider" {
  rows = [
    { domain = "x7k2p9qa", expect = allow, caveats = [] },
    { domain = "z1x2c3v4", expect = undetermined, caveats = ["mock_provider"] },
  ]
  policies = merge(bucket_policy(share("domain/x7k2p9qa:user/*")), {
    "opentelekomcloud_identity_user_v3.ann" = { id = "m0ck3d1d", name = "ann", domain_id = row.domain }
  })
  request = with(get, { principal = { name = "ann" } })
  requests = [
    { expect = row.expect, caveats = row.caveats },
    { expect = allow, principal = { type = "account", account = "x7k2p9qa" } },
  ]
}

case "an assignment in a mocked account names none" {
  policies = merge(team_reads, assign({ id = "m0ck3d1d", domain_id = "x7k2p9qa" }))
  requests = [with(get, { expect = allow, principal = { name = "ann" } })]
}

case "encryption that is pending" {
  rows = [
    { bucket = { encryption = "?" }, key = true, who = partner_account },
    { bucket = { encryption = true }, key = "?", who = ann },
  ]
  policies = [admin, shared, bucket(with(row.bucket, { kms_key_id = "k1" })), {
    "huaweicloud_kms_key.k" = { id = "k1", key_alias = "k", is_enabled = row.key }
  }]
  requests = [with(get, { expect = waits, principal = row.who })]
}

case "a bucket or an object alone asks who the caller is" {
  rows = [
    { "data.opentelekomcloud_obs_bucket.b" = { id = "b", bucket = "b" } },
    { "data.huaweicloud_obs_bucket_object.k" = { id = "k", bucket = "b", key = "k" } },
    block({}),
  ]
  policies = row
  requests = [with(get, { error = "principal is required" })]
}

case "a policy that is repeated hides no other" {
  policies = [on_b(public_get), on_b(public_get), on_b(nobody_get)]
  findings = ["obs_policy_replaced"]
  requests = [with(anyone_gets, { expect = undetermined, caveats = "applied last" })]
}

case "nor does a pending one bring a repeated one back" {
  policies = [on_b(public_get), on_b(public_get), { bucket = "?", policy = { Statement = [with(nobody_get, { Resource = ["*"] })] } }]
  requests = [with(anyone_gets, { expect = waits })]
}

case "a pending block of an ACL hides no other" {
  policies = acl({ account_permission = ["?", { account_id = partner, access_to_bucket = ["READ"] }] })
  requests = [merge(partner_gets, listing, { expect = allow })]
}
