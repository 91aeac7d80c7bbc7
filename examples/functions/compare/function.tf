output "change" {
  value = provider::policy::compare(["OBS ReadOnlyAccess"], ["OBS OperateAccess"]).reason
}
