package oci

import (
	"maps"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

type compiler struct {
	*input.Reader
	*catalog
	*binder
	statements []*rule.Statement
	named      cloud.Named
	// others holds the variables that only the policies name, in lower case.
	others map[string]*rule.Var
	seenID map[string]bool
	// aliases holds what define statements give, by the value that holds them.
	aliases map[alias]string
	// waitingScopes holds the scopes with a statement that is unknown until apply.
	waitingScopes map[*input.Node]bool
	// noDelete holds the denies that take away OBJECT_DELETE alone.
	noDelete []*statement
}

// alias is a name that a define statement gives, within its policy.
type alias struct {
	scope      *input.Node
	kind, name string
}

// scope is what a policy's define statements cover. Bare statements in one list
// count as one policy.
func (p *policy) scope() *input.Node {
	if p.loose && p.at.Parent != nil && p.at.Parent.Kind == input.List {
		return p.at.Parent
	}
	return p.at
}

func compile(r *input.Reader, items []cloud.Item) *rule.Program {
	c := &compiler{
		Reader: r, catalog: theCatalog(), binder: &binder{}, others: map[string]*rule.Var{}, seenID: map[string]bool{},
		aliases: map[alias]string{}, waitingScopes: map[*input.Node]bool{},
	}
	var policies []*policy
	for _, item := range items {
		policies = append(policies, read(r, item.Node)...)
	}
	for _, p := range policies {
		c.define(p)
	}
	for _, p := range policies {
		c.compilePolicy(p)
	}
	c.lintSet(policies)
	c.Keys = contextKeys(c.others, r.PendingCount > 0)
	program := &rule.Program{
		Catalog: c.Catalog, Statements: c.statements, Bind: c.bind, Key: c.Find, Lacking: lacking, Callers: c.named.Callers, Targets: c.named.Targets, Mentions: c.named.Mentions,
	}
	if c.readsID {
		program.Ties = append(home.ties(c.ids), keyHome.ties(c.ids)[0])
	}
	return program
}

func contextKeys(others map[string]*rule.Var, waits bool) cloud.Keys {
	return cloud.Keys{
		Find: func(name string) *rule.Var {
			switch o := lookup(name); {
			case o != nil:
				return o[0].v
			case name == vars.Version.Name:
				return vars.Version
			case name == keyHome.id.Name:
				return keyHome.id
			case waits && isVariable(name) && others[strings.ToLower(name)] == nil:
				return stated(name, true) // a statement that comes at apply may name it
			}
			return others[strings.ToLower(name)]
		},
		Names: func() []string { return slices.Concat(variableNames, slices.Sorted(maps.Keys(others))) },
	}
}

func (c *compiler) define(p *policy) {
	for _, s := range p.statements {
		if s.pending.whole {
			c.waitingScopes[p.scope()] = true
		}
		if s.kind != define {
			continue
		}
		key := alias{p.scope(), s.subject.kind, glob.Folded(s.alias)}
		// Bare statements may come from several policies, each with its own meaning.
		if earlier, found := c.aliases[key]; !found {
			c.aliases[key] = s.ocid
		} else if !strings.EqualFold(earlier, s.ocid) {
			c.aliases[key] = ""
		}
	}
}

func (c *compiler) compilePolicy(p *policy) {
	refusals, first := cloud.Refusals(c.Reader, cloudName), len(c.statements)
	for _, s := range p.statements {
		if s.pending.whole {
			c.statements = append(c.statements, cloud.Anything(s.at, c.Pools...)...)
			c.readsID, c.readsRegion = true, true
		} else if s.kind != define {
			c.compileStatement(p, s)
		}
	}
	if !p.loose && p.caveats == nil {
		p.caveats = refusals(p.name)
	}
	for _, s := range c.statements[first:] {
		s.Caveats = append(s.Caveats, p.caveats...)
	}
}

func (c *compiler) compileStatement(p *policy, s *statement) {
	refusals := cloud.Refusals(c.Reader, cloudName)
	c.endorses, c.admits = c.endorses || s.kind == endorse, c.admits || s.kind == admit
	w := &clause{compiler: c, s: s}
	permissions, partial := w.permissions()
	w.ours = !permissions.Empty()
	subject, location, where := w.subject(p), w.location(p), w.compile(s.where)
	if !w.ours {
		return
	}
	compiled := &rule.Statement{
		Policy: p.name, Label: s.text, At: s.at, Pool: halves[s.kind].allow, Permissions: permissions, Gives: s.action(),
		When: rule.And(subject, location, where), Caveats: w.caveats, Partial: partial || w.namesOtherOperations(),
	}
	if s.deny {
		compiled.Pool = halves[s.kind].deny
	}
	if s.pending.action {
		compiled.When, compiled.Gives = rule.And(compiled.When, rule.PendingPart()), input.PendingText
	}
	refused := refusals("this statement")
	if compiled.Partial = compiled.Partial || refused != nil; p.loose {
		compiled.Caveats = append(compiled.Caveats, refused...)
	}
	c.statements = append(c.statements, compiled)
	w.lint(compiled.Permissions, where)
	w.introduce(p)
}

// singular holds the types that public policies write but Oracle does not document.
var singular = map[string]string{"bucket": "buckets", "object": "objects", "key-delegates": "key-delegate"}

// permissions returns what a statement gives or takes among those of the
// catalogue, and whether it reaches others too.
func (w *clause) permissions() (set rule.Permissions, partial bool) {
	s := w.s
	if s.pending.action {
		return rule.Every, true
	}
	for _, name := range s.permissions {
		upper := strings.ToUpper(name)
		if i, known := w.index[upper]; known {
			set.Add(i)
		} else if w.misspeltPermission(upper) {
			w.UnknownName(input.Text{S: name, At: s.at}, "permission", w.Permissions)
		} else {
			partial = true
		}
	}
	kind := strings.ToLower(s.resourceType)
	if documented := singular[kind]; documented != "" {
		w.Report(finding.Unsettled, s.at, "Oracle does not document the type %s, though its own modules use it. It is read as %s; write that.", kind, documented)
		w.caveats, kind = append(w.caveats, "The type "+kind+" is not documented, and is read as "+documented+"."), documented
	}
	if _, known := w.levels[kind]; known {
		set, partial = w.under(s.verb, kind, s.deny), kind == "all-resources"
	} else if meant, near := misspeltType(kind); near {
		w.Report(finding.UnknownName, s.at, "Unknown resource type %q. Did you mean %q?", s.resourceType, meant)
	}
	return set, partial || !set.Without(w.storage).Empty()
}

func (c *catalog) misspeltPermission(name string) bool {
	_, near := input.Misspelt(name, c.Permissions[:c.index["KEY_INSPECT"]]...)
	_, distance := input.Nearest(name, c.Permissions)
	return near || distance <= 1 || strings.HasPrefix(name, "OBJECT_") || strings.HasPrefix(name, "BUCKET_")
}

func misspeltType(kind string) (meant string, near bool) {
	if meant := map[string]string{
		"bucket-family": "object-family", "buckets-family": "object-family", "storage-family": "object-family", "object-storage": "object-family",
		"objectstorage": "object-family", "objectstorage-family": "object-family", "object-storage-family": "object-family", "key": "keys",
	}[kind]; meant != "" {
		return meant, true
	}
	// "projects" and the like are two slips from "objects", but belong to other services.
	meant, near = input.Misspelt(kind, "objects", "buckets", "object-family", "objectstorage-namespaces", "all-resources", "key-delegate")
	return meant, near && (kind[0] == meant[0] || strings.HasSuffix(meant, kind))
}
