package stack

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/source"
)

// Recalled holds the real values behind the stand-ins for things that exist already, by stand-in.
//
// A new IBM instance has a stand-in for its provider's account, which a plan does not record. If the instance
// replaces another, the prior state tells that account after all. With the stand-in, the new instance could lie in
// any account, and a policy that names none would seem to reach further than it did.
type Recalled map[string]string

// Recall finds the stand-ins that replaced objects have in place of a real value, and puts that value in every
// planned object.
func (l *Loaded) Recall(madeUp []source.MadeUp) Recalled {
	recalled := Recalled{}
	for _, value := range madeUp {
		if !value.Existing || value.Value != value.Invented {
			continue
		}
		if former := l.formerValues(value.Value); len(former) == 1 {
			recalled[value.Value] = former[0]
		}
	}
	if len(recalled) == 0 {
		return nil
	}
	replacer := recalled.replacer()
	for m := range l.Members() {
		for i := range m.New {
			m.New[i] = replaced(m.New[i], replacer)
		}
		for i := range m.Secrets {
			m.Secrets[i] = replacer.Replace(m.Secrets[i])
		}
	}
	return recalled
}

// formerValues lists, each once, what replaced objects had in the results that now hold a stand-in.
func (l *Loaded) formerValues(standIn string) []string {
	var former []string
	for m := range l.Members() {
		if !m.Replaced || m.Before == nil {
			continue
		}
		for _, name := range m.Old[0].Keys {
			old := m.Old[0].Member(name).Text
			isStandIn := m.isResult(name) && m.New[0].Member(name).Text == standIn
			if isStandIn && old != "" && !slices.Contains(former, old) {
				former = append(former, old)
			}
		}
	}
	return former
}

func (r Recalled) replacer() *strings.Replacer {
	var pairs []string
	for standIn, former := range r {
		pairs = append(pairs, standIn, former)
	}
	return strings.NewReplacer(pairs...)
}

// In returns a value with the real values in place of their stand-ins.
func (r Recalled) In(v input.Value) input.Value { return replaced(v, r.replacer()) }

// StillMadeUp returns the made-up values as they are once the real values are in them.
func (r Recalled) StillMadeUp(madeUp []source.MadeUp) []source.MadeUp {
	replacer := r.replacer()
	var left []source.MadeUp
	for _, value := range madeUp {
		if r[value.Invented] == "" {
			value.Value = replacer.Replace(value.Value)
			left = append(left, value)
		}
	}
	return left
}
