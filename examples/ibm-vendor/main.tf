resource "ibm_iam_access_group" "team" {
  name = "team"
}

resource "ibm_resource_instance" "storage" {
  name     = "storage"
  service  = "cloud-object-storage"
  plan     = "standard"
  location = "global"
}

resource "ibm_cos_bucket" "reports" {
  bucket_name          = "reports"
  resource_instance_id = ibm_resource_instance.storage.id
  region_location      = "us-south"
  storage_class        = "smart"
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

# The one addition. The group goes by its name, and the bucket's instance comes from its resource.
resource "policy_check" "reports" {
  source = path.module
  policies = [
    ibm_iam_access_group.team,
    ibm_resource_instance.storage,
    ibm_cos_bucket.reports,
    ibm_iam_access_group_policy.reports,
  ]

  assert {
    action = "GetObject"
    bucket = "reports"
    key    = "q1.csv"
    expect = "allow"
    principal { groups = ["team"] }
  }
}
