package solve

import (
	"encoding/binary"
	"strconv"

	"terraform-provider-policy/internal/engine/rule"
)

// variable returns the variable of that name, made from the template if it is new.
func (s *Space) variable(name string, template Variable) *Variable {
	v := s.variables[name]
	if v == nil {
		v = new(template)
		remember(&s.variables, name, v)
	}
	return v
}

// atom returns the formula of a test, with v and other in place of the test's own variables. other may be nil.
func (s *Space) atom(test *rule.Expr, v, other *Variable) F {
	switch {
	case v == other:
		return s.atom(rule.Present(v.Var), v, nil) // a variable shares a value with itself if it has one
	case test.Op == rule.OpPresent && !v.optional:
		return True
	case len(test.Patterns) > narrow && !test.Invert:
		return s.oneOfMany(test, v)
	case len(test.Patterns) > narrow && !v.Multi:
		return s.And(s.atom(rule.Present(v.Var), v, nil), s.oneOfMany(test, v).Not())
	}
	s.key = appendAtomKey(s.key[:0], test, v, other)
	const bytesPerStep = 16
	s.Spend(1 + len(s.key)/bytesPerStep)
	if f, found := s.byKey[string(s.key)]; found {
		return f
	}
	return s.add(node{test: test, v: v, other: other, hasFlag: v.isFlag()})
}

// oneOfMany holds if a value matches one of a test's patterns. As ways of a disjunction they are indexed, and not
// tried one by one.
func (s *Space) oneOfMany(test *rule.Expr, v *Variable) F {
	ways := make([]F, len(test.Patterns))
	for i := range test.Patterns {
		ways[i] = s.atom(rule.Match(v.Var, test.Patterns[i:i+1]...), v, nil)
	}
	return s.Or(ways...)
}

// appendAtomKey appends bytes that are equal only for atoms that hold alike.
func appendAtomKey(key []byte, test *rule.Expr, v, other *Variable) []byte {
	const endOfName = 0xFF // which no text holds
	key = append(key, '?', byte(test.Op), byte(test.Part))
	key = strconv.AppendBool(key, test.Invert)
	key = append(key, v.Name...)
	key = append(key, endOfName)
	if other != nil {
		key = append(key, other.Name...)
	}
	for _, pattern := range test.Patterns {
		key = pattern.AppendKey(key)
	}
	for _, span := range test.Spans {
		for _, word := range [...]uint64{span.From.Hi, span.From.Lo, span.To.Hi, span.To.Lo} {
			key = binary.LittleEndian.AppendUint64(key, word)
		}
	}
	return key
}

var flagChoices = []string{"true"}

// flag returns the formula of a variable that is only true or false.
func (s *Space) flag(name string, template Variable) F {
	if v := s.variables[name]; v != nil {
		return v.flag
	}
	template.Var = &rule.Var{Name: name, Optional: true, Choices: flagChoices}
	template.optional = true
	v := s.variable(name, template)
	v.flag = s.atom(rule.Present(v.Var), v, nil)
	return v.flag
}
