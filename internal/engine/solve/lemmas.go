package solve

import (
	"slices"

	"terraform-provider-policy/internal/engine/rule"
)

// Possible reports whether some request meets f.
func (t *Translator) Possible(f F) bool {
	if f.Constant() {
		return f == True
	}
	return t.Solve(t.And(f, t.Facts(t.Variables(f))))
}

// Facts returns what holds in every request for the variables, and for any that those facts bring in.
func (t *Translator) Facts(variables []*Variable) F {
	var facts []F
	queue := slices.Clone(variables)
	seen := map[*Variable]bool{}
	for i := 0; i < len(queue); i++ { // the queue grows on the way
		v := queue[i]
		if seen[v] {
			continue
		}
		seen[v] = true
		fact := t.factOf(v)
		if !fact.Constant() {
			facts = append(facts, fact)
			queue = append(queue, t.Variables(fact)...)
		}
	}
	return t.And(facts...)
}

// factOf returns the conjunction of the lemmas on a variable.
func (t *Translator) factOf(v *Variable) F {
	fact, found := t.facts[v]
	if found {
		return fact
	}
	if t.lemmas == nil {
		t.collectLemmas()
	}
	var parts []F
	for _, lemma := range slices.Concat(t.lemmas[v.Name], lemmasOfFacts(t.ev.Program)[v.Name]) {
		parts = append(parts, t.lemma(lemma))
	}
	fact = t.And(parts...)
	remember(&t.facts, v, fact)
	return fact
}

// collectLemmas files the lemmas that apply under the names of their variables.
func (t *Translator) collectLemmas() {
	program := t.ev.Program
	t.lemmas = map[string][]rule.Lemma{}
	for _, lemma := range slices.Concat(program.Lemmas, program.Ties) {
		value, v := t.ownValue(lemma.On)
		// A value that comes at apply may be null, which no lemma allows for.
		if value.State == rule.LeftOut {
			t.lemmas[v.Name] = append(t.lemmas[v.Name], lemma)
		}
	}
	for _, lemma := range t.ev.Env.Given {
		t.lemmas[lemma.On.Name] = append(t.lemmas[lemma.On.Name], lemma)
	}
}

// lemmasOfFacts does the same for a stack's tables. They may have a lemma for every row, so it is done once for all
// translators.
func lemmasOfFacts(p *rule.Program) map[string][]rule.Lemma {
	if len(p.FactLemmas()) == 0 {
		return nil
	}
	// The program is its own key, since a copy of it for a comparison has other tables.
	return rule.Memo(p, p, func() map[string][]rule.Lemma {
		byName := map[string][]rule.Lemma{}
		for _, lemma := range p.FactLemmas() {
			byName[lemma.On.Name] = append(byName[lemma.On.Name], lemma)
		}
		return byName
	})
}
