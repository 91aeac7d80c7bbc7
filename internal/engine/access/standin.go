package access

import (
	"slices"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// A stranger's name, and that of "any other bucket", are bound to the value unnamed. That settles every test for
// a name which has a line of its own. But a pattern such as logs-*, or a name that has no line, may still fit
// one of those whom unnamed stands for. Such a test is turned to a stand-in: a variable that is left open.

// standIns rewrites the statements of one side.
type standIns struct {
	// byName holds the stand-in of each variable that may be unnamed.
	byName map[string]*rule.Var
	// listed holds the values that have a line of their own.
	listed map[listedValue]bool
}

type listedValue struct{ variable, folded string }

// addStandIns gives the side its program.
func (s *side) addStandIns(principals []*principal, buckets []*bucket) {
	bucketVar := s.own.Fields[request.Bucket]
	in := standIns{byName: map[string]*rule.Var{}, listed: map[listedValue]bool{}}
	for _, v := range append([]*rule.Var{bucketVar}, s.identity...) {
		in.byName[v.Name] = &rule.Var{
			Name: "any other " + v.Name, Field: v.FieldName(), Multi: v.Multi, Optional: v.Multi, Fold: v.Fold,
			Domain: v.Domain, Examples: v.Examples,
		}
	}
	for _, b := range buckets {
		in.listed[listedValue{bucketVar.Name, glob.Folded(b.Name)}] = true
	}
	for _, p := range principals {
		for name, value := range p.on(s).identity {
			for _, text := range valuesOf(&value) {
				in.listed[listedValue{name, glob.Folded(text)}] = true
			}
		}
	}

	statements := slices.Clone(s.own.Statements)
	for i, statement := range statements {
		if when := in.rewrite(statement.When); when != statement.When {
			statements[i] = new(*statement)
			statements[i].When = when
		}
	}
	if !slices.Equal(statements, s.own.Statements) {
		// Beside copies the tables, which Seal would otherwise index again under other readers of the program.
		program := *s.own.Beside(s.own)
		program.Statements = statements
		s.program = program.Seal()
	}
}

// rewrite returns the expression itself if it needs no stand-in.
func (in standIns) rewrite(e *rule.Expr) *rule.Expr {
	var rewritten *rule.Expr
	switch e.Op {
	case rule.OpAnd, rule.OpOr, rule.OpNot:
		rewritten = in.rewriteArgs(e)
	case rule.OpMatch:
		rewritten = in.rewriteMatch(e)
	case rule.OpIntersects, rule.OpSubset:
		rewritten = in.rewriteComparison(e)
	default:
	}
	if rewritten == nil {
		return e
	}
	noted := *rewritten
	noted.Note = e.Note
	return &noted
}

func (in standIns) rewriteArgs(e *rule.Expr) *rule.Expr {
	args := make([]*rule.Expr, len(e.Args))
	for i, arg := range e.Args {
		args[i] = in.rewrite(arg)
	}
	switch {
	case slices.Equal(args, e.Args):
		return nil
	case e.Op == rule.OpAnd:
		return rule.And(args...)
	case e.Op == rule.OpOr:
		return rule.Or(args...)
	}
	return rule.Not(args[0])
}

func (in standIns) rewriteMatch(e *rule.Expr) *rule.Expr {
	standIn := in.byName[e.Var.Name]
	if standIn == nil {
		return nil
	}
	unlisted := slices.DeleteFunc(slices.Clone(e.Patterns), func(pattern glob.Pattern) bool {
		text, whole := pattern.Head()
		return whole && in.listed[listedValue{e.Var.Name, glob.Folded(text)}]
	})
	switch {
	case len(unlisted) == 0:
		return nil
	case e.Invert:
		return ifUnnamed(e.Var, rule.Mismatch(standIn, unlisted...), rule.Mismatch(e.Var, e.Patterns...))
	}
	return ifUnnamed(e.Var, rule.Match(standIn, unlisted...), rule.Match(e.Var, e.Patterns...))
}

func (in standIns) rewriteComparison(e *rule.Expr) *rule.Expr {
	if in.byName[e.Var.Name] == nil && in.byName[e.Other.Name] == nil {
		return nil
	}
	compare := rule.Intersects
	if e.Op == rule.OpSubset {
		compare = rule.Subset
	}
	return in.either(e.Var, func(left *rule.Var) *rule.Expr {
		return in.either(e.Other, func(right *rule.Var) *rule.Expr { return compare(left, right) })
	})
}

// either applies a test to a variable or, where that is unnamed, to its stand-in.
func (in standIns) either(v *rule.Var, test func(*rule.Var) *rule.Expr) *rule.Expr {
	if standIn := in.byName[v.Name]; standIn != nil {
		return ifUnnamed(v, test(standIn), test(v))
	}
	return test(v)
}

func ifUnnamed(v *rule.Var, then, otherwise *rule.Expr) *rule.Expr {
	return rule.If(rule.Match(v, glob.Literal(unnamed)), then, otherwise)
}
