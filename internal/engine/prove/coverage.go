package prove

import (
	"fmt"
	"slices"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/engine/solve"
)

// coverage is a claim in the rule language: for each operation, the requests that it covers.
type coverage struct {
	program *rule.Program
	claim   *Claim
	// ev holds the values that the claim fixes, and leaves the rest open.
	ev         *rule.Evaluator
	scope      *scope
	exceptions []exception
	// loose means that part of the claim is pending, so that this holds more requests than it may cover.
	loose bool
}

// form is an operation as a claim asks for it: with or without a version of its object.
type form struct {
	// Operation decides the requests. It is asked, or its versioned form.
	*rule.Operation
	asked Named
	// covered holds for the requests of this form that the claim covers.
	covered *rule.Expr
}

// namesVersion reports whether the form's requests name a version, and so are decided as another operation.
func (f form) namesVersion() bool { return f.Operation != f.asked.Operation }

func newCoverage(r *input.Reader, p *rule.Program, claim *Claim) *coverage {
	c := &coverage{program: p, claim: claim, scope: newScope(r, p, &claim.Selection), loose: claim.hasPending()}
	env := rule.Env{Mode: rule.Claim, Varied: map[request.Field]bool{}}
	for i := range claim.Except {
		except := &claim.Except[i]
		markVaried(env.Varied, except.Request)
		compiled := newException(r, p, except)
		if compiled.pending {
			c.loose = true // it may turn out to leave out nothing
		} else {
			c.exceptions = append(c.exceptions, compiled)
		}
	}
	c.ev = &rule.Evaluator{Program: p, Env: env}
	bind(r, claim.At, p, &c.scope.base, &c.ev.Env)
	return c
}

// markVaried marks the fields that an exception tells apart. A default for one would make it pointless.
func markVaried(varied map[request.Field]bool, except *request.Request) {
	for _, f := range request.All() {
		if except.Has(f) {
			varied[f] = true
		}
	}
	if except.Principal != request.LeftOut {
		varied[request.PrincipalType] = true
	}
}

// translator returns a translator for the claim's requests, with a budget of its own.
func (c *coverage) translator(budget int) *solve.Translator {
	t := solve.NewSpace(budget).Translate(c.ev)
	t.Within = map[*rule.Var][]glob.Pattern{}
	for _, f := range []request.Field{request.Bucket, request.Key} {
		if pattern := c.scope.globs[f]; pattern != nil {
			t.Within[c.program.Fields[f]] = []glob.Pattern{*pattern}
		}
	}
	t.Claimed = c.patterns()
	return t
}

// patterns returns the globs of the claim and of its exceptions, by the variable that they test.
func (c *coverage) patterns() map[*rule.Var][]glob.Pattern {
	scopes := []*scope{c.scope}
	for _, except := range c.exceptions {
		scopes = append(scopes, except.scope)
	}
	patterns := map[*rule.Var][]glob.Pattern{}
	for _, sc := range scopes {
		for _, f := range globFields {
			if sc.globs[f] != nil {
				v := c.program.Fields[f]
				patterns[v] = append(patterns[v], *sc.globs[f])
			}
		}
	}
	return patterns
}

// fits reports whether the claim's bucket, key and prefix say anything about an operation.
func (c *coverage) fits(op Named) bool {
	hasBucket := c.scope.hasBucket(op.Operation) || c.claim.OwnBucket && op.ByName
	return hasBucket && c.scope.reachesKeys(op.Operation)
}

// includes reports whether the claim covers an operation that its actions select.
func (c *coverage) includes(op Named) bool {
	if op.ByName {
		return true
	}
	// A bucket that has a policy attached exists already.
	createsIt := op.Operation == c.program.Creation && c.scope.base.Has(request.Bucket)
	return c.fits(op) && !createsIt
}

// forms lists all that the claim covers, the commonest operations first.
func (c *coverage) forms() []form {
	if !slices.ContainsFunc(c.scope.operations, c.fits) {
		return nil
	}
	var plain, versioned []form
	for _, op := range c.scope.operations {
		if !c.includes(op) {
			continue
		}
		if op.Versioned == nil || c.scope.plain {
			plain = append(plain, c.form(op, op.Operation))
		}
		// A request that names a version is decided as another operation.
		if op.Versioned != nil && c.scope.versioned {
			versioned = append(versioned, c.form(op, op.Versioned))
		}
	}
	return append(plain, versioned...)
}

func (c *coverage) form(asked Named, op *rule.Operation) form {
	f := form{Operation: op, asked: asked}
	tests := []*rule.Expr{c.scope.mayReach(op)}
	if f.namesVersion() {
		tests = append(tests, rule.Present(c.program.Version))
	}
	for _, except := range c.exceptions {
		tests = append(tests, rule.Not(except.holds(f)))
	}
	for _, lemma := range c.ev.Env.Given {
		tests = append(tests, lemma.Holds)
	}
	f.covered = rule.And(tests...)
	return f
}

// isAside reports whether a form gives only a caveat if it goes against the claim. Whoever claims that
// GetObject is allowed, and says nothing of versions, seldom means that old versions can be read too. A claim
// of deny has no such forms, since there the oversight would be a hole.
func (c *coverage) isAside(f form) bool {
	speaksOfVersions := func(sc *scope) bool { return sc.plain != sc.versioned }
	if !f.namesVersion() || c.claim.Expect.S != expectAllow || speaksOfVersions(c.scope) {
		return false
	}
	return !slices.ContainsFunc(c.exceptions, func(e exception) bool { return speaksOfVersions(e.scope) })
}

// against holds for the requests of a form that do not meet the claim.
func (c *coverage) against(t *solve.Translator, f form) solve.F {
	allowed := t.Formula(f.Allow)
	if c.claim.Expect.S == expectAllow {
		return allowed.Not()
	}
	return allowed
}

// idleSelectors returns a caveat for each class or glob of which the claim covers no operation.
func (c *coverage) idleSelectors() []string {
	var caveats []string
	for _, selector := range c.claim.Actions {
		if selector.Pending || slices.ContainsFunc(selectedBy(c.program, selector.S), c.includes) {
			continue
		}
		caveats = append(caveats, fmt.Sprintf(
			"The claim covers no action of %q, since none has the bucket, key or prefix that it gives. "+
				"A prefix selects listings, and a key selects objects.", selector.S))
	}
	return caveats
}
