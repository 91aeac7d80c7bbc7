package decide

import (
	"sync"

	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/engine/solve"
)

// workspace is all that one decision works with. The next uses its lists again, since making them would take longer
// than deciding does.
type workspace struct {
	ev        rule.Evaluator
	trace     rule.Trace
	space     solve.Space
	explainer explainer
}

var workspaces sync.Pool

// borrow returns a workspace with an empty evaluator for a program. The caller puts it back into workspaces.
func borrow(p *rule.Program) *workspace {
	w, reused := workspaces.Get().(*workspace)
	if !reused {
		w = new(workspace)
	}
	w.ev.Reset(p)
	return w
}

// explainerFor returns the explainer, with an empty result.
func (w *workspace) explainerFor(op *rule.Operation, req *request.Request) *explainer {
	x := &w.explainer
	*x = explainer{ev: &w.ev, trace: &w.trace, op: op, req: req, grounds: x.emptied(), text: x.text[:0]}
	return x
}
