package ibm

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
)

// stack is what a set's resources say, other than policies and roles.
type stack struct {
	// exists means that the set holds more than policies and roles.
	exists bool
	// pendingItem is a value that may turn out to be any resource, if there is one.
	pendingItem *input.Node
	// madeUp lists what stands for the account and the region in the identifiers of new resources.
	madeUp []string
	// caveats say what of the resources was not read.
	caveats []string

	groups     directory[*group]
	principals directory[*principal]
	members    []*membership

	resourceGroups directory[*resourceGroup]
	instances      directory[*instance]
	rootKeys       directory[*rootKey]
	buckets        []*bucket
	bucketsByName  map[string][]*bucket
	taggings       []*tagging
	resourceKeys   []*resourceKey

	restrictions []*restriction
	zones        directory[*zone]
	// moreAddresses holds what other resources add to zones.
	moreAddresses []*zone
}

func newStack(items []cloud.Item) *stack {
	s := &stack{bucketsByName: map[string][]*bucket{}}
	if len(items) == 0 {
		return s
	}
	for _, value := range items[0].MadeUp {
		if value.Existing && !slices.Contains(s.madeUp, value.Invented) {
			s.madeUp = append(s.madeUp, value.Invented)
		}
	}
	return s
}

func (s *stack) isMadeUp(text string) bool {
	return slices.ContainsFunc(s.madeUp, func(part string) bool { return strings.Contains(text, part) })
}

// accountIn returns the account in a CRN. It is unset if the text is no CRN, or if the account was made up.
func (s *stack) accountIn(text input.Text) input.Text {
	account := parseCRN(text.S).account
	switch {
	case text.Pending:
		return text
	case account == "", s.isMadeUp(account):
		return input.Text{}
	}
	return known(account, text.At)
}

// isMocked reports whether a text is what a mock provider has put into an item.
func isMocked(item cloud.Item, text input.Text) bool {
	return item.Mocked() && cloud.LooksMocked(text.S)
}

// firstSet returns the first of some texts that is set, or else the last.
func firstSet(list ...input.Text) input.Text {
	for _, text := range list {
		if text.Set {
			return text
		}
	}
	return list[len(list)-1]
}

// given returns a text that is unset if it is empty.
func given(text string, at *input.Node) input.Text {
	return input.Text{S: text, Set: text != "", At: at}
}
