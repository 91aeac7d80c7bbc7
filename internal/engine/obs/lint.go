package obs

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// lintFit reports actions that fit none of a statement's resources, and whether
// any action does. kinds holds the actions that the resources can apply to.
func (c *compiler) lintFit(p *policy, s *statement, actions selection, kinds rule.Permissions) bool {
	if s.actions.negated || actions.set.Empty() || actions.when != rule.True {
		return true
	}
	advice := "a bucket action, but this statement names only objects. Add the bare bucket name."
	switch {
	case kinds.Empty():
		advice = "an OBS action, but this statement names no OBS bucket or object. An object is written BUCKET/KEY."
	case kinds == c.onBuckets:
		advice = "an object action, but this statement names only the bucket. Add its objects, as in bucket/*."
	}
	fits := !actions.set.Common(kinds).Empty()
	for i, value := range s.actions.values {
		lost := c.namesIn(actions.each[i].Without(kinds))
		switch whole := actions.each[i].Common(kinds).Empty(); {
		case len(lost) == 0:
		case !fits && !p.iam():
			c.Report(codeNoResource, value.At, "%s is %s", lost[0], advice)
			return false
		case whole:
			c.Report(codePartialFit, value.At, "%s is %s", lost[0], advice)
		case !p.iam() && (s.effect.S == "Deny" || strings.TrimPrefix(value.S, "s3:") == "*"):
			c.Report(codePartialFit, value.At, "%q also covers %s, %s", value.S, commonest(lost), advice)
		}
	}
	return fits
}

func commonest(names []string) string {
	if i := slices.IndexFunc(names, func(name string) bool { return name == "GetObject" || name == "ListBucket" }); i >= 0 {
		return names[i]
	}
	return names[0]
}

// lintStatement looks at a bucket policy's statement, which applies to those actions.
func (c *compiler) lintStatement(p *policy, s *statement, actions rule.Permissions) {
	waits := func(e element) bool {
		return slices.ContainsFunc(e.values, func(v input.Text) bool { return v.Pending })
	}
	if p.iam() || waits(s.principals) || waits(s.actions) || waits(s.resources) || slices.ContainsFunc(s.tests, func(t test) bool { return t.pending() }) {
		return
	}
	everyone := slices.ContainsFunc(s.parsed, func(who principal) bool { return who.kind == "everyone" }) != s.principals.negated
	tests := func(keys ...string) int {
		n := 0
		for _, t := range s.tests {
			if k := findKey(t.key.S); k != nil && slices.Contains(keys, k.name) && (s.effect.S == "Deny" || !strings.Contains(t.operator.S, "Not")) {
				n++
			}
		}
		return n
	}
	if s.effect.S == "Allow" {
		if changes := c.namesIn(actions.Common(c.changes)); everyone && len(changes) > 0 && tests("SourceIp", "SourceVpc", "SourceVpce") == 0 {
			c.Report(finding.PublicWrite, s.principals.at, "Anyone, signed in or not, may %s. Name the principals, or require a network.", summary(changes))
		}
		return
	}
	exempt := s.principals.negated && slices.ContainsFunc(s.parsed, principal.wholeAccount)
	// A deployer can always choose TLS, but not always its address or its time.
	if !everyone || exempt || tests("SecureTransport", "TlsVersion") > 0 || actions.Common(c.matching("PutBucketPolicy", "DeleteBucketPolicy")).Empty() {
		return
	}
	if s.resources.negated && slices.ContainsFunc(s.resources.values, func(v input.Text) bool { return !strings.Contains(v.S, "/") }) {
		return
	}
	c.Report(codeLockout, s.at, "This Deny covers changing the bucket policy, for the owner and the deployer too, so it may be impossible to undo. "+
		"Exempt them and their account with NotPrincipal, or leave PutBucketPolicy and DeleteBucketPolicy out.")
}

func summary(actions []string) string {
	slices.SortStableFunc(actions, func(a, b string) int { return len(a) - len(b) })
	if len(actions) > 3 {
		return strings.Join(actions[:3], ", ") + " and more"
	}
	return input.Join(actions, "and")
}

type publicList struct {
	at     *input.Node
	bucket input.Text
}

func (c *compiler) lintGrant(g grant, s *rule.Statement, bucket input.Text) {
	changes := c.namesIn(s.Permissions.Common(c.changes))
	switch {
	case g.pending || g.grantee != anonymous && g.grantee != authenticated:
	case len(changes) > 0:
		c.Report(finding.PublicWrite, g.at, "This ACL lets anyone %s. Grant that to named accounts.", summary(changes))
	case g.grantee == anonymous && !g.delivered && s.Permissions.Has(c.index["listbucket"]):
		c.publicLists = append(c.publicLists, publicList{g.at, bucket})
	}
}

// lintPublicLists reports buckets that anyone can list, though nothing lets them download.
func (c *compiler) lintPublicLists() {
	if len(c.publicLists) == 0 {
		return
	}
	get := combiner{catalog: c.catalog}.need("GetObject")
	program := (&rule.Program{Catalog: c.variants[0][0](), Statements: c.statements}).Seal()
	for _, list := range c.publicLists {
		ev := rule.Evaluator{Program: program}
		if ev.Env.Mode = rule.Claim; list.bucket.Known() {
			ev.Env.Set(vars.Bucket, rule.Str(list.bucket.S))
		}
		ev.Env.Set(vars.Type, rule.Str(anonymous))
		if ev.Eval(rule.Or(get.in(bucketAllow), get.in(aclGrant)), nil) == rule.No {
			c.Report(codeListOnly, list.at, "This ACL lets anyone list the object names, but anonymous GetObject is denied: on a bucket, READ grants listing only. "+
				"For public downloads, allow GetObject in the bucket policy and make the ACL private.")
		}
	}
}
