resource "huaweicloud_obs_bucket" "site" {
  bucket = "site"
  acl    = "private"
}

resource "huaweicloud_obs_bucket_policy" "site" {
  bucket = huaweicloud_obs_bucket.site.bucket # known at plan, unlike its id
  policy = jsonencode({
    Statement = [{ Effect = "Allow", Principal = "*", Action = ["GetObject"], Resource = ["site/*"] }]
  })
}

# The one addition. It runs on the first plan.
output "access" {
  value = provider::policy::decide_all([huaweicloud_obs_bucket.site, huaweicloud_obs_bucket_policy.site], [
    { action = "GetObject", bucket = "site", principal = { type = "anonymous" }, expect = "allow" },
    { action = "PutObject", bucket = "site", principal = { type = "anonymous" }, expect = "deny" },
  ])[*].decision
}
