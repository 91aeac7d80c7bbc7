# The tests read these answers.
locals {
  visit = provider::policy::decide(policy_obs_bucket.site, {
    action = "GetObject", bucket = "site", key = "public/index.html", principal = { type = "anonymous" }
  })

  upload = {
    action    = "PutObject", bucket = "site", key = "inbox/feed.xml", account = var.owner
    principal = { name = "uploader", account = var.partner }
  }
  partner_uploads = provider::policy::decide_all(policy_obs_bucket.site, {
    with_iam    = merge(local.upload, { foreign_iam_allows = true })
    without_iam = merge(local.upload, { foreign_iam_allows = false })
  })
  operator_upload = provider::policy::decide([policy_obs_bucket.site, policy_obs_iam.no_uploads], local.upload)
}
