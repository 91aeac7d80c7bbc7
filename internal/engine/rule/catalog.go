package rule

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/request"
)

// Pool is a kind of statement that is searched as one, such as the Deny
// statements of a bucket policy.
type Pool struct {
	ID   int
	Deny bool
	// Name completes "... allows this".
	Name string
	// OverriddenBy lists the pools that deny whatever they match of this one.
	OverriddenBy []*Pool
}

// Check asks whether a statement of a pool matches for a permission.
type Check struct {
	Pool       *Pool
	Permission int
	Frame      *Frame
	// Who needs the permission and For what, where that is not plain.
	Who, For string
	// Aside marks a check that bears only on a caveat, or that an explanation of
	// what is lacking should pass over.
	Aside bool
}

// Class groups operations for claims.
type Class string

// The classes.
const (
	Read   Class = "@read"
	List   Class = "@list"
	Write  Class = "@write"
	Delete Class = "@delete"
	Admin  Class = "@admin"
)

// Classes lists every class.
var Classes = []string{string(Read), string(List), string(Write), string(Delete), string(Admin)}

// Target is what an operation acts on.
type Target uint8

// The targets.
const (
	OnAccount Target = iota
	OnBucket
	OnListing
	OnObject
)

// Operation is something that a request can ask for.
type Operation struct {
	Name    string
	Aliases []string
	Class   Class
	Target  Target
	// Source lists the fields that name what a copy or a rename reads.
	Source []request.Field
	// Bulk marks an operation on a bucket that can reach any of its objects, as a bulk delete does.
	Bulk bool
	// Uses names the operations that this one only combines. An exception for all
	// of them is one for this too.
	Uses []string
	// Secondary marks what a claim covers only by name: a permission that no client
	// can call by itself, or an operation on which no policy bears.
	Secondary bool
	// A request is allowed if Allow holds. If it is not, it is denied explicitly
	// if Deny holds.
	Allow, Deny *Expr
	// Versioned takes the operation's place when the request names a version.
	Versioned *Operation
}

// Takes reports whether the operation has a field of the target.
func (o *Operation) Takes(f request.Field) bool {
	switch f {
	case request.Bucket:
		return o.Target != OnAccount
	case request.Key:
		return o.Target == OnObject
	case request.Prefix, request.Delimiter:
		return o.Target == OnListing
	case request.SourceBucket:
		return len(o.Source) == 2
	case request.SourceKey:
		return len(o.Source) > 0
	default:
		return true
	}
}

// Catalog is what a cloud's policies are written against.
type Catalog struct {
	Cloud       string
	Permissions []string
	Pools       []*Pool
	// Operations has the commonest first, as counterexamples are sought in order.
	Operations []*Operation
	// Fields holds the variable of each request field that the cloud reads.
	Fields map[request.Field]*Var
	// Vars lists every variable that Bind may set in a slot.
	Vars []*Var
	// Version is the key that selects an operation's Versioned form.
	Version *Var
	Lemmas  []Lemma

	byName map[string]*Operation
	checks map[*Pool][]*Check
}

var commonest = []string{
	"GetObject", "PutObject", "DeleteObject", "ListObjects", "DeleteBucket",
	"HeadObject", "HeadBucket", "CreateBucket", "ListBuckets",
}

// Define sets the catalogue's operations.
func (c *Catalog) Define(operations []*Operation) *Catalog {
	c.nameOperations(operations)
	for _, name := range commonest {
		c.list(c.byName[name])
	}
	for _, op := range operations {
		c.list(op)
	}
	c.collectChecks()
	return c
}

// nameOperations gives an alias to the first operation that has it, unless it is some operation's own name.
func (c *Catalog) nameOperations(operations []*Operation) {
	c.byName = map[string]*Operation{}
	register := func(name string, op *Operation) {
		c.byName[name] = op
		c.byName[strings.ToLower(name)] = op
	}
	for _, op := range operations {
		for _, alias := range op.Aliases {
			if c.byName[alias] == nil {
				register(alias, op)
			}
		}
	}
	for _, op := range operations {
		register(op.Name, op)
	}
}

// list appends an operation, which may be nil, unless it is listed already.
func (c *Catalog) list(op *Operation) {
	if op != nil && !slices.Contains(c.Operations, op) {
		c.Operations = append(c.Operations, op)
	}
}

func (c *Catalog) collectChecks() {
	c.checks = map[*Pool][]*Check{}
	seen := map[*Expr]bool{}
	var collect func(*Expr)
	collect = func(e *Expr) {
		if seen[e] {
			return
		}
		seen[e] = true
		if e.Op == OpCheck && !e.Check.Aside {
			c.checks[e.Check.Pool] = append(c.checks[e.Check.Pool], e.Check)
		}
		for _, arg := range e.Args {
			collect(arg)
		}
	}
	for _, op := range c.Operations {
		if !op.Secondary {
			collect(op.Allow)
		}
	}
}

// Checks lists what real operations ask of a pool.
func (c *Catalog) Checks(pool *Pool) []*Check { return c.checks[pool] }

// Operation returns the operation of that name, in any case, or nil.
func (c *Catalog) Operation(name string) *Operation {
	if op := c.byName[name]; op != nil {
		return op
	}
	return c.byName[strings.ToLower(name)]
}

// Variant returns the form of an operation that a request asks for.
func (c *Catalog) Variant(op *Operation, env *Env) *Operation {
	if op.Versioned != nil && env.Get(c.Version).State == Known {
		return op.Versioned
	}
	return op
}

// Names lists every name of every operation.
func (c *Catalog) Names() []string {
	var names []string
	for _, op := range c.Operations {
		names = append(names, op.Name)
		names = append(names, op.Aliases...)
	}
	return names
}
