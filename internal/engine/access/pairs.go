package access

import (
	"cmp"
	"slices"

	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// pair is a principal and a bucket that some statement may bear on.
type pair struct {
	who   *principal
	where *bucket
}

// pairing holds the pairs, each with the effects of the statements that make it one.
type pairing map[pair]effects

type effects struct{ allows, denies bool }

// callersByBucket returns, for each bucket, the principals whose answer may be other than "nothing".
func (s *survey) callersByBucket() [][]*principal {
	s.paired = pairing{}
	for _, each := range s.sides {
		s.pairUp(each)
	}
	callers := make([][]*principal, len(s.buckets))
	for p := range s.paired {
		callers[p.where.rank] = append(callers[p.where.rank], p.who)
	}
	for i, where := range s.buckets {
		slices.SortFunc(callers[i], func(a, b *principal) int { return cmp.Compare(a.rank, b.rank) })
		var combined []*principal
		if s.before != nil {
			combined = s.combinations(where, callers[i])
		}
		callers[i] = slices.DeleteFunc(callers[i], func(who *principal) bool { return !s.mayHaveAccess(who, where) })
		callers[i] = append(callers[i], combined...)
	}
	return callers
}

// mayHaveAccess reports whether a Deny is not all that bears on a pair.
func (s *survey) mayHaveAccess(who *principal, where *bucket) bool {
	if who.isOwner() {
		// What it has is never listed, and what it gains or loses only on a bucket that stays.
		return s.before != nil && !where.New && !where.destroyed
	}
	return s.paired[pair{who, where}].allows || len(s.allowedStrangers(who, where)) > 0
}

// allowedStrangers returns those that stand for a principal, and that some statement may allow on a bucket.
func (s *survey) allowedStrangers(who *principal, where *bucket) []*principal {
	var allowed []*principal
	for _, stranger := range s.strangers {
		if stranger.standsFor(who) && s.paired[pair{stranger, where}].allows {
			allowed = append(allowed, stranger)
		}
	}
	return allowed
}

// pairUp adds the pairs that one side's statements make.
func (s *survey) pairUp(on *side) {
	var conditions, formulas []*rule.Expr
	for _, statement := range on.program.Statements {
		conditions = append(conditions, statement.When)
	}
	for _, op := range on.operations() {
		formulas = append(formulas, on.own.Lean(op).Allow)
	}
	var principalEnvs, bucketEnvs []*rule.Env
	for _, p := range s.principals {
		principalEnvs = append(principalEnvs, envOf(on.bindPrincipal(p, otherBuckets)))
	}
	for _, b := range s.buckets {
		bucketEnvs = append(bucketEnvs, envOf(on.bind(s.principals[0].first, b)))
	}
	// Each index is made with one member of the other list. What varies in that list is none of its business.
	tested := varSet{}
	for _, e := range slices.Concat(conditions, formulas) {
		e.Walk(tested.addFrom)
	}
	principals := newReach(principalEnvs, slices.Concat(conditions, formulas), steady(tested.list, bucketEnvs))
	buckets := newReach(bucketEnvs, conditions, steady(tested.list, principalEnvs))

	for _, statement := range on.program.Statements {
		if isBuiltIn(statement) {
			continue
		}
		who := s.concerned(principals, statement.When)
		if len(who) > 0 {
			// The last bucket has the operations on the account too, for which a statement needs no bucket.
			last := []int{len(s.buckets) - 1}
			s.add(who, append(buckets.of(statement.When), last).list(), statement.Pool.Deny)
		}
	}
	// A cloud may have its own rules for some principals, such as a group of administrators.
	s.add(principals.singledOut(rule.Or(formulas...), len(s.strangers)).list(), buckets.all, false)
}

func envOf(ev *rule.Evaluator, err error) *rule.Env {
	if err != nil {
		return nil
	}
	return &ev.Env
}

// steady returns the names of the variables that have the same value in every environment.
func steady(vars []*rule.Var, envs []*rule.Env) map[string]bool {
	envs = slices.DeleteFunc(slices.Clone(envs), func(env *rule.Env) bool { return env == nil })
	names := map[string]bool{}
	for _, v := range vars {
		names[v.Name] = !slices.ContainsFunc(envs, func(env *rule.Env) bool {
			first, _ := envs[0].Lookup(v, nil)
			value, _ := env.Lookup(v, nil)
			return value.State != first.State || !slices.Equal(valuesOf(value), valuesOf(first))
		})
	}
	return names
}

// concerned returns the principals that a statement names. If it is about any principal, it returns the
// strangers instead, with those for whom it makes an exception.
func (s *survey) concerned(principals *reach, when *rule.Expr) []int {
	reached := principals.of(when)
	var strangers []int
	for _, list := range reached {
		end, _ := slices.BinarySearch(list, len(s.strangers))
		strangers = append(strangers, list[:end]...)
	}
	if len(strangers) == 0 {
		return reached.list()
	}
	return slices.Concat(
		members{strangers}, principals.singledOut(when, len(s.strangers)), principals.compared(when),
	).list()
}

func (s *survey) add(principals, buckets []int, denies bool) {
	for _, who := range principals {
		for _, where := range buckets {
			p := pair{s.principals[who], s.buckets[where]}
			known := s.paired[p]
			s.paired[p] = effects{allows: known.allows || !denies, denies: known.denies || denies}
		}
	}
}

// combinations returns each principal that a Deny names on a bucket, as a member of each group that is
// allowed on it. To drop a Deny on contractors gives nothing to a contractor who is in no other group, and
// everything to one who is among the staff too. The groups of the stack's own principals are known already.
func (s *survey) combinations(where *bucket, principals []*principal) []*principal {
	var denied, groups []*principal
	for _, who := range principals {
		if who.Stranger || who.first.row != nil || who.local != nil {
			continue
		}
		effects := s.paired[pair{who, where}]
		if effects.denies {
			denied = append(denied, who)
		}
		if effects.allows && len(who.first.request.Groups.Values) > 0 {
			groups = append(groups, who)
		}
	}
	var combined []*principal
	for i, member := range denied {
		for _, group := range groups {
			isRepeat := slices.Contains(denied[:i], group) && slices.Contains(groups, member)
			if member != group && member.kind == group.kind && !isRepeat {
				combined = append(combined, s.combine(member, group))
			}
		}
	}
	return combined
}

func (s *survey) combine(member, group *principal) *principal {
	both := &principal{
		Principal: Principal{Label: member.Label + " if in " + group.Label},
		kind:      member.kind,
		forms:     map[*side]*form{},
		parts:     []*principal{member, group},
		first:     member.first,
	}
	if len(member.first.request.Groups.Values) > 0 {
		both.Label = "whoever is in both " + member.Label + " and " + group.Label
	}
	for _, each := range s.sides {
		req := member.on(each).request
		groups := slices.Concat(req.Groups.Values, group.on(each).request.Groups.Values)
		req.Groups = request.List{State: request.Given, Values: groups}
		both.forms[each] = &form{request: req}
	}
	return both
}
