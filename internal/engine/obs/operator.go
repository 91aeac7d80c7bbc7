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

// meaning is what an operator tests, without its prefix and its IfExists.
type meaning struct {
	compares valueType
	negated  bool
	// pattern reads a value of a string operator, and order is that of the others.
	pattern func(string) glob.Pattern
	order   rule.Order
}

// operator is a condition operator as a policy writes it.
type operator struct {
	meaning
	// base is its long name, without prefix and suffix.
	base     string
	ifExists bool
	forAll   bool
	forAny   bool
}

func equalsInAnyCase(s string) glob.Pattern { return glob.Literal(s).Fold() }
func contains(s string) glob.Pattern        { return glob.Concat(glob.Any, glob.Literal(s), glob.Any).Fold() }
func startsWith(s string) glob.Pattern      { return glob.Concat(glob.Literal(s), glob.Any).Fold() }
func endsWith(s string) glob.Pattern        { return glob.Concat(glob.Any, glob.Literal(s)).Fold() }

// operators holds the meaning of each operator of one kind of policy.
type operators map[string]meaning

// addPair adds an operator and its negation, such as StringEquals and StringNotEquals.
func (table operators) addPair(family, test string, m meaning) {
	table[family+test] = m
	m.negated = true
	table[family+"Not"+test] = m
}

func (table operators) addOrders(family string, compares valueType) {
	table[family+"LessThan"] = meaning{compares: compares, order: rule.Less}
	table[family+"LessThanEquals"] = meaning{compares: compares, order: rule.AtMost}
	table[family+"GreaterThan"] = meaning{compares: compares, order: rule.Greater}
	table[family+"GreaterThanEquals"] = meaning{compares: compares, order: rule.AtLeast}
}

func (table operators) names() []string { return slices.Sorted(maps.Keys(table)) }

func commonOperators() operators {
	table := operators{"Bool": {compares: boolType}}
	table.addPair("String", "Equals", meaning{compares: stringType, pattern: glob.Literal})
	table.addPair("String", "EqualsIgnoreCase", meaning{compares: stringType, pattern: equalsInAnyCase})
	table.addPair("", "IpAddress", meaning{compares: addressType})
	table.addOrders("Date", dateType)
	return table
}

var (
	bucketOperators = listBucketOperators()
	iamOperators    = listIAMOperators()
	// longNames holds the bucket operators by their short names, such as streq.
	longNames = listLongNames()
)

func listBucketOperators() operators {
	table := commonOperators()
	table.addPair("String", "Like", meaning{compares: stringType, pattern: glob.Wild})
	table.addPair("Numeric", "Equals", meaning{compares: numberType})
	table.addOrders("Numeric", numberType)
	table.addPair("Date", "Equals", meaning{compares: dateType})
	return table
}

func listIAMOperators() operators {
	table := commonOperators()
	// Unlike a bucket policy's, IAM's StringLike means "contains".
	table.addPair("String", "Like", meaning{compares: stringType, pattern: contains})
	table.addPair("String", "StartWith", meaning{compares: stringType, pattern: startsWith})
	table.addPair("String", "EndWith", meaning{compares: stringType, pattern: endsWith})
	table.addPair("Number", "Equals", meaning{compares: numberType})
	for _, name := range table.names() {
		if m := table[name]; m.compares == stringType || m.compares == numberType {
			table[name+"AnyOf"] = m
		}
	}
	// The rest have no AnyOf form.
	table.addPair("String", "Match", meaning{compares: stringType, pattern: glob.Wild})
	table.addOrders("Number", numberType)
	for _, name := range []string{"Null", "IsNull", "IsNotNull", "IsNullOrEmpty"} {
		table[name] = meaning{compares: anyType}
	}
	return table
}

func listLongNames() map[string]string {
	shorten := strings.NewReplacer(
		"String", "str", "Numeric", "num", "Date", "date", "Not", "n", "Equals", "eq", "IgnoreCase", "i", "Like", "l",
		"LessThan", "lt", "GreaterThan", "gt",
	)
	names := map[string]string{}
	for name, m := range bucketOperators {
		if m.compares != boolType && m.compares != addressType {
			names[shorten.Replace(name)] = name
		}
	}
	return names
}

const misspeltIfExists = "IfExsits"

// spellOperator corrects the misspelling in the vendor's samples.
func spellOperator(name string) string { return strings.Replace(name, misspeltIfExists, "IfExists", 1) }

// splitOperator takes the prefix and the suffix off an operator. plain says that
// the rest is written as IAM's guide writes it: not short, and not after obs:.
func splitOperator(name string) (op operator, plain bool) {
	rest := spellOperator(name)
	rest, op.forAll = strings.CutPrefix(rest, "ForAllValues:")
	if !op.forAll {
		rest, op.forAny = strings.CutPrefix(rest, "ForAnyValue:")
	}
	rest, op.ifExists = strings.CutSuffix(rest, "IfExists")
	op.base = strings.TrimPrefix(rest, "obs:")
	if long, isShort := longNames[op.base]; isShort {
		op.base = long
	}
	return op, op.base == rest
}

func (op operator) hasAffix() bool { return op.forAll || op.forAny || op.ifExists }

// bucketOperator reads an operator of a bucket policy, and reports whether it can be used.
func (c *statementCompiler) bucketOperator(name input.Text) (operator, bool) {
	op, _ := splitOperator(name.S)
	m, listed := bucketOperators[op.base]
	_, ofIAM := iamOperators[op.base]
	switch {
	case !listed && !ofIAM:
		c.UnknownName(name, "condition operator", bucketOperators.names())
		return op, false
	case !listed || op.hasAffix() || strings.HasPrefix(name.S, "obs:"):
		hint := input.Hint(strings.Replace(op.base, "Match", "Like", 1), bucketOperators.names())
		c.Report(finding.Unsupported, name.At, "%s is documented for IAM policies, but not for bucket policies.%s",
			name.S, hint)
		return op, false
	}
	op.meaning = m
	return op, true
}

// iamOperator reads an operator of an IAM policy, and reports whether it can be used.
func (c *statementCompiler) iamOperator(name input.Text) (operator, bool) {
	op, plain := splitOperator(name.S)
	m, listed := iamOperators[op.base]
	inBucket, ofBucket := bucketOperators[op.base]
	switch {
	case !listed && !ofBucket:
		c.UnknownName(name, "condition operator", op.withAffixes(iamOperators.names()))
		return op, false
	case listed && m.compares == anyType && op.hasAffix():
		c.Report(finding.InvalidValue, name.At, "%s tests whether a key is there, so it takes no prefix and no "+
			"IfExists.", op.base)
		return op, false
	case !listed || !plain:
		hint := input.Hint(strings.Replace(op.base, "Numeric", "Number", 1), iamOperators.names())
		c.Report(finding.Unsettled, name.At, "%s is how a bucket policy spells it; IAM's guide does not list it, and "+
			"may refuse it.%s", name.S, hint)
		c.statement.addCaveat("IAM's guide does not list the operator %s; it is taken to be accepted.", name.S)
	}
	if strings.Contains(name.S, misspeltIfExists) {
		spelt := spellOperator(name.S)
		c.Report(codeIfExsits, name.At, "The vendor's samples have this spelling, but its guides do not. Write %s.", spelt)
		c.statement.addCaveat("%s is read as %s; whether IAM accepts the misspelling is not known.", name.S, spelt)
	}
	op.meaning = m
	if !listed {
		op.meaning = inBucket
	}
	return op, true
}

// withAffixes gives each name the operator's prefix and suffix, so that a hint keeps them.
func (op operator) withAffixes(names []string) []string {
	for i := range names {
		switch {
		case op.forAll:
			names[i] = "ForAllValues:" + names[i]
		case op.forAny:
			names[i] = "ForAnyValue:" + names[i]
		}
		if op.ifExists {
			names[i] += "IfExists"
		}
	}
	return names
}

// isNewOperator reports whether a name is neither an operator nor close to one.
func isNewOperator(name string) bool {
	op, _ := splitOperator(name)
	_, near := input.Misspelt(op.base, slices.Concat(iamOperators.names(), bucketOperators.names())...)
	return !near
}
