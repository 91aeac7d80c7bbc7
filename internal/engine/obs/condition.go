package obs

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// null is the value with which a bucket policy matches a blank or absent key.
const null = "${null}"

// condition compiles a statement's tests, all of which must hold.
func (c *statementCompiler) condition() *rule.Expr {
	var tests []*rule.Expr
	for _, t := range c.statement.tests {
		tests = append(tests, c.compileTest(t))
	}
	return rule.And(tests...)
}

// unreadable stands for a piece of policy with an error. No question is answered
// then, and lint says nothing more about a piece that is pending.
func unreadable() *rule.Expr { return rule.PendingPart() }

func (c *statementCompiler) compileTest(t test) *rule.Expr {
	if t.pending() {
		return rule.PendingPart()
	}
	if c.policy.identity() && isNewOperator(t.operator.S) {
		return c.unsettledTest(finding.Unfamiliar, t, "The operator "+t.operator.S+" is not in the catalogue")
	}
	op, usable := c.operatorOf(t)
	if !usable {
		return unreadable()
	}
	if slices.ContainsFunc(t.values, func(value input.Text) bool { return hasVariable(value.S) }) {
		return c.unsettledTest(finding.Unfamiliar, t, "Policy variables are not worked out")
	}
	k := findKey(t.key.S)
	if k != nil && len(c.spellingsOf(k)) == 0 {
		return c.unsettledTest(finding.Unsettled, t, "The vendor does not document "+t.key.S+" in this format")
	}
	if k == nil {
		return c.compileUnlisted(t, op)
	}
	c.checkSpelling(t, k)
	return c.compare(t, op, k)
}

// compileUnlisted compiles a test of a key that the catalogue lacks. Its first test gives it a type.
func (c *statementCompiler) compileUnlisted(t test, op operator) *rule.Expr {
	k := c.unlistedKeyOf(t, op)
	switch {
	case k == nil:
		return unreadable()
	case !op.takes(k):
		return c.unsettledTest(finding.Unfamiliar, t, "The key "+t.key.S+" is not in the catalogue, and another "+
			"condition treats it as a "+string(k.holds))
	}
	return c.compare(t, op, k)
}

func (op operator) takes(k *key) bool { return op.compares == anyType || op.compares == k.holds }

func (c *statementCompiler) operatorOf(t test) (operator, bool) {
	if c.policy.iam() {
		return c.iamOperator(t.operator)
	}
	return c.bucketOperator(t.operator)
}

// unsettledTest confines a test that is not understood to the answers that depend on it.
func (c *statementCompiler) unsettledTest(code *finding.Code, t test, why string) *rule.Expr {
	c.Report(code, t.key.At, "%s, so answers that depend on this condition are undetermined.", why)
	return rule.Unsettled(why+", so it is not known when "+t.String()+" holds.").Noted(rule.Condition, t.String())
}

func (c *statementCompiler) fits(t test, op operator, k *key) bool {
	switch {
	case !op.takes(k):
		c.Report(finding.InvalidValue, t.operator.At, "%s compares a %s, but %s is a %s. Use an operator of that type.",
			t.operator.S, op.compares, t.key.S, k.holds)
		return false
	case len(t.values) == 0 && !strings.HasPrefix(op.base, "Is"):
		c.Report(finding.InvalidValue, t.key.At, "The condition on %s has no value.", t.key.S)
		return false
	}
	return true
}

func (c *statementCompiler) compare(t test, op operator, k *key) *rule.Expr {
	if !c.fits(t, op, k) {
		return unreadable()
	}
	if op.forAll || op.forAny {
		c.listKeys[k.variable] = true
	}
	x := comparison{statementCompiler: c, test: t, op: op, key: k, applies: c.canHave(k)}
	holds := x.compile()
	if k == kmsKeyIDKey {
		why := "The vendor describes " + k.name + " as listing the IDs that may not be used, and does not say how " +
			"an operator applies"
		holds = rule.If(x.applies, c.unsettledTest(finding.Unsettled, t, why), holds)
	}
	c.lintKeyFit(x)
	holds = holds.Noted(rule.Condition, t.String(), k.variable)
	if k == refererKey && op.negated && !c.policy.iam() && !t.hasValue(null) {
		holds.Hinted("to let in requests without a Referer, add " + null + " to the values; in HCL, write $" + null)
	}
	return holds
}

// canHave holds for the requests that can have a key.
func (c *catalog) canHave(k *key) *rule.Expr {
	switch {
	case k == mfaAgeKey:
		return rule.Is(mfaPresentKey.variable, "true")
	case k.perAction:
		return rule.Is(actionName, c.namesIn(c.withKey(k))...)
	}
	return rule.True
}

func (c *statementCompiler) spellingsOf(k *key) []string {
	if c.policy.format == formatOpen {
		return slices.Concat(k.spellings(formatOBS), k.spellings(formatS3))
	}
	return k.spellings(c.policy.format)
}

// checkSpelling reports a known key that is not written as this kind of policy writes it.
func (c *statementCompiler) checkSpelling(t test, k *key) {
	name := t.key.S
	spellings := c.spellingsOf(k)
	same := slices.IndexFunc(spellings, func(spelling string) bool { return strings.EqualFold(spelling, name) })
	switch {
	case same < 0 && c.policy.iam():
		c.Report(finding.Malformed, t.key.At, "An IAM policy spells this key %q.", spellings[0])
	case same < 0:
		c.Report(codeMixedFormat, t.key.At, "A bucket policy in the %s format spells this key %q.",
			cmp.Or(c.policy.format, formatOBS), spellings[0])
	case spellings[same] != name:
		c.Report(finding.Unsettled, t.key.At, "The vendor's pages disagree on whether keys heed case. Write %q.",
			spellings[same])
		c.statement.addCaveat("The key %s is read as %s; OBS may heed its case.", name, spellings[same])
	case c.isOtherCloudsSpelling(name, k):
		c.Report(finding.Unsettled, t.key.At, "Huawei Cloud documents this key as %s, and Open Telekom Cloud as %s. "+
			"They are read alike here.", k.name, k.short)
		c.statement.addCaveat("This cloud documents the key %s under another name; they are read alike.", name)
	}
}

func (c *statementCompiler) isOtherCloudsSpelling(name string, k *key) bool {
	if k.short == "" || c.policy.format == formatS3 {
		return false
	}
	if strings.HasSuffix(name, k.name) {
		return c.policy.sender == telekomProvider
	}
	return c.policy.sender == huaweiProvider
}

// keyShape is that of a key which the vendor may have added: a name after an
// optional prefix, and for tags a slash and the tag's name.
var keyShape = regexp.MustCompile(`^([a-z0-9]+:)?[A-Za-z][A-Za-z0-9-]*(/.+)?$`)

// unlistedKeyOf returns a key that only the policies name, or nil if the name is probably a slip.
func (c *statementCompiler) unlistedKeyOf(t test, op operator) *key {
	name := t.key.S
	if !c.Inspect(name, t.key.At) {
		return nil
	}
	_, near := input.Misspelt(name, keyNames(formatOBS, formatIAM, formatS3)...)
	if near || !keyShape.MatchString(name) {
		c.UnknownName(t.key, "condition key", keyNames(cmp.Or(c.policy.format, formatOBS)))
		return nil
	}
	lower := strings.ToLower(name)
	if c.unlistedKeys[lower] == nil {
		c.unlistedKeys[lower] = unlistedKey(name, op.compares)
		c.Report(finding.Unsettled, t.key.At, "The key %s is not in the catalogue, and the cloud refuses a key that it "+
			"does not know. It is decided from the request's context.", name)
	}
	return c.unlistedKeys[lower]
}
