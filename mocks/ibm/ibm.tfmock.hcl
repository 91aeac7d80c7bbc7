# Generated from the catalogue of terraform-provider-policy by "make mocks". Do not edit.
#
#   mock_provider "ibm" { source = "./mocks/ibm" }
#
# These arguments are optional, and a mock provider would fill them with random characters. They stay unset.

mock_data "ibm_cbr_rule" {
  defaults = {
    description      = ""
    enforcement_mode = ""
  }
}

mock_data "ibm_cbr_zone" {
  defaults = {
    description = ""
  }
}

mock_data "ibm_cos_bucket" {
  defaults = {
    cross_region_location = ""
    key_protect           = ""
    kms_key_crn           = ""
    region_location       = ""
    single_site_location  = ""
    storage_class         = ""
  }
}

mock_data "ibm_iam_trusted_profile" {
  defaults = {
    description = ""
    email       = ""
  }
}

mock_data "ibm_resource_instance" {
  defaults = {
    parameters_json = ""
  }
}

mock_data "ibm_resource_key" {
  defaults = {
    role = ""
  }
}

mock_resource "ibm_cbr_rule" {
  defaults = {
    enforcement_mode = ""
    operations = {
      api_types = {
        description  = ""
        display_name = ""
      }
    }
  }
}

mock_resource "ibm_cos_bucket" {
  defaults = {
    abort_incomplete_multipart_upload_days = {
      prefix  = ""
      rule_id = ""
    }
    archive_rule = {
      rule_id = ""
    }
    expire_rule = {
      prefix  = ""
      rule_id = ""
    }
    key_protect = ""
    kms_key_crn = ""
    noncurrent_version_expiration = {
      prefix  = ""
      rule_id = ""
    }
    storage_class = ""
  }
}

mock_resource "ibm_iam_access_group_policy" {
  defaults = {
    transaction_id = ""
  }
}

mock_resource "ibm_iam_authorization_policy" {
  defaults = {
    source_resource_group_id    = ""
    source_resource_instance_id = ""
    source_resource_type        = ""
    source_service_account      = ""
    source_service_name         = ""
    target_resource_group_id    = ""
    target_resource_instance_id = ""
    target_resource_type        = ""
    target_service_name         = ""
    transaction_id              = ""
  }
}

mock_resource "ibm_iam_service_policy" {
  defaults = {
    iam_id         = ""
    iam_service_id = ""
    transaction_id = ""
  }
}

mock_resource "ibm_iam_trusted_profile_policy" {
  defaults = {
    iam_id         = ""
    profile_id     = ""
    transaction_id = ""
  }
}

mock_resource "ibm_iam_user_policy" {
  defaults = {
    transaction_id = ""
  }
}

mock_resource "ibm_kms_key" {
  defaults = {
    endpoint_type = ""
    payload       = ""
  }
}

mock_resource "ibm_resource_instance" {
  defaults = {
    service_endpoints = ""
  }
}

mock_resource "ibm_resource_key" {
  defaults = {
    role = ""
  }
}

mock_resource "ibm_resource_tag" {
  defaults = {
    tag_type = ""
  }
}
