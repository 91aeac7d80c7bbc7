package ibm

import (
	"slices"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
)

// This file reads the rules of context-based restrictions. read_zone.go reads their zones.

// The enforcement modes. Only the first refuses anything.
const (
	enforced   = "enabled"
	reportOnly = "report"
	disabled   = "disabled"
)

// restriction is a rule: a request for one of its resources must come from one of its contexts.
type restriction struct {
	item cloud.Item
	mode input.Text
	// scopes holds a policy for each resources block, with only its resource and its tags.
	scopes   []*policy
	contexts []networkContext
	// apiTypes is empty for a rule on every API.
	apiTypes []input.Text
}

// networkContext is attributes that must all hold. pending means that it may have more.
type networkContext struct {
	attributes attributes
	pending    bool
}

func (r *restriction) mayBeEnforced() bool { return r.mode.Pending || r.mode.S == enforced }

func (s *set) readRestriction(item cloud.Item) {
	if isDataSource(item) && s.managed[item.Member("id").Text] {
		return
	}
	if isDataSource(item) && item.Get("resources").Empty() {
		s.stack.caveats = append(s.stack.caveats, item.Label()+" shows no resources, and is taken to restrict nothing.")
		return
	}
	r := &restriction{item: item, mode: s.readMode(item)}
	for _, block := range s.List(item.Get("resources")) {
		scope := &policy{at: item.Node, name: item.Label(), origin: fromRestriction, mocked: item.Mocked()}
		scope.resource = scope.readAttributeBlocks(s.Reader, block.Get("attributes"))
		scope.tags = scope.readAttributeBlocks(s.Reader, block.Get("tags"))
		r.scopes = append(r.scopes, scope)
	}
	if len(r.scopes) == 0 {
		s.Missing(item.Get("resources"))
	}
	for _, block := range s.List(item.Get("contexts")) {
		list, pending := readAttributeBlocks(s.Reader, block.Get("attributes"))
		r.contexts = append(r.contexts, networkContext{attributes: list, pending: pending})
	}
	for _, operations := range s.List(item.Get("operations")) {
		for _, block := range s.List(operations.Get("api_types")) {
			r.apiTypes = append(r.apiTypes, s.Required(block.Get("api_type_id")))
		}
	}
	s.stack.restrictions = append(s.stack.restrictions, r)
}

func (s *set) readMode(item cloud.Item) input.Text {
	modes := []string{enforced, reportOnly, disabled}
	mode := s.Given(item.Get("enforcement_mode")).Or(enforced)
	if isMocked(item, mode) && !slices.Contains(modes, mode.S) {
		item.ReportMocked(s.Reader, mode.At)
		return pendingAt(mode.At)
	}
	return s.OneOf(mode, "enforcement mode", modes...)
}
