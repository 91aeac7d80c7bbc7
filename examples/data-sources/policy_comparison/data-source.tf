data "policy_comparison" "refactoring" {
  before = ["Allow group Team to read objects in tenancy"]
  after  = ["Allow group Team to {OBJECT_INSPECT, OBJECT_READ} in tenancy"]
  expect = "equal"
}
