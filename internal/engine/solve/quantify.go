package solve

// Exists holds where f does for some values of the readings and pieces of policy that pick selects.
func (s *Space) Exists(f F, pick func(*Variable) bool) F {
	for s.err == nil && s.node(f).hasFlag {
		signs := flagSigns{Space: s, pick: pick, walk: s.startWalk(), helpful: map[*Variable]bool{}}
		signs.collect(f)
		// A flag that stands with one sign throughout can only help by taking that side.
		f = s.Assign(f, signs.helpful)
		if signs.mixed == nil {
			break
		}
		ifHolds := s.Assign(f, map[*Variable]bool{signs.mixed: true})
		ifFails := s.Assign(f, map[*Variable]bool{signs.mixed: false})
		f = s.Or(ifHolds, ifFails)
	}
	return f
}

// ForAll holds where f does for all such values.
func (s *Space) ForAll(f F, pick func(*Variable) bool) F { return s.Exists(f.Not(), pick).Not() }

// flagSigns finds out whether the flags of a formula stand plain or negated in it.
type flagSigns struct {
	*Space
	pick func(*Variable) bool
	walk int32

	// helpful holds each flag that has only one sign, with the side that helps the formula to hold.
	helpful map[*Variable]bool
	// mixed is the first flag that has both signs, if there is one.
	mixed *Variable
}

func (c *flagSigns) collect(f F) {
	n := c.node(f)
	if !n.hasFlag || !c.firstVisit(f, c.walk) {
		return
	}
	if n.isAtom() && c.pick(n.v) {
		c.note(n.v, !f.negated())
	}
	for _, arg := range n.args {
		c.collect(arg.negatedIf(f.negated()))
	}
}

// note takes a sign of a flag. The walk meets each sign once, so a second one is the other.
func (c *flagSigns) note(flag *Variable, plain bool) {
	if _, seen := c.helpful[flag]; !seen {
		c.helpful[flag] = plain
		return
	}
	delete(c.helpful, flag)
	if c.mixed == nil {
		c.mixed = flag
	}
}
