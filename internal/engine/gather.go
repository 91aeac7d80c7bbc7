package engine

import (
	"fmt"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/schema"
)

// gatherer finds the items of a policy set in nested lists and maps, and their cloud.
type gatherer struct {
	*input.Reader
	options Options
	cloud   *cloud.Cloud
	// first is the item that showed the cloud.
	first cloud.Item
	items []cloud.Item
	// blanks holds the empty texts, which only some clouds allow.
	blanks []*input.Node
	// others holds the other_policies that are still to be gathered.
	others []*input.Node
	// seen is set while those are gathered, and holds the items so far.
	seen    map[input.Digest]bool
	byShape map[string][]*schema.Type
}

// gather returns the items under a root, and their cloud. The cloud is nil if no item shows it.
func gather(r *input.Reader, root *input.Node, options Options) (*cloud.Cloud, []cloud.Item) {
	g := &gatherer{Reader: r, options: options, byShape: map[string][]*schema.Type{}}
	g.visit(root, typeKey{}, 0)
	g.visitOthers()
	g.checkBlanks()
	switch {
	case len(g.items) > input.MaxStatements:
		g.Report(finding.TooLarge, root,
			"There are more than %d policies, which is the limit. Ask about fewer at a time.", input.MaxStatements)
		return nil, g.items
	case len(g.items) == 0 && g.Failures() == 0:
		g.Report(finding.InvalidValue, root,
			"There is no policy here, so every answer would be a deny that proves nothing. Pass at least one.")
	}
	return g.cloud, g.items
}

func (g *gatherer) visit(n *input.Node, key typeKey, depth int) {
	if n.Kind == input.String && input.IsJSON(n.Text) {
		failures := g.Failures()
		n = g.Decode(n)
		if g.Failures() > failures {
			g.items = append(g.items, cloud.Item{Node: n})
			return
		}
	}
	switch {
	case depth > input.MaxDepth:
		g.Report(finding.TooLarge, n, "Lists and maps are nested deeper than the limit of %d.", input.MaxDepth)
	case len(g.items) > input.MaxStatements:
	case g.Pending(n) && key.schema == nil:
		g.items = append(g.items, cloud.Item{Node: n, Address: key.address})
	case g.recognise(n, key):
	case n.Kind == input.List:
		g.visitChildren(n, key, depth)
	case n.Kind == input.Object:
		if !g.refuseObject(n, key) {
			g.visitChildren(n, key, depth)
		}
	case n.Kind == input.String && input.Trim(n.Text) == "":
		g.blanks = append(g.blanks, n)
	default:
		g.refuseScalar(n)
	}
}

func (g *gatherer) visitChildren(n *input.Node, key typeKey, depth int) {
	for i, child := range n.Children() {
		g.visit(child, key.below(child, i), depth+1)
	}
}

func (g *gatherer) add(c *cloud.Cloud, item cloud.Item) {
	if g.cloud == nil {
		g.cloud = c
		g.first = item
	}
	if c != g.cloud {
		g.Report(finding.InvalidValue, item.Node, "This is an %s policy, but %s is for %s. Ask about one cloud at a time.",
			c.Name, g.first.Label(), g.cloud.Name)
		return
	}
	if g.seen != nil && !g.admitOther(item) {
		return
	}
	item.MadeUp = g.options.MadeUp
	g.items = append(g.items, item)
	if others := item.Get(cloud.OtherPolicies); cloud.Own(item.Node) && !others.Empty() {
		g.others = append(g.others, others)
	}
}

// admitOther checks an item of other_policies, and reports whether it is new. A policy may be
// reached through several resources, and directly.
func (g *gatherer) admitOther(item cloud.Item) bool {
	fromText := item.Line > 0 // JSON text is safe, whatever it holds
	if item.Type != nil && item.Has("id") && !fromText {
		g.Report(finding.Unsupported, item.Node,
			"other_policies cannot hold a vendor's whole resource: its nulls turn into empty strings at apply, "+
				"which breaks the plan. Pass its policy text, or pass the resource to policy_check, "+
				"provider::policy::decide or provider::policy::prove.")
	}
	digest := item.Digest()
	repeated := g.seen[digest] && item.Known()
	g.seen[digest] = true
	return !repeated
}

// visitOthers gathers what resources are decided with, and puts it before them.
func (g *gatherer) visitOthers() {
	if len(g.others) == 0 {
		return
	}
	direct := len(g.items)
	g.seen = map[input.Digest]bool{}
	for _, item := range g.items {
		g.seen[item.Digest()] = true
	}
	// The list grows as other policies turn out to have others of their own.
	for i := 0; i < len(g.others); i++ {
		g.visit(g.others[i], typeKey{}, 0)
	}
	g.items = slices.Concat(g.items[direct:], g.items[:direct])
}

// checkBlanks reports empty texts, bar the blank lines of statements that were split into a list.
func (g *gatherer) checkBlanks() {
	allowed := len(g.items) > 0 && (g.cloud == nil || g.cloud.SplitsIntoLines)
	for _, n := range g.blanks {
		inList := n.Parent != nil && n.Parent.Kind == input.List
		if !allowed || !inList {
			g.Report(finding.InvalidValue, n, "This text is empty. Give a policy, or leave it out.")
		}
	}
}

// refuseObject reports an object that is no map of policies, and whether it did. As a map it
// would get a worse message or, worse, another meaning.
func (g *gatherer) refuseObject(n *input.Node, key typeKey) bool {
	isMap := holdsPolicies(n)
	var markers, soleMarkers []string
	for _, c := range Clouds {
		markers = slices.Concat(markers, c.Markers, c.Wrappers)
		soleMarkers = append(soleMarkers, c.Wrappers...)
	}
	const guide = "See the guide on vendor resources for those that are read."
	if key.unread != "" && n.Has("id") && !isMap {
		g.Report(finding.Unsupported, n, "The type %s is not read. %s", key.unread, guide)
		return true
	}
	for _, member := range n.Children() {
		meant, near := input.Misspelt(member.Key, markers...)
		if near && member.Key != meant && (!isMap || slices.Contains(soleMarkers, meant)) {
			g.UnknownName(input.Text{S: member.Key, At: member}, "field", []string{meant})
			return true
		}
	}
	if n.Has("id") && !isMap {
		g.Report(finding.Unsupported, n, "This resource is not one that holds a policy; it has %s. %s",
			strings.Join(n.Keys[:min(len(n.Keys), 8)], ", "), guide)
		return true
	}
	return false
}

// refuseScalar reports a single value that is no policy, with the likeliest reason.
func (g *gatherer) refuseScalar(n *input.Node) {
	if n.Kind == input.Null {
		g.Report(finding.InvalidValue, n,
			"This is null, not a policy. For a policy that may not exist, pass an empty list.")
		return
	}
	text := input.Trim(n.Text)
	if code, problem := input.Obstacle(text); code != nil {
		g.Report(code, n, "At line 1, column 1: %s", problem)
		return
	}
	forms := []string{"a policy_* or vendor resource", "a policy as JSON"}
	for _, c := range Clouds {
		if c.ReportSlip != nil && c.ReportSlip(g.Reader, input.Text{S: text, Set: true, At: n}) {
			return
		}
		if c.TextForm != "" {
			forms = append(forms, c.TextForm)
		}
	}
	found := n.Kind.String()
	if n.Kind == input.String {
		found = fmt.Sprintf("%.60q", text)
	}
	if strings.HasSuffix(text, ".json") || strings.HasSuffix(text, ".txt") {
		g.Report(finding.InvalidValue, n, "Expected a policy, found the file name %s. Read it with file().", found)
		return
	}
	g.Report(finding.InvalidValue, n, "Expected a policy, found %s. Pass %s.", found, input.Join(forms, "or"))
}
