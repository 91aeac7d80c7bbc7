locals { overruled = "from override.tf" }

resource "oci_identity_policy" "overridden" {
  statements = ["instead ${local.ids[1]}"]
}

resource "ibm_iam_user_policy" "json" {
  resource_tags {
    name  = "overridden"
    value = random_id.suffix.hex
  }
}
