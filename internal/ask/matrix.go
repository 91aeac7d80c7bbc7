package ask

import (
	"cmp"
	"fmt"
	"strings"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// Matrix decides every action on every target for every principal. The question has
// principals, actions and targets; each defaults to those that the policies name.
func Matrix(set *engine.Set, question *input.Node) (Answer, error) {
	if err := set.Err(); err != nil {
		return Answer{}, err
	}
	if set.Pending() {
		return pendingAnswer, nil
	}
	r := &input.Reader{}
	axes := readAxes(r, set, question)
	if err := r.Err(); err != nil {
		return Answer{}, err
	}
	if r.PendingCount > 0 {
		return pendingAnswer, nil
	}
	matrix, err := set.Matrix(axes)
	if err != nil {
		return Answer{}, located(question.Get("principals"), err)
	}
	value := object(member{"decisions", decisionsValue(matrix)}, member{"markdown", input.Str(markdown(matrix))})
	return Answer{Value: value}, nil
}

func readAxes(r *input.Reader, set *engine.Set, question *input.Node) engine.Axes {
	axes := set.NamedAxes()
	axes.Principals = readAxis(r, question.Get("principals"), axes.Principals, readPrincipal)
	axes.Targets = readAxis(r, question.Get("targets"), axes.Targets, readTarget)
	actions := question.Get("actions")
	switch {
	case actions.Kind == input.Null:
	case actions.Kind == input.List && len(actions.Items) == 0:
		r.Report(finding.InvalidValue, actions,
			"Expected a list that is not empty. Leave actions out for those that the policies name.")
	default:
		axes.Actions = set.Actions(r, r.Texts(actions))
	}

	// Policies that name no caller or no target still get one row.
	if len(axes.Principals) == 0 {
		axes.Principals = []rule.Example{{Label: "caller", Request: &request.Request{}}}
	}
	if len(axes.Targets) == 0 {
		axes.Targets = []rule.Example{{Label: "any", Request: &request.Request{}}}
	}
	if axes.Cells() > input.MaxBatch {
		r.Report(finding.TooLarge, actions,
			"The matrix has %d cells; the limit is %d. Name fewer principals, actions or targets.",
			axes.Cells(), input.MaxBatch)
	}
	return axes
}

type exampleReader func(*input.Reader, *input.Node) rule.Example

// readAxis reads a map with labels for keys, or a list whose items label themselves.
func readAxis(r *input.Reader, axis *input.Node, named []rule.Example, read exampleReader) []rule.Example {
	switch {
	case axis.Kind == input.Null && len(named) > rule.MaxExamples:
		r.Report(finding.TooLarge, axis,
			"The policies name more than %d %s. List those that you want to see.", rule.MaxExamples, axis.Key)
	case axis.Kind == input.Null, r.Pending(axis):
		return named
	case len(axis.Items) == 0:
		r.Report(finding.InvalidValue, axis,
			"Expected a list or a map that is not empty. Leave %s out for those that the policies name.", axis.Key)
	}
	var examples []rule.Example
	uses := map[string]int{}
	for _, item := range axis.Children() {
		example := read(r, item)
		if axis.Kind == input.Object {
			example.Label = item.Key
		}
		uses[example.Label]++
		if uses[example.Label] > 1 {
			example.Label = fmt.Sprintf("%s #%d", example.Label, uses[example.Label])
		}
		examples = append(examples, example)
	}
	return examples
}

func readPrincipal(r *input.Reader, n *input.Node) rule.Example {
	if n.Kind == input.Null {
		r.Missing(n)
	}
	req := &request.Request{}
	req.ReadPrincipal(r, n)
	return rule.Example{Label: req.Caller(), Request: req}
}

// readTarget reads "bucket/key", or a request without its action and principal.
func readTarget(r *input.Reader, n *input.Node) rule.Example {
	if n.Kind == input.String {
		return readPath(r, n)
	}
	req := request.Read(r, n)
	if n.Kind != input.Pending && (req.Has(request.Action) || req.Principal != request.LeftOut) {
		r.Report(finding.InvalidValue, n, "A target has no action and no principal; those go in actions and principals.")
	}
	return rule.Example{Label: cmp.Or(req.Place(), "any"), Request: req}
}

func readPath(r *input.Reader, n *input.Node) rule.Example {
	bucket, key, _ := strings.Cut(r.Raw(n).S, "/")
	if bucket == "" {
		r.Report(finding.InvalidValue, n, `Expected "bucket" or "bucket/key".`)
	}
	req := &request.Request{}
	req.Set(request.Bucket, bucket)
	if key != "" {
		req.Set(request.Key, key)
		cloud.ListFolder(req)
	}
	return rule.Example{Label: n.Text, Request: req}
}

// decisionsValue returns the decisions by principal, then action, then target.
func decisionsValue(m *engine.Matrix) input.Value {
	var byPrincipal []member
	for p, principal := range m.Principals {
		var byAction []member
		for a, action := range m.Actions {
			var byTarget []member
			for t, target := range m.Targets {
				byTarget = append(byTarget, member{target.Label, input.Str(string(m.At(p, a, t)))})
			}
			byAction = append(byAction, member{action, object(byTarget...)})
		}
		byPrincipal = append(byPrincipal, member{principal.Label, object(byAction...)})
	}
	return object(byPrincipal...)
}
