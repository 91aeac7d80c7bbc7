package decide

import (
	"errors"
	"fmt"
	"strings"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

var errNoAction = errors.New(`action is required, such as "GetObject"`)

// Bind readies an evaluator for a request, and returns its operation. That is nil if it is pending.
func Bind(ev *rule.Evaluator, req *request.Request) (*rule.Operation, error) {
	p := ev.Program
	action := req.Get(request.Action)
	if action.State == request.LeftOut {
		return nil, errNoAction
	}
	op := p.Operation(action.Text)
	if action.State == request.Given && op == nil {
		return nil, UnknownAction(p, action.Text)
	}
	if err := p.Bind(req, &ev.Env); err != nil {
		return nil, err
	}
	if op == nil || op.Versioned != nil && versionIsPending(ev) {
		return nil, nil
	}
	return p.Variant(op, &ev.Env), nil
}

// versionIsPending reports whether the request may turn out to name a version of its object.
func versionIsPending(ev *rule.Evaluator) bool {
	return ev.Env.Rest == rule.Pending || ev.Env.Get(ev.Program.Version).State == rule.Pending
}

// UnknownAction is the error for a name that is not in the catalogue.
func UnknownAction(p *rule.Program, name string) error {
	hint := strings.TrimSuffix(input.Hint(name, p.Names()), ".")
	return fmt.Errorf("unknown %s action %q.%s", p.Cloud, name, hint)
}
