resource "ibm_iam_access_group" "team" {
  name = "team"
}

resource "ibm_resource_instance" "storage" {
  name     = "storage"
  service  = "cloud-object-storage"
  plan     = "standard"
  location = "global"
}

resource "ibm_iam_access_group_policy" "reports" {
  access_group_id = ibm_iam_access_group.team.id
  roles           = ["Content Reader"]
  resources {
    service              = "cloud-object-storage"
    resource_instance_id = ibm_resource_instance.storage.guid
    resource_type        = "bucket"
    resource             = "reports"
  }
}

# The one addition. It runs on the first plan, though the ID and the GUID are unknown.
output "access" {
  value = provider::policy::decide_all([ibm_iam_access_group_policy.reports], [
    { action = "GetObject", bucket = "reports", key = "q1.csv", expect = "allow" },
    { action = "PutObject", bucket = "reports", key = "q1.csv", expect = "deny" },
  ])[*].decision
}
