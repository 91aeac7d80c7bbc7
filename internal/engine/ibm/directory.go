package ibm

import (
	"fmt"
	"slices"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
)

// identity is how a resource of the stack is known.
type identity struct {
	item cloud.Item
	// kind is what messages call such a thing, as in "access group".
	kind string
	// id is the identifier that policies use for it.
	name, id input.Text
}

func (i *identity) identified() *identity { return i }

// called is the thing's name or, failing that, its ID.
func (i *identity) called() string {
	if i.name.Set {
		return i.name.String()
	}
	return i.id.String()
}

func (i *identity) String() string { return "the " + i.kind + " " + i.called() }

// filed is a resource that a directory can hold.
type filed interface{ identified() *identity }

// directory finds the stack's resources of one kind, by any of their identifiers or by name.
type directory[T filed] struct {
	all    []T
	byID   map[string]T
	byName map[string][]T
	// pendingID and pendingName mean that a text which finds nothing may find something at apply.
	pendingID, pendingName bool
	// clashes lists the resources that have the ID of an earlier one, but say something else.
	clashes []clash
}

// add files a resource under its ID and some other identifiers. A data source of what is there already only
// adds identifiers. One without an ID cannot be referred to.
func (d *directory[T]) add(entry T, aliases ...string) {
	added := entry.identified()
	if !added.id.Set {
		return
	}
	added.id.Prefix = "" // the ID may be only a part of the attribute that it comes from
	if d.byID == nil {
		d.byID = map[string]T{}
		d.byName = map[string][]T{}
	}
	aliases = append(aliases, added.id.S)
	for _, alias := range aliases {
		earlier, found := d.byID[alias]
		if !found {
			continue
		}
		first := earlier.identified()
		if !isDataSource(added.item) && first.id.S != added.id.S {
			continue // they share only an identifier that policies do not use
		}
		if !isDataSource(added.item) && first.contradicts(added) {
			d.clashes = append(d.clashes, clash{first, added})
		}
		file(d.byID, earlier, aliases...)
		return
	}
	// A data source that is read at apply, by the name of what is there already, will find that.
	if isDataSource(added.item) && added.id.Pending && d.byName[added.name.S] != nil {
		return
	}
	file(d.byID, entry, aliases...)
	d.all = append(d.all, entry)
	if added.name.Known() {
		d.byName[added.name.S] = append(d.byName[added.name.S], entry)
	}
	d.pendingID = d.pendingID || added.id.Pending
	d.pendingName = d.pendingName || added.name.Pending
}

type clash struct{ first, second *identity }

// contradicts reports whether two resources with one ID differ in what is read of them.
func (i *identity) contradicts(other *identity) bool {
	for _, key := range []string{"name", "key_name", "service", "resource_group_id", "addresses", "excluded"} {
		own := i.item.Member(key)
		others := other.item.Member(key)
		if own.Known() && others.Known() && own.Digest() != others.Digest() {
			return true
		}
	}
	return false
}

// call returns the name of the resource with an ID, or the ID itself if the stack has no such resource.
func (d *directory[T]) call(id string) string {
	if entry, found := d.byID[id]; found {
		return entry.identified().called()
	}
	return id
}

// resolve returns the ID that a request means by an ID or a name. It is unset if the text finds nothing.
// Of several resources with one name, only those that fit count, if there are any.
func (d *directory[T]) resolve(text string, fits func(T) bool) (input.Text, error) {
	if entry, found := d.byID[text]; found {
		return entry.identified().id, nil
	}
	named := d.byName[text]
	if len(named) > 1 && fits != nil && slices.ContainsFunc(named, fits) {
		named = slices.DeleteFunc(slices.Clone(named), func(entry T) bool { return !fits(entry) })
	}
	lacksID := func(entry T) bool { return entry.identified().id.Pending }
	switch {
	case len(named) > 1 && slices.ContainsFunc(named, lacksID):
		return pendingAt(nil), nil // they may turn out to be one
	case len(named) > 1:
		first := named[0].identified()
		second := named[1].identified()
		return input.Text{}, fmt.Errorf("the name %q fits more than one %s: %s and %s. Give the ID of one",
			text, first.kind, first.item.Label(), second.item.Label())
	case d.pendingName:
		return pendingAt(nil), nil
	case len(named) == 1:
		return named[0].identified().id, nil
	}
	return input.Text{}, nil
}

// file puts a value into an index under each of the keys that is not empty.
func file[T any](index map[string]T, value T, keys ...string) {
	for _, key := range keys {
		if key != "" {
			index[key] = value
		}
	}
}

// texts returns those of some attributes that are known. It does not need the others.
func texts(n *input.Node, keys ...string) []string {
	var found []string
	for _, key := range keys {
		if text := n.Member(key).Text; text != "" {
			found = append(found, text)
		}
	}
	return found
}
