resource "huaweicloud_obs_bucket" "reports" {
  bucket = "reports"
}

resource "huaweicloud_identity_user" "ann" {
  name = "ann"
}

resource "huaweicloud_identity_group" "team" {
  name = "team"
}

resource "huaweicloud_identity_group_membership" "team" {
  group = huaweicloud_identity_group.team.id
  users = [huaweicloud_identity_user.ann.id]
}

resource "huaweicloud_identity_role" "reader" {
  name        = "reader"
  description = "Downloads reports"
  type        = "AX"
  policy = jsonencode({
    Version   = "1.1"
    Statement = [{ Effect = "Allow", Action = ["obs:object:GetObject"], Resource = ["obs:*:*:object:reports/*"] }]
  })
}

resource "huaweicloud_identity_group_role_assignment" "team" {
  group_id   = huaweicloud_identity_group.team.id
  role_id    = huaweicloud_identity_role.reader.id
  project_id = "all"
}

# The one addition. Ann's group and its role come from their resources.
resource "policy_check" "reports" {
  source = path.module
  policies = [
    huaweicloud_obs_bucket.reports,
    huaweicloud_identity_user.ann,
    huaweicloud_identity_group.team,
    huaweicloud_identity_group_membership.team,
    huaweicloud_identity_role.reader,
    huaweicloud_identity_group_role_assignment.team,
  ]

  assert {
    action = "GetObject"
    bucket = "reports"
    key    = "q1.csv"
    expect = "allow"
    principal { name = "ann" }
  }
}
