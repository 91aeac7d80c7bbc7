package cloud

import (
	"strings"

	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// Fields gives some fields of a request their values. An empty one is left out, unless
// "" has a meaning of its own in that field.
type Fields map[request.Field]string

// Named collects the callers and targets that policies name, each once.
type Named struct {
	Callers, Targets []rule.Example
	// Mentions is for rule.Program. Caller and Target add to it.
	Mentions map[request.Field][]string

	labels    map[string]bool
	mentioned map[mention]bool
}

type mention struct {
	field request.Field
	value string
}

// Mention records a value that the set names in full. A pattern is passed over.
func (n *Named) Mention(f request.Field, value string) {
	if value == "" || strings.ContainsAny(value, "*?") || n.mentioned[mention{f, value}] {
		return
	}
	if n.mentioned == nil {
		n.mentioned = map[mention]bool{}
		n.Mentions = map[request.Field][]string{}
	}
	n.mentioned[mention{f, value}] = true
	n.Mentions[f] = append(n.Mentions[f], value)
}

// Caller adds a caller of a type, who is in those groups and no others.
func (n *Named) Caller(label, kind string, groups []string, fields Fields) {
	for _, group := range groups {
		n.Mention(request.Groups, group)
	}
	if !n.isNew(label) {
		return
	}
	req := fields.request()
	req.Set(request.PrincipalType, kind)
	req.Groups = request.List{State: request.Given, Values: groups}
	n.Callers = append(n.Callers, rule.Example{Label: label, Request: req})
}

// Target adds a target. A pattern stands for itself, as a name that it matches.
func (n *Named) Target(fields Fields) {
	for f, value := range fields {
		if f == request.Bucket || f.Spec().Locates {
			n.Mention(f, value)
		}
	}
	if len(n.Targets) > rule.MaxExamples {
		return
	}
	req := fields.request()
	ListFolder(req)
	if label := req.Place(); n.isNew(label) {
		n.Targets = append(n.Targets, rule.Example{Label: label, Request: req})
	}
}

// isNew records a label, and reports whether it is the first time.
func (n *Named) isNew(label string) bool {
	if n.labels[label] {
		return false
	}
	if n.labels == nil {
		n.labels = map[string]bool{}
	}
	n.labels[label] = true
	return true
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
		if value != "" || f.Spec().EmptyMeans != "" {
			req.Set(f, value)
		}
	}
	return req
}
