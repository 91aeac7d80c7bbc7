package rule

import (
	"cmp"
	"math"
	"slices"
)

// Miss is how far a statement is from meeting a check.
type Miss struct {
	// Statement is nil if the pool has none that a user could mend.
	Statement *Statement
	// Cost is the weight of what would have to change, and Failed lists the described parts of that.
	Cost   Weight
	Failed []*Expr
	// MayChange means that what comes at apply may give another nearest miss.
	MayChange bool
}

const (
	// longestList is the most statements that the search takes from one list. So in a pool of up to that size, the
	// nearest miss is the nearest of all. In a larger one, it may be only the nearest of those that were tried.
	longestList = 256
	// commonKey is the number of statements from which a key is too common to be worth adding up for each of them.
	commonKey = 16
)

// nearestSearch is the state of Nearest. It knows a least distance for each statement, from the keys that the
// statement shares with the request, and measures only those that could be the nearest. An Evaluator keeps it, so
// that its lists are used again.
type nearestSearch struct {
	ruler
	check      *Check
	statements []*Statement
	index      *partIndex

	// shelves holds the parts that share a key with the request, with those of the rarest key first.
	shelves []*shelf
	// shared holds, for each statement, the weight of its parts that share a rare key. sharing lists the statements
	// that have any.
	shared  []Weight
	sharing []int32
	// slack is the most weight that a statement may share besides, through common keys.
	slack Weight

	// keysMayChange means that an index may offer other statements at apply.
	keysMayChange bool

	best     int32
	bestCost Weight
}

// Nearest returns the first of the statements that come closest to meeting a check.
func (ev *Evaluator) Nearest(c *Check) Miss {
	pool := &ev.Program.pools[c.Pool.ID]
	if len(pool.statements) == 0 {
		return Miss{}
	}
	n := &ev.nearest
	n.start(ev, c, pool.statements)
	someUntried := len(n.statements) > longestList
	if !someUntried || !n.settleAmongCandidates(pool.index) {
		n.findShelves(pool.parts())
		n.search()
	}

	var miss Miss
	if n.best >= 0 {
		miss.Statement = n.statements[n.best]
		miss.Cost = n.bestCost
		n.distance(miss.Statement.When, &miss.Failed)
	}
	miss.MayChange = n.metPending || someUntried && (n.keysMayChange || ev.Program.Pending)
	return miss
}

func (n *nearestSearch) start(ev *Evaluator, c *Check, statements []*Statement) {
	*n = nearestSearch{
		ruler:      ruler{ev: ev, frame: c.Frame},
		check:      c,
		statements: statements,
		shelves:    n.shelves[:0],
		shared:     n.shared,
		sharing:    n.sharing[:0],
		best:       -1,
		bestCost:   math.MaxInt,
	}
	if ev.Program.Pending && len(statements) <= longestList {
		// No statement is ruled out, since one with a pending part may take another form at apply.
		n.slack = math.MaxInt16
	}
}

// value is the request as an index reads it.
func (n *nearestSearch) value(v *Var) (value *Value, invented bool) {
	value, invented = n.ev.value(v, n.frame)
	n.keysMayChange = n.keysMayChange || invented || value.State == Pending
	return value, invented
}

// settleAmongCandidates tries the few statements that the pool's own index offers. It reports whether one of them
// has the subject, the place and the permission, and fails so little else that a nearer one is not worth seeking.
func (n *nearestSearch) settleAmongCandidates(index *Index) bool {
	n.ev.found = index.Candidates(n.ev.found, n.value)
	if len(n.ev.found) >= commonKey {
		return false
	}
	for _, i := range n.ev.found {
		if n.statements[i].Gives != "" {
			n.measure(i)
		}
	}
	return n.bestCost < Permission
}

// findShelves finds the parts that share a key with the request.
func (n *nearestSearch) findShelves(index *partIndex) {
	n.index = index
	if len(n.shared) < len(n.statements) {
		n.shared = make([]Weight, len(n.statements))
	}
	for _, d := range index.filed.drawers {
		value, invented := n.value(d.v)
		n.shelves = d.appendShelves(n.shelves, value, invented)
	}
	slices.SortStableFunc(n.shelves, func(a, b *shelf) int { return cmp.Compare(len(a.items), len(b.items)) })
}

// search tries the statements that share a rare key, then those that share a common one, and then the others.
func (n *nearestSearch) search() {
	for _, s := range n.shelves {
		if len(s.items) < commonKey {
			n.addShared(s)
		} else {
			n.slack += n.index.heaviest(s)
		}
	}
	for _, i := range n.sharing {
		n.consider(i)
	}
	for _, s := range n.shelves {
		if len(s.items) >= commonKey {
			n.considerCommon(s)
			n.slack -= n.index.heaviest(s) // those that share this key are done with
		}
	}
	n.considerUnshared()

	for _, i := range n.sharing {
		n.shared[i] = 0
	}
}

func (n *nearestSearch) addShared(s *shelf) {
	for _, item := range s.items {
		p := n.index.parts[item]
		if n.shared[p.statement] == 0 {
			n.sharing = append(n.sharing, p.statement)
		}
		n.shared[p.statement] += p.weight
	}
}

// considerCommon tries the statements of a common key in order, for as long as one of them could be the nearest.
func (n *nearestSearch) considerCommon(s *shelf) {
	least := n.index.unshared[n.index.byUnshared[0]] - n.slack
	for _, item := range s.items[:min(len(s.items), longestList)] {
		i := n.index.parts[item].statement
		if !n.beatsBest(i, least) {
			return
		}
		n.consider(i)
	}
}

// considerUnshared does the same for all statements, in the order of their distance if they share no key.
func (n *nearestSearch) considerUnshared() {
	statements := n.index.byUnshared
	for _, i := range statements[:min(len(statements), longestList)] {
		if !n.beatsBest(i, n.index.unshared[i]-n.slack) {
			return
		}
		n.consider(i)
	}
}

// consider measures a statement, unless its least distance rules it out.
func (n *nearestSearch) consider(i int32) {
	least := n.index.unshared[i] - n.shared[i] - n.slack
	if n.beatsBest(i, least+n.permissionCost(i)) {
		n.measure(i)
	}
}

func (n *nearestSearch) permissionCost(i int32) Weight {
	if n.statements[i].Permissions.Has(n.check.Permission) {
		return 0
	}
	return Permission
}

// measure makes a statement the best so far, if it is.
func (n *nearestSearch) measure(i int32) {
	cost := n.permissionCost(i) + n.distance(n.statements[i].When, nil)
	if n.beatsBest(i, cost) {
		n.best = i
		n.bestCost = cost
	}
}

func (n *nearestSearch) beatsBest(i int32, cost Weight) bool {
	return cost < n.bestCost || cost == n.bestCost && i < n.best
}
