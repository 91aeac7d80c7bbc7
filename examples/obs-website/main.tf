variable "owner" {
  type    = string
  default = "0a1b2c3d4e5f60718293a4b5c6d7e8f9"
}

variable "partner" {
  type    = string
  default = "f9e8d7c6b5a4039281706f5e4d3c2b1a"
}

resource "policy_obs_bucket" "site" {
  name   = "site"
  bucket = "site"
  acl    = "private" # public-read would list the names, and serve nothing

  statement {
    sid        = "PublicWebsite"
    principals = ["*"]
    actions    = ["GetObject"]
    resources  = ["site/public/*"]
  }
  statement {
    sid        = "PartnerUploads"
    principals = ["domain/${var.partner}:user/*"]
    actions    = ["PutObject"]
    resources  = ["site/inbox/*"]
  }

  # Anonymous callers download the website, and do nothing else.
  prove {
    expect = "deny"
    principal {
      type = "anonymous"
    }
    except {
      actions = ["GetObject"]
      key     = "public/*"
    }
  }
}

# Operators do all that OBS OperateAccess allows, but never upload.
resource "policy_obs_iam" "no_uploads" {
  name           = "no-uploads"
  other_policies = ["OBS OperateAccess"]

  statement {
    effect  = "Deny"
    actions = ["obs:object:PutObject"]
  }

  assert {
    action = "UploadPart"
    expect = "explicit_deny"
  }
  assert {
    action = "GetObject"
    expect = "allow"
  }
}

output "bucket_policy" {
  value = policy_obs_bucket.site.json # for huaweicloud_obs_bucket_policy.policy
}

output "role_policy" {
  value = policy_obs_iam.no_uploads.json # for huaweicloud_identity_role.policy
}
