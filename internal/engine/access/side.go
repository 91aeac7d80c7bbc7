package access

import (
	"slices"

	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// unnamed is the value of a name or an ID that the set does not spell out. No cloud allows it as one.
const unnamed = "(any other)"

// side is the policy set before a change, or after it.
type side struct {
	// own is the program as the cloud compiled it, and program the same with stand-ins. See standin.go.
	own, program *rule.Program
	// callers and buckets are the stack's tables. Either may be nil.
	callers, buckets *rule.Table
	// blank means that the side has no statement of the user's, as before a first apply.
	blank bool
	// tested lists the variables that statements test.
	tested []*rule.Var
	// asksWho holds the pools in which a statement says whom it is for.
	asksWho map[*rule.Pool]bool
	// identity lists the variables that tell one principal of a type from another.
	identity []*rule.Var
	// places lists the variables that say where a bucket lies within its account.
	places []*rule.Var
	// hindrances lists what a request seldom has and that can only make an operation need more, such as a
	// retention rule that locks.
	hindrances []*rule.Var
}

func newSide(p *rule.Program) *side {
	s := &side{own: p, program: p, asksWho: map[*rule.Pool]bool{}}
	for _, table := range p.Tables {
		if table.HoldsCallers() {
			s.callers = table
		} else if table.Key.Name == p.Fields[request.Bucket].Name {
			s.buckets = table
		}
	}

	s.blank = !slices.ContainsFunc(p.Statements, func(statement *rule.Statement) bool { return !isBuiltIn(statement) })
	tested := varSet{}
	for _, statement := range p.Statements {
		statement.When.Walk(func(e *rule.Expr) {
			tested.addFrom(e)
			if e.Var == p.Fields[request.PrincipalType] || e.Note != nil && e.Note.Weight == rule.Subject {
				s.asksWho[statement.Pool] = true
			}
		})
	}
	s.tested = tested.list
	consulted := varSet{}
	hindering := varSet{}
	for _, op := range s.operations() {
		allow := p.Lean(op).Allow
		allow.Walk(consulted.addFrom)
		walkNegated(allow, false, hindering.addFrom)
	}

	for _, v := range hindering.list {
		if v.AbsentByDefault && !tested.has[v.Name] {
			s.hindrances = append(s.hindrances, v)
		}
	}
	known := varSet{}
	for _, v := range slices.Concat(p.Vars, tested.list, consulted.list) {
		known.add(v)
	}
	for _, v := range known.list {
		field, isField := request.Named(v.FieldName())
		switch {
		case !isField, field == request.PrincipalType, field == request.PrincipalAccount, field == request.Account:
		case field.OfPrincipal(), field == request.Groups:
			s.identity = append(s.identity, v)
		case tested.has[v.Name] && v.AbsentByDefault && !slices.Contains(request.TargetFields, field):
			s.places = append(s.places, v)
		}
	}
	return s
}

// learnPlaces tells the side where the buckets lie that only the other has.
func (s *side) learnPlaces(other *side) {
	places := slices.DeleteFunc(slices.Clone(other.own.Tables), (*rule.Table).HoldsCallers)
	s.own = s.own.Beside(&rule.Program{Tables: places})
	s.program = s.own
}

// reachesOtherAccounts reports whether a statement may be for a caller who is not in the bucket's account.
func (s *side) reachesOtherAccounts() bool {
	account := s.own.Fields[request.PrincipalAccount]
	// Where an account is a principal itself, a statement for all who have signed in is for every account.
	hasAccounts := slices.Contains(s.own.Fields[request.PrincipalType].Choices, wholeAccount)
	return hasAccounts || slices.Contains(s.tested, account)
}

func (s *side) hasPendingBucket() bool {
	return s.buckets != nil && slices.ContainsFunc(s.buckets.Rows, func(row *rule.Row) bool { return row.Key.Pending })
}

// operations lists those that a summary covers. A copy or a rename only combines others.
func (s *side) operations() []*rule.Operation {
	return slices.DeleteFunc(slices.Clone(s.own.Operations), func(op *rule.Operation) bool {
		return op.Secondary || op.Source != nil
	})
}

// varSet holds variables in the order in which they were first added.
type varSet struct {
	list []*rule.Var
	has  map[string]bool
}

func (s *varSet) add(v *rule.Var) {
	if v == nil || s.has[v.Name] {
		return
	}
	if s.has == nil {
		s.has = map[string]bool{}
	}
	s.has[v.Name] = true
	s.list = append(s.list, v)
}

func (s *varSet) addFrom(e *rule.Expr) {
	s.add(e.Var)
	s.add(e.Other)
}

// walkNegated visits the parts of an expression that stand under an odd number of negations.
func walkNegated(e *rule.Expr, negated bool, visit func(*rule.Expr)) {
	if negated {
		visit(e)
	}
	for _, arg := range e.Args {
		walkNegated(arg, negated != (e.Op == rule.OpNot), visit)
	}
}

// bindPrincipal is bind for a principal, which may be of another account.
func (s *side) bindPrincipal(who *principal, where *bucket) (*rule.Evaluator, error) {
	ev, err := s.bind(who.on(s), where)
	if err != nil || who.local == nil {
		return ev, err
	}
	open := rule.Value{State: rule.LeftOut}
	ev.Env.Set(s.own.Fields[request.PrincipalAccount], open)
	// The bucket is in some account, even if nothing says which.
	if account := s.own.Fields[request.Account]; ev.Env.Get(account).State == rule.Absent {
		ev.Env.Set(account, open)
	}
	return ev, nil
}

// bind returns the requests of one principal on one bucket. Whatever a single request would take by default,
// such as the caller's account, is taken here too, but all that a request may or may not carry is left open.
func (s *side) bind(who *form, where *bucket) (*rule.Evaluator, error) {
	req := who.request
	if where.Name == OtherBuckets {
		req.Set(request.Bucket, unnamed)
	} else {
		req.Set(request.Bucket, where.Name)
	}

	ev := &rule.Evaluator{Program: s.program}
	env := &ev.Env
	if s.callers != nil {
		// Unless Bind finds the principal's row, it is none of the stack's.
		env.Set(s.callers.Key, rule.None())
	}
	env.Set(s.own.Fields[request.SourceBucket], rule.None())
	if err := s.own.Bind(&req, env); err != nil {
		return nil, err
	}
	env.Rest = rule.LeftOut
	for _, v := range s.hindrances {
		env.Default(v, rule.None())
	}
	s.closeIdentity(env, who)

	if s.rowOf(where) == nil {
		// A bucket that the stack lacks may lie anywhere, and not just where each policy says.
		for _, v := range s.places {
			if env.Get(v).State == rule.Absent {
				env.Set(v, rule.Value{State: rule.LeftOut})
			}
		}
	}
	account := s.own.Fields[request.Account]
	if req.Text(request.PrincipalType) == wholeAccount && env.Get(account).State == rule.Alias {
		// A policy names an account to let a partner in. It is the owner only if the stack says so.
		env.Set(account, rule.Str(unnamed))
	}
	return ev, nil
}

// closeIdentity settles each name, ID and group that binding has left open: the principal has what the other
// side of the change knows it to have, and nothing else that a statement names.
func (s *side) closeIdentity(env *rule.Env, who *form) {
	for _, v := range s.identity {
		if bound, _ := env.Lookup(v, nil); bound.State != rule.LeftOut {
			continue
		}
		value, known := who.identity[v.Name]
		if !known {
			value = rule.Str(unnamed)
		}
		env.Set(v, value)
	}
}

// rowOf returns what the stack says of a bucket, or nil.
func (s *side) rowOf(b *bucket) *rule.Row {
	if s.buckets == nil || b.Name == OtherBuckets {
		return nil
	}
	return s.buckets.Row(b.Name)
}

// valuesOf lists the texts of a known value.
func valuesOf(value *rule.Value) []string {
	switch {
	case value.State != rule.Known:
		return nil
	case value.List != nil:
		return value.List
	}
	return []string{value.Text}
}
