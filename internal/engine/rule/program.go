package rule

import (
	"slices"
	"sync"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
)

// Statement grants or denies permissions to the requests that meet When.
type Statement struct {
	// Policy and Label name the statement to users.
	Policy, Label string
	At            *input.Node
	Pool          *Pool
	Permissions   Permissions
	// Gives describes the permissions, for a request that needs another.
	Gives string
	When  *Expr
	// Caveats go with every answer that cites the statement.
	Caveats []string
	// Partial means that the statement also does something outside the model, or
	// was not written by the user, so that it cannot be called dead.
	Partial bool
}

// Name is the statement's policy and label.
func (s *Statement) Name() string {
	if s.Label == "" {
		return s.Policy
	}
	return s.Policy + " (" + s.Label + ")"
}

// Effect is "allow" or "deny".
func (s *Statement) Effect() string {
	if s.Pool.Deny {
		return "deny"
	}
	return "allow"
}

// Program is a compiled policy set. It is safe for concurrent use.
type Program struct {
	*Catalog
	Statements []*Statement
	// Ties lists lemmas about the values that these policies name.
	Ties []Lemma
	// Bind sets the variables of a request in an environment that has its mode.
	Bind func(*request.Request, *Env) error
	// Key returns the variable of a context key, or nil.
	Key func(name string) *Var
	// Lacking says, in the cloud's terms, what a refused request lacks.
	Lacking func(req *request.Request, op *Operation, granted, lacking []*Check) []string
	// Callers and Targets are those that the policies name.
	Callers, Targets []Example
	// Creation is the operation that creates a bucket, if the policies are attached to
	// buckets, which thus exist. A claim about one bucket covers it only by name.
	Creation *Operation
	// Mentions lists, by field, the values that the set names in full: its buckets, its groups, and
	// the like. A request whose value is nearly one of them, but is none, is probably a typo.
	Mentions map[request.Field][]string
	// Caveats go with every answer, as when the set is one page of a longer listing.
	Caveats []string
	// Uncompared has a sentence for each fact that bears on access but not on any request, such as who may act as a
	// caller. A comparison that finds no gain has a caveat for each one that is new.
	Uncompared []string
	// Doubts, if it is set, returns the cloud's own reasons to distrust a denial of the request, or
	// a proof about it: for instance, that the set holds only other buckets' policies.
	Doubts func(*request.Request) []string
	// Quiet lists the caveats that are ordinary defaults, of which a passing check does not warn.
	Quiet []string
	// Tables holds the stack's facts. A table comes after any that gives its key.
	Tables []*Table
	// MadeUp lists the values that stand for identifiers which a cloud has yet to issue.
	MadeUp []MadeUp
	// Pending means that part of the policies is unknown until apply.
	Pending bool

	// bindCloud is Bind as the cloud gave it. Seal puts one in its place that also uses the facts.
	bindCloud  func(*request.Request, *Env) error
	callers    *Table
	factLemmas []Lemma
	keyScope   Scope
	invention  *invention

	pools []pool
	memos *sync.Map
}

// Example is part of a request, with a name for it.
type Example struct {
	Label   string
	Request *request.Request
}

// MaxExamples bounds a program's callers, and its targets. A list that is longer is incomplete.
const MaxExamples = 200

type pool struct {
	statements []*Statement
	// permissions and scope hold all that its statements give, and read.
	permissions Permissions
	scope       Scope
	index       *Index
	parts       func() *partIndex
}

func (p *pool) seal() {
	conditions := make([]*Expr, len(p.statements))
	for i, s := range p.statements {
		conditions[i] = s.When
		p.scope |= s.When.Scope()
		if i == 0 || s.Permissions != p.statements[i-1].Permissions {
			p.permissions = p.permissions.Union(s.Permissions)
		}
	}
	p.index = NewIndex(conditions)
	p.parts = sync.OnceValue(func() *partIndex { return newPartIndex(p.statements) })
}

// Seal indexes the statements. Nothing may change afterwards.
func (p *Program) Seal() *Program {
	p.memos = &sync.Map{}
	p.pools = make([]pool, len(p.Pools))
	for _, s := range p.Statements {
		pool := &p.pools[s.Pool.ID]
		pool.statements = append(pool.statements, s)
	}
	for i := range p.pools {
		p.pools[i].seal()
	}
	p.Tables = slices.DeleteFunc(p.Tables, func(t *Table) bool { return len(t.Rows) == 0 })
	if len(p.Tables) == 0 {
		p.Tables = nil
	}
	p.bindCloud = p.Bind
	p.sealTables()
	p.invention = newInvention(p)
	return p
}

// Memo returns something that follows from a sealed program and a key. It is built when it is first asked for, and
// lives as long as the program does. Results of different types do not share a key.
func Memo[K comparable, T any](p *Program, key K, build func() T) T {
	type keyOfT struct{ key K }
	held, found := p.memos.Load(keyOfT{key})
	if !found {
		held, _ = p.memos.LoadOrStore(keyOfT{key}, build())
	}
	result, _ := held.(T)
	return result
}

// Lean returns an operation that decides as op does, in fewer steps, but that
// cannot explain what is lacking.
func (p *Program) Lean(op *Operation) *Operation {
	return Memo(p, op, func() *Operation { return &Operation{Allow: p.prune(op.Allow), Deny: p.prune(op.Deny)} })
}

// prune takes the preferred side of each reading, drops the checks of empty pools, and flattens what is left.
func (p *Program) prune(e *Expr) *Expr {
	var args []*Expr
	for _, arg := range e.Args {
		arg = p.prune(arg)
		if arg.Op == e.Op && e.Op != OpNot {
			args = append(args, arg.Args...)
		} else {
			args = append(args, arg)
		}
	}
	switch {
	case e.Op == OpAnd:
		return And(args...)
	case e.Op == OpOr:
		return Or(args...)
	case e.Op == OpNot:
		return Not(args[0])
	case e.Op == OpReading && !e.Reading.Open:
		return Const(e.Reading.Holds)
	case e.Op == OpFalse, e.Op == OpCheck && len(p.In(e.Check.Pool)) == 0:
		return False
	}
	return e
}

// MayChange reports whether an answer may turn on what comes at apply: on a pending value, or on the
// characters of a made-up one.
func (p *Program) MayChange() bool { return p.Pending || len(p.MadeUp) > 0 }

// In lists the statements of a pool, in order.
func (p *Program) In(pool *Pool) []*Statement { return p.pools[pool.ID].statements }

// Scope returns the bindable variables that a pool's statements read.
func (p *Program) Scope(pool *Pool) Scope { return p.pools[pool.ID].scope }
