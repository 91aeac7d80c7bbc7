package rule

import (
	"slices"
	"sync/atomic"

	"terraform-provider-policy/internal/engine/glob"
)

// Index finds, among many conditions, the few that may hold for a request. It is safe for concurrent use.
//
// It is a tree of shelves. The root holds every condition. A long shelf is split when it is first read: each of its
// conditions goes onto the shelves of the keys in its guard. Those may be split in turn, so that 4,000 statements
// for 20 groups are told apart first by their group, and then by their bucket.
type Index struct {
	conditions []*Expr
	root       shelf
}

const (
	// shortShelf is the most conditions that are quicker to try than to look up.
	shortShelf = 4
	// deepestSplit ends the splitting of conditions that no key tells apart.
	deepestSplit = 3
)

// shelf is a list of conditions, by their places in the index.
type shelf struct {
	items []int32
	split atomic.Pointer[split]
	// heaviest is where a partIndex notes the result of that method.
	heaviest atomic.Int32
}

func (s *shelf) add(item int32) {
	if len(s.items) == 0 || s.items[len(s.items)-1] != item {
		s.items = append(s.items, item)
	}
}

// split is the conditions of one shelf, filed by their guards.
type split struct {
	unguarded []int32
	drawers   []*drawer
}

// drawer holds the shelves of one variable.
type drawer struct {
	v         *Var
	byOutline glob.Index[shelf]
	absent    shelf
	// patterned holds all that is filed under a pattern with a wildcard, and all holds everything.
	patterned, all shelf
	// ignored names the variables that cannot split patterned and all any further: this one, and those that were not
	// known on the way here.
	ignored []string
}

// Values returns what a request has for a variable. invented means that it holds characters which were made up, so
// that a pattern with a wildcard may yet match it.
type Values func(*Var) (value *Value, invented bool)

// NewIndex returns an index of the conditions. It does its work when it is used.
func NewIndex(conditions []*Expr) *Index {
	return &Index{conditions: conditions, root: shelf{items: everyPlace(conditions)}}
}

func everyPlace(conditions []*Expr) []int32 {
	places := make([]int32, len(conditions))
	for i := range places {
		places[i] = int32(i)
	}
	return places
}

// Candidates returns the places of conditions, in order. Those that it leaves out are false for the request. It
// writes them over room, which may be nil.
func (x *Index) Candidates(room []int32, values Values) []int32 {
	found := x.appendShelf(room[:0], &x.root, values, nil, 0)
	if len(found) > 1 {
		slices.Sort(found)
	}
	return slices.Compact(found)
}

func (x *Index) appendShelf(found []int32, s *shelf, values Values, ignored []string, depth int) []int32 {
	if len(s.items) <= shortShelf || depth == deepestSplit {
		return append(found, s.items...)
	}
	filed := x.splitOf(s, ignored)
	found = append(found, filed.unguarded...)
	var room [8]*shelf
	for _, d := range filed.drawers {
		value, invented := values(d.v)
		for _, below := range d.appendShelves(room[:0], value, invented) {
			if below == &d.all || below == &d.patterned {
				found = x.appendShelf(found, below, values, d.ignored, depth+1)
			} else {
				found = x.appendShelf(found, below, values, ignored, depth+1)
			}
		}
	}
	return found
}

// splitOf returns the split of a shelf. Two readers may both build it, and get the same.
func (x *Index) splitOf(s *shelf, ignored []string) *split {
	filed := s.split.Load()
	if filed == nil {
		filed = newSplit(x.conditions, s.items, ignored)
		s.split.Store(filed)
	}
	return filed
}

func newSplit(conditions []*Expr, items []int32, ignored []string) *split {
	filed := &split{}
	picker := newGuardPicker(conditions, items, ignored)
	drawers := map[string]*drawer{}
	for _, item := range items {
		guard, ok := picker.pick(conditions[item])
		if !ok {
			filed.unguarded = append(filed.unguarded, item)
		}
		for _, k := range guard {
			d := drawers[k.variable]
			if d == nil {
				d = &drawer{v: k.v, ignored: append(slices.Clone(ignored), k.variable)}
				drawers[k.variable] = d
				filed.drawers = append(filed.drawers, d)
			}
			d.file(k, item)
		}
	}
	return filed
}

func (d *drawer) file(k key, item int32) {
	d.all.add(item)
	if k.absent {
		d.absent.add(item)
		return
	}
	d.byOutline.At(k.outline).add(item)
	if !k.outline.Whole() {
		d.patterned.add(item)
	}
}

// appendShelves appends the shelves of the keys that a request has, or may have.
func (d *drawer) appendShelves(shelves []*shelf, value *Value, invented bool) []*shelf {
	if value.State == Absent {
		return append(shelves, &d.absent)
	}
	if value.State != Known {
		return append(shelves, &d.all)
	}
	if invented {
		shelves = append(shelves, &d.patterned)
	}
	for i := range value.count() {
		shelves = d.byOutline.AppendFitting(shelves, value.at(i))
	}
	return shelves
}
