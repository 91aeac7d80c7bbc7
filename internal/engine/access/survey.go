package access

import (
	"slices"

	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/engine/solve"
)

// survey works through the pairs of one summary.
type survey struct {
	Options
	// before is nil if there is no change to report. sides holds after, and then before.
	before, after *side
	sides         []*side
	// principals starts with the strangers, of which the first is anonymous.
	principals []*principal
	strangers  int
	buckets    []*bucket
	paired     pairing
	operations []*rule.Operation
	sizes      map[classOn]int

	result Summary
	// firstOfBucket is the place in result.Grants where the bucket at hand starts.
	firstOfBucket int
	current       *bucket
}

func newSurvey(before, after *rule.Program, options Options) *survey {
	s := &survey{Options: options, after: newSide(after), sizes: map[classOn]int{}}
	s.sides = []*side{s.after}
	if before != nil {
		s.before = newSide(before)
		s.sides = append(s.sides, s.before)
	}
	s.principals = listPrincipals(s.sides)
	s.strangers = len(strangers(s.after))
	s.buckets = listBuckets(s.sides)
	for _, each := range s.sides {
		each.addStandIns(s.principals, s.buckets)
	}
	s.operations = s.after.operations()
	for _, op := range s.operations {
		s.sizes[classOn{op.Class, isOnAccount(op)}]++
	}
	return s
}

// isOnAccount reports whether an operation needs no bucket to exist.
func isOnAccount(op *rule.Operation) bool {
	return op.Target == rule.OnAccount || op.Name == "CreateBucket"
}

// exists reports whether a bucket is there on a side, which it is unless only the other has its resource.
func (s *survey) exists(b *bucket, on *side) bool {
	holds := func(each *side) bool {
		row := each.rowOf(b)
		return row != nil && s.IsBucket(row.Address)
	}
	return holds(on) || !slices.ContainsFunc(s.sides, holds)
}

// examine adds what one pair has, gains and loses.
func (s *survey) examine(p pair) {
	if p.where != s.current {
		s.current = p.where
		s.firstOfBucket = len(s.result.Grants)
	}
	c := &cell{Space: solve.NewSpace(s.Budget), possibilities: map[solve.F]bool{}}
	all, err := s.open(c, p)
	if err != nil {
		s.result.Problems = append(s.result.Problems, Problem{p.who.Principal, p.where.Bucket, err})
		return
	}

	var has, gains, losses merger
	for _, op := range s.operations {
		e := examination{survey: s, cell: c, op: op, where: p.where.Bucket, own: all[0], wider: all[1:]}
		if isOnAccount(op) && p.where.Name != OtherBuckets {
			continue
		}
		if isOnAccount(op) {
			e.where = Bucket{Name: Account}
		}
		e.run(&has, &gains, &losses)
	}
	if err := c.Err(); err != nil {
		s.result.Problems = append(s.result.Problems, Problem{p.who.Principal, p.where.Bucket, err})
		return
	}
	s.result.Grants = append(s.result.Grants, has.sorted(s.sizes)...)
	s.result.Gained = append(s.result.Gained, gains.sorted(s.sizes)...)
	s.result.Lost = append(s.result.Lost, losses.sorted(s.sizes)...)
}

// open returns the views of a pair's principal, and then those of the wider principals whose lines may cover it.
func (s *survey) open(c *cell, p pair) ([]views, error) {
	principals := append([]*principal{p.who}, p.who.parts...)
	for _, stranger := range s.principals[:s.strangers] {
		_, paired := s.paired[pair{stranger, p.where}]
		standsFor := stranger.Anyone || stranger.kind == p.who.kind && stranger.kind != wholeAccount
		if paired && standsFor && stranger != p.who {
			principals = append(principals, stranger)
		}
	}
	all := make([]views, len(principals))
	for i, who := range principals {
		var err error
		all[i].who = who
		if s.exists(p.where, s.after) {
			all[i].after, err = c.view(s.after, who, p.where)
		}
		if err == nil && s.before != nil && s.exists(p.where, s.before) {
			all[i].before, err = c.view(s.before, who, p.where)
		}
		if err != nil {
			return nil, err
		}
	}
	return all, nil
}

// examination is the work on one operation for one pair.
type examination struct {
	*survey
	*cell
	op    *rule.Operation
	where Bucket
	own   views
	wider []views
}

func (e examination) run(has, gains, losses *merger) {
	var standing *finding
	if e.own.who.parts == nil {
		standing = e.unlessCovered(func(v views) *finding { return e.excess(e.op.Name, v.after, nil) })
		e.noteExclusions()
	}
	if standing != nil && !standing.isInnate() {
		has.add(e.grant(standing))
	}
	if e.before == nil {
		return
	}

	gain := standing
	if e.own.before != nil || e.own.who.parts != nil {
		gain = e.unlessCovered(func(v views) *finding { return e.excess(e.op.Name, v.after, v.before) })
	}
	loss := e.unlessCovered(func(v views) *finding { return e.excess(e.op.Name, v.before, v.after) })
	// What an owner has on any bucket is no news when a bucket comes or goes.
	stays := e.own.before != nil && e.own.after != nil
	if gain != nil && (stays || !gain.isInnate()) {
		gains.add(e.grant(gain))
	}
	if loss != nil && (stays || !loss.isInnate()) {
		losses.add(e.grant(loss))
	}
}

// unlessCovered returns a finding about the principal, unless the same about a wider one says it all.
func (e examination) unlessCovered(find func(views) *finding) *finding {
	own := find(e.own)
	if own == nil || slices.ContainsFunc(e.wider, func(v views) bool { return e.covers(find(v), own) }) {
		return nil
	}
	return own
}

func (e examination) grant(f *finding) Grant {
	g := f.Grant
	g.Principal = e.own.who.Principal
	g.Bucket = e.where
	g.Class = e.op.Class
	g.Actions = []string{e.op.Name}
	g.Through = slices.Clone(g.Through)
	g.Memberships = slices.Clone(g.Memberships)
	return g
}

// noteExclusions names the principal on the lines of the wider ones that have more than it has.
func (e examination) noteExclusions() {
	for _, wider := range e.wider {
		more := e.exceeds(wider.after.allows(e.op.Name), e.own.after.allows(e.op.Name))
		if !e.possible(more) {
			continue
		}
		grants := e.result.Grants[e.firstOfBucket:]
		for i, g := range grants {
			isLine := g.Principal == wider.who.Principal && slices.Contains(g.Actions, e.op.Name)
			if isLine && !slices.Contains(g.Excluded, e.own.who.Label) {
				grants[i].Excluded = append(g.Excluded, e.own.who.Label)
			}
		}
	}
}

// summary returns the result, with the grants on the account after those on other buckets.
func (s *survey) summary() Summary {
	mentioned := map[string]bool{}
	for _, name := range s.after.own.Mentions[request.Bucket] {
		mentioned[name] = true
	}
	for _, b := range s.buckets {
		if s.exists(b, s.after) && (s.after.rowOf(b) != nil || mentioned[b.Name]) {
			s.result.Buckets = append(s.result.Buckets, b.Bucket)
		}
	}
	for _, grants := range []*[]Grant{&s.result.Grants, &s.result.Gained, &s.result.Lost} {
		onAccount := func(g Grant) bool { return g.Bucket.Name == Account }
		onBuckets := slices.DeleteFunc(slices.Clone(*grants), onAccount)
		*grants = append(onBuckets, slices.DeleteFunc(*grants, func(g Grant) bool { return !onAccount(g) })...)
	}
	return s.result
}
