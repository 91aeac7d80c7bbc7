mock_provider "oci" {
  source = "../../mocks/oci"
}

variables {
  tenancy_ocid = "ocid1.tenancy.oc1..example"
  namespace    = "example"
  readers      = ["ann"]
}

run "only_readers_download" {
  assert {
    condition     = local.downloads["ann"].allowed
    error_message = local.downloads["ann"].reason
  }

  assert {
    condition     = local.anonymous_download.denied
    error_message = local.anonymous_download.reason
  }
}

run "anyone_downloads_from_a_public_bucket" {
  variables {
    public = true
  }

  assert {
    condition     = local.anonymous_download.allowed
    error_message = local.anonymous_download.reason
  }
}
