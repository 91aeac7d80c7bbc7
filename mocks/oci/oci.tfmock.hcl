# Generated from the catalogue of terraform-provider-policy by "make mocks". Do not edit.
#
#   mock_provider "oci" { source = "./mocks/oci" }
#
# These arguments are optional, and a mock provider would fill them with random characters. They stay unset.

mock_data "oci_identity_compartment" {
  defaults = {
    compartment_id = ""
  }
}

mock_data "oci_identity_user" {
  defaults = {
    email = ""
  }
}

mock_data "oci_kms_key" {
  defaults = {
    desired_state    = ""
    protection_mode  = ""
    time_of_deletion = ""
  }
}

mock_data "oci_kms_vault" {
  defaults = {
    time_of_deletion = ""
  }
}

mock_data "oci_objectstorage_bucket" {
  defaults = {
    access_type  = "NoPublicAccess"
    auto_tiering = ""
    bucket_scope = ""
    kms_key_id   = ""
    storage_tier = ""
    versioning   = ""
  }
}

mock_data "oci_objectstorage_preauthrequest" {
  defaults = {
    bucket_listing_action = ""
    object                = ""
    object_name           = ""
  }
}

mock_data "oci_objectstorage_replication_policy" {
  defaults = {
    delete_object_in_destination_bucket = ""
  }
}

mock_resource "oci_identity_compartment" {
  defaults = {
    compartment_id = ""
  }
}

mock_resource "oci_identity_policy" {
  defaults = {
    version_date = ""
  }
}

mock_resource "oci_identity_user" {
  defaults = {
    email = ""
  }
}

mock_resource "oci_identity_user_group_membership" {
  defaults = {
    compartment_id = ""
  }
}

mock_resource "oci_kms_key" {
  defaults = {
    auto_key_rotation_details = {
      last_rotation_message  = ""
      last_rotation_status   = ""
      time_of_last_rotation  = ""
      time_of_next_rotation  = ""
      time_of_schedule_start = ""
    }
    desired_state = ""
    key_shape = {
      curve_id = ""
    }
    protection_mode  = ""
    time_of_deletion = ""
  }
}

mock_resource "oci_kms_vault" {
  defaults = {
    time_of_deletion = ""
  }
}

mock_resource "oci_objectstorage_bucket" {
  defaults = {
    auto_tiering = ""
    bucket_scope = ""
    kms_key_id   = ""
    storage_tier = ""
    versioning   = ""
  }
}

mock_resource "oci_objectstorage_preauthrequest" {
  defaults = {
    bucket_listing_action = ""
    object                = ""
    object_name           = ""
  }
}
