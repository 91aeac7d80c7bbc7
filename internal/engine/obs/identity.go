package obs

import (
	"cmp"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// typeGroup is the kind of a group, beside the types of caller.
const typeGroup = "group"

// identity is a user, a group or an agency. The stack may know only its name, or only its ID.
type identity struct {
	kind string
	item cloud.Item
	name input.Text
	id   input.Text
	// disabled is the condition, true, false or pending, that a user cannot sign in.
	disabled *rule.Expr
	// groups lists a user's memberships.
	groups []joined
	// nameShared means that another identity of its kind has the same name, in another account.
	nameShared bool
	// membersListed means that a resource lists a group's members.
	membersListed bool
}

// joined is a user's place in a group, with the resource that gives it.
type joined struct {
	group *identity
	item  cloud.Item
}

// spelling is how requests and messages call the identity, or "" while that is pending.
func (i *identity) spelling() string {
	if i.nameShared {
		return i.id.S
	}
	return cmp.Or(i.name.S, i.id.S)
}

func (i *identity) describe() string { return i.kind + " " + cmp.Or(i.spelling(), input.PendingText) }

func (i *identity) groupSpellings() []string {
	var spellings []string
	for _, j := range i.groups {
		spellings = append(spellings, j.group.spelling())
	}
	return spellings
}

// directory holds the identities of one kind.
type directory struct {
	kind   string
	all    []*identity
	byID   map[string]*identity
	byName map[string]*identity
	// someIDPending means that an ID which finds nobody may yet turn out to be one of these.
	someIDPending bool
	// someNamePending means the same of a name.
	someNamePending bool
}

func newDirectory(kind string) directory {
	return directory{kind: kind, byID: map[string]*identity{}, byName: map[string]*identity{}}
}

// add returns the identity with a name and an ID. A resource and a data source of the same thing make one.
func (d *directory) add(item cloud.Item, name, id input.Text) *identity {
	d.someIDPending = d.someIDPending || id.Pending
	d.someNamePending = d.someNamePending || name.Pending
	if known := d.byID[id.S]; known != nil {
		return known
	}
	namesake := d.byName[name.S]
	if namesake != nil && namesake.isLookedUpAs(item, id) {
		d.index(namesake, id)
		return namesake
	}
	who := &identity{kind: d.kind, item: item, name: name, id: id, disabled: rule.False}
	d.all = append(d.all, who)
	d.index(who, id)
	if namesake != nil {
		namesake.nameShared = true
		who.nameShared = true
	} else if name.Known() {
		d.byName[name.S] = who
	}
	return who
}

// isLookedUpAs reports whether an item of the same name is this identity again. One of the two is
// then a data source, and their IDs cannot show it.
func (i *identity) isLookedUpAs(item cloud.Item, id input.Text) bool {
	idsShowNothing := id.Pending || i.id.Pending || isMocked(item)
	return idsShowNothing && (isData(item) || isData(i.item))
}

func (d *directory) index(who *identity, id input.Text) {
	if id.Known() {
		d.byID[id.S] = who
	}
}

func isData(item cloud.Item) bool { return item.Type != nil && item.Type.Data() }

// referredTo returns the identity with an ID, which it adds if the set knows no more of it.
func (d *directory) referredTo(id input.Text) *identity {
	switch {
	case id.Pending:
		return &identity{kind: d.kind, id: id}
	case d.byID[id.S] != nil:
		return d.byID[id.S]
	}
	return d.add(cloud.Item{}, input.Text{}, id)
}

// has reports whether a name or an ID finds an identity.
func (d *directory) has(text string) bool { return d.byID[text] != nil || d.byName[text] != nil }

// spelt returns the identity that a name or an ID finds, or else one that has only that spelling.
func (d *directory) spelt(text string) *identity {
	if found := cmp.Or(d.byID[text], d.byName[text]); found != nil {
		return found
	}
	return &identity{kind: d.kind, id: knownText(text, nil)}
}

// mayBeAnother reports whether the set knows an identity by its ID alone, which may turn out to be a named one's.
func (d *directory) mayBeAnother(who *identity) bool { return d.someIDPending && who.item.Node == nil }

// groupValue returns the variable that holds a group, and its value there.
func (i *identity) groupValue() (*rule.Var, string) {
	if isID(i.spelling()) {
		return groupIDs, i.spelling()
	}
	return groupNames, i.spelling()
}

var (
	inSomeGroup = rule.Or(rule.Present(groupNames), rule.Present(groupIDs))
	notListed   = rule.Doubt("A membership lists the group's members, and the caller's ID is not among them; it is " +
		"taken not to be in the group. Give principal.groups if it is.")
)

// hasCaller holds if the caller is the user or the agency, or is in the group.
func (i *identity) hasCaller() *rule.Expr {
	switch {
	case i.kind == typeGroup && i.spelling() == "":
		return rule.And(inSomeGroup, rule.PendingPart())
	case i.kind == typeGroup && i.membersListed:
		return rule.And(rule.Is(i.groupValue()), rule.Or(rule.Lacks(unlistedCaller), notListed))
	case i.kind == typeGroup:
		return rule.Is(i.groupValue())
	case i.foundByName():
		return rule.And(hasValue(callerName, i.name), rule.Is(vars.Type, i.kind))
	}
	return rule.And(hasValue(callerID, i.id), rule.Is(vars.Type, i.kind))
}

// foundByName reports whether a user or an agency is best told by its name. Bucket policies
// name agencies so, and a new user has nothing else yet.
func (i *identity) foundByName() bool {
	switch {
	case !i.id.Set:
		return true
	case !i.name.Known() || i.nameShared:
		return false
	}
	return i.kind == typeAgency || i.id.Pending
}

// namesBehind names the stack's users that some principals give by ID.
func (s *stack) namesBehind(principals []principal) string {
	var names []string
	for _, who := range principals {
		user := s.users.byID[who.name]
		if user != nil && user.name.Known() && !slices.Contains(names, user.describe()) {
			names = append(names, user.describe())
		}
	}
	if names == nil {
		return ""
	}
	return " (" + strings.Join(names, ", ") + ")"
}
