# Whom a bucket policy's Principal and NotPrincipal name, from "Bucket Policy Parameters".

function "get_for" {
  params = [principal]
  result = on_b(with(public_get, { Principal = principal }))
}

function "deny_all_but" {
  params = [principals]
  result = { Effect = "Deny", NotPrincipal = { ID = principals }, Action = ["GetObject"], Resource = ["b/*"] }
}

case "one user, by ID or by name" {
  rows     = [ann_id, "ann"]
  policies = [get_for({ ID = "domain/${own}:user/${row}" })]
  request  = with(get, { foreign_iam_allows = true })
  requests = [
    { expect = allow, principal = ann },
    { expect = implicit_deny, principal = bob },
    { expect = implicit_deny, principal = with(ann, { account = partner }) },
    { expect = implicit_deny, principal = with(ann, { type = "agency" }) },
    { expect = undetermined, principal = { name = "ann", id = ann_id }, account = null, missing = "account" },
  ]
  callers = ["user ${row} of ${own}"]
}

case "a name heeds case, and an ID of another shape is compared too" {
  policies = [get_for({ ID = "domain/${own}:user/u-ann" })]
  request  = get
  requests = [
    { expect = allow, principal = { name = "ann", id = "u-ann" } },
    { expect = implicit_deny, principal = { name = "U-Ann", id = ann_id }, caveats = "the one you meant" },
    { expect = undetermined, principal = { id = ann_id }, missing = "principal.name" },
  ]
}

case "all users of an account" {
  policies = [get_for({ ID = "domain/${partner}:user/*" })]
  request  = with(get, { foreign_iam_allows = true })
  requests = [
    { expect = allow, principal = gus },
    { expect = allow, principal = partner_account },
    { expect = allow, principal = { type = "account", id = partner } },
    { expect = implicit_deny, principal = ann },
    { expect = implicit_deny, principal = with(own_agency, { account = partner }), caveats = "whether user/*" },
    { expect = implicit_deny, principal = with(own_federated, { account = partner }), caveats = "whether user/*" },
    { expect = implicit_deny, principal = inventory },
  ]
}

case "an account itself" {
  rows     = ["domain/${partner}", "domain/${partner}:root"]
  policies = [get_for({ ID = row })]
  request  = with(get, { foreign_iam_allows = true })
  requests = [
    { expect = allow, principal = partner_account },
    { expect = implicit_deny, principal = gus, caveats = "Write user/*" },
    { expect = implicit_deny, principal = { type = "account", account = stranger } },
  ]
  callers = ["account ${partner}"]
}

case "a Deny of an account binds its users" {
  policies = [on_b(public_get, with(nobody_get, { Principal = { ID = "domain/${partner}" } }))]
  request  = with(get, { foreign_iam_allows = true })
  requests = [
    { expect = explicit_deny, principal = partner_account },
    { expect = explicit_deny, principal = gus, caveats = "bind the account's users" },
    { expect = allow, principal = ann },
  ]
}

case "agencies" {
  rows     = [{ name = "fn", other = implicit_deny, caveats = [] }, { name = "*", other = allow, caveats = ["agencies"] }]
  policies = [get_for({ ID = "domain/${own}:agency/${row.name}" })]
  request  = get
  requests = [
    { expect = allow, principal = own_agency, caveats = "agencies" },
    { expect = row.other, principal = with(own_agency, { name = "other" }), caveats = row.caveats },
    { expect = implicit_deny, principal = with(ann, { type = "user", name = "fn" }) },
    { expect = implicit_deny, principal = with(own_agency, { account = partner }), foreign_iam_allows = true },
  ]
}

case "only the identity provider that is named" {
  policies = [get_for({ Federated = "domain/${own}:identity-provider/corp" })]
  request  = get
  requests = [
    { expect = allow, principal = own_federated, caveats = "federated" },
    { expect = implicit_deny, principal = with(own_federated, { identity_provider = "other" }) },
    { expect = implicit_deny, principal = with(own_federated, { type = "user" }) },
  ]
  callers = ["identity-provider corp of ${own}"]
}

case "a federated group" {
  policies = [get_for({ Federated = "domain/${own}:group/team" })]
  request  = get
  requests = [
    { expect = allow, principal = own_federated, caveats = "federated" },
    { expect = implicit_deny, principal = with(own_federated, { groups = ["ops"] }) },
    { expect = implicit_deny, principal = with(own_federated, { type = "user" }) },
  ]
  callers = ["group team of ${own}"]
}

case "a service" {
  rows     = [{ name = "obs", findings = [] }, { name = "cts", findings = ["unfamiliar"] }]
  policies = [get_for({ Service = row.name })]
  findings = row.findings
  request  = get
  requests = [
    { expect = allow, principal = { type = "service", name = row.name } },
    { expect = implicit_deny, principal = { type = "service", name = "log-delivery" } },
    { expect = implicit_deny, principal = with(ann, { name = row.name }), caveats = "has no type" },
  ]
  callers = ["service ${row.name}"]
}

case "a wildcard that the vendor does not document" {
  rows = [
    { ID = "domain/${own}:user/a*" },
    { ID = "domain/*:user/ann" },
    { Federated = "domain/${own}:group/*" },
  ]
  policies = [get_for(row)]
  findings = ["unfamiliar"]
  request  = with(get, { principal = ann })
  requests = [
    { expect = undetermined, caveats = "does not say whom" },
    { expect = implicit_deny, action = "PutObject" },
  ]
}

case "a wildcard stays within its account" {
  policies = [get_for({ ID = "domain/${partner}:user/a*" })]
  findings = ["unfamiliar"]
  requests = [with(get, { expect = implicit_deny, principal = ann })]
}

case "NotPrincipal exempts a user with its account" {
  rows     = ["domain/${own}", "domain/${own}:root"]
  policies = [on_b(public_get, deny_all_but(["domain/${own}:user/ann", row]))]
  request  = get
  requests = [
    { expect = allow, principal = ann },
    { expect = allow, principal = owner },
    { expect = explicit_deny, principal = bob },
    { expect = explicit_deny, principal = anyone },
  ]
}

case "NotPrincipal with all users of an account" {
  policies = [on_b(public_get, deny_all_but(["domain/${own}:user/*"]))]
  request  = get
  requests = [{ expect = allow, principal = bob }, { expect = explicit_deny, principal = partner_account }]
}

case "NotPrincipal without the user's account" {
  policies = [on_b(public_get, deny_all_but(["domain/${own}:user/ann", "domain/${partner}"]))]
  findings = ["obs_notprincipal_without_account"]
  says     = "Add \"domain/${own}\""
  request  = get
  requests = [
    { expect = explicit_deny, principal = ann, caveats = "but not its account" },
    { expect = explicit_deny, principal = bob },
  ]
}

case "NotPrincipal whose account may yet come" {
  policies = [on_b(public_get, deny_all_but(["domain/${own}:user/ann", "?:domain/${partner}:"]))]
  request  = get
  requests = [{ expect = waits, principal = ann }, { expect = explicit_deny, principal = bob }]
}

case "NotPrincipal in an Allow" {
  policies = [on_b(with(deny_all_but(["domain/${own}:user/ann"]), { Effect = "Allow" }))]
  request  = get
  requests = [{ expect = implicit_deny, principal = ann }, { expect = allow, principal = anyone }]
}

case "a principal whose start is known" {
  rows = [
    { start = "domain/${own}:user/", outsider = implicit_deny },
    { start = "arn:aws:iam::${own}:", outsider = implicit_deny },
    { start = "domain/aa", outsider = waits },
    { start = "x:", outsider = waits },
  ]
  policies = [get_for({ ID = "?:${row.start}" })]
  request  = get
  requests = [{ expect = waits, principal = ann }, { expect = row.outsider, principal = partner_account }]
}

case "the S3 format's principals" {
  rows     = [{ AWS = partner }, { AWS = "arn:aws:iam::${partner}:root" }, { CanonicalUser = partner }]
  policies = [on_b(with(s3_get, { Principal = row }))]
  request  = get
  requests = [
    { expect = allow, principal = partner_account },
    { expect = implicit_deny, principal = { type = "account", account = stranger } },
  ]
}

case "a bare account where nothing shows the format" {
  policies = [on_b({ Effect = "Allow", Principal = { AWS = partner }, Action = "*", Resource = "*" })]
  requests = [with(get, { expect = allow, principal = partner_account })]
}

case "everyone, in each format" {
  rows = [
    with(public_get, { Principal = { ID = "*" } }),
    with(public_get, { Principal = ["*"] }),
    with(s3_get, { Principal = { AWS = "*" } }),
    with(s3_get, { Principal = { CanonicalUser = ["*"] } }),
    s3_get,
  ]
  policies = [on_b(row)]
  requests = [with(get, { expect = allow, principal = anyone })]
  callers  = ["anonymous"]
}

case "principals that cannot be read" {
  rows = [
    { ID = "ann" }, { ID = partner }, { ID = "domain/" }, { ID = "domain/a/b:root" }, { ID = "domain/a:role/x" },
    { ID = "domain/a:user/" }, { ID = "domain/a:root/x" }, { AWS = "a:user/x" }, { Federated = "*" },
  ]
  policies = [get_for(row)]
  error    = "is not a principal"
  findings = ["invalid_value"]
}

case "a slip for the service" {
  rows     = ["ob", "*", ""]
  policies = [get_for({ Service = row })]
  error    = "Unknown service"
  findings = ["unknown_name"]
}

case "principals that the cloud refuses" {
  rows = [
    { in = public_get, who = { AWS = "*" }, codes = ["obs_mixed_format"], says = "AWS is not a key of the OBS format" },
    { in = s3_get, who = { ID = "*" }, codes = ["obs_mixed_format"], says = "ID is not a key of the S3 format" },
    { in = s3_get, who = { ID = "domain/a" }, codes = ["obs_mixed_format"], says = "\"arn:aws:iam::a:root\"" },
    { in = s3_get, who = { ID = "domain/a:user/x" }, codes = ["obs_mixed_format"], says = "\"arn:aws:iam::a:user/x\"" },
    { in = public_get, who = { AWS = "arn:aws:iam::a:root" }, codes = ["obs_mixed_format"], says = "\"domain/a:root\"" },
    { in = public_get, who = { ID = "domain/a:group/g" }, codes = ["malformed_policy"], says = "key \"Federated\"" },
    { in = public_get, who = { AWS = "domain/a" }, codes = ["malformed_policy"], says = "key \"ID\"" },
    { in = public_get, who = { CanonicalUser = "domain/a" }, codes = ["malformed_policy"], says = "key \"ID\"" },
    { in = public_get, who = "domain/a", codes = ["malformed_policy"], says = "key \"ID\"" },
    { in = public_get, who = { ID = "domain/<id>" }, codes = ["suspect_value"], says = "placeholder" },
    { in = public_get, who = { ID = " domain/a" }, codes = ["suspect_value"], says = "padding" },
  ]
  policies = [on_b(with(row.in, { Principal = row.who }))]
  findings = row.codes
  says     = row.says
}

case "what a request may say of its caller" {
  policies = [on_b(public_get)]
  request  = get
  requests = [
    { error = "anonymous caller has no principal.name", principal = { type = "anonymous", name = "x" } },
    { error = "OBS has no principal of type", principal = { type = "service_id" } },
    { error = "has no slash", principal = anyone, bucket = "b/k" },
    { error = "whole seconds", principal = anyone, context = { EpochTime = "soon" } },
    { error = "Unknown context key", principal = anyone, context = { "g:Novel" = "x" } },
    { error = "has one value", principal = anyone, context_lists = { Referer = ["a", "b"] } },
  ]
}

case "each user in a NotPrincipal needs its own account" {
  policies = [on_b(public_get, deny_all_but(["domain/${partner}", "domain/${own}:user/ann", "domain/${own}:user/bob"]))]
  findings = ["obs_notprincipal_without_account", "obs_notprincipal_without_account"]
}

case "an account's Deny does not bind a service that acts for it" {
  policies = [on_b(public_get, with(nobody_get, { Principal = { ID = "domain/${own}" } }))]
  requests = [with(get, { expect = allow, principal = with(inventory, { account = own }) })]
}
