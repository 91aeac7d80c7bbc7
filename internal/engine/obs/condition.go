package obs

import (
	"slices"
	"strings"
	"time"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

const null = "${null}"

// conditionOf compiles a statement's tests. ours says that it has an OBS action.
func (c *compiler) conditionOf(p *policy, s *statement, ours bool) *rule.Expr {
	var tests []*rule.Expr
	for i := range s.tests {
		tests = append(tests, c.compileTest(p, s, &s.tests[i], ours))
	}
	return rule.And(tests...)
}

func (c *compiler) compileTest(p *policy, s *statement, t *test, ours bool) *rule.Expr {
	if t.pending() {
		return rule.PendingPart()
	}
	op, ok := c.parseOperator(p, s, t.operator)
	if !ok || !ours && p.iam() && findKey(t.key.S) == nil {
		return rule.PendingPart() // not read, or another service's key
	}
	k := c.resolveKey(p, s, t, op)
	switch {
	case k == nil:
		return rule.PendingPart()
	case op.kind != "" && op.kind != k.kind:
		c.Report(finding.InvalidValue, t.operator.At, "%s compares a %s, but %s is a %s. Use an operator of that type.", t.operator.S, op.kind, t.key.S, k.kind)
		return rule.PendingPart()
	case len(t.values) == 0 && !strings.HasPrefix(op.base, "Is"):
		c.Report(finding.InvalidValue, t.key.At, "The condition on %s has no value.", t.key.S)
		return rule.PendingPart()
	}
	c.sets[k.v] = c.sets[k.v] || op.all || op.some
	x := comparison{compiler: c, p: p, t: t, op: op, key: k, applies: c.appliesTo(k)}
	test := x.compile()
	if k.name == kmsKeyID {
		c.Report(finding.Unsettled, t.key.At, "The vendor describes this key as listing the IDs that may not be used, and does not say how an operator applies; answers that depend on it are undetermined.")
		test = rule.If(x.applies, rule.Unsettled("The vendor does not say how the condition on "+kmsKeyID+" under "+t.operator.S+" "+input.Quoted(t.values...)+" is applied."), test)
	}
	test = test.Noted(rule.Condition, t.key.S+" "+t.operator.S+" "+input.Quoted(t.values...), k.v)
	if k.name == "Referer" && op.negated && !slices.ContainsFunc(t.values, func(v input.Text) bool { return v.S == null }) {
		test.Hinted("to let in requests without a Referer, add " + null + " to the values; in HCL, write $" + null)
	}
	return test
}

func (c *compiler) resolveKey(p *policy, s *statement, t *test, op operator) *key {
	name, format := t.key.S, input.Text{S: p.format}.Or(formatOBS).S
	k, spellings := findKey(name), []string(nil)
	if k != nil {
		spellings = k.spellings(format)
	}
	if p.format == "" && k != nil {
		spellings = append(spellings, k.spellings(formatS3)...)
	}
	same := slices.IndexFunc(spellings, func(spelling string) bool { return strings.EqualFold(spelling, name) })
	_, near := input.Misspelt(name, keyNames[format]...)
	switch isGlobal := strings.HasPrefix(name, "g:"); {
	case k == nil && isGlobal && p.iam() && !near && c.Inspect(name, t.key.At):
		return c.unlistedKey(t, op)
	case k == nil && (!isGlobal || near):
		c.UnknownName(t.key, "condition key", keyNames[format])
		return nil
	case len(spellings) == 0:
		c.Report(finding.Unsupported, t.key.At, "The vendor does not document the key %s for a bucket policy in the %s format.", name, strings.ToUpper(format))
		return nil
	case same < 0 && p.iam():
		c.Report(finding.Malformed, t.key.At, "An IAM policy spells this key %q.", spellings[0])
	case same < 0:
		c.Report(codeMixedFormat, t.key.At, "A bucket policy in the %s format spells this key %q.", strings.ToUpper(format), spellings[0])
	case spellings[same] != name:
		c.Report(finding.Unsettled, t.key.At, "The vendor's pages disagree on whether keys heed case. Write %q.", spellings[same])
		s.caveats = append(s.caveats, "The key "+name+" is read as "+spellings[same]+"; OBS may heed its case.")
	case k.short != "" && format != formatS3 && p.vendor != "" && (p.vendor == "otc") == strings.HasSuffix(name, k.name):
		c.Report(finding.Unsettled, t.key.At, "Huawei Cloud documents this key as %s, and Open Telekom Cloud as %s. They are read alike here.", k.name, k.short)
		s.caveats = append(s.caveats, "This cloud documents the key "+name+" under another name; they are read alike.")
	}
	return k
}

func (c *compiler) unlistedKey(t *test, op operator) *key {
	name := strings.ToLower(t.key.S)
	if c.unlisted[name] == nil {
		c.unlisted[name] = unlisted(t.key.S, valueType(input.Text{S: string(op.kind)}.Or(string(stringType)).S))
		c.Report(finding.Unsettled, t.key.At, "The global key %s is not in the catalogue, and IAM refuses a key that it does not know. It is decided from the request's context.", t.key.S)
	}
	return c.unlisted[name]
}

// appliesTo holds for the requests that can have a key.
func (c *compiler) appliesTo(k *key) *rule.Expr {
	if k.name == "MFAAge" {
		return cloud.On(contextVar("MFAPresent"))
	}
	if !k.perAction {
		return rule.True
	}
	var names []string
	for i := range c.actions {
		if slices.Contains(c.actions[i].keys, k.name) {
			names = append(names, c.actions[i].name)
		}
	}
	return rule.Is(actionName, names...)
}

// comparison compiles one key under one operator.
type comparison struct {
	*compiler
	p       *policy
	t       *test
	op      operator
	key     *key
	applies *rule.Expr
}

var (
	missingDiffers = rule.Assume("The request lacks a key that a negated operator tests; the vendor does not say what follows, and the test is taken to hold.")
	emptyIsMissing = rule.Assume("IAM's guide words IfExists both as missing and as empty; an empty value is taken to count as missing.")
	allOfNone      = rule.Unsettled("IAM does not say whether ForAllValues holds for a request that lacks the key.")
	starInLike     = rule.Doubt("In IAM, StringLike means \"contains\", so its * and ? are taken as ordinary characters. StringMatch has wildcards.")
	likeInAnyCase  = rule.Doubt("One page says that StringLike ignores case in the S3 format; it is taken to heed case, as everywhere else.")
	onlyCaseDiffer = rule.Assume("Only an older IAM guide says that this operator ignores case; it is followed.")
)

func (x comparison) present() *rule.Expr {
	if x.key.name == copySource {
		return rule.And(x.applies, rule.Or(rule.Present(copying), rule.Present(x.key.v)))
	}
	return rule.And(x.applies, rule.Present(x.key.v))
}

func (x comparison) blank() *rule.Expr {
	if x.key.kind != stringType {
		return rule.False
	}
	return x.match(false, glob.Literal(""))
}

func (x comparison) compile() *rule.Expr {
	values, pending := input.Strings(x.t.values)
	present := x.present()
	if x.op.kind == "" {
		return x.presence(present, pending)
	}
	hasNull := !x.p.iam() && slices.Contains(values, null)
	// some holds if a value of the request matches or, inverted, does not.
	some := func(invert bool) *rule.Expr {
		if pending && invert {
			return rule.And(x.some(true), rule.PendingPart())
		}
		return rule.OrPending(x.some(invert), pending)
	}
	var test *rule.Expr
	switch {
	case x.op.some:
		test = rule.And(present, some(x.op.negated))
	case x.op.all:
		test = rule.If(present, rule.Not(some(!x.op.negated)), allOfNone)
	case x.op.negated && (hasNull || pending):
		test = rule.Not(rule.Or(some(false), rule.And(rule.Const(hasNull), rule.Not(present))))
	case x.op.negated:
		test = rule.And(rule.Not(some(false)), rule.Or(present, missingDiffers))
	default:
		test = rule.Or(some(false), rule.And(rule.Const(hasNull), rule.Not(present)))
	}
	if x.op.ifExists {
		test = rule.Or(rule.Not(present), test, rule.And(x.blank(), emptyIsMissing))
	}
	return test
}

func (x comparison) presence(present *rule.Expr, pending bool) *rule.Expr {
	holds := rule.Not(present)
	switch x.op.base {
	case "IsNotNull":
		holds = present
	case "IsNullOrEmpty":
		holds = rule.Or(holds, x.blank())
	}
	if len(x.t.values) == 0 {
		return holds
	}
	ways := []*rule.Expr{rule.OrPending(rule.False, pending)}
	for _, value := range x.t.values {
		if flag := x.OneOf(value, "Boolean", "true", "false"); flag.S == "true" {
			ways = append(ways, holds)
		} else if flag.S == "false" {
			ways = append(ways, rule.Not(holds))
		}
	}
	return rule.Or(ways...)
}

// some holds if a value of the request matches a known value of the test or,
// inverted, matches none.
func (x comparison) some(invert bool) *rule.Expr {
	if x.op.kind == stringType {
		return x.someText(invert)
	}
	var spans []rule.Span
	var flags []string
	for _, value := range x.t.values {
		if value.Known() && x.op.kind == boolType {
			flags = append(flags, x.flag(value))
		} else if value.Known() {
			spans = append(spans, x.spans(value)...)
		}
	}
	test := rule.Or(rule.Within(x.key.v, rule.Whole, spans...), rule.Is(x.key.v, flags...))
	if invert {
		return rule.And(x.present(), rule.Not(test))
	}
	return rule.And(x.applies, test)
}

func (x comparison) flag(value input.Text) string {
	if x.p.iam() {
		return x.OneOf(value, "Boolean", "true", "false").S
	}
	flag := strings.ToLower(value.S)
	if flag != "true" && flag != "false" {
		x.Report(finding.SuspectValue, value.At, `OBS takes %q, like anything but "true", for false. Write "true" or "false".`, value.S)
		return "false"
	}
	return flag
}

func (x comparison) spans(value input.Text) []rule.Span {
	var spans []rule.Span
	var bound rule.Bound
	var err error
	switch x.op.kind {
	case addressType:
		spans, err = rule.ParseNetwork(value.S)
	case numberType:
		bound, err = rule.ParseNumber(value.S, x.key.v.Decimals)
		spans = []rule.Span{bound.Span(x.op.order)}
	default:
		at, notTime := time.Parse(time.RFC3339, strings.TrimSpace(value.S))
		if notTime != nil {
			_, err = x.key.v.Parse(value.S)
		}
		spans = []rule.Span{rule.Instant(at).Span(x.op.order)}
	}
	if err != nil {
		x.Report(finding.InvalidValue, value.At, "%q does not fit %s; expected %s.", value.S, x.t.operator.S, err)
	}
	return spans
}

// someText is some for strings. Where an operator's meaning is in doubt, it takes
// the preferred one and notes when the other would differ.
func (x comparison) someText(invert bool) *rule.Expr {
	values, _ := input.Strings(x.t.values)
	under := func(read func(string) glob.Pattern) *rule.Expr {
		var patterns []glob.Pattern
		for _, value := range values {
			if patterns = append(patterns, read(value)); value == null && !x.p.iam() {
				patterns[len(patterns)-1] = glob.Literal("")
			}
		}
		return x.match(invert, patterns...)
	}
	test, like := under(x.op.pattern), strings.Contains(x.op.base, "Like")
	switch {
	case like && x.p.format == formatS3:
		return rule.If(likeInAnyCase, under(func(s string) glob.Pattern { return glob.Wild(s).Fold() }), test)
	case like && x.p.iam() && strings.ContainsAny(strings.Join(values, ""), "*?"):
		cloud.Wildcards(x.Reader, x.t.values, "IAM's "+x.op.base+", which means \"contains\"", "StringMatch")
		return rule.If(starInLike, under(glob.Wild), test)
	case x.p.iam() && (like || strings.Contains(x.op.base, "With")):
		cloud.Wildcards(x.Reader, x.t.values, x.op.base, "StringMatch")
		return rule.If(onlyCaseDiffer, test, under(func(s string) glob.Pattern { return glob.Concat(x.op.pattern(s)) }))
	case strings.Contains(x.op.base, "Equals"):
		cloud.Wildcards(x.Reader, x.t.values, x.op.base, pick(x.p.iam(), "StringMatch", "StringLike"))
	}
	return test
}

func (x comparison) match(invert bool, patterns ...glob.Pattern) *rule.Expr {
	test := rule.Match(x.key.v, patterns...)
	if invert {
		test = rule.Mismatch(x.key.v, patterns...)
	}
	if x.key.name != copySource {
		return rule.And(x.applies, test)
	}
	// In a copy, the key is "/" + source_bucket + "/" + source_key.
	var ways []*rule.Expr
	for _, pattern := range patterns {
		for _, start := range pattern.Split('/') {
			for _, h := range start.Right.Split('/') {
				if start.Left.Match("") && len(ways) <= input.MaxValue {
					ways = append(ways, rule.And(rule.Match(vars.SourceBucket, h.Left), rule.Match(vars.SourceKey, h.Right)))
				}
			}
			if !start.Left.Match("") {
				break
			}
		}
	}
	if len(ways) > input.MaxValue {
		x.Report(finding.TooLarge, x.t.key.At, "These patterns have more than %d wildcards in all.", input.MaxValue)
	}
	copied := rule.Or(ways...)
	if invert {
		copied = rule.Not(copied)
	}
	return rule.And(x.applies, rule.If(rule.Present(copying), copied, test))
}
