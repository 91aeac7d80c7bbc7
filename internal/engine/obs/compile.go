package obs

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

type compiler struct {
	*input.Reader
	*catalog
	statements []*rule.Statement
	named      cloud.Named
	separate   map[slot]bool
	// rivals holds, for each bucket, the policies that claim to be its one policy.
	rivals map[string][]rival
	// unlisted holds the global keys that only the policies name, in lower case.
	unlisted map[string]*key
	// sets holds the keys that a policy treats as having several values.
	sets map[*rule.Var]bool
	// publicLists holds the ACLs that let anyone list a bucket.
	publicLists []publicList

	hasIAM, hasSession, needsPrincipal, unknown bool
}

type rival struct {
	*policy
	statements []*rule.Statement
}

func compile(r *input.Reader, items []cloud.Item) *rule.Program {
	c := &compiler{
		Reader: r, catalog: theCatalog(), separate: separateSlots(items),
		rivals: map[string][]rival{}, unlisted: map[string]*key{}, sets: map[*rule.Var]bool{},
	}
	for _, item := range items {
		c.read(item.Node)
	}
	for _, bucket := range slices.Sorted(maps.Keys(c.rivals)) {
		c.chooseOne(c.rivals[bucket])
	}
	c.lintPublicLists()
	b := newBinder(c.needsPrincipal, c.unlisted, c.sets, c.unknown || r.PendingCount > 0)
	program := &rule.Program{
		Catalog: c.variants[pick(c.hasIAM, 1, 0)][pick(c.hasSession, 1, 0)](), Statements: c.statements,
		Bind: b.bind, Key: b.Find, Lacking: lacking, Targets: c.named.Targets, Mentions: c.named.Mentions,
	}
	if c.needsPrincipal {
		program.Callers, program.Creation = c.named.Callers, program.Operation("CreateBucket")
	}
	return program
}

func newBinder(needsPrincipal bool, others map[string]*key, sets map[*rule.Var]bool, waits bool) *binder {
	return &binder{needsPrincipal: needsPrincipal, Keys: cloud.Keys{
		Find: func(name string) *rule.Var {
			if k := findKey(name); k != nil {
				return k.v
			} else if k := others[strings.ToLower(name)]; k != nil {
				return k.v
			} else if waits && strings.HasPrefix(name, "g:") {
				return unlisted(name, stringType).v // a policy that comes at apply may name it
			}
			return nil
		},
		Names: func() []string { return slices.Concat(keyNames[formatOBS], keyNames[formatIAM], keyNames[formatS3]) },
		Lists: func(v *rule.Var) bool { return sets[v] || waits && v.Kind == rule.Text },
	}}
}

// add compiles the policy that read returns, and reports whether there was one.
func (c *compiler) add(read func() *policy) bool {
	refusals := cloud.Refusals(c.Reader, cloudName)
	p := read()
	if p == nil {
		return false
	}
	c.hasIAM, c.hasSession = c.hasIAM || p.iam() && !p.session, c.hasSession || p.session
	c.needsPrincipal = c.needsPrincipal || !p.iam()
	p.settleFormat()
	first := len(c.statements)
	for i := range p.statements {
		c.compileStatement(p, i)
	}
	c.validate(p)
	added, caveats := c.statements[first:], refusals(p.name)
	for _, s := range added {
		s.Caveats = append(s.Caveats, caveats...)
	}
	if p.bucket.Known() {
		c.rivals[p.bucket.S] = append(c.rivals[p.bucket.S], rival{p, slices.Clone(added)})
	}
	return true
}

func (p *policy) pools() (allow, deny *rule.Pool) {
	switch {
	case p.session:
		return sessionAllow, sessionDeny
	case p.iam():
		return iamAllow, iamDeny
	}
	return bucketAllow, bucketDeny
}

func (c *compiler) compileStatement(p *policy, i int) {
	s := &p.statements[i]
	allow, deny := p.pools()
	belongs := rule.True
	if p.bucket.Set {
		belongs = onBucket(p.bucket).Noted(rule.Place, "the bucket "+input.Quoted(p.bucket), vars.Bucket)
	}
	if s.pending || s.effect.Pending {
		for _, open := range cloud.Anything(s.at, allow, deny) {
			open.When, c.statements = rule.And(belongs, open.When), append(c.statements, open)
		}
		return
	}
	c.validateElements(p, s)
	actions := c.actionsOf(p, s)
	resources, kinds := c.resourcesOf(p, s)
	compiled := &rule.Statement{
		Policy: p.name, Label: s.sid.Or(fmt.Sprintf("Statement[%d]", i)).String(), At: s.at, Pool: allow,
		Permissions: actions.set, Gives: s.actions.String(), Partial: actions.elsewhere || p.version.S == "1.0",
		When: rule.And(c.principalsOf(p, s), belongs, resources, actions.when, c.conditionOf(p, s, !actions.set.Empty())),
	}
	if compiled.Caveats = s.caveats; s.effect.S == "Deny" {
		compiled.Pool = deny
	}
	if !c.lintFit(p, s, actions, kinds) {
		compiled.Partial = true // the finding says why it never matches
	}
	c.lintStatement(p, s, actions.set.Common(kinds))
	c.statements = append(c.statements, compiled)
}

func onBucket(name input.Text) *rule.Expr {
	if name.Pending {
		return rule.PendingPart()
	}
	return rule.Is(vars.Bucket, name.S)
}

func (e element) String() string {
	const shown = 6
	text := input.Quoted(e.values[:min(len(e.values), shown)]...)
	if len(e.values) > shown {
		text += fmt.Sprintf(" and %d more", len(e.values)-shown)
	}
	if e.negated {
		return "anything but " + text
	}
	return text
}

// chooseOne makes the policies of one bucket alternatives, since the one that is
// written last replaces the others.
func (c *compiler) chooseOne(rivals []rival) {
	if len(rivals) < 2 {
		return
	}
	noneBefore, first := rule.True, rivals[0].json()
	for i, r := range rivals {
		if r.json() != first {
			c.Report(codeReplaced, r.at, "A bucket has one policy, and %s sets another for %q. Whichever is applied last replaces the other; merge them.", cloud.Name(rivals[0].at), r.bucket.S)
		}
		applies := rule.True
		if i < len(rivals)-1 {
			applies = rule.Unsettled("The bucket " + r.bucket.S + " has one policy, and it is not known whether " + cloud.Name(r.at) + " or another is applied last.")
		}
		for _, s := range r.statements {
			s.When, s.Partial = rule.And(s.When, noneBefore, applies), true
		}
		if noneBefore = rule.And(noneBefore, rule.Not(applies)); i == input.MaxDepth {
			c.Report(finding.TooLarge, r.at, "More than %d policies name the bucket %q, which has one. Merge them.", input.MaxDepth, r.bucket.S)
			return
		}
	}
}
