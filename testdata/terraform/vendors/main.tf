# Each of the vendors' resources allows PutObject on b/x, and not DeleteBucket.

resource "ibm_iam_access_group" "g" {
  name = "g"
}

resource "ibm_iam_custom_role" "r" {
  name         = "Uploader"
  display_name = "Up Loader"
  service      = "cloud-object-storage"
  actions      = ["cloud-object-storage.object.put"]
}

resource "ibm_iam_user_policy" "p" {
  ibm_id = "ana@example.org"
  roles  = ["Writer"]
  resources {
    service = "cloud-object-storage"
  }
  pattern       = "attribute-based-condition:resource:literal-and-wildcard"
  rule_operator = "or"
  rule_conditions {
    key      = "{{resource.attributes.path}}"
    operator = "stringMatch"
    value    = ["x*"]
  }
  rule_conditions {
    operator = "and"
    conditions {
      key      = "{{resource.attributes.prefix}}"
      operator = "stringMatch"
      value    = ["x*"]
    }
    conditions {
      key      = "{{resource.attributes.delimiter}}"
      operator = "stringEqualsAnyOf"
      value    = ["/", ""]
    }
  }
}

resource "ibm_iam_access_group_policy" "p" {
  for_each        = toset(["b", "c"])
  access_group_id = ibm_iam_access_group.g.id
  roles           = [ibm_iam_custom_role.r.display_name]
  resources {
    service       = "cloud-object-storage"
    resource_type = "bucket"
    resource      = each.key
  }
}

resource "ibm_iam_service_policy" "p" {
  iam_service_id = "ServiceId-1"
  roles          = ["Object Writer"]
  resource_attributes {
    name  = "serviceName"
    value = "cloud-object-storage"
  }
}

resource "ibm_iam_trusted_profile_policy" "p" {
  iam_id = "iam-Profile-1"
  roles  = ["Object Writer"]
  resources {
    service = "cloud-object-storage"
  }
}

resource "ibm_iam_authorization_policy" "p" {
  source_service_name = "is"
  target_service_name = "cloud-object-storage"
  roles               = ["Object Writer"]
}

resource "huaweicloud_identity_role" "p" {
  name        = "uploader"
  description = "Uploads"
  type        = "AX"
  policy      = jsonencode({ Version = "1.1", Statement = [{ Effect = "Allow", Action = ["obs:object:PutObject"] }] })
}

resource "huaweicloud_obs_bucket" "p" {
  bucket = "b"
  policy = jsonencode({ Statement = [{ Effect = "Allow", Principal = { ID = "domain/B:user/*" }, Action = "PutObject", Resource = "b/*" }] })
}

resource "huaweicloud_obs_bucket_acl" "p" {
  bucket = "b"
  account_permission {
    account_id       = "B"
    access_to_bucket = ["WRITE"]
  }
}

resource "huaweicloud_obs_bucket_object_acl" "p" {
  bucket = "b"
  key    = "x"
  public_permission {
    access_to_object = ["READ"]
  }
}

resource "opentelekomcloud_obs_bucket" "p" {
  bucket = "b"
}

resource "opentelekomcloud_obs_bucket_policy" "p" {
  bucket = opentelekomcloud_obs_bucket.p.bucket
  policy = huaweicloud_obs_bucket.p.policy
}

resource "opentelekomcloud_s3_bucket_policy" "p" {
  bucket = "b"
  policy = jsonencode({ Statement = [{ Effect = "Allow", Principal = { AWS = "arn:aws:iam::B:root" }, Action = "s3:PutObject", Resource = "arn:aws:s3:::b/*" }] })
}

resource "opentelekomcloud_identity_role_v3" "p" {
  display_name  = "uploader"
  description   = "Uploads"
  display_layer = "domain"
  statement {
    effect = "Allow"
    action = ["obs:object:PutObject"]
  }
}

resource "oci_identity_policy" "p" {
  compartment_id = "ocid1.tenancy.oc1..t"
  name           = "p"
  description    = ""
  statements     = ["Allow group Team to manage objects in tenancy"]
}

locals {
  foreign = { account = "A", principal = { type = "account", account = "B" } }
  cases = {
    user          = [ibm_iam_user_policy.p, { principal = { name = "ana@example.org" } }]
    group         = [[ibm_iam_access_group_policy.p, ibm_iam_custom_role.r], {}]
    service       = [ibm_iam_service_policy.p, { principal = { id = "iam-ServiceId-1" } }]
    profile       = [ibm_iam_trusted_profile_policy.p, { principal = { id = "iam-Profile-1" } }]
    authorization = [ibm_iam_authorization_policy.p, {}]
    role          = [huaweicloud_identity_role.p, {}]
    bucket        = [huaweicloud_obs_bucket.p, local.foreign]
    acls          = [[huaweicloud_obs_bucket_acl.p, huaweicloud_obs_bucket_object_acl.p], local.foreign]
    otc_bucket    = [[opentelekomcloud_obs_bucket.p, opentelekomcloud_obs_bucket_policy.p], local.foreign]
    otc_s3        = [opentelekomcloud_s3_bucket_policy.p, local.foreign]
    otc_role      = [opentelekomcloud_identity_role_v3.p, {}]
    oci           = [oci_identity_policy.p, { principal = { groups = ["Team"] } }]
  }
}

output "decided" {
  value = length([
    for c in local.cases : c
    if provider::policy::decide(c[0], merge(c[1], { action = "PutObject", bucket = "b", key = "x", expect = "allow" })).allowed &&
    provider::policy::decide(c[0], merge(c[1], { action = "DeleteBucket", bucket = "b", expect = "deny" })).denied
  ])
}

output "findings" {
  value = length(flatten([for c in local.cases : provider::policy::lint(c[0])]))
}
