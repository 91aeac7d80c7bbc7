# What the tables in rules/ share. All of it is model-labelled from the vendors' documents and source.
#
# A case is a group of testdata/README.md at the root of the repository, with these additions:
#
#   request, claim    What all of its requests or claims share. Each of those gives the fields that
#                     differ, beside what to expect. As there, no caveats or missing means none.
#   changes           Comparisons, with the case's policies as before.
#   callers, targets  The labels of those that the set names.
#   pending           Whether the set waits for a value.
#   rows              Runs the case once for each, as row.
#
# "?" is a pending value, and "?:abc" one that is known to start with abc.

allow         = "allow"
implicit_deny = "implicit_deny"
explicit_deny = "explicit_deny"
undetermined  = "undetermined"
waits         = "?"

own       = "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa1"
partner   = "bbbbbbbbbbbbbbbbbbbbbbbbbbbbbbb2"
stranger  = "ccccccccccccccccccccccccccccccc3"
ann_id    = "a1a1a1a1a1a1a1a1a1a1a1a1a1a1a1a1"
bob_id    = "b2b2b2b2b2b2b2b2b2b2b2b2b2b2b2b2"
team_id   = "c3c3c3c3c3c3c3c3c3c3c3c3c3c3c3c3"
ops_id    = "d4d4d4d4d4d4d4d4d4d4d4d4d4d4d4d4"
role_id   = "e5e5e5e5e5e5e5e5e5e5e5e5e5e5e5e5"
agency_id = "f6f6f6f6f6f6f6f6f6f6f6f6f6f6f6f6"
other_id  = "97979797979797979797979797979797"

# Callers.

anyone          = { type = "anonymous" }
ann             = { name = "ann", id = ann_id, account = own }
bob             = { name = "bob", id = bob_id, account = own }
gus             = { name = "gus", id = other_id, account = partner }
owner           = { type = "account", account = own }
partner_account = { type = "account", account = partner }
own_agency      = { type = "agency", name = "fn", account = own }
own_federated   = { type = "federated", name = "fay", account = own, identity_provider = "corp", groups = ["team"] }
inventory       = { type = "service", name = "obs" }

# Requests.

get  = { action = "GetObject", bucket = "b", key = "k", account = own }
list = { action = "ListObjects", bucket = "b", account = own }

# Policies.

# iam is a policy of version 1.1, and v5 one of version 5.0.
function "iam" {
  params         = []
  variadic_param = statements
  result         = { Version = "1.1", Statement = statements }
}
function "v5" {
  params         = []
  variadic_param = statements
  result         = { Version = "5.0", Statement = statements }
}

# on_b is the policy of the bucket b.
function "on_b" {
  params         = []
  variadic_param = statements
  result         = { bucket = "b", policy = { Statement = statements } }
}

# when adds one test to a statement.
function "when" {
  params = [statement, operator, key, values]
  result = merge(statement, { Condition = { (operator) = { (key) = values } } })
}

# with changes some members of an object.
function "with" {
  params = [object, changes]
  result = merge(object, changes)
}

allow_all  = { Effect = "Allow", Action = ["obs:*:*"] }
allow_get  = { Effect = "Allow", Action = ["obs:object:GetObject"] }
deny_get   = { Effect = "Deny", Action = ["obs:object:GetObject"] }
admin      = iam(allow_all)
public_get = { Effect = "Allow", Principal = "*", Action = ["GetObject"], Resource = ["b/*"] }
public_put = { Effect = "Allow", Principal = "*", Action = ["PutObject"], Resource = ["b/*"] }
nobody_get = { Effect = "Deny", Principal = "*", Action = ["GetObject"], Resource = ["b/*"] }
s3_get     = { Effect = "Allow", Principal = "*", Action = ["s3:GetObject"], Resource = ["arn:aws:s3:::b/*"] }

# share lets one principal do anything on the bucket b.
function "share" {
  params = [principal]
  result = { Effect = "Allow", Principal = { ID = [principal] }, Action = ["*"], Resource = ["b", "b/*"] }
}

# Resources, each under its address.

function "bucket" {
  params = [changes]
  result = { "huaweicloud_obs_bucket.b" = merge({ id = "b", bucket = "b", acl = "private" }, changes) }
}
function "bucket_policy" {
  params         = []
  variadic_param = statements
  result = { "huaweicloud_obs_bucket_policy.b" = {
    id = "b", bucket = "b", policy_format = "obs", policy = jsonencode({ Statement = statements })
  } }
}
function "block" {
  params = [changes]
  result = { "huaweicloud_obs_bucket_bpa.b" = merge({ id = "b", bucket = "b" }, changes) }
}
function "members" {
  params = [users]
  result = { "huaweicloud_identity_group_membership.team" = { id = team_id, group = team_id, users = users } }
}
function "assign" {
  params = [changes]
  result = { "huaweicloud_identity_group_role_assignment.team" = merge(
    { id = "team/reader", group_id = team_id, role_id = role_id, domain_id = own }, changes
  ) }
}
function "role" {
  params = [policy]
  result = { "huaweicloud_identity_role.reader" = {
    id = role_id, name = "reader", type = "AX", description = "d", policy = jsonencode(policy)
  } }
}
function "agency" {
  params = [changes]
  result = { "huaweicloud_identity_agency.fn" = merge({ id = agency_id, name = "fn" }, changes) }
}
function "scp" {
  params = [policy]
  result = { "huaweicloud_organizations_policy.keep" = {
    id = "p-keep", name = "keep", type = "service_control_policy", content = jsonencode(policy)
  } }
}
function "attach_scp" {
  params = [entity]
  result = { "huaweicloud_organizations_policy_attach.keep" = { id = "k/e", policy_id = "p-keep", entity_id = entity } }
}

people = {
  "huaweicloud_identity_user.ann"   = { id = ann_id, name = "ann", enabled = true }
  "huaweicloud_identity_user.bob"   = { id = bob_id, name = "bob", enabled = true }
  "huaweicloud_identity_group.team" = { id = team_id, name = "team" }
  "huaweicloud_identity_group.ops"  = { id = ops_id, name = "ops" }
}
reader = role(iam(allow_get))

# Ann is in team, which holds a role that reads every object. Bob is in no group.
team_reads = merge(people, members([ann_id]), reader, assign({}))
