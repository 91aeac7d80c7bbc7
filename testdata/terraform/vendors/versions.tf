terraform {
  required_providers {
    policy           = { source = "terraform.local/local/policy" }
    ibm              = { source = "IBM-Cloud/ibm" }
    huaweicloud      = { source = "huaweicloud/huaweicloud" }
    opentelekomcloud = { source = "opentelekomcloud/opentelekomcloud" }
    oci              = { source = "oracle/oci" }
  }
}
