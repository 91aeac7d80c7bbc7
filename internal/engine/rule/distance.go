package rule

// ruler measures how far a request is from meeting conditions.
type ruler struct {
	ev    *Evaluator
	frame *Frame
	// metPending means that a measure rests on a value which comes at apply.
	metPending bool
}

// isGroup reports whether a condition only joins parts that are all needed, and has no description of its own.
func isGroup(e *Expr) bool { return e.Op == OpAnd && e.Note == nil }

// appendParts appends the parts of a condition that are all needed.
func appendParts(parts []*Expr, e *Expr) []*Expr {
	if !isGroup(e) {
		return append(parts, e)
	}
	for _, arg := range e.Args {
		parts = appendParts(parts, arg)
	}
	return parts
}

// distance returns the weight of the parts of a condition that would have to change. Unless failed is nil, it adds
// those that have a description.
func (r *ruler) distance(e *Expr, failed *[]*Expr) Weight {
	if isGroup(e) {
		var sum Weight
		for _, arg := range e.Args {
			sum += r.distance(arg, failed)
		}
		return sum
	}
	truth := r.ev.Eval(e, r.frame)
	r.metPending = r.metPending || truth == MaybePending
	switch {
	case truth != No:
		return 0
	case e.Note != nil:
		if failed != nil {
			*failed = append(*failed, e)
		}
		return r.weigh(e.Note)
	case e.Op == OpOr:
		return r.leastDistance(e.Args, failed)
	}
	return Subject // a part without a description is not one that a user would change
}

// leastDistance is the distance of the nearest of some alternatives.
func (r *ruler) leastDistance(ways []*Expr, failed *[]*Expr) Weight {
	nearest := ways[0]
	least := r.distance(nearest, nil)
	for _, way := range ways[1:] {
		if cost := r.distance(way, nil); cost < least {
			nearest = way
			least = cost
		}
	}
	if failed != nil {
		r.distance(nearest, failed)
	}
	return least
}

// weigh returns the weight of a part that fails.
func (r *ruler) weigh(note *Note) Weight {
	if note.Weight != Condition || len(note.Show) == 0 {
		return note.Weight
	}
	// A test of what the request lacks was probably meant for other requests, so it is a little further off.
	const ofWhatIsAbsent = Condition + 1
	value, _ := r.ev.Env.Lookup(note.Show[0], r.frame)
	r.metPending = r.metPending || value.State == Pending
	if value.State == Absent {
		return ofWhatIsAbsent
	}
	return Condition
}

// leastWeight returns a weight that the distance of a condition which fails never falls below.
func leastWeight(e *Expr) Weight {
	if e.Note != nil {
		return e.Note.Weight
	}
	least := Subject
	if e.Op == OpAnd || e.Op == OpOr {
		for _, arg := range e.Args {
			least = min(least, leastWeight(arg))
		}
	}
	return least
}
