package ibm

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// This file compiles the contexts of a restriction, and the zones that they name.

// The attributes of a context.
const (
	zoneKey     = "networkZoneId"
	endpointKey = "endpointType"
	mfaKey      = "mfa"
)

var (
	unsettledMFA    = rule.Unsettled("IBM does not say whether Cloud Object Storage heeds the MFA level of a restriction.")
	unsettledRepeat = rule.Unsettled("A context of the restriction has one attribute twice, and IBM does not say " +
		"whether both must hold. Put the values into one, with commas between them.")
)

// outsideContexts holds for a request that none of a rule's contexts lets in. A rule without any refuses all.
func (c *compiler) outsideContexts(r *restriction) *rule.Expr {
	var ways []*rule.Expr
	var words []string
	var show []*rule.Var
	for _, context := range r.contexts {
		ways = append(ways, c.contextTest(context))
		words = append(words, c.describeContext(context))
		if context.attributes.has(zoneKey) {
			show = append(show, sourceIP)
		}
		if context.attributes.has(endpointKey) {
			show = append(show, endpointType)
		}
	}
	if len(ways) == 0 {
		return rule.Present(anyAction).Noted(rule.Condition, "the rule has no context, and so lets nothing in")
	}
	return rule.Not(rule.Or(ways...)).Noted(rule.Condition, "the request is not "+input.Join(words, "or"), show...)
}

func (c *compiler) contextTest(context networkContext) *rule.Expr {
	if context.pending {
		return rule.PendingPart()
	}
	var tests []*rule.Expr
	for _, first := range context.attributes {
		if context.attributes.find(first.key.S) != first {
			continue
		}
		var repeats []*rule.Expr
		for _, a := range context.attributes {
			if a.key.S == first.key.S {
				repeats = append(repeats, c.contextAttributeTest(a))
			}
		}
		if len(repeats) == 1 {
			tests = append(tests, repeats[0])
		} else {
			tests = append(tests, rule.Either(rule.And(repeats...), rule.Or(repeats...), unsettledRepeat))
		}
	}
	return rule.And(tests...)
}

// items splits the value of a context's attribute at its commas. Any one of them will do.
func (c *condition) items() []input.Text {
	value := c.values[0]
	if value.Pending {
		return c.values
	}
	var items []input.Text
	for item := range strings.SplitSeq(value.S, ",") {
		items = append(items, known(strings.TrimSpace(item), value.At))
	}
	return items
}

func (c *compiler) contextAttributeTest(a *condition) *rule.Expr {
	var ways []*rule.Expr
	for _, item := range a.items() {
		switch {
		case a.key.S == mfaKey:
			return unsettledMFA
		case a.key.S != zoneKey && a.key.S != endpointKey:
			return c.unfamiliar(a.key, "context attribute", []string{zoneKey, endpointKey, mfaKey})
		case item.Pending:
			return rule.PendingPart()
		case a.key.S == zoneKey:
			ways = append(ways, c.zoneTest(item.S))
		case slices.Contains(endpointTypes, item.S):
			ways = append(ways, rule.Is(endpointType, item.S))
		default:
			ways = append(ways, c.unfamiliar(item, "endpoint type", endpointTypes))
		}
	}
	return rule.Or(ways...)
}

// describeContext completes "the request is ...".
func (c *compiler) describeContext(context networkContext) string {
	var parts []string
	for _, a := range context.attributes {
		var items []string
		for _, item := range a.items() {
			items = append(items, c.stack.zones.call(item.String()))
		}
		switch listed := input.Join(items, "or"); a.key.S {
		case zoneKey:
			parts = append(parts, "from the zone "+listed)
		case endpointKey:
			parts = append(parts, "on a "+listed+" endpoint")
		default:
			parts = append(parts, "with "+a.key.S+" "+listed)
		}
	}
	if context.pending {
		parts = append(parts, input.PendingText)
	}
	return strings.Join(parts, " ")
}

// networksOf lists what a zone includes, with what other resources add to it. The zone itself may not be held.
func (s *stack) networksOf(id string) []*networks {
	var all []*networks
	held := s.zones.byID[id]
	if held != nil {
		all = append(all, &held.included)
	}
	for _, more := range s.moreAddresses {
		switch {
		case more.id.Pending:
			all = append(all, &networks{pending: true})
		case more.id.S == id, held != nil && s.zones.byID[more.id.S] == held:
			all = append(all, &more.included)
		}
	}
	return all
}

// zoneTest holds for a request from a zone.
func (c *compiler) zoneTest(id string) *rule.Expr {
	if test := c.zoneTests[id]; test != nil {
		return test
	}
	var ways []*rule.Expr
	for _, included := range c.stack.networksOf(id) {
		ways = append(ways, included.test())
	}
	test := rule.Or(ways...)
	switch held := c.stack.zones.byID[id]; {
	case held != nil:
		test = rule.And(test, rule.Not(held.excluded.test()))
	case c.stack.zones.pendingID:
		test = rule.PendingPart()
	default:
		missing := "The zone " + id + " is not in the set"
		test = rule.Or(rule.And(test, rule.Assume(missing+", and is taken to exclude no address that is added to it.")),
			rule.Unsettled(missing+", so its addresses are not known. Pass its ibm_cbr_zone, or the data source."))
	}
	c.zoneTests[id] = test
	return test
}

func (n *networks) addressTest() *rule.Expr {
	return rule.OrPending(rule.Within(sourceIP, rule.Whole, n.spans...), n.pending)
}

var fromNoOtherNetwork = rule.And(rule.Present(networkIsAssumed), rule.Doubt(
	"A zone holds a VPC or a service's network, and the request is taken not to come from there. "+
		"Say so with sourceVpc or sourceService in its context."))

func (n *networks) test() *rule.Expr {
	ways := append([]*rule.Expr{n.addressTest(), rule.Is(sourceVPC, n.vpcs...)}, n.unfamiliar...)
	for _, service := range n.services {
		ways = append(ways, service.test())
	}
	if len(n.vpcs) > 0 || len(n.services) > 0 {
		ways = append(ways, fromNoOtherNetwork)
	}
	return rule.Or(ways...)
}

// test holds for a request from the service's network, which includes the calls of the service itself.
func (s serviceNetwork) test() *rule.Expr {
	isService := rule.Is(vars.Type, serviceType)
	if s.name == "" {
		return rule.And(rule.Or(isService, rule.Present(sourceService)), rule.Unsettled(
			"A zone refers to services without naming one, and which of them that covers is not known."))
	}
	fromService := rule.Is(sourceService, s.name)
	itself := rule.And(isService, rule.Is(callerName, s.name))
	if s.instance != "" {
		fromService = rule.Or(rule.Is(sourceService, s.instance), rule.And(fromService, rule.Unsettled(
			"A zone holds only one instance of "+s.name+". Give its GUID as sourceService.")))
		itself = rule.And(itself, rule.Is(callerID, s.instance))
	}
	test := rule.Or(fromService, itself)
	if s.location != "" {
		test = rule.And(test, rule.Assume("A zone holds "+s.name+" only in "+s.location+
			", where the request is taken to come from."))
	}
	return test
}
