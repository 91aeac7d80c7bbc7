# The ways into a bucket, from "Differences Between OBS Permissions Control Methods".

case "a private bucket" {
  policies = [{ bucket = "b", acl = "private" }]
  request  = get
  requests = [
    { expect = allow, principal = owner, reason = "needs no grant" },
    { expect = implicit_deny, principal = partner_account },
    { expect = implicit_deny, principal = ann, reason = "neither the caller's own IAM nor the bucket policy" },
    { expect = implicit_deny, principal = gus, foreign_iam_allows = true },
    { expect = implicit_deny, principal = anyone },
    { expect = implicit_deny, principal = inventory },
    { expect = implicit_deny, principal = own_agency },
    { error = "principal is required" },
  ]
  claim = { expect = "deny", bucket = "b", actions = ["@write"] }
  claims = [
    { holds = false },
    { holds = true, except = [{ principal = { type = "account" } }] },
  ]
}

case "a public bucket" {
  policies = [on_b(public_get)]
  request  = get
  requests = [
    { expect = allow, principal = anyone },
    { expect = allow, principal = ann },
    { expect = allow, principal = partner_account },
    { expect = allow, principal = inventory },
    { expect = allow, principal = own_agency, caveats = "agencies" },
    { expect = allow, principal = gus, foreign_iam_allows = true },
    { expect = allow, principal = with(own_agency, { account = partner }), foreign_iam_allows = true, caveats = "agencies" },
    { expect = implicit_deny, principal = gus, caveats = "set foreign_iam_allows" },
    { expect = implicit_deny, principal = gus, foreign_iam_allows = false, reason = "foreign_iam_allows is false" },
    { expect = allow, principal = gus, account = null, caveats = "taken to belong to the caller's" },
    { expect = implicit_deny, principal = anyone, action = "PutObject" },
    { expect = implicit_deny, principal = anyone, bucket = "c", caveats = "only those of other buckets" },
  ]
}

case "SSE-KMS keeps other accounts out" {
  policies = [on_b(share("*"))]
  findings = ["public_write"]
  request  = with(get, { customer_managed_key = true })
  requests = [
    { expect = allow, principal = ann, caveats = "KMS key's own permissions" },
    { expect = allow, principal = ann, action = "PutObject", caveats = "KMS key's own permissions" },
    { expect = allow, principal = ann, action = "DeleteObject" },
    { expect = allow, principal = ann, action = "PutBucketEncryption", key = null, caveats = "KMS key's own" },
    { expect = implicit_deny, principal = partner_account, reason = "SSE-KMS" },
    { expect = implicit_deny, principal = gus, foreign_iam_allows = true, reason = "SSE-KMS" },
    { expect = implicit_deny, principal = anyone, caveats = "anonymous callers are taken to be excluded" },
    { expect = allow, principal = partner_account, action = "ListObjects", key = null },
  ]
}

case "IAM policies alone" {
  policies = [admin]
  request  = get
  requests = [
    { expect = allow },
    { expect = allow, principal = own_agency },
    { expect = allow, principal = own_federated },
    { expect = implicit_deny, principal = anyone },
    { expect = implicit_deny, principal = inventory },
    { expect = implicit_deny, principal = partner_account },
    { expect = implicit_deny, principal = gus, reason = "own IAM allows this, the bucket policy and the ACL do not" },
    { expect = allow, action = "CreateBucket", key = null },
    { expect = allow, action = "CreateBucket", key = null, customer_managed_key = true, caveats = "KMS" },
  ]
  claims  = [{ holds = true, expect = "allow", actions = ["PutObject"] }]
  callers = []
}

case "a partner's user needs both sides" {
  policies = [on_b(share("domain/${partner}:user/*")), iam(allow_get)]
  request  = with(get, { principal = gus })
  requests = [
    { expect = allow, caveats = "taken to be its own" },
    { expect = implicit_deny, action = "PutObject", caveats = "no IAM policy that is given allows" },
    { expect = allow, action = "PutObject", foreign_iam_allows = true },
    { expect = implicit_deny, foreign_iam_allows = false },
    { expect = implicit_deny, principal = with(gus, { account = stranger }), foreign_iam_allows = true },
    { expect = implicit_deny, action = "CreateBucket", key = null, foreign_iam_allows = true },
  ]
  # One's own IAM policy does not stand in for the partner's.
  claims = [{ holds = false, expect = "deny", actions = ["PutObject"], account = own, principal = { account = partner } }]
}

case "a Deny in IAM binds only those who have it" {
  policies = [on_b(public_get), iam(deny_get)]
  request  = get
  requests = [
    { expect = explicit_deny, principal = ann },
    { expect = allow, principal = owner },
    { expect = allow, principal = anyone },
    { expect = allow, principal = gus, foreign_iam_allows = true },
    { expect = explicit_deny, principal = gus, caveats = "taken to be its own" },
  ]
}

case "a Deny in the bucket policy binds everyone" {
  policies = [on_b(nobody_get), admin]
  request  = get
  requests = [
    { expect = explicit_deny, principal = ann },
    { expect = explicit_deny, principal = anyone },
    { expect = explicit_deny, principal = partner_account },
    { expect = explicit_deny, principal = owner, caveats = "No source exempts" },
    { expect = allow, principal = ann, action = "PutObject" },
  ]
}

case "a session Deny outweighs every Allow" {
  policies = [admin, on_b(public_get), { session_policy = iam(allow_all, deny_get) }]
  request  = with(get, { principal = ann })
  requests = [
    { expect = explicit_deny },
    { expect = allow, action = "PutObject" },
    { expect = allow, principal = anyone },
    { expect = allow, principal = owner },
  ]
}

case "a session policy must allow too" {
  rows     = [iam(allow_get), jsonencode(iam(allow_get)), { name = "s", policy = jsonencode(iam(allow_get)) }]
  policies = [admin, { session_policy = row }]
  request  = get
  requests = [
    { expect = allow },
    { expect = implicit_deny, action = "PutObject", reason = "the session policy does not" },
    { expect = allow, action = "PutObject", principal = owner },
  ]
}

case "a session policy grants nothing" {
  policies = [{ session_policy = admin }]
  requests = [with(get, { expect = implicit_deny })]
}

case "a session policy has no other key" {
  policies = [{ session_policy = admin, duration = 900 }]
  error    = "duration"
  findings = ["unknown_name"]
}

case "what another account uploaded is its own" {
  policies = [admin, on_b(share("domain/${stranger}:root"))]
  request  = with(get, { object_owner = partner })
  requests = [
    { expect = implicit_deny, principal = ann, caveats = "another account uploaded", reason = "belongs to another" },
    { expect = implicit_deny, principal = owner, caveats = "another account uploaded" },
    { expect = implicit_deny, principal = { type = "account", account = stranger }, caveats = "another account uploaded" },
    { expect = allow, principal = ann, action = "DeleteObject" },
    { expect = allow, principal = ann, action = "ListObjects", key = null },
    { expect = allow, principal = partner_account, reason = "uploaded an object controls it" },
    { expect = allow, principal = partner_account, action = "PutObjectAcl" },
    { expect = implicit_deny, principal = partner_account, action = "RestoreObject" },
    { expect = implicit_deny, principal = partner_account, object_owner = own },
  ]
}

case "an uploader's ACL lets the bucket's account in" {
  policies = [iam(allow_get), { bucket = "b", key = "k", acl = "bucket-owner-full-control" }]
  request  = with(get, { object_owner = partner })
  requests = [
    { expect = allow, principal = owner },
    { expect = allow, principal = ann },
    { expect = implicit_deny, principal = ann, action = "GetObjectAcl", caveats = "ACLs are said not to govern" },
    { expect = implicit_deny, principal = { type = "account", account = stranger } },
  ]
}

case "an ACL does not govern the account's own users" {
  policies = [{ bucket = "b", key = "k", acl = "public-read" }]
  request  = get
  requests = [
    { expect = implicit_deny, principal = ann, caveats = "ACLs are said not to govern" },
    { expect = allow, principal = gus, foreign_iam_allows = true },
    { expect = allow, principal = inventory },
  ]
}

case "HeadBucket is an action of its own" {
  rows = [
    { action = "HeadBucket", expect = allow, caveats = [] },
    { action = "ListBucket", expect = implicit_deny, caveats = ["credits ListBucket"] },
    { action = "GetBucketAcl", expect = implicit_deny, caveats = [] },
  ]
  policies = [iam(with(allow_get, { Action = ["obs:bucket:${row.action}"] }))]
  requests = [with(row, { action = "HeadBucket", bucket = "b" })]
}

case "a copy writes its target and reads its source" {
  policies = [iam(
    with(allow_get, { Resource = ["obs:*:*:object:from/*"] }),
    { Effect = "Allow", Action = ["obs:object:PutObject"], Resource = ["obs:*:*:object:to/*"] },
  )]
  request = { action = "CopyObject", bucket = "to", key = "k", source_bucket = "from", source_key = "k" }
  requests = [
    { expect = allow },
    { expect = allow, action = "UploadPartCopy" },
    { expect = implicit_deny, source_bucket = "to", reason = "It needs GetObject on the source: neither" },
    { expect = implicit_deny, bucket = "from", reason = "It needs PutObject: neither", never_says = "needs GetObject" },
    { expect = implicit_deny, context = { versionId = "1" }, reason = "GetObjectVersion on the source" },
    { expect = allow, source_bucket = null, source_key = null, context = { x-obs-copy-source = "/from/k" } },
    { expect = implicit_deny, source_bucket = null, source_key = null, context = { x-obs-copy-source = "/to/k" } },
    { expect = waits, source_bucket = null, source_key = null, context = { x-obs-copy-source = "?" } },
    { expect = undetermined, source_bucket = null, context = { x-obs-copy-source = "/from" }, missing = "source_bucket" },
  ]
}

case "a version's tags need both actions" {
  rows = [
    { actions = ["GetObjectTagging", "GetObjectVersionTagging"], expect = allow },
    { actions = ["GetObjectTagging"], expect = implicit_deny },
    { actions = ["GetObjectVersionTagging"], expect = implicit_deny },
  ]
  policies = [on_b(with(public_get, { Action = row.actions }))]
  request  = with(get, { action = "GetObjectTagging", principal = anyone, context = { versionId = "1" } })
  requests = [{ expect = row.expect }]
}

case "a denial on a bucket that the set says nothing of" {
  rows = [
    { policies = [on_b(public_get)], principal = ann, caveats = ["other buckets"] },
    { policies = [on_b(public_get), iam(deny_get)], principal = ann, caveats = [] },
    { policies = [on_b(public_get), iam(deny_get)], principal = anyone, caveats = ["other buckets"] },
    { policies = [on_b(public_get), iam(deny_get)], principal = partner_account, caveats = ["other buckets"] },
    { policies = [on_b(public_get), iam(deny_get)], principal = inventory, caveats = ["other buckets"] },
    { policies = [on_b(public_get), { bucket = "logs", acl = "private" }], principal = anyone, caveats = [] },
    { policies = [{ Statement = [public_get] }], principal = anyone, caveats = ["other buckets"] },
    { policies = [{ Statement = [with(public_get, { Resource = ["*/*"] })] }], principal = anyone, caveats = [] },
    { policies = [iam(deny_get)], principal = anyone, caveats = [] },
  ]
  policies = row.policies
  request  = with(get, { action = "PutObject", bucket = "logs" })
  requests = [{ expect = implicit_deny, principal = row.principal, caveats = row.caveats }]
}

case "a proof about buckets that the set says nothing of" {
  policies = [on_b(public_get)]
  claim    = { expect = "deny", actions = ["PutObject"], principal = anyone }
  claims = [
    { holds = true, bucket = "b*", caveats = [] },
    { holds = true, bucket = "logs-*", caveats = ["other buckets"] },
  ]
}

case "IAM policies do not reach a service of the same account" {
  policies = [admin]
  requests = [with(get, { expect = implicit_deny, principal = with(inventory, { account = own }) })]
}

case "an ACL does not let another account past SSE-KMS" {
  policies = [{ bucket = "b", key = "k", grants = [{ grantee = partner, permission = "READ" }] }]
  request  = with(get, { principal = partner_account })
  requests = [{ expect = allow }, { expect = implicit_deny, customer_managed_key = true, never_says = "foreign_iam_allows" }]
}
