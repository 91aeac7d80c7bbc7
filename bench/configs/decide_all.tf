output "allowed" {
  value = length([
    for result in provider::policy::decide_all(file("policies.json"), jsondecode(file("questions.json"))) : 1
    if result.allowed
  ])
}
