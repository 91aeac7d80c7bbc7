package cloud

import (
	"strings"

	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// Fields gives some fields of a request their values. An empty one is left out,
// unless it is the root compartment.
type Fields map[request.Field]string

// Named collects the callers and targets that policies name, each once.
type Named struct {
	Callers, Targets []rule.Example
	seen             map[string]bool
}

func (n *Named) add(list *[]rule.Example, label string, req *request.Request) {
	if n.seen == nil {
		n.seen = map[string]bool{}
	}
	if !n.seen[label] {
		n.seen[label], *list = true, append(*list, rule.Example{Label: label, Request: req})
	}
}

// Caller adds a caller of a type, who is in those groups and no others.
func (n *Named) Caller(label, kind string, groups []string, fields Fields) {
	if len(n.Callers) <= rule.MaxExamples {
		req := fields.request()
		req.Set(request.PrincipalType, kind)
		req.Groups = request.List{State: request.Given, Values: groups}
		n.add(&n.Callers, label, req)
	}
}

// Target adds a target. A pattern stands for itself, as a name that it matches.
func (n *Named) Target(fields Fields) {
	if len(n.Targets) <= rule.MaxExamples {
		req := fields.request()
		ListFolder(req)
		n.add(&n.Targets, req.Place(), req)
	}
}

// ListFolder makes a listing of the target one of the folder that holds its key.
func ListFolder(req *request.Request) {
	key := req.Text(request.Key)
	if end := strings.LastIndexByte(key, '/'); end >= 0 {
		req.Set(request.Prefix, key[:end+1])
	}
}

func (fields Fields) request() *request.Request {
	req := &request.Request{}
	for f, value := range fields {
		if value != "" || f == request.Compartment {
			req.Set(f, value)
		}
	}
	return req
}
