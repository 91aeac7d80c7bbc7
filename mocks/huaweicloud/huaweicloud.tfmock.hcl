# Generated from the catalogue of terraform-provider-policy by "make mocks". Do not edit.
#
#   mock_provider "huaweicloud" { source = "./mocks/huaweicloud" }
#
# These arguments are optional, and a mock provider would fill them with random characters. They stay unset.

mock_data "huaweicloud_obs_bucket_object" {
  defaults = {
    content_type  = ""
    etag          = ""
    storage_class = ""
  }
}

mock_resource "huaweicloud_identity_user" {
  defaults = {
    access_type            = ""
    external_identity_type = ""
  }
}

mock_resource "huaweicloud_kms_key" {
  defaults = {
    enterprise_project_id = ""
    key_algorithm         = ""
    key_usage             = ""
    keystore_id           = ""
    origin                = ""
    region                = ""
  }
}

mock_resource "huaweicloud_obs_bucket" {
  defaults = {
    bucket_key_enabled    = ""
    enterprise_project_id = ""
    kms_data_encryption   = ""
    kms_key_project_id    = ""
    logging = {
      agency = ""
    }
    policy        = ""
    sse_algorithm = ""
  }
}

mock_resource "huaweicloud_obs_bucket_acl" {
  defaults = {
    region = ""
  }
}

mock_resource "huaweicloud_obs_bucket_bpa" {
  defaults = {
    region = ""
  }
}

mock_resource "huaweicloud_obs_bucket_object" {
  defaults = {
    content_type  = ""
    etag          = ""
    region        = ""
    storage_class = ""
  }
}

mock_resource "huaweicloud_obs_bucket_object_acl" {
  defaults = {
    region = ""
  }
}

mock_resource "huaweicloud_obs_bucket_policy" {
  defaults = {
    region = ""
  }
}

mock_resource "huaweicloud_obs_bucket_replication" {
  defaults = {
    region = ""
  }
}
