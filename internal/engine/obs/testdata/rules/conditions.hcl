# Conditions, from "Bucket Policy Parameters" and IAM's "Policy Syntax".

# Each of these allows everything on the bucket b under one test.
function "in_iam" {
  params = [operator, key, values]
  result = iam(when(allow_all, operator, key, values))
}
function "in_bucket" {
  params = [operator, key, values]
  result = on_b(when(share("domain/${own}:user/*"), operator, key, values))
}

by_ann   = with(get, { principal = ann })
ann_puts = with(by_ann, { action = "PutObject" })

case "string operators" {
  rows = [
    { policy = in_bucket("StringEquals", "Referer", ["x", "abc"]), yes = "abc", no = "ABC" },
    { policy = in_bucket("streq", "Referer", ["abc"]), yes = "abc", no = "abcd" },
    { policy = in_bucket("StringNotEquals", "Referer", ["x", "abc"]), yes = "ABC", no = "abc" },
    { policy = in_bucket("streqi", "Referer", ["abc"]), yes = "ABC", no = "abcd" },
    { policy = in_bucket("strneqi", "Referer", ["abc"]), yes = "abcd", no = "ABC" },
    { policy = in_bucket("StringLike", "Referer", ["a?c*"]), yes = "abcd", no = "Abcd" },
    { policy = in_bucket("strnl", "Referer", ["a?c*"]), yes = "xabc", no = "abc" },
    { policy = in_iam("StringEqualsAnyOf", "obs:Referer", ["x", "abc"]), yes = "abc", no = "ABC" },
    { policy = in_iam("StringMatch", "obs:Referer", ["a?c*"]), yes = "abcd", no = "Abcd" },
    { policy = in_iam("StringNotMatch", "obs:Referer", ["a?c*"]), yes = "xabc", no = "abc" },
    { policy = in_iam("StringLike", "obs:Referer", ["abc"]), yes = "xabcx", no = "ab" },
    { policy = in_iam("StringStartWith", "obs:Referer", ["abc"]), yes = "abcx", no = "xabc" },
    { policy = in_iam("StringEndWith", "g:Referer", ["abc"]), yes = "xabc", no = "abcx" },
  ]
  policies = [row.policy]
  request  = by_ann
  requests = [
    { expect = allow, context = { Referer = row.yes } },
    { expect = implicit_deny, context = { Referer = row.no } },
  ]
}

case "number operators, on each side of the bound" {
  rows = [
    { bucket = "numeq", iam = "NumberEquals", below = implicit_deny, at = allow, above = implicit_deny },
    { bucket = "NumericNotEquals", iam = "NumberNotEqualsAnyOf", below = allow, at = implicit_deny, above = allow },
    { bucket = "numlt", iam = "NumberLessThan", below = allow, at = implicit_deny, above = implicit_deny },
    { bucket = "numlteq", iam = "NumberLessThanEquals", below = allow, at = allow, above = implicit_deny },
    { bucket = "numgt", iam = "NumberGreaterThan", below = implicit_deny, at = implicit_deny, above = allow },
    { bucket = "numgteq", iam = "NumberGreaterThanEquals", below = implicit_deny, at = allow, above = allow },
  ]
  policies = [
    on_b(when(with(public_get, { Action = ["ListBucket"], Resource = ["b"] }), row.bucket, "max-keys", [100])),
    iam(when(with(allow_all, { Resource = ["obs:*:*:bucket:c"] }), row.iam, "obs:max-keys", ["100"])),
  ]
  request = with(list, { principal = ann })
  requests = concat([for name in ["b", "c"] : [
    { expect = row.below, bucket = name, context = { max-keys = 99 } },
    { expect = row.at, bucket = name, context = { max-keys = 100 } },
    { expect = row.above, bucket = name, context = { max-keys = 101 } },
  ]]...)
}

case "dates" {
  rows = [
    { policy = in_bucket("DateLessThan", "CurrentTime", ["2030-01-01T00:00:00Z"]), before = allow, at = implicit_deny },
    { policy = in_bucket("dateeq", "CurrentTime", ["2030-01-01T01:00:00+01:00"]), before = implicit_deny, at = allow },
    { policy = in_bucket("numgteq", "EpochTime", [1893456000]), before = implicit_deny, at = allow },
    { policy = in_iam("DateLessThanEquals", "g:CurrentTime", ["2029-12-31T23:59:59Z"]), before = allow, at = implicit_deny },
  ]
  policies = [row.policy]
  request  = by_ann
  requests = [
    { expect = row.before, time = "2029-12-31T23:59:59Z" },
    { expect = row.at, time = "2030-01-01T00:00:00Z" },
    { expect = row.at, context = { EpochTime = 1893456000 } },
    { expect = waits, context = { EpochTime = "?" } },
    { expect = undetermined, missing = "time" },
  ]
}

case "a short date" {
  rows     = ["2030-01-01T00:00Z", "2030-01-01", "2030-01", "2030"]
  policies = [in_bucket("DateLessThan", "CurrentTime", [row])]
  findings = ["unsettled"]
  says     = "Write \"2030-01-01T00:00:00Z\""
  request  = by_ann
  requests = [
    { expect = allow, time = "2029-12-31T23:59:59Z", caveats = "short form" },
    { expect = implicit_deny, time = "2030-01-01T00:00:00Z", caveats = "short form" },
  ]
}

case "addresses" {
  rows = [
    { operator = "IpAddress", inside = allow, outside = implicit_deny },
    { operator = "NotIpAddress", inside = implicit_deny, outside = allow },
  ]
  policies = [in_bucket(row.operator, "SourceIp", ["10.0.0.0/24", "192.0.2.7"])]
  request  = by_ann
  requests = [
    { expect = row.inside, context = { SourceIp = "10.0.0.255" } },
    { expect = row.inside, context = { SourceIp = "192.0.2.7" } },
    { expect = row.outside, context = { SourceIp = "10.0.1.0" } },
  ]
}

case "every test must hold" {
  policies = [iam(with(allow_all, { Condition = {
    Bool = { "g:MFAPresent" = ["true"], "g:SecureTransport" = ["true"] }, StringEquals = { "g:UserName" = ["ann"] }
  } }))]
  request = with(by_ann, { context = { "g:MFAPresent" = true, SecureTransport = true } })
  requests = [
    { expect = allow },
    { expect = implicit_deny, principal = bob },
    { expect = implicit_deny, context = { "g:MFAPresent" = false, SecureTransport = true } },
    { expect = implicit_deny, context = { "g:MFAPresent" = true, SecureTransport = false } },
  ]
}

case "a bucket policy takes any other Boolean for false" {
  policies = [in_bucket("Bool", "SecureTransport", ["yes"])]
  findings = ["suspect_value"]
  request  = by_ann
  requests = [
    { expect = allow, context = { SecureTransport = false } },
    { expect = implicit_deny, context = { SecureTransport = true } },
  ]
}

case "only a request with MFA has its age" {
  policies = [in_iam("NumberLessThan", "g:MFAAge", ["900"])]
  request  = by_ann
  requests = [
    { expect = allow, context = { "g:MFAAge" = 10 } },
    { expect = implicit_deny, context = { "g:MFAAge" = 10, "g:MFAPresent" = false } },
  ]
}

case "a negated operator on a missing key" {
  policies = [in_bucket("StringNotLike", "Referer", ["a*"])]
  request  = by_ann
  requests = [
    { expect = allow, caveats = "negated operator" },
    { expect = implicit_deny, context = { Referer = "a" }, reason = "add $${null}" },
  ]
}

case "the hint on a missing Referer is only for where it helps" {
  rows = [
    in_bucket("StringNotLike", "UserAgent", ["a*"]),
    in_bucket("StringLike", "Referer", ["b*"]),
    in_bucket("StringNotLike", "Referer", ["a*", "$${null}"]),
    in_iam("StringNotMatch", "obs:Referer", ["a*"]),
  ]
  policies = [row]
  requests = [with(by_ann, { expect = implicit_deny, context = { Referer = "a", UserAgent = "a" }, never_says = "add $" })]
}

case "null stands for a blank or absent key" {
  rows = [
    { operator = "StringEquals", listed = allow, other = implicit_deny },
    { operator = "StringNotEquals", listed = implicit_deny, other = allow },
  ]
  policies = [in_bucket(row.operator, "Referer", ["a", "$${null}"])]
  request  = by_ann
  requests = [
    { expect = row.listed },
    { expect = row.listed, context = { Referer = "" } },
    { expect = row.listed, context = { Referer = "a" } },
    { expect = row.other, context = { Referer = "b" } },
  ]
}

case "in IAM, null is a text like any other" {
  policies = [in_iam("StringEquals", "obs:Referer", ["$${null}"])]
  findings = ["unsettled"]
  request  = by_ann
  requests = [{ expect = implicit_deny }, { expect = implicit_deny, context = { Referer = "" } }]
}

case "IfExists" {
  policies = [in_iam("StringEqualsIfExists", "obs:Referer", ["a"])]
  request  = by_ann
  requests = [
    { expect = allow },
    { expect = allow, context = { Referer = "a" } },
    { expect = allow, context = { Referer = "" }, caveats = "an empty value" },
    { expect = implicit_deny, context = { Referer = "b" } },
  ]
}

case "IfExists on a number that only listings have" {
  policies = [in_iam("NumberLessThanIfExists", "obs:max-keys", ["10"])]
  request  = with(by_ann, { context = { max-keys = 50 } })
  requests = [{ expect = allow }, { expect = implicit_deny, action = "ListObjects", key = null }]
}

case "a key counts only for the actions that have it" {
  rows = [
    in_iam("NumberLessThan", "obs:max-keys", ["99"]),
    in_iam("StringEquals", "obs:x-obs-acl", ["private"]),
    in_iam("StringEquals", "obs:x-obs-copy-source", ["/a/b"]),
    in_iam("IsNotNull", "obs:x-obs-copy-source", []),
  ]
  policies = [row]
  request  = with(by_ann, { context = { max-keys = 50, x-obs-acl = "private", x-obs-copy-source = "/a/b" } })
  requests = [{ expect = implicit_deny }]
}

case "tests of presence" {
  rows = [
    { operator = "Null", values = ["true"], absent = allow, blank = implicit_deny, given = implicit_deny },
    { operator = "Null", values = ["false"], absent = implicit_deny, blank = allow, given = allow },
    { operator = "Null", values = ["true", "false"], absent = allow, blank = allow, given = allow },
    { operator = "Null", values = ["?"], absent = waits, blank = waits, given = waits },
    { operator = "IsNull", values = [], absent = allow, blank = implicit_deny, given = implicit_deny },
    { operator = "IsNotNull", values = [], absent = implicit_deny, blank = allow, given = allow },
    { operator = "IsNullOrEmpty", values = [], absent = allow, blank = allow, given = implicit_deny },
  ]
  policies = [in_iam(row.operator, "obs:Referer", row.values)]
  request  = by_ann
  requests = [
    { expect = row.absent },
    { expect = row.blank, context = { Referer = "" } },
    { expect = row.given, context = { Referer = "a" } },
  ]
}

case "keys with several values" {
  rows = [
    { operator = "ForAnyValue:StringEquals", all = allow, some = allow, none = implicit_deny },
    { operator = "ForAnyValue:StringNotEquals", all = implicit_deny, some = allow, none = allow },
    { operator = "ForAllValues:StringEquals", all = allow, some = implicit_deny, none = implicit_deny },
    { operator = "ForAllValues:StringNotEquals", all = implicit_deny, some = implicit_deny, none = allow },
  ]
  policies = [in_iam(row.operator, "obs:Referer", ["a", "b"])]
  request  = by_ann
  requests = [
    { expect = row.all, context_lists = { Referer = ["a", "b"] } },
    { expect = row.some, context_lists = { Referer = ["a", "x"] } },
    { expect = row.none, context_lists = { Referer = ["x", "y"] } },
  ]
}

case "a set operator on a missing key" {
  rows = [
    { operator = "ForAnyValue:StringNotEquals", expect = implicit_deny, caveats = [] },
    { operator = "ForAllValues:StringEquals", expect = undetermined, caveats = ["ForAllValues"] },
  ]
  policies = [in_iam(row.operator, "obs:Referer", ["a"])]
  requests = [with(by_ann, { expect = row.expect, caveats = row.caveats })]
}

case "a set operator on a number" {
  policies = [in_iam("ForAllValues:NumberLessThan", "obs:max-keys", ["10"])]
  request  = with(list, { principal = ann })
  requests = [{ expect = allow, context = { max-keys = 9 } }, { expect = implicit_deny, context = { max-keys = 10 } }]
}

case "a pending value" {
  rows = [
    { operator = "StringEquals", listed = allow, absent = waits },
    { operator = "StringNotEquals", listed = implicit_deny, absent = waits },
    { operator = "ForAnyValue:StringNotEquals", listed = implicit_deny, absent = implicit_deny },
  ]
  policies = [in_iam(row.operator, "obs:Referer", ["a", "?"])]
  request  = by_ann
  requests = [
    { expect = row.listed, context = { Referer = "a" } },
    { expect = waits, context = { Referer = "b" } },
    { expect = row.absent },
  ]
}

case "a pending address" {
  policies = [in_bucket("IpAddress", "SourceIp", ["?", "10.0.0.0/8"])]
  request  = by_ann
  requests = [{ expect = allow, context = { SourceIp = "10.0.0.1" } }, { expect = waits, context = { SourceIp = "::1" } }]
}

case "a policy that is pending may name any global key" {
  policies = [admin, "?"]
  request  = by_ann
  requests = [
    { expect = waits, context = { "g:Novel" = "x" } },
    { expect = waits, context_lists = { Referer = ["a", "b"] } },
    { error = "Unknown context key", context = { Novel = "x" } },
    { error = "has one value", context_lists = { SourceIp = ["::1", "::2"] } },
  ]
}

case "doubts about letter case" {
  rows = [
    { policy = in_iam("StringLike", "obs:Referer", ["abc"]), expect = allow, caveat = "older IAM guide" },
    { policy = in_iam("StringStartWith", "obs:Referer", ["abc"]), expect = allow, caveat = "older IAM guide" },
    { policy = on_b(when(s3_get, "StringLike", "aws:Referer", ["abc"])), expect = implicit_deny, caveat = "S3 format" },
  ]
  policies = [row.policy]
  request  = by_ann
  requests = [
    { expect = allow, context = { Referer = "abc" } },
    { expect = row.expect, context = { Referer = "ABC" }, caveats = row.caveat },
  ]
}

case "an exact operator heeds case in the S3 format too" {
  policies = [on_b(when(s3_get, "StringEquals", "aws:Referer", ["abc"]))]
  requests = [with(by_ann, { expect = implicit_deny, context = { Referer = "ABC" } })]
}

case "a wildcard under an operator that has none" {
  rows = [
    { policy = in_iam("StringLike", "obs:Referer", ["a*"]), use = "Use StringMatch", caveats = ["contains"] },
    { policy = in_iam("StringStartWith", "obs:Referer", ["a*"]), use = "Use StringMatch", caveats = [] },
    { policy = in_bucket("StringEquals", "Referer", ["a*"]), use = "Use StringLike", caveats = [] },
  ]
  policies = [row.policy]
  findings = ["literal_wildcard"]
  says     = row.use
  requests = [with(by_ann, { expect = implicit_deny, context = { Referer = "ab" }, caveats = row.caveats })]
}

case "the advice on a wildcard keeps the negation" {
  policies = [in_bucket("StringNotEquals", "Referer", ["a*"])]
  findings = ["literal_wildcard"]
  says     = "Use StringNotLike"
}

case "the source of a copy" {
  rows = [
    { operator = "StringMatch", inside = allow, outside = implicit_deny },
    { operator = "ForAnyValue:StringNotMatch", inside = implicit_deny, outside = allow },
  ]
  policies = [iam(allow_get, when(with(allow_get, { Action = ["obs:object:PutObject"] }), row.operator, "obs:x-obs-copy-source", ["/from/pub*", "x/to/*", "/more/*"]))]
  request  = with(by_ann, { action = "CopyObject", source_bucket = "from", source_key = "pub/1" })
  requests = [
    { expect = row.inside },
    { expect = row.inside, source_bucket = "more" },
    { expect = row.outside, source_bucket = "to" },
    { expect = row.outside, source_key = "secret" },
    { expect = row.inside, action = "PutObject", source_bucket = null, source_key = null, context = { copy-source = "/more/1" } },
    { expect = implicit_deny, action = "PutObject", source_bucket = null, source_key = null },
  ]
}

case "the caller's account as a key" {
  rows     = ["g:PrincipalAccount", "g:DomainId"]
  policies = [on_b(when(public_get, "StringEquals", row, [partner]))]
  request  = get
  requests = [
    { expect = allow, principal = partner_account },
    { expect = implicit_deny, principal = ann },
    { expect = implicit_deny, principal = anyone },
  ]
}

case "a key that the catalogue lacks comes from the request" {
  rows = [
    { operator = "StringEquals", value = "a", yes = "a", no = "b" },
    { operator = "NumberLessThan", value = "5", yes = "4", no = "5" },
    { operator = "DateLessThan", value = "2030-01-01T00:00:00Z", yes = "2029-01-01T00:00:00Z", no = "2031-01-01T00:00:00Z" },
    { operator = "Bool", value = "true", yes = "true", no = "false" },
    { operator = "IpAddress", value = "10.0.0.0/8", yes = "10.0.0.1", no = "11.0.0.1" },
  ]
  policies = [in_iam(row.operator, "g:RequestTag/x", [row.value])]
  findings = ["unsettled"]
  request  = by_ann
  requests = [
    { expect = allow, context = { "g:RequestTag/x" = row.yes } },
    { expect = implicit_deny, context = { "g:requesttag/x" = row.no } },
    { expect = undetermined, missing = "g:RequestTag/x" },
  ]
}

case "such a key under operators of two types" {
  policies = [iam(
    when(allow_all, "Null", "g:ViaService", ["true"]),
    when(deny_get, "Bool", "g:ViaService", ["true"]),
  )]
  findings = ["unsettled", "unfamiliar"]
  request  = with(by_ann, { context_lists = { "g:ViaService" = [] } })
  requests = [{ expect = undetermined, caveats = "another condition" }, { expect = allow, action = "PutObject" }]
}

case "conditions whose sense is not known" {
  rows = [
    { policy = in_bucket("StringEquals", "g:UserName", ["ann"]), caveat = "does not document g:UserName" },
    { policy = in_bucket("StringEquals", "x-obs-server-side-encryption-kms-key-id", ["k"]), caveat = "may not be used" },
  ]
  policies = [row.policy]
  findings = ["unsettled"]
  requests = [with(ann_puts, { expect = undetermined, caveats = row.caveat })]
}

case "spellings of a key" {
  rows = [
    { policy = in_iam("Bool", "SecureTransport", ["true"]), codes = ["malformed_policy"], says = "\"obs:SecureTransport\"" },
    { policy = in_bucket("Bool", "aws:SecureTransport", ["true"]), codes = ["obs_mixed_format"], says = "OBS format spells" },
    { policy = on_b(when(s3_get, "Bool", "SecureTransport", ["true"])), codes = ["obs_mixed_format"], says = "\"aws:Secure" },
    { policy = in_bucket("IpAddress", "SourceIP", ["::1"]), codes = ["unsettled"], says = "Write \"SourceIp\"" },
    { policy = in_bucket("Bool", "g:SecureTransport", ["true"]), codes = [], says = "" },
    { policy = in_iam("StringEquals", "obs:acl", ["private"]), codes = [], says = "" },
    { policy = on_b(when(with(nobody_get, { Action = "*", Resource = "*" }), "Bool", "aws:SecureTransport", ["false"])), codes = [], says = "" },
  ]
  policies = [row.policy]
  findings = row.codes
  says     = row.says
}

case "each cloud has its own name for the ACL header" {
  rows = [
    { type = "huaweicloud_obs_bucket_policy", in = public_put, key = "x-obs-acl", codes = [] },
    { type = "huaweicloud_obs_bucket_policy", in = public_put, key = "acl", codes = ["unsettled"] },
    { type = "opentelekomcloud_obs_bucket_policy", in = public_put, key = "x-obs-acl", codes = ["unsettled"] },
    { type = "opentelekomcloud_obs_bucket_policy", in = public_put, key = "acl", codes = [] },
    { type = "opentelekomcloud_obs_bucket_policy", in = public_put, key = "Referer", codes = [] },
  ]
  policies = { "${row.type}.p" = { id = "b", bucket = "b", policy = jsonencode({
    Statement = [when(with(row.in, { Effect = "Deny" }), "StringEquals", row.key, ["private"])]
  }) } }
  findings = row.codes
}

case "operators that IAM may refuse" {
  rows = [
    { operator = "NumericLessThan", code = "unsettled", says = "Did you mean \"NumberLessThan\"" },
    { operator = "numlt", code = "unsettled", says = "how a bucket policy spells it" },
    { operator = "obs:NumberLessThan", code = "unsettled", says = "how a bucket policy spells it" },
    { operator = "NumberLessThanIfExsits", code = "obs_ifexsits", says = "Write NumberLessThanIfExists" },
  ]
  policies = [in_iam(row.operator, "obs:max-keys", ["10"])]
  findings = [row.code]
  says     = row.says
  request  = with(list, { principal = ann })
  requests = [
    { expect = allow, context = { max-keys = 9 }, caveats = row.operator },
    { expect = implicit_deny, context = { max-keys = 10 }, caveats = row.operator },
  ]
}

case "conditions that cannot be read" {
  rows = [
    { policy = in_bucket("StringEqals", "Referer", ["a"]), code = "unknown_name", error = "\"StringEquals\"" },
    { policy = in_iam("ForAllValues:StringEqalsIfExists", "obs:Referer", ["a"]), code = "unknown_name", error = "\"ForAllValues:StringEqualsIfExists\"" },
    { policy = in_iam("ForAnyValue:StringEqals", "obs:Referer", ["a"]), code = "unknown_name", error = "\"ForAnyValue:StringEquals\"" },
    { policy = in_iam("StringMatchAnyOf", "obs:Referer", ["a"]), code = "unknown_name", error = "operator" },
    { policy = in_iam("BoolAnyOf", "g:MFAPresent", ["true"]), code = "unknown_name", error = "operator" },
    { policy = in_bucket("StringMatch", "Referer", ["a"]), code = "unsupported", error = "Did you mean \"StringLike\"" },
    { policy = in_bucket("StringEqualsIfExists", "Referer", ["a"]), code = "unsupported", error = "not for bucket policies" },
    { policy = in_bucket("ForAnyValue:StringEquals", "Referer", ["a"]), code = "unsupported", error = "not for bucket" },
    { policy = in_bucket("ForAllValues:StringEquals", "Referer", ["a"]), code = "unsupported", error = "not for bucket" },
    { policy = in_bucket("obs:StringEquals", "Referer", ["a"]), code = "unsupported", error = "not for bucket" },
    { policy = in_iam("NullIfExists", "obs:Referer", ["true"]), code = "invalid_value", error = "takes no prefix" },
    { policy = in_bucket("StringEquals", "Referrer", ["a"]), code = "unknown_name", error = "Did you mean \"Referer\"" },
    { policy = in_bucket("StringEquals", "my key", ["a"]), code = "unknown_name", error = "condition key" },
    { policy = in_bucket("StringEquals", "$${key}", ["a"]), code = "uninterpolated", error = "not interpolated" },
    { policy = in_iam("StringEquals", "g:UserName", ["$${g:UserId}"]), code = "uninterpolated", error = "not interpolated" },
    { policy = in_bucket("NumericEquals", "Referer", ["1"]), code = "invalid_value", error = "Referer is a string" },
    { policy = in_bucket("StringEquals", "Referer", []), code = "invalid_value", error = "has no value" },
    { policy = in_bucket("IpAddress", "SourceIp", ["10.0.0.0/40"]), code = "invalid_value", error = "does not fit IpAddress" },
    { policy = in_bucket("DateLessThan", "CurrentTime", ["soon"]), code = "invalid_value", error = "does not fit" },
    { policy = in_iam("Bool", "g:MFAPresent", ["yes"]), code = "unknown_name", error = "Boolean" },
    { policy = on_b(with(public_get, { Condition = "some" })), code = "invalid_value", error = "Expected an object" },
    { policy = on_b(with(public_get, { Condition = { Bool = {} } })), code = "invalid_value", error = "no key to test" },
  ]
  policies = [row.policy]
  findings = [row.code]
  error    = row.error
}

case "a bucket policy keeps the last of a repeated key" {
  rows = [
    { text = "{\"StringEquals\": {\"Referer\": \"a\", \"Referer\": \"b\"}}", caveats = [] },
    { text = "{\"StringEquals\": {\"Referer\": \"a\"}, \"StringEquals\": {\"Referer\": \"b\"}}", caveats = ["repeated"] },
  ]
  policies = [<<-JSON
    {"Statement": {"Effect": "Allow", "Principal": "*", "Action": "GetObject", "Resource": "b/*", "Condition": ${row.text}}}
    JSON
  ]
  findings = ["obs_repeated_key"]
  request  = by_ann
  requests = [
    { expect = implicit_deny, context = { Referer = "a" }, caveats = row.caveats },
    { expect = allow, context = { Referer = "b" }, caveats = row.caveats },
  ]
}

case "IAM does not say which of a repeated key counts" {
  policies = [<<-JSON
    {"Version": "1.1", "Statement": [{"Effect": "Allow", "Action": ["obs:*:*"],
      "Condition": {"StringEquals": {"obs:Referer": ["a"], "obs:Referer": ["b"]}}}]}
    JSON
  ]
  findings = ["unsupported"]
  error    = "given twice"
}

case "only a copy has a source" {
  policies = [in_iam("IsNull", "obs:x-obs-copy-source", [])]
  request  = ann_puts
  requests = [{ expect = allow }, { expect = implicit_deny, action = "CopyObject", source_bucket = "b", source_key = "k" }]
}

case "the stack's own account in a condition" {
  policies = merge(bucket_policy(when(public_get, "StringEquals", "g:DomainId", [own])), {
    "opentelekomcloud_identity_user_v3.ann" = { id = ann_id, name = "ann", domain_id = own }
  })
  request  = with(get, { account = null })
  requests = [{ expect = allow, principal = { name = "ann" } }, { expect = implicit_deny, principal = anyone }]
}

case "a pending operator hides no other test" {
  policies = [iam(with(allow_all, { Condition = { Bool = "?", StringEquals = { "g:UserName" = ["bob"] } } }))]
  requests = [with(by_ann, { expect = implicit_deny })]
}

case "a set operator on a number that is absent" {
  policies = [in_iam("ForAnyValue:NumberNotEquals", "obs:max-keys", ["10"])]
  requests = [with(list, { expect = implicit_deny, principal = ann })]
}

case "a header may name the source of a copy" {
  policies = [in_iam("IsNotNull", "obs:x-obs-copy-source", [])]
  requests = [with(ann_puts, { expect = allow, context = { x-obs-copy-source = "/a/b", EpochTime = 1 } })]
}
