locals {
  policies = file("policies.json")
}

output "count" {
  value = length([
    for question in jsondecode(file("questions.json")) : 1
    if provider::policy::prove(local.policies, question).holds
  ])
}
