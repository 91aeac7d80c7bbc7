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

// resourceWeight makes a wrong resource a further miss than a wrong condition.
const resourceWeight = rule.Condition + 1

var noKey = rule.Lacks(vars.Key)

// coverage is what some values of a Resource cover.
type coverage struct {
	holds *rule.Expr
	// fits holds the actions whose type of resource is among them.
	fits rule.Permissions
	// allBuckets means that they may cover the list of all buckets.
	allBuckets bool
}

// resources compiles a statement's Resource or NotResource.
func (c *statementCompiler) resources() coverage {
	e := c.statement.resources
	if len(e.values) == 0 {
		return c.path("*", c.every)
	}
	var all coverage
	var tests []*rule.Expr
	for _, value := range e.values {
		one := c.resource(value)
		tests = append(tests, one.holds)
		all.fits = all.fits.Union(one.fits)
		all.allBuckets = all.allBuckets || one.allBuckets
	}
	all.holds = rule.Or(tests...)
	if e.negated {
		all = c.anywhere(rule.Not(all.holds))
	}
	if e.negated && c.policy.identity() {
		const why = "The vendor does not document NotResource for version 5.0"
		c.Report(finding.Unfamiliar, e.at, "%s, so answers that depend on this statement are undetermined.", why)
		all.holds = rule.And(all.holds, rule.Unsettled(why+", so it is not known whether "+c.policy.name+" applies."))
	}
	all.holds = all.holds.Noted(resourceWeight, "the resource "+e.String(), vars.Bucket, vars.Key)
	return all
}

// anywhere is the coverage of a test that may hold for any resource.
func (c *catalog) anywhere(holds *rule.Expr) coverage {
	return coverage{holds: holds, fits: c.every, allBuckets: true}
}

func (c *statementCompiler) resource(value input.Text) coverage {
	switch {
	case value.Pending:
		return c.anywhere(rule.And(c.boundOf(value.Prefix), rule.PendingPart()))
	case c.policy.iam():
		return c.iamResource(value)
	}
	return c.bucketResource(value)
}

// boundOf holds wherever a resource with that known start could.
func (c *statementCompiler) boundOf(start string) *rule.Expr {
	path := strings.TrimPrefix(start, arnPrefix)
	if c.policy.iam() {
		parts, _ := splitIAMResource(start)
		path = parts.path
	}
	// The start may end inside the prefix of an ARN, and a space may be padding.
	if strings.HasPrefix(arnPrefix, start) || strings.ContainsAny(path, " \t:?$") {
		return rule.True
	}
	return pathTest(path+"*", true, true, glob.Pattern.Fold)
}

// path compiles "bucket" or "bucket/key", for the actions in wanted.
func (c *statementCompiler) path(text string, wanted rule.Permissions) coverage {
	text = c.stack.withBucketName(text)
	buckets := !wanted.Common(c.onBuckets).Empty() && !strings.Contains(text, "/")
	objects := !wanted.Common(c.onObjects).Empty() && strings.ContainsAny(text, "/*")

	covered := coverage{allBuckets: buckets && isEverything(text)}
	covered.holds = pathTest(text, buckets, objects, func(exact glob.Pattern) glob.Pattern { return exact })
	if strings.ContainsFunc(text, unicode.IsLetter) {
		inAnyCase := pathTest(text, buckets, objects, glob.Pattern.Fold)
		covered.holds = rule.Or(covered.holds, rule.And(otherCase, inAnyCase))
	}
	if buckets {
		covered.fits = covered.fits.Union(c.onBuckets)
	}
	if objects {
		covered.fits = covered.fits.Union(c.onObjects)
	}
	bucket, key, _ := strings.Cut(text, "/")
	c.named.Target(cloud.Fields{request.Bucket: bucket, request.Key: input.Text{S: key}.Or("*").S})
	return covered
}

func isEverything(pattern string) bool { return strings.Trim(pattern, "*") == "" }

// pathTest tests a pattern against the bucket's name, and against bucket/key.
func pathTest(text string, buckets, objects bool, spell func(glob.Pattern) glob.Pattern) *rule.Expr {
	pattern := glob.Stars(text)
	var ways []*rule.Expr
	switch {
	case buckets && isEverything(text):
		// This alone covers a request that has no bucket.
		ways = append(ways, noKey)
	case buckets:
		ways = append(ways, rule.And(noKey, rule.Match(vars.Bucket, spell(pattern))))
	}
	if objects {
		for _, halves := range pattern.Split('/') {
			inBucket := rule.Match(vars.Bucket, spell(halves.Left))
			ways = append(ways, rule.And(inBucket, rule.Match(vars.Key, spell(halves.Right))))
		}
	}
	return rule.Or(ways...)
}

// bucketResource reads a resource of a bucket policy.
func (c *statementCompiler) bucketResource(value input.Text) coverage {
	text := c.stack.withBucketARN(strings.TrimLeft(value.S, " \t"))
	text, isARN := strings.CutPrefix(text, arnPrefix)
	_, key, _ := strings.Cut(text, "/")
	// A key may really end in a space.
	if key == "" || strings.HasPrefix(value.S, " ") {
		c.trimmed(value)
		text = strings.TrimSpace(text)
	}
	name, _, _ := strings.Cut(c.stack.withBucketName(text), "/")
	switch {
	case name == "" || strings.Contains(name, ":"):
		c.Report(finding.InvalidValue, value.At, `%q is not a resource of a bucket policy. Write "bucket" or `+
			`"bucket/key", after %q in the S3 format.`, value.S, arnPrefix)
		return c.anywhere(unreadable())
	case isARN:
		c.expectFormat(formatS3, value, text)
	case text != "*":
		c.expectFormat(formatOBS, value, arnPrefix+text)
	}
	pattern := glob.Stars(name)
	if own := c.policy.bucket; own.Known() && !pattern.Match(own.S) {
		c.Report(finding.Malformed, value.At, `%q is not in the bucket %q, whose policy this is; OBS answers `+
			`"Policy has invalid resource".`, value.S, own.S)
	} else {
		c.lintBucketName(value, name)
	}
	return c.path(text, c.every)
}

// lintBucketName reports a name that no bucket can have, such as a placeholder from a sample.
func (c *statementCompiler) lintBucketName(value input.Text, name string) {
	if strings.ContainsAny(name, "<>{}") {
		c.Report(finding.SuspectValue, value.At, "No bucket can have the name %q. Put the bucket's name in its place.",
			name)
	}
}

// ownBucket returns the bucket whose policy this is: the one that is given, or else the one that it names.
func (p *policy) ownBucket() input.Text {
	if p.bucket.Set {
		return p.bucket
	}
	return input.Text{S: p.namedBucket(), Set: true}
}

// namedBucket returns the one bucket that a bucket policy's resources name in
// full, or "". A bucket policy may name no bucket but its own.
func (p *policy) namedBucket() string {
	var found string
	for _, s := range p.statements {
		for _, value := range s.resources.values {
			name := bucketIn(value)
			switch {
			case name == "":
			case found != "" && name != found:
				return ""
			default:
				found = name
			}
		}
	}
	return found
}

// bucketIn returns the bucket that a resource of a bucket policy surely names, or "".
func bucketIn(value input.Text) string {
	text := strings.TrimPrefix(strings.TrimSpace(value.S+value.Prefix), arnPrefix)
	name, _, hasKey := strings.Cut(text, "/")
	if value.Pending && !hasKey || strings.ContainsAny(name, "*:") {
		return ""
	}
	return name
}
