resource "policy_obs_bucket" "p" {
  count  = 200
  bucket = "bucket-${count.index}"
  statement {
    principals = ["*"]
    actions    = ["GetObject"]
    resources  = ["bucket-${count.index}/team/*"]
  }

  dynamic "assert" {
    for_each = range(5)
    content {
      action = "GetObject"
      key    = "team/${count.index}/${assert.value}"
      expect = "allow"
      principal {
        type = "anonymous"
      }
    }
  }
}
