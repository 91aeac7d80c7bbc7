package obs

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// This file tells real values from made-up and mocked ones, and works out what
// the stack says of accounts.

// isMocked reports whether an item comes from a mock provider. The real id of a
// bucket or an object is its name, which may look like anything.
func isMocked(item cloud.Item) bool {
	id := item.Member("id").Text
	return item.Mocked() && id != item.Member("bucket").Text && id != item.Member("key").Text
}

// isFiller reports whether a mock provider has filled in a computed attribute that is not set.
func isFiller(item cloud.Item, key string) bool {
	return isMocked(item) && cloud.LooksMocked(item.Member(key).Text)
}

// noteMadeUp records the made-up values, of which every item has the same list, or none.
func (s *stack) noteMadeUp(item cloud.Item) {
	if len(s.madeUp) > 0 {
		return
	}
	for _, m := range item.MadeUp {
		s.madeUp[m.Value] = true
		if m.Existing {
			s.madeUpAccounts = append(s.madeUpAccounts, m.Invented)
		}
	}
}

// noteOwnAccount records the account that a resource reports as its own.
func (r *stackReader) noteOwnAccount(item cloud.Item) {
	r.mocked = r.mocked || isMocked(item)
	attribute := item.Type.Attributes["domain_id"]
	id := item.Get("domain_id")
	switch {
	case attribute == nil || !attribute.Computed() || id.Empty():
	case isFiller(item, "domain_id"), r.madeUp[id.Text]:
		r.standInAccounts[id.Text] = true
	case strings.Contains(item.Type.Name, "_role"):
		// A set of policies alone does not say whose they are.
	case id.Kind == input.Pending:
		r.pendingAccount = id
	default:
		r.ownAccounts[id.Text] = true
	}
}

func (s *stack) mayBeMocked(text string) bool { return s.mocked && cloud.LooksMocked(text) }

// holdsMadeUpAccount reports whether a text may turn out to hold any real account.
func (s *stack) holdsMadeUpAccount(text string) bool {
	return slices.ContainsFunc(s.madeUpAccounts, func(id string) bool { return strings.Contains(text, id) })
}

// isAccount holds if a variable is the account that a policy names.
func (c *compiler) isAccount(v *rule.Var, id string) *rule.Expr {
	named := rule.Is(v, id)
	switch s := c.stack; {
	case s.standInAccounts[id]:
		// The characters mean nothing, but it is the account that the stack is applied to.
		return rule.Or(named, rule.Intersects(v, account))
	case s.ownAccounts[id]:
		return rule.Or(named, noAccountGiven)
	case s.holdsMadeUpAccount(id):
		return rule.Or(named, rule.PendingPart())
	case s.mayBeMocked(id):
		return rule.Or(named, rule.Unsettled("The account "+id+" looks like a value from mock_provider, so it may "+
			"stand for any. Give it a real ID with override_data, or in the mock files."))
	case s.pendingAccount != nil:
		// It may turn out to be the stack's own.
		c.Pending(s.pendingAccount)
		return rule.Or(named, rule.And(noAccountGiven, rule.PendingPart()))
	}
	return named
}

// assignedAccount returns the one account in which the assignments give roles. It
// is unset if they name none, or several.
func (s *stack) assignedAccount() input.Text {
	var found input.Text
	for _, a := range s.assignments {
		id := a.account
		switch {
		case id.Pending:
			return id
		case !id.Set, s.madeUp[id.S], s.mayBeMocked(id.S):
		case found.Set && found.S != id.S:
			return input.Text{}
		default:
			found = id
		}
	}
	return found
}

// ofStack holds for the callers who can be the stack's own users and agencies. A
// partner's user may well have the same name, or a group of the same name.
func (s *stack) ofStack() *rule.Expr {
	if !s.account.Set {
		return rule.True
	}
	if s.account.Pending {
		return rule.Or(sameAccount, rule.PendingPart())
	}
	regardless := rule.Assume("The roles are assigned in the account " + s.account.S + ", but the request puts the " +
		"caller in the bucket's account, which is another. It is taken to hold them all the same; if it is a " +
		"partner's, set principal.account.")
	inBucketsAccount := rule.And(sameAccount, rule.Or(rule.Lacks(accountsDiffer), regardless))
	return rule.Or(inBucketsAccount, rule.Is(callerAccount, s.account.S))
}
