resource "policy_check" "site" {
  source   = path.module
  policies = [huaweicloud_obs_bucket.site, huaweicloud_identity_user.ci, huaweicloud_obs_bucket_policy.site]

  # The deployer can upload.
  assert {
    action  = "PutObject"
    bucket  = "site"
    account = "0a1b2c3d4e5f60718293a4b5c6d7e8f9"
    expect  = "allow"
    principal { name = "ci" }
  }

  # Visitors can download, and do nothing else.
  prove {
    bucket = "site"
    expect = "deny"
    principal { type = "anonymous" }
    except { actions = ["GetObject"] }
  }
}
