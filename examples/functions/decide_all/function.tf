locals {
  results = provider::policy::decide_all(["OBS OperateAccess"], {
    upload = { action = "PutObject", expect = "allow" }
    cors   = { action = "PutBucketCors", expect = "deny" }
  })
}

output "decisions" {
  value = { for name, result in local.results : name => result.decision }
}
