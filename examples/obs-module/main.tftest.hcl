mock_provider "huaweicloud" {
  source = "../../mocks/huaweicloud"
}

variables {
  domain_id    = "0a1b2c3d4e5f60718293a4b5c6d7e8f9"
  applications = ["billing", "shop"]
}

run "each_application_uploads_to_its_folder" {
  assert {
    condition     = alltrue([for upload in local.uploads : upload.allowed])
    error_message = "An application cannot upload to its own folder."
  }
}
