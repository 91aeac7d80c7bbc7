resource "policy_obs_bucket" "site" {
  bucket = "site"
  acl    = "private"

  statement {
    sid        = "PublicRead"
    principals = ["*"]
    actions    = ["GetObject"]
    resources  = ["site/*"]
  }

  assert {
    action = "ListObjects"
    expect = "deny"
    principal {
      type = "anonymous"
    }
  }
}
