package obs

import (
	"strings"
	"unicode"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

const arnPrefix = "arn:aws:s3:::"

var (
	noKey     = rule.Lacks(vars.Key)
	otherCase = rule.Doubt("A resource differs from the request only in letter case, and the vendor does not say whether that matters; it is taken to.")
)

// resourcesOf compiles a statement's Resource or NotResource, and returns the
// actions that it can apply to.
func (c *compiler) resourcesOf(p *policy, s *statement) (*rule.Expr, rule.Permissions) {
	every := c.onBuckets.Union(c.onObjects)
	if len(s.resources.values) == 0 {
		c.named.Target(cloud.Fields{request.Bucket: "*", request.Key: "*"})
		return rule.True, every
	}
	var tests []*rule.Expr
	var kinds rule.Permissions
	for _, value := range s.resources.values {
		test, buckets, objects := rule.PendingPart(), true, true
		if value.Known() && p.iam() {
			test, buckets, objects = c.iamResource(s, value)
		} else if value.Known() {
			test, buckets, objects = c.bucketResource(p, value)
		}
		if tests = append(tests, test); buckets {
			kinds = kinds.Union(c.onBuckets)
		}
		if objects {
			kinds = kinds.Union(c.onObjects)
		}
	}
	test := rule.Or(tests...)
	if s.resources.negated {
		test, kinds = rule.Not(test), every
	}
	return test.Noted(rule.Condition+1, "the resource "+s.resources.String(), vars.Bucket, vars.Key), kinds
}

// path tests a pattern against the bucket's name, and against bucket/key.
func (c *compiler) path(text string, buckets, objects bool) (test *rule.Expr, onBuckets, onObjects bool) {
	pattern := glob.Stars(text)
	buckets = buckets && !strings.Contains(text, "/")
	halves := pattern.Split('/')
	if !objects {
		halves = nil
	}
	spelt := func(fold bool) *rule.Expr {
		var ways []*rule.Expr
		if buckets {
			ways = append(ways, rule.And(noKey, part(vars.Bucket, pattern, fold, strings.Trim(text, "*") == "")))
		}
		for _, h := range halves {
			ways = append(ways, rule.And(part(vars.Bucket, h.Left, fold, false), part(vars.Key, h.Right, fold, false)))
		}
		return rule.Or(ways...)
	}
	if test = spelt(false); strings.ContainsFunc(text, unicode.IsLetter) {
		test = rule.Or(test, rule.And(otherCase, spelt(true)))
	}
	bucket, key, _ := strings.Cut(text, "/")
	c.named.Target(cloud.Fields{request.Bucket: bucket, request.Key: input.Text{S: key}.Or("*").S})
	return test, buckets, len(halves) > 0
}

// part matches one variable, which only a pattern for everything lets be absent.
func part(v *rule.Var, pattern glob.Pattern, fold, everything bool) *rule.Expr {
	if everything {
		return rule.True
	}
	if fold {
		pattern = pattern.Fold()
	}
	return rule.Match(v, pattern)
}

func (c *compiler) bucketResource(p *policy, value input.Text) (test *rule.Expr, buckets, objects bool) {
	text, isARN := strings.CutPrefix(strings.TrimLeft(value.S, " \t"), arnPrefix)
	name, key, _ := strings.Cut(text, "/")
	if strings.HasPrefix(value.S, " ") || key == "" {
		c.trimmed(value)
		text, name = strings.TrimSpace(text), strings.TrimSpace(name)
	}
	switch {
	case name == "" || strings.Contains(name, ":"):
		c.Report(finding.InvalidValue, value.At, `%q is not a resource of a bucket policy. Write "bucket" or "bucket/key", after %q in the S3 format.`, value.S, arnPrefix)
		return rule.PendingPart(), true, true
	case isARN:
		c.expectFormat(p, formatS3, value, text)
	case text != "*":
		c.expectFormat(p, formatOBS, value, arnPrefix+text)
	}
	if pattern := glob.Stars(name); p.bucket.Known() && !pattern.Match(p.bucket.S) {
		c.Report(finding.Malformed, value.At, "%q is not in the bucket %q, whose policy this is; OBS answers \"Policy has invalid resource\".", value.S, p.bucket.S)
	}
	return c.path(text, true, true)
}

func (c *compiler) iamResource(s *statement, value input.Text) (test *rule.Expr, buckets, objects bool) {
	if value.S == "*" {
		return c.path("*", true, true)
	}
	parts := strings.SplitN(strings.TrimSpace(value.S), ":", 5)
	service := glob.Stars(parts[0]).Fold()
	if len(parts) < 5 || parts[0] == "arn" || parts[4] == "" && service.Match("obs") {
		c.Report(finding.InvalidValue, value.At, `%q is not an IAM resource. Write "obs:*:*:bucket:NAME" or "obs:*:*:object:BUCKET/KEY".`, value.S)
		return rule.PendingPart(), true, true
	}
	if !service.Match("obs") {
		return rule.False, false, false
	}
	kind := glob.Stars(parts[3]).Fold()
	if buckets, objects = kind.Match("bucket"), kind.Match("object"); !buckets && !objects && strings.EqualFold(parts[0], "obs") {
		c.UnknownName(input.Text{S: parts[3], At: value.At}, "resource type", []string{"bucket", "object"})
	}
	if parts[1] == "" || parts[2] == "" {
		c.Report(finding.Unsettled, value.At, "An empty region or account is read as *, but IAM may refuse it. Write *.")
		s.caveats = append(s.caveats, "A resource has an empty region or account, which is read as *.")
	}
	tests := []*rule.Expr{nil}
	if tests[0], buckets, objects = c.path(parts[4], buckets, objects); strings.Trim(parts[1], "*") != "" {
		c.Report(finding.Unsettled, value.At, "OBS is a global service, and its pages say to write * for the region.")
		s.caveats = append(s.caveats, "A resource names a region, though OBS is a global service; it is compared with the bucket's.")
		tests = append(tests, rule.Match(region, glob.Stars(parts[1])))
	}
	if strings.Trim(parts[2], "*") != "" {
		tests = append(tests, rule.Match(account, glob.Stars(parts[2])))
	}
	return rule.And(tests...), buckets, objects
}
