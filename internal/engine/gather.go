package engine

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/obs"
	"terraform-provider-policy/internal/engine/oci"
)

// gatherer finds the policies in nested lists and maps, and their cloud.
type gatherer struct {
	*input.Reader
	cloud  *cloud.Cloud
	first  *input.Node
	values []*input.Node
	blanks []*input.Node
	// others holds the other_policies that are still to be gathered.
	others []*input.Node
	// seen is set while those are gathered, and holds the values so far.
	seen map[input.Digest]bool
}

func (g *gatherer) gather(n *input.Node, depth int) {
	if n.Kind == input.String && input.IsJSON(n.Text) {
		failures := g.Failures()
		if n = g.Decode(n); g.Failures() > failures {
			g.values = append(g.values, n)
			return
		}
	}
	at := slices.IndexFunc(clouds, func(c *cloud.Cloud) bool { return c.Recognizes(n) })
	switch {
	case depth > input.MaxDepth:
		g.Report(finding.TooLarge, n, "Lists and maps are nested deeper than the limit of %d.", input.MaxDepth)
	case len(g.values) > input.MaxStatements:
	case g.Pending(n):
		g.values = append(g.values, n)
	case at >= 0:
		g.add(clouds[at], n)
	case n.Kind == input.List, n.Kind == input.Object && !g.misspelt(n):
		for _, child := range n.Children() {
			g.gather(child, depth+1)
		}
	case n.Kind == input.String && input.Trim(n.Text) == "":
		g.blanks = append(g.blanks, n)
	case n.Kind != input.Object:
		g.notPolicy(n)
	}
}

func (g *gatherer) add(c *cloud.Cloud, n *input.Node) {
	if g.cloud == nil {
		g.cloud, g.first = c, n
	} else if c != g.cloud {
		g.Report(finding.InvalidValue, n, "This is an %s policy, but %s is for %s. Ask about one cloud at a time.", c.Name, cloud.Name(g.first), g.cloud.Name)
		return
	}
	if g.seen != nil {
		if n.Line == 0 && c.Vendor(n) { // JSON text is safe, whatever it holds
			g.Report(finding.Unsupported, n, "other_policies cannot hold a vendor's whole resource: its nulls turn into empty strings at apply, which breaks the plan. "+
				"Pass its policy text, or pass the resource to provider::policy::decide or provider::policy::prove.")
		}
		// A policy may be reached through several resources, and directly.
		digest := n.Digest()
		if g.seen[digest] && n.Known() {
			return
		}
		g.seen[digest] = true
	}
	if g.values = append(g.values, n); cloud.Own(n) && !n.Get(cloud.OtherPolicies).Empty() {
		g.others = append(g.others, n.Get(cloud.OtherPolicies))
	}
}

// finish gathers what resources are decided with, and puts it before them.
func (g *gatherer) finish(root *input.Node) {
	direct := len(g.values)
	if len(g.others) > 0 {
		g.seen = map[input.Digest]bool{}
		for _, n := range g.values {
			g.seen[n.Digest()] = true
		}
	}
	for i := 0; i < len(g.others); i++ {
		g.gather(g.others[i], 0)
	}
	g.values = slices.Concat(g.values[direct:], g.values[:direct])
	for _, n := range g.blanks {
		// OCI statements that were split into lines may have blank ones between them.
		if g.cloud != oci.Cloud && (g.cloud != nil || len(g.values) == 0) || n.Parent == nil || n.Parent.Kind != input.List {
			g.Report(finding.InvalidValue, n, "This text is empty. Give a policy, or leave it out.")
		}
	}
	if len(g.values) > input.MaxStatements {
		g.Report(finding.TooLarge, root, "There are more than %d policies, which is the limit. Ask about fewer at a time.", input.MaxStatements)
		g.cloud = nil
	} else if len(g.values) == 0 && g.Failures() == 0 {
		g.Report(finding.InvalidValue, root, "There is no policy here, so every answer would be a deny that proves nothing. Pass at least one.")
	}
}

// markers lists the keys by which a policy is told from a map of policies.
var markers = []string{"Statement", "statements", "session_policy", "bucket", "control", "subjects", "actions", "roles"}

// misspelt reports an object that is probably a policy with a slip in a key. As
// a map of policies it would get a worse message or, worse, another meaning.
func (g *gatherer) misspelt(n *input.Node) bool {
	isMap := holdsPolicies(n)
	for _, member := range n.Children() {
		meant, near := input.Misspelt(member.Key, markers...)
		if near && member.Key != meant && (meant == "session_policy" || !isMap) {
			g.UnknownName(input.Text{S: member.Key, At: member}, "field", []string{meant})
			return true
		}
	}
	if n.Has("id") && !isMap {
		g.Report(finding.Unsupported, n, "This resource is not one that holds a policy; it has %s. See the guide on vendor resources for those that are read.",
			strings.Join(n.Keys[:min(len(n.Keys), 8)], ", "))
		return true
	}
	return false
}

// holdsPolicies reports whether no member of an object is plainly something else.
func holdsPolicies(n *input.Node) bool {
	return !slices.ContainsFunc(n.Children(), func(member *input.Node) bool {
		known := slices.ContainsFunc(clouds, func(c *cloud.Cloud) bool { return c.Recognizes(member) })
		return !known && member.Kind != input.Unknown && member.Kind != input.List && member.Kind != input.Object && !input.IsJSON(member.Text)
	})
}

func (g *gatherer) notPolicy(n *input.Node) {
	const forms = "Pass a policy_* or vendor resource, a policy as JSON, OCI statements, or the name of an OBS system permission."
	text := input.Trim(n.Text)
	if code, problem := input.Obstacle(text); code != nil && text != "" {
		g.Report(code, n, "At line 1, column 1: %s", problem)
		return
	}
	found := n.Kind.String()
	if n.Kind == input.String {
		found = fmt.Sprintf("%.60q", text)
	}
	nearest, distance := input.Nearest(text, obs.SystemPermissions())
	switch {
	case n.Kind == input.Null:
		g.Report(finding.InvalidValue, n, "This is null, not a policy. For a policy that may not exist, pass an empty list.")
	case distance <= len(nearest)/3 || strings.HasPrefix(text, "OBS ") || strings.HasPrefix(text, "Tenant "):
		g.UnknownName(input.Text{S: text, At: n}, "OBS system permission", obs.SystemPermissions())
	case strings.HasSuffix(text, ".json") || strings.HasSuffix(text, ".txt"):
		g.Report(finding.InvalidValue, n, "Expected a policy, found the file name %s. Read it with file().", found)
	default:
		g.Report(finding.InvalidValue, n, "Expected a policy, found %s. %s", found, forms)
	}
}
