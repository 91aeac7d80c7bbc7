package obs

import (
	"cmp"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// listedActions reports whether the statement names its actions, and all of them are known.
func (c *statementCompiler) listedActions() bool {
	return !c.statement.actions.negated && !c.statement.actions.pending()
}

// lintFit reports actions that fit none of a statement's resources, and whether
// any action does. fits holds the actions that the resources can apply to.
func (c *statementCompiler) lintFit(fits rule.Permissions) bool {
	if !c.listedActions() || c.selected.set.Empty() {
		return true
	}
	advice := c.fitAdvice(fits)
	someFit := !c.selected.set.Common(fits).Empty()
	for i, value := range c.statement.actions.values {
		actions := c.selected.each[i]
		lost := c.namesIn(actions.Without(fits))
		// These are meant to leave nothing out, whereas Get* may be meant for objects alone.
		meansAll := c.statement.denies() || strings.TrimPrefix(value.S, "s3:") == "*"
		switch {
		case len(lost) == 0:
		case !someFit && !c.policy.iam():
			c.Report(codeNoResource, value.At, "%s is %s", lost[0], advice)
			return false
		case actions.Common(fits).Empty():
			c.Report(codePartialFit, value.At, "%s is %s", lost[0], advice)
		case meansAll && !c.policy.iam():
			c.Report(codePartialFit, value.At, "%q also covers %s, %s", value.S, commonest(lost), advice)
		}
	}
	return someFit
}

// fitAdvice says what the statement's resources lack, in the spelling of its policy.
func (c *statementCompiler) fitAdvice(fits rule.Permissions) string {
	bucket := c.firstBucket()
	itself := bucket
	objects := bucket + "/*"
	switch c.policy.format {
	case formatIAM:
		itself = "obs:*:*:bucket:" + itself
		objects = "obs:*:*:object:" + objects
	case formatS3:
		itself = arnPrefix + itself
		objects = arnPrefix + objects
	case formatOBS, formatOpen:
	}
	switch {
	case fits.Empty():
		return "an OBS action, but this statement names no OBS bucket or object. An object is written BUCKET/KEY."
	case fits.Common(c.onObjects).Empty():
		return `an object action, but this statement names only the bucket. Add its objects, as in "` + objects + `".`
	}
	return `a bucket action, but this statement names only objects. Add the bare bucket name, as in "` + itself + `".`
}

// firstBucket returns the first bucket that the statement's resources name, which may be a pattern.
func (c *statementCompiler) firstBucket() string {
	for _, value := range c.statement.resources.values {
		path := strings.TrimPrefix(strings.TrimSpace(value.S), arnPrefix)
		if c.policy.iam() {
			parts, _ := splitIAMResource(value.S)
			if !matchesInAnyCase(parts.service, "obs") {
				continue
			}
			path = parts.path
		}
		name, _, _ := strings.Cut(path, "/")
		return name
	}
	return "BUCKET"
}

func commonest(names []string) string {
	for _, name := range []string{"GetObject", "ListBucket"} {
		if slices.Contains(names, name) {
			return name
		}
	}
	return names[0]
}

// lintListAll reports ListAllMyBuckets on some buckets only, where it is never granted.
func (c *statementCompiler) lintListAll(resources coverage) {
	// Where no bucket is named at all, lintFit has spoken.
	if !c.policy.iam() || !c.listedActions() || resources.allBuckets || resources.fits.Common(c.onBuckets).Empty() {
		return
	}
	for i, value := range c.statement.actions.values {
		if slices.Equal(c.namesIn(c.selected.each[i]), []string{"ListAllMyBuckets"}) {
			c.Report(codePartialFit, value.At, "ListAllMyBuckets applies only to all buckets at once, so it does "+
				"nothing on these resources. Give it a statement of its own, without resources.")
		}
	}
}

// lintKeyFit reports actions for which a test can never hold, since their requests lack its key.
func (c *statementCompiler) lintKeyFit(x comparison) {
	having := c.withKey(x.key)
	// If no action has the key, the whole statement is dead and is reported so.
	if !c.listedActions() || !x.needsKey() || c.selected.set.Common(having).Empty() {
		return
	}
	for i, value := range c.statement.actions.values {
		actions := c.selected.each[i]
		if !actions.Empty() && actions.Common(having).Empty() {
			c.Report(codeKeyNotInAction, value.At, "Only requests for %s have the key %s, so this statement never "+
				"applies to %s. Give that action a statement of its own.",
				summary(c.namesIn(having)), x.test.key.S, value.S)
		}
	}
}

// lintBucketStatement looks at a bucket policy's statement, which applies to those actions.
func (c *statementCompiler) lintBucketStatement(actions rule.Permissions) {
	s := c.statement
	if c.policy.iam() || s.partlyPending() || !s.forEveryone() {
		return
	}
	if s.denies() {
		c.lintLockout(actions)
		return
	}
	changes := c.namesIn(actions.Common(c.changes))
	if len(changes) == 0 || s.audience() != public {
		return
	}
	if c.stack.blocking(c.policy.ownBucket(), restrictPublicBuckets) != rule.True {
		c.Report(finding.PublicWrite, s.principals.at, "Anyone, signed in or not, may %s. Name the principals, or "+
			"require a network.", summary(changes))
	}
}

// forEveryone reports whether a statement covers all callers, or all but some.
func (s *statement) forEveryone() bool {
	listsEveryone := slices.ContainsFunc(s.parsed, func(who principal) bool { return who.kind == everyone })
	return listsEveryone != s.principals.negated
}

// lintLockout reports a Deny for everyone that may keep the owner from undoing it.
func (c *statementCompiler) lintLockout(actions rule.Permissions) {
	s := c.statement
	// A deployer can always choose TLS, but not always its address or its time.
	asksForTLS := func(t test) bool { return findKey(t.key.S) == secureKey || findKey(t.key.S) == tlsVersionKey }
	// A test of the caller's account is how a policy exempts its owner.
	testsAccount := func(t test) bool { return findKey(t.key.S) != nil && findKey(t.key.S).variable == callerAccount }
	isBucket := func(value input.Text) bool { return !strings.Contains(value.S, "/") }
	switch {
	case actions.Common(c.matching("PutBucketPolicy", "DeleteBucketPolicy")).Empty():
	case s.principals.negated && slices.ContainsFunc(s.parsed, principal.wholeAccount):
	case slices.ContainsFunc(s.tests, asksForTLS), slices.ContainsFunc(s.tests, testsAccount):
	case s.resources.negated && slices.ContainsFunc(s.resources.values, isBucket):
	default:
		c.Report(codeLockout, s.at, "This Deny covers changing the bucket policy, for the owner and the deployer too, "+
			"so it may be impossible to undo. Exempt them and their account with NotPrincipal, or leave "+
			"PutBucketPolicy and DeleteBucketPolicy out.")
	}
}

// summary names the plainest few of some actions.
func summary(actions []string) string {
	const most = 3
	slices.SortStableFunc(actions, func(a, b string) int { return cmp.Compare(len(a), len(b)) })
	if len(actions) > most {
		return strings.Join(actions[:most], ", ") + " and more"
	}
	return input.Join(actions, "and")
}
