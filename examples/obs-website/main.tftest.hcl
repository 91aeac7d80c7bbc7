run "the_website_is_public" {
  command = plan

  assert {
    condition = provider::policy::decide(policy_obs_bucket.site, {
      action = "GetObject", bucket = "site", key = "public/index.html", principal = { type = "anonymous" }
    }).allowed
    error_message = "The website cannot be read."
  }
}

run "the_partner_needs_its_own_iam_too" {
  command = plan

  assert {
    condition = provider::policy::decide_all(policy_obs_bucket.site, [for granted in [true, false] : {
      action             = "PutObject", bucket = "site", key = "inbox/feed.xml", account = var.owner
      principal          = { name = "uploader", account = var.partner }
      foreign_iam_allows = granted
    }])[*].decision == tolist(["allow", "implicit_deny"])
    error_message = "The cross-account grant is not as meant."
  }
}

run "a_deny_in_iam_beats_the_bucket_policy" {
  command = plan

  assert {
    condition = provider::policy::decide([policy_obs_bucket.site, policy_obs_iam.no_uploads], {
      action    = "PutObject", bucket = "site", key = "inbox/feed.xml", account = var.owner
      principal = { name = "uploader", account = var.partner }
    }).decision == "explicit_deny"
    error_message = "An operator can upload."
  }
}
