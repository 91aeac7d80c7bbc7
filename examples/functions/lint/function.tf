variable "statements" {
  type    = list(string)
  default = ["Allow group Team to read objects in tenancy"]

  validation {
    condition     = length(provider::policy::lint(var.statements)) == 0
    error_message = join("\n", provider::policy::lint(var.statements)[*].message)
  }
}
