locals {
  stack = [huaweicloud_obs_bucket.shared, huaweicloud_identity_user.application, huaweicloud_obs_bucket_policy.folders]

  # The tests read these answers. They are sensitive, because a user has the attribute password.
  uploads = provider::policy::decide_all(local.stack, { for name in var.applications : name => {
    action = "PutObject", bucket = "shared", key = "${name}/log.txt", account = var.domain_id, principal = { name = name }
  } })
}

# This holds for every caller of the module, on every plan.
resource "policy_check" "folders" {
  source   = path.module
  policies = local.stack
  values   = { "var.domain_id" = var.domain_id, "var.applications" = var.applications }

  dynamic "prove" {
    for_each = var.applications
    content {
      bucket  = "shared"
      account = var.domain_id
      expect  = "deny"
      principal {
        name = prove.value
      }
      except {
        key = "${prove.value}/*"
      }
    }
  }
}
