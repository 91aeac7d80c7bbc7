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

mock_data "oci_identity_domain" {
  defaults = {
    admin_email      = ""
    admin_first_name = ""
    admin_last_name  = ""
    admin_user_name  = ""
    state            = ""
  }
}

mock_data "oci_identity_domains_dynamic_resource_group" {
  defaults = {
    description = ""
  }
}

mock_data "oci_identity_domains_group" {
  defaults = {
    external_id             = ""
    non_unique_display_name = ""
  }
}

mock_data "oci_identity_domains_user" {
  defaults = {
    description        = ""
    display_name       = ""
    external_id        = ""
    locale             = ""
    nick_name          = ""
    password           = ""
    preferred_language = ""
    profile_url        = ""
    timezone           = ""
    title              = ""
    user_type          = ""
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

mock_resource "oci_identity_domain" {
  defaults = {
    admin_email      = ""
    admin_first_name = ""
    admin_last_name  = ""
    admin_user_name  = ""
    state            = ""
  }
}

mock_resource "oci_identity_domains_dynamic_resource_group" {
  defaults = {
    description = ""
  }
}

mock_resource "oci_identity_domains_group" {
  defaults = {
    external_id = ""
    members = {
      ocid = ""
    }
    non_unique_display_name = ""
    urnietfparamsscimschemasoracleidcsextensiondynamic_group = {
      membership_rule = ""
      membership_type = ""
    }
    urnietfparamsscimschemasoracleidcsextensiongroup_group = {
      creation_mechanism = ""
      description        = ""
    }
  }
}

mock_resource "oci_identity_domains_user" {
  defaults = {
    addresses = {
      country        = ""
      formatted      = ""
      locality       = ""
      postal_code    = ""
      region         = ""
      street_address = ""
    }
    description  = ""
    display_name = ""
    entitlements = {
      display = ""
    }
    external_id = ""
    ims = {
      display = ""
    }
    locale = ""
    name = {
      family_name      = ""
      formatted        = ""
      given_name       = ""
      honorific_prefix = ""
      honorific_suffix = ""
      middle_name      = ""
    }
    nick_name = ""
    password  = ""
    photos = {
      display = ""
    }
    preferred_language = ""
    profile_url        = ""
    roles = {
      display = ""
    }
    timezone = ""
    title    = ""
    urnietfparamsscimschemasextensionenterprise20user = {
      cost_center     = ""
      department      = ""
      division        = ""
      employee_number = ""
      manager = {
        value = ""
      }
      organization = ""
    }
    urnietfparamsscimschemasoracleidcsextensionadaptive_user = {
      risk_level = ""
      risk_scores = {
        source = ""
        status = ""
      }
    }
    urnietfparamsscimschemasoracleidcsextensiondb_credentials_user = {
      db_user_name = ""
    }
    urnietfparamsscimschemasoracleidcsextensionkerberos_user_user = {
      realm_users = {
        principal_name = ""
        realm_name     = ""
      }
    }
    urnietfparamsscimschemasoracleidcsextensionmfa_user = {
      devices = {
        authentication_method   = ""
        display                 = ""
        factor_status           = ""
        factor_type             = ""
        last_sync_time          = ""
        status                  = ""
        third_party_vendor_name = ""
      }
      mfa_enabled_on                  = ""
      mfa_status                      = ""
      preferred_authentication_factor = ""
      preferred_authentication_method = ""
      preferred_device = {
        display = ""
      }
      preferred_third_party_vendor = ""
      trusted_user_agents = {
        display = ""
      }
    }
    urnietfparamsscimschemasoracleidcsextensionpasswordless_user = {
      factor_identifier = {
        display = ""
      }
      factor_method = ""
      factor_type   = ""
    }
    urnietfparamsscimschemasoracleidcsextensionposix_user = {
      gecos          = ""
      home_directory = ""
      login_shell    = ""
    }
    urnietfparamsscimschemasoracleidcsextensionsecurity_questions_user = {
      sec_questions = {
        hint_text = ""
      }
    }
    urnietfparamsscimschemasoracleidcsextensionself_registration_user = {
      self_registration_profile = {
        display = ""
      }
      user_token = ""
    }
    urnietfparamsscimschemasoracleidcsextensionsff_user = {
      sff_auth_keys = ""
    }
    urnietfparamsscimschemasoracleidcsextensionsocial_account_user = {
      social_accounts = {
        display = ""
      }
    }
    urnietfparamsscimschemasoracleidcsextensionuser_state_user = {
      locked = {
        lock_date = ""
      }
      recovery_locked = {
        lock_date = ""
      }
    }
    urnietfparamsscimschemasoracleidcsextensionuser_user = {
      creation_mechanism = ""
      delegated_authentication_target_app = {
        display = ""
      }
      notification_email_template_id = ""
      preferred_ui_landing_page      = ""
      synced_from_app = {
        display = ""
      }
      user_provider = ""
    }
    user_type = ""
    x509certificates = {
      display = ""
      type    = ""
    }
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
