package solve

import (
	"fmt"
	"slices"

	"terraform-provider-policy/internal/engine/rule"
)

// This file translates the tests of variables that a stack's tables give values to.

// choice identifies a rule.Split, and the test that is made in each of its rows, if there is one.
type choice struct {
	column *rule.Column
	key    string
	test   string
}

// testWithFacts translates a test. Where its value turns on which row the request is about, it becomes
// a choice: the key is one of the rows that meet the test, or it is none and the request's own value does.
func (t *Translator) testWithFacts(e *rule.Expr, frame *rule.Frame) F {
	// Many statements may make the same test of many rows, as of the one instance that holds every bucket.
	const many = 32
	split := t.ev.Env.Split(e.Var, frame)
	if split == nil || len(split.Rows) < many || e.Op != rule.OpMatch && e.Op != rule.OpPresent {
		return t.testByRow(e, frame)
	}
	signature := frame.Signature(e.Scope() | t.ev.Program.KeyScope())
	test := fmt.Appendf(nil, "%s %d %t %s ", e.Var.Name, e.Op, e.Invert, signature)
	for i := range e.Patterns {
		test = e.Patterns[i].AppendKey(test)
	}
	id := choice{split.Column, split.Key.Name, string(test)}
	f, found := t.choices[id]
	if !found {
		f = t.testByRow(e, frame)
		remember(&t.choices, id, f)
	}
	return f
}

func (t *Translator) testByRow(e *rule.Expr, frame *rule.Frame) F {
	env := &t.ev.Env
	split := env.Split(e.Var, frame)
	if split == nil && e.Other != nil {
		split = env.Split(e.Other, frame)
	}
	if split == nil {
		return t.testOfRow(e, frame)
	}
	rows := split.Rows
	if doubted := t.AllReadings && split.Caveats != nil; !doubted {
		rows = split.MayMeet(e)
	}

	var outcomes []F
	byOutcome := map[F][]*rule.Row{}
	for _, row := range rows {
		if !t.Spend(1) {
			break
		}
		var outcome F
		env.Assuming(split, row, func() { outcome = t.testByRow(e, frame) })
		if byOutcome[outcome] == nil && outcome != False {
			outcomes = append(outcomes, outcome)
		}
		byOutcome[outcome] = append(byOutcome[outcome], row)
	}
	var unlisted F
	env.Assuming(split, nil, func() { unlisted = t.testByRow(e, frame) })

	var ways []F
	for _, outcome := range outcomes {
		ways = append(ways, t.And(t.isRow(split, byOutcome[outcome]), outcome))
	}
	if unlisted != False {
		ways = append(ways, t.And(t.isAnyRow(split).Not(), unlisted))
	}
	return t.Or(ways...)
}

// testOfRow translates a test whose row is settled. If the row's list of values is only assumed to be
// complete, the assumption is a reading: under the other one, the variable has more values.
func (t *Translator) testOfRow(e *rule.Expr, frame *rule.Frame) F {
	listed := t.test(e, frame)
	caveat := t.ev.Env.Caveat(e.Var, frame)
	if caveat == "" || !t.AllReadings || e.Op != rule.OpMatch && e.Op != rule.OpPresent {
		return listed
	}
	beyond := t.unknown(rule.Beyond(e.Var), &rule.Value{State: rule.LeftOut})
	return t.Or(listed, t.And(t.Formula(rule.Doubt(caveat)), t.atom(e, beyond, nil)))
}

// isRow holds if the key is that of one of the rows.
func (t *Translator) isRow(split *rule.Split, rows []*rule.Row) F {
	key := t.unknown(split.Key, &rule.Value{State: split.State})
	test := split.Is(rows)
	if within := t.Within[split.Key]; within != nil && t.ev.Env.Apart(test.Patterns, within) {
		return False
	}
	return t.atom(test, key, nil)
}

// isAnyRow holds if the key is that of any row of the column.
func (t *Translator) isAnyRow(split *rule.Split) F {
	id := choice{column: split.Column, key: split.Key.Name}
	f, found := t.choices[id]
	if !found {
		f = t.isRow(split, split.Rows)
		remember(&t.choices, id, f)
	}
	return f
}

// Tidy returns those of a search's variables that belong in the request which it has found. A request that
// names a row need not give what the row gives, and must not give what only other rows leave open.
func (t *Translator) Tidy(variables []*Variable) []*Variable {
	rows := t.foundRows(variables)
	if t.Peer != nil {
		rows = append(rows, t.Peer.foundRows(variables)...)
	}
	var kept []*Variable
	for _, v := range variables {
		given := slices.ContainsFunc(rows, func(row *rule.Row) bool { return row.Gives(v.Var) != nil })
		leftOpen := slices.ContainsFunc(rows, func(row *rule.Row) bool { return row.LeavesOpen(v.Var) })
		if leftOpen || !given && !v.OfOpenCell() {
			kept = append(kept, v)
		}
	}
	return kept
}

// foundRows returns the rows that the request which the search has found is about.
func (t *Translator) foundRows(variables []*Variable) []*rule.Row {
	var rows []*rule.Row
	for _, table := range t.ev.Program.Tables {
		key := t.keyOf(table, rows, variables)
		if key == nil || key.State != rule.Known {
			continue
		}
		if row := table.Row(key.First()); row != nil {
			rows = append(rows, row)
		}
	}
	return rows
}

// keyOf returns a table's key in the request that the search has found, or nil. It comes from a row of
// an earlier table, from the search, or from the request itself.
func (t *Translator) keyOf(table *rule.Table, rows []*rule.Row, variables []*Variable) *rule.Value {
	for _, row := range rows {
		if key := row.Gives(table.Key); key != nil {
			return key
		}
	}
	for _, v := range variables {
		if v.Name == table.Key.Name {
			return v.Value()
		}
	}
	key, _ := t.ev.Env.Lookup(table.Key, nil)
	return key
}

// ownValue looks a variable up as the request itself has it.
func (t *Translator) ownValue(v *rule.Var) (value *rule.Value, source *rule.Var) {
	t.ev.Env.WithoutFacts(func() { value, source = t.ev.Env.Lookup(v, nil) })
	return value, source
}

// candidates lists the statements that may match for a check, under any reading that is translated.
func (t *Translator) candidates(c *rule.Check) []*rule.Statement {
	t.ev.Env.Doubting = t.AllReadings
	statements := t.ev.Candidates(c)
	t.ev.Env.Doubting = false
	return statements
}

// lemma translates what holds in every request. One that speaks only of variables which tables give
// is about the requests that have no row, since a row's own cells may say anything.
func (t *Translator) lemma(lemma rule.Lemma) F {
	env := &t.ev.Env
	if !env.HasFacts() || !lemma.Raw && !t.onlyOfColumns(lemma) {
		return t.Formula(lemma.Holds)
	}
	var f F
	env.WithoutFacts(func() { f = t.Formula(lemma.Holds) })
	return f
}

func (t *Translator) onlyOfColumns(lemma rule.Lemma) bool {
	env := &t.ev.Env
	if !env.Gives(lemma.On) {
		return false
	}
	only := true
	lemma.Holds.Walk(func(e *rule.Expr) {
		only = only && (e.Var == nil || env.Gives(e.Var))
	})
	return only
}

// withInvented makes a test's outcome pending wherever it turns on the characters of a made-up value.
func (t *Translator) withInvented(e *rule.Expr, v *Variable, outcome F) F {
	for _, subject := range t.ev.Env.Doubtful(e, v.Var, t.Claimed[v.Var]) {
		isIt := t.atom(rule.Match(v.Var, subject), v, nil)
		outcome = t.Or(t.And(isIt, t.invented(e, subject.Spelling())), t.And(isIt.Not(), outcome))
	}
	return outcome
}

// invented is the outcome of a test for a made-up text, which comes at apply.
func (t *Translator) invented(e *rule.Expr, text string) F {
	name := []byte("\x00invented " + text)
	for i := range e.Patterns {
		name = e.Patterns[i].AppendKey(name)
	}
	if e.Invert {
		name = append(name, '!')
	}
	return t.flag(string(name), Variable{Pending: true, Piece: true})
}
