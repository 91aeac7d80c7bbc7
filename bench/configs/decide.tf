locals {
  policies = file("policies.json")
}

output "count" {
  value = length([
    for question in jsondecode(file("questions.json")) : 1
    if provider::policy::decide(local.policies, question).allowed
  ])
}
