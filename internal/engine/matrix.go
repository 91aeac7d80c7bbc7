package engine

import (
	"slices"
	"strconv"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/prove"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// matrix holds a decision for each principal, action and target.
type matrix struct {
	principals, targets []rule.Example
	actions             []string
	decisions           []decide.Decision
}

func (m *matrix) at(principal, action, target int) *decide.Decision {
	return &m.decisions[(principal*len(m.actions)+action)*len(m.targets)+target]
}

// Matrix decides every action on every target for every principal. n has
// principals, actions and targets; each defaults to those that the policies name.
func (s *Set) Matrix(n *input.Node) (Answer, error) {
	if s.program == nil || s.waits {
		return later, s.err
	}
	r := &input.Reader{}
	m := &matrix{
		principals: examples(r, n.Get("principals"), s.program.Callers, readPrincipal),
		targets:    examples(r, n.Get("targets"), s.program.Targets, readTarget),
		actions:    s.matrixActions(r, n.Get("actions")),
	}
	if len(m.principals) == 0 {
		m.principals = []rule.Example{{Label: "caller", Request: &request.Request{}}}
	}
	if len(m.targets) == 0 {
		m.targets = []rule.Example{{Label: "any", Request: &request.Request{}}}
	}
	cells := len(m.principals) * len(m.actions) * len(m.targets)
	if cells > input.MaxBatch {
		r.Report(finding.TooLarge, n.Get("actions"), "The matrix has %d cells; the limit is %d. Name fewer principals, actions or targets.", cells, input.MaxBatch)
	}
	if err := r.Err(); err != nil || r.PendingCount > 0 {
		return later, err
	}
	m.decisions = make([]decide.Decision, cells)
	if err := m.fill(s.program); err != nil {
		return Answer{}, located(n.Get("principals"), err)
	}
	return Answer{Value: object([]string{"decisions", "markdown"}, m.value(), input.Str(m.markdown()))}, nil
}

// examples reads a map with labels for keys, or a list whose items label themselves.
func examples(r *input.Reader, n *input.Node, named []rule.Example, read func(*input.Reader, *input.Node) rule.Example) []rule.Example {
	switch {
	case n.Kind == input.Null && len(named) > rule.MaxExamples:
		r.Report(finding.TooLarge, n, "The policies name more than %d %s. List those that you want to see.", rule.MaxExamples, n.Key)
	case n.Kind == input.Null, r.Pending(n):
		return named
	case len(n.Items) == 0:
		r.Report(finding.InvalidValue, n, "Expected a list or a map that is not empty. Leave %s out for those that the policies name.", n.Key)
	}
	var list []rule.Example
	count := map[string]int{}
	for _, child := range n.Children() {
		e := read(r, child)
		if n.Kind == input.Object {
			e.Label = child.Key
		}
		if count[e.Label]++; count[e.Label] > 1 {
			e.Label += " #" + strconv.Itoa(count[e.Label])
		}
		list = append(list, e)
	}
	return list
}

func readPrincipal(r *input.Reader, n *input.Node) rule.Example {
	req := &request.Request{}
	if req.ReadPrincipal(r, n); n.Kind == input.Null {
		r.Missing(n)
	}
	return rule.Example{Label: req.Caller(), Request: req}
}

// readTarget reads "bucket/key", or a request without its action and principal.
func readTarget(r *input.Reader, n *input.Node) rule.Example {
	req := &request.Request{}
	if n.Kind != input.String {
		if req = request.Read(r, n); req.Has(request.Action) || req.Principal != request.LeftOut {
			r.Report(finding.InvalidValue, n, "A target has no action and no principal; those go in actions and principals.")
		}
		return rule.Example{Label: input.Text{S: req.Place()}.Or("any").S, Request: req}
	}
	bucket, key, _ := strings.Cut(r.Raw(n).S, "/")
	if req.Set(request.Bucket, bucket); key != "" {
		req.Set(request.Key, key)
		cloud.ListFolder(req)
	}
	if bucket == "" {
		r.Report(finding.InvalidValue, n, `Expected "bucket" or "bucket/key".`)
	}
	return rule.Example{Label: n.Text, Request: req}
}

// matrixActions returns the actions that are asked for or else those whose main
// permission some statement has, bar copies and renames, which need a source.
func (s *Set) matrixActions(r *input.Reader, n *input.Node) []string {
	var names []string
	for _, selector := range r.Texts(n) {
		for _, op := range prove.Operations(r, s.program, []input.Text{selector}) {
			if !slices.Contains(names, op.As) {
				names = append(names, op.As)
			}
		}
	}
	if n.Kind == input.List && len(n.Items) == 0 {
		r.Report(finding.InvalidValue, n, "Expected a list that is not empty. Leave actions out for those that the policies name.")
	}
	if n.Kind != input.Null {
		return names
	}
	var named rule.Permissions
	for _, statement := range s.program.Statements {
		named = named.Union(statement.Permissions)
	}
	for _, op := range prove.Operations(r, s.program, nil) {
		var first *rule.Check
		op.Allow.Walk(func(e *rule.Expr) {
			if first == nil {
				first = e.Check
			}
		})
		if first != nil && named.Has(first.Permission) && op.Source == nil {
			names = append(names, op.As)
		}
	}
	return names
}

func (m *matrix) fill(p *rule.Program) error {
	for i, principal := range m.principals {
		for k, target := range m.targets {
			req := *target.Request
			req.TakePrincipal(principal.Request)
			for j, action := range m.actions {
				req.Set(request.Action, action)
				decision, _, err := decide.Verdict(p, &req)
				if *m.at(i, j, k) = decision; err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (m *matrix) value() input.Value {
	labels := func(list []rule.Example) (keys []string) {
		for _, e := range list {
			keys = append(keys, e.Label)
		}
		return keys
	}
	all, targets := object(labels(m.principals)), labels(m.targets)
	for i := range m.principals {
		byAction := object(m.actions)
		for j := range m.actions {
			byTarget := object(targets)
			for k := range m.targets {
				byTarget.Items = append(byTarget.Items, input.Str(string(*m.at(i, j, k))))
			}
			byAction.Items = append(byAction.Items, byTarget)
		}
		all.Items = append(all.Items, byAction)
	}
	return all
}
