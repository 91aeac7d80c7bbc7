package source

import (
	"cmp"
	"errors"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hashicorp/hcl/v2"
	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/source/config"
	"terraform-provider-policy/internal/source/expr"
)

const checkType = "policy_check"

// candidate is an instance of a policy_check block that may be the one being planned.
type candidate struct {
	// name is the block's, such as policy_check.storage. It is "" if the folder has no such block.
	name string
	key  cty.Value
}

// checkSearch looks for a check in one reading of its folder.
type checkSearch struct {
	dir           string
	configuration map[string]cty.Value
	values        *given
	// tracer knows only `values`, and evaluates each resource to itself.
	tracer *Evaluator
}

// seeCandidates returns the result for each block that agrees with the configuration, or the reason why none does.
func (s *checkSearch) seeCandidates() ([]*Check, error) {
	var seen []*Check
	var nearest error
	for _, c := range s.candidates() {
		// The name and the assertions rule most blocks out, before any resource is looked at.
		s.tracer.mismatch = nil
		s.fillArguments(s.tracer, c, maps.Clone(s.configuration))
		if s.tracer.mismatch != nil {
			nearest = cmp.Or(nearest, s.tracer.mismatch)
			continue
		}
		check, err := s.see(c)
		var mismatch *MismatchError
		switch {
		case errors.As(err, &mismatch):
			nearest = err
		case err != nil:
			return nil, err
		default:
			seen = append(seen, check)
		}
	}
	return seen, nearest
}

func (s *checkSearch) hasBlock() bool { return s.candidates()[0].name != "" }

func newCheckSearch(dir string, openTofu bool, configuration map[string]cty.Value) (*checkSearch, error) {
	// Without a manifest, what comes from a remote module stays pending.
	installed, _ := config.Installed(".")
	installed = installedUnder(installed, filepath.ToSlash(filepath.Clean(dir)))
	search := &checkSearch{dir: dir, configuration: configuration, values: newGiven()}
	var err error
	search.tracer, err = search.evaluator(newFolders(".", installed, openTofu), search.values)
	if err != nil {
		return nil, err
	}
	search.tracer.tracing = true
	search.values.hasSensitive = search.tracer.root.source.MayBeSensitive
	values := membersOf(configuration["values"])
	for _, key := range sortedKeys(values) {
		if err := search.values.addValue(search.tracer, key, values[key]); err != nil {
			return nil, err
		}
	}
	return search, nil
}

func (s *checkSearch) evaluator(f *folders, values *given) (*Evaluator, error) {
	e, err := newEvaluator(f, filepath.ToSlash(s.dir), values)
	if err != nil {
		return nil, err
	}
	e.given = values
	return e, nil
}

func (s *checkSearch) candidates() []candidate {
	var candidates []candidate
	for _, name := range sortedKeys(s.tracer.root.source.Resources) {
		if !strings.HasPrefix(name, checkType+".") {
			continue
		}
		all := s.tracer.root.resources(name)
		keys := []cty.Value{cty.NilVal}
		if all.keyType() != cty.NilType {
			keys = all.expand().keys
		}
		if all.keyType() != cty.NilType && all.expand().pending != cty.NilVal {
			keys = []cty.Value{all.expand().pending}
		}
		for _, key := range keys {
			candidates = append(candidates, candidate{name: name, key: key})
		}
	}
	if candidates == nil {
		return []candidate{{}} // the keys of policies may still be addresses in this folder
	}
	return candidates
}

// written returns what the candidate's block says of an argument. It is pending if there is no block.
func (c candidate) written(e *Evaluator, name string, f *field) cty.Value {
	if c.name == "" {
		return expr.Pending(expr.Gap{
			Reason: "the source has no policy_check block",
			Fix:    "Set source = path.module.",
			At:     c.place(e, name),
		})
	}
	all := e.root.resources(c.name)
	return written(all.scopeOf(c.key), all.block, name, f)
}

func (c candidate) place(e *Evaluator, name string) hcl.Range {
	if c.name == "" {
		return hcl.Range{Filename: e.root.source.Dir}
	}
	return placeIn(e.root.source.Resources[c.name], name)
}

// fillArguments replaces each argument but policies by its merge with the candidate's, and refuses a disagreement.
func (s *checkSearch) fillArguments(e *Evaluator, c candidate, arguments map[string]cty.Value) {
	for _, name := range sortedKeys(arguments) {
		f := fieldOf(arguments[name].Type())
		switch {
		case name == "policies", name == "source", name == "values" && !e.tracing:
			continue
		case name == "values":
			f = unlisted
		}
		arguments[name] = c.fill(e, name, arguments[name], f)
	}
}

func (c candidate) fill(e *Evaluator, name string, known cty.Value, f *field) cty.Value {
	var m merger
	merged := m.merge(known, c.written(e, name, f), f)
	if m.disagreement != "" {
		e.refuse(c.name+"."+name, c.place(e, name), m.disagreement)
	}
	if known.IsWhollyKnown() && len(Secrets(merged)) == 0 {
		return known
	}
	return merged
}

// fillLooseEnds works out the parts of policies that are not resources, and marks the sensitive ones. The resources
// become null: each is merged by itself, with its schema.
func (c candidate) fillLooseEnds(e *Evaluator, policies cty.Value, found *finds) cty.Value {
	var m merger
	loose := found.without(policies)
	merged := m.merge(loose, found.without(c.written(e, "policies", unlisted)), unlisted)
	switch {
	case m.disagreement == "":
		return merged
	case loose.IsWhollyKnown():
		return loose
	}
	return e.refuse(c.name+".policies", c.place(e, "policies"), m.disagreement)
}

// see sees through the configuration as if it were the candidate's.
func (s *checkSearch) see(c candidate) (*Check, error) {
	t := trace{tracer: s.tracer, given: s.values.clone(), candidate: c}
	policies, hasPolicies := s.configuration["policies"]
	if !hasPolicies {
		policies = null
	}
	found, err := t.follow(policies, c.written(s.tracer, "policies", unlisted))
	if err != nil {
		return nil, err
	}
	e, err := s.evaluator(s.tracer.folders, t.given)
	if err != nil {
		return nil, err
	}
	check := &Check{place: placeOf(c.place(e, "policies"))}
	arguments := maps.Clone(s.configuration)
	s.fillArguments(e, c, arguments)
	if t.hasLooseEnds || s.values.hasSensitive {
		policies = c.fillLooseEnds(e, policies, found)
	}
	arguments["policies"], err = found.settle(e, check, policies, nil)
	if err != nil {
		return nil, err
	}
	if c.name == "" && len(check.Resources) == 0 {
		detail := "the folder " + quote(s.dir) + " has no policy_check block, and no resource that a key names"
		return nil, &MismatchError{Address: "policies", Detail: detail}
	}
	for _, name := range sortedKeys(arguments) {
		gaps := gapsOf(name, arguments[name], c.place(e, name))
		if name == "policies" {
			gaps = t.firstCauses(gaps)
		}
		check.Gaps = append(check.Gaps, gaps...)
		arguments[name] = expr.Clean(arguments[name])
	}
	check.Config = cty.ObjectVal(arguments)
	check.MadeUp = e.MadeUp()
	check.Secrets = slices.Concat(Secrets(check.Config), e.machine.Secrets())
	_, err = e.result(Result{Gaps: check.Gaps})
	return check, err
}
