package obs

import (
	"maps"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// operator is a condition operator, with its prefix and suffixes.
type operator struct {
	kind    valueType // "" for a test of presence
	negated bool
	// pattern reads a value of a string operator, and order is that of the others.
	pattern func(string) glob.Pattern
	order   rule.Order

	base                string
	ifExists, all, some bool
}

func folded(s string) glob.Pattern     { return glob.Literal(s).Fold() }
func contains(s string) glob.Pattern   { return glob.Concat(glob.Any, glob.Literal(s), glob.Any).Fold() }
func startsWith(s string) glob.Pattern { return glob.Concat(glob.Literal(s), glob.Any).Fold() }
func endsWith(s string) glob.Pattern   { return glob.Concat(glob.Any, glob.Literal(s)).Fold() }

// bucketOperators and iamOperators differ: IAM's StringLike means "contains".
var bucketOperators, iamOperators, shortNames = func() (bucket, iam map[string]operator, short map[string]string) {
	bucket, iam, short = map[string]operator{}, map[string]operator{}, map[string]string{}
	pair := func(table map[string]operator, family, test string, op operator) {
		table[family+test] = op
		op.negated = true
		table[family+"Not"+test] = op
	}
	for _, table := range []map[string]operator{bucket, iam} {
		pair(table, "String", "Equals", operator{kind: stringType, pattern: glob.Literal})
		pair(table, "String", "EqualsIgnoreCase", operator{kind: stringType, pattern: folded})
		pair(table, "", "IpAddress", operator{kind: addressType})
		table["Bool"] = operator{kind: boolType}
	}
	pair(bucket, "String", "Like", operator{kind: stringType, pattern: glob.Wild})
	pair(bucket, "Numeric", "Equals", operator{kind: numberType})
	pair(bucket, "Date", "Equals", operator{kind: dateType})
	pair(iam, "Number", "Equals", operator{kind: numberType})
	for test, pattern := range map[string]func(string) glob.Pattern{"Match": glob.Wild, "Like": contains, "StartWith": startsWith, "EndWith": endsWith} {
		pair(iam, "String", test, operator{kind: stringType, pattern: pattern})
	}
	for test, order := range map[string]rule.Order{"LessThan": rule.Less, "LessThanEquals": rule.AtMost, "GreaterThan": rule.Greater, "GreaterThanEquals": rule.AtLeast} {
		bucket["Numeric"+test], iam["Number"+test] = operator{kind: numberType, order: order}, operator{kind: numberType, order: order}
		bucket["Date"+test], iam["Date"+test] = operator{kind: dateType, order: order}, operator{kind: dateType, order: order}
	}
	for name, op := range maps.Clone(iam) {
		if op.kind == stringType && !strings.HasSuffix(name, "Match") || op.kind == numberType && op.order == rule.Equal {
			iam[name+"AnyOf"] = op
		}
	}
	for _, name := range []string{"Null", "IsNull", "IsNotNull", "IsNullOrEmpty"} {
		iam[name] = operator{}
	}
	abbreviate := strings.NewReplacer("String", "str", "Numeric", "num", "Date", "date", "Not", "n", "Equals", "eq", "IgnoreCase", "i", "Like", "l", "LessThan", "lt", "GreaterThan", "gt")
	for name, op := range bucket {
		if op.kind != boolType && op.kind != addressType {
			short[abbreviate.Replace(name)] = name
		}
	}
	return bucket, iam, short
}()

const misspeltIfExists = "IfExsits"

// spellOperator corrects the misspelling in the vendor's samples.
func spellOperator(name string) string { return strings.Replace(name, misspeltIfExists, "IfExists", 1) }

func (c *compiler) parseOperator(p *policy, s *statement, name input.Text) (op operator, ok bool) {
	base, all := strings.CutPrefix(spellOperator(name.S), "ForAllValues:")
	base, anyValue := strings.CutPrefix(base, "ForAnyValue:")
	base, ifExists := strings.CutSuffix(base, "IfExists")
	long := strings.TrimPrefix(base, "obs:")
	long = input.Text{S: shortNames[long]}.Or(long).S
	inIAM, isIAM := iamOperators[long]
	inBucket, isBucket := bucketOperators[long]
	switch {
	case !isIAM && !isBucket, all && anyValue:
		known := slices.Sorted(maps.Keys(pick(p.iam(), iamOperators, bucketOperators)))
		for i := 0; ifExists && i < len(known); i++ {
			known[i] += "IfExists"
		}
		c.UnknownName(name, "condition operator", known)
		return op, false
	case !p.iam() && (!isBucket || all || anyValue || ifExists || strings.HasPrefix(base, "obs:")):
		c.Report(finding.Unsupported, name.At, "%s is documented for IAM policies, but not for bucket policies.%s", name.S, input.Hint(strings.Replace(long, "Match", "Like", 1), slices.Sorted(maps.Keys(bucketOperators))))
		return op, false
	case !p.iam():
		op = inBucket
	case isIAM && inIAM.kind == "" && (ifExists || all || anyValue):
		c.Report(finding.InvalidValue, name.At, "%s tests whether a key is there, so it takes no prefix and no IfExists.", long)
		return op, false
	case isIAM && long == base:
		op = inIAM
	default:
		if op = inBucket; isIAM {
			op = inIAM
		}
		c.Report(finding.Unsettled, name.At, "%s is how a bucket policy spells it; IAM's guide does not list it, and may refuse it.%s", name.S,
			input.Hint(strings.Replace(long, "Numeric", "Number", 1), slices.Sorted(maps.Keys(iamOperators))))
		s.caveats = append(s.caveats, "IAM's guide does not list the operator "+name.S+"; it is taken to be accepted.")
	}
	if strings.Contains(name.S, misspeltIfExists) {
		c.Report(codeIfExsits, name.At, "The vendor's samples have this spelling, but its guides do not. Write %s.", spellOperator(name.S))
		s.caveats = append(s.caveats, name.S+" is read as "+spellOperator(name.S)+"; whether IAM accepts the misspelling is not known.")
	}
	op.base, op.ifExists, op.all, op.some = long, ifExists, all, anyValue
	return op, true
}
