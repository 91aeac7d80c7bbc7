data "policy_matrix" "access" {
  policies = [
    "Allow group Readers to read objects in compartment Apps",
    "Allow group Writers to manage objects in compartment Apps",
  ]
  principals = {
    reader = { groups = ["Readers"] }
    writer = { groups = ["Writers"] }
  }
  actions = ["GetObject", "PutObject", "DeleteObject"]
  targets = {
    report = { bucket = "reports", key = "q1.csv", compartment = "Apps" }
  }
}

output "table" {
  value = data.policy_matrix.access.markdown

  precondition {
    condition     = data.policy_matrix.access.decisions.reader.DeleteObject.report == "implicit_deny"
    error_message = "Readers can delete."
  }
}
