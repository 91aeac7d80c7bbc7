# Generated from the catalogue of terraform-provider-policy by "make mocks". Do not edit.
#
#   mock_provider "opentelekomcloud" { source = "./mocks/opentelekomcloud" }
#
# These arguments are optional, and a mock provider would fill them with random characters. They stay unset.

mock_data "opentelekomcloud_identity_agency_v3" {
  defaults = {
    description = ""
  }
}

mock_data "opentelekomcloud_obs_bucket" {
  defaults = {
    storage_class = "STANDARD"
  }
}

mock_data "opentelekomcloud_obs_bucket_object" {
  defaults = {
    content_type = ""
    etag         = ""
  }
}

mock_data "opentelekomcloud_s3_bucket_object" {
  defaults = {
    cache_control          = ""
    content_disposition    = ""
    content_encoding       = ""
    content_language       = ""
    content_type           = ""
    etag                   = ""
    server_side_encryption = ""
    sse_kms_key_id         = ""
  }
}

mock_resource "opentelekomcloud_identity_agency_v3" {
  defaults = {
    description = ""
    project_role = {
      project = ""
    }
  }
}

mock_resource "opentelekomcloud_identity_group_v3" {
  defaults = {
    region = ""
  }
}

mock_resource "opentelekomcloud_identity_user_v3" {
  defaults = {
    access_type = ""
    email       = ""
  }
}

mock_resource "opentelekomcloud_kms_key_v1" {
  defaults = {
    realm = ""
  }
}

mock_resource "opentelekomcloud_obs_bucket_object" {
  defaults = {
    etag          = ""
    storage_class = ""
  }
}

mock_resource "opentelekomcloud_obs_bucket_replication" {
  defaults = {
    region = ""
  }
}

mock_resource "opentelekomcloud_s3_bucket" {
  defaults = {
    hosted_zone_id   = ""
    website_domain   = ""
    website_endpoint = ""
  }
}

mock_resource "opentelekomcloud_s3_bucket_object" {
  defaults = {
    content_type           = ""
    etag                   = ""
    server_side_encryption = ""
    sse_kms_key_id         = ""
  }
}
