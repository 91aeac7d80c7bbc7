package decide

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// Any slip in a request gives a denial, and so passes a check that expects one. This file looks for slips.

// SuspectSlips adds a caveat for each likely slip in a request or a claim. globs holds the patterns of a
// claim's fields. It reports whether these caveats may change at apply.
func (r *Reservations) SuspectSlips(p *rule.Program, req *request.Request, globs map[request.Field]*glob.Pattern) bool {
	pending := req.HasPending()
	for f, value := range req.Values {
		if value.State != request.Given {
			continue
		}
		r.suspectField(p, f)
		r.suspectSlash(f, value.Text)
		if r.suspectName(p, f, value.Text, globs[f]) {
			pending = true
		}
	}
	for _, group := range req.Groups.Values {
		if r.suspectName(p, request.Groups, group, nil) {
			pending = true
		}
	}
	if r.suspectType(p, req) {
		pending = true
	}
	for f := range req.Maps {
		r.suspectField(p, f)
	}
	return pending
}

// Doubt adds the cloud's own reasons to distrust a denial. One that it has of any request is an assumption.
// The others come from what this request says, and so may be slips.
func (r *Reservations) Doubt(p *rule.Program, req *request.Request) {
	if p.Doubts == nil {
		return
	}
	for _, doubt := range p.Doubts(req) {
		if slices.Contains(p.Quiet, doubt) || slices.Contains(p.Doubts(&request.Request{}), doubt) {
			r.Assume(p, doubt)
		} else {
			r.Suspect(doubt)
		}
	}
}

// suspectField points out a field that only other clouds have.
func (r *Reservations) suspectField(p *rule.Program, f request.Field) {
	if !f.In(p.Cloud) {
		r.Suspect(fmt.Sprintf("Requests to %s have no %s, so that field was not used.", p.Cloud, f))
	}
}

// suspectSlash points out a key that is written like a path from a root.
func (r *Reservations) suspectSlash(f request.Field, text string) {
	isKey := f == request.Key || f == request.Prefix || f == request.SourceKey
	if isKey && strings.HasPrefix(text, "/") {
		r.Suspect(fmt.Sprintf("The %s %q starts with a slash, which is taken as part of it. Keys seldom have one.", f, text))
	}
}

// suspectStars points out a pattern in one request, where it is an ordinary name.
func (r *Reservations) suspectStars(req *request.Request) {
	for _, f := range []request.Field{request.Bucket, request.Key} {
		if text := req.Text(f); strings.Contains(text, "*") {
			r.Suspect(fmt.Sprintf("The * in the %s %q is an ordinary character here. Only a proof takes patterns.", f, text))
		}
	}
}

// suspectUnusedTargets points out each field of the target that the operation lacks.
func (r *Reservations) suspectUnusedTargets(op *rule.Operation, req *request.Request) {
	for _, f := range unusedTargets(op, req) {
		caveat := fmt.Sprintf("%s has no %s, so that field was not used.", op.Name, f)
		switch {
		case f == request.Key && op.Takes(request.Prefix):
			caveat += " A listing takes a prefix."
		case f == request.Prefix && op.Takes(request.Key):
			caveat += " It takes a key."
		}
		r.Suspect(caveat)
	}
}

// unusedTargets lists the fields of the target that a request gives and its operation lacks. The bucket
// is never listed, since a resource's own goes with every request of its blocks.
func unusedTargets(op *rule.Operation, req *request.Request) []request.Field {
	var unused []request.Field
	for _, f := range request.TargetFields {
		if f != request.Bucket && !op.Takes(f) && req.Has(f) {
			unused = append(unused, f)
		}
	}
	return unused
}

// suspectName points out a value that the set does not name, but nearly does. pattern is nil unless the
// value is a glob. It reports whether the set may turn out to name such a value at apply.
func (r *Reservations) suspectName(p *rule.Program, f request.Field, text string, pattern *glob.Pattern) bool {
	known := namesOf(p, f)
	if known == nil {
		return false
	}
	var meant string
	var named bool
	switch {
	case pattern != nil:
		meant, named = known.nearestToGlob(text, pattern)
	case f.Spec().Subtree:
		meant, named = known.nearestToPath(text)
	default:
		meant, named = known.nearest(text)
	}
	if meant != "" {
		r.Suspect(fmt.Sprintf("The %s %q is not among those that the policies name, but %q is. Is that the one you meant?",
			noun(f), text, meant))
	}
	return !named && p.Pending && rule.Memo(p, known.field, func() bool { return mayNameMore(p, known.field) })
}

func noun(f request.Field) string {
	switch f {
	case request.Groups:
		return "group"
	case request.PrincipalName:
		return "principal"
	default:
		return f.String()
	}
}

// namesOf returns the values that a set names for a field, or nil if that field holds no names.
func namesOf(p *rule.Program, f request.Field) *names {
	if f == request.SourceBucket {
		f = request.Bucket
	}
	if f == request.Bucket || f == request.Groups || f.Spec().Locates {
		return rule.Memo(p, f, func() *names { return fieldNames(p, f, p.Mentions[f]) })
	}
	if f == request.PrincipalAccount {
		return rule.Memo(p, f, func() *names { return fieldNames(p, f, callerAccounts(p)) })
	}
	if f != request.PrincipalName {
		return nil
	}
	return rule.Memo(p, f, func() *names { return fieldNames(p, f, callerNames(p)) })
}

// callerNames lists what the policies call their callers, and every spelling of a stack's principals.
func callerNames(p *rule.Program) []string {
	var list []string
	for _, caller := range p.Callers {
		name := cmp.Or(caller.Request.Text(request.PrincipalName), caller.Request.Text(request.PrincipalID))
		if name != "" && !strings.ContainsAny(name, "*?") {
			list = append(list, name)
		}
	}
	for _, table := range p.Tables {
		for _, row := range table.Rows {
			list = append(list, row.Names...)
			list = append(list, row.IDs...)
		}
	}
	return list
}

// callerAccounts lists the accounts of the callers that the policies name.
func callerAccounts(p *rule.Program) []string {
	var list []string
	for _, caller := range p.Callers {
		if account := caller.Request.Text(request.PrincipalAccount); account != "" {
			list = append(list, account)
		}
	}
	return list
}

func fieldNames(p *rule.Program, f request.Field, list []string) *names {
	if f.Spec().Subtree {
		return newPaths(f, list)
	}
	folds := func(v *rule.Var) bool { return v.Fold && v.Field == f.String() }
	return newNames(f, list, slices.ContainsFunc(p.Vars, folds))
}

// mayNameMore reports whether a pending part of the set may name a value of a field.
func mayNameMore(p *rule.Program, f request.Field) bool {
	if len(p.Tables) > 0 {
		return true
	}
	showsField := func(v *rule.Var) bool { return v.FieldName() == f.String() }
	var mayName func(*rule.Expr) bool
	mayName = func(e *rule.Expr) bool {
		if e.Note != nil && len(e.Note.Show) > 0 && !slices.ContainsFunc(e.Note.Show, showsField) {
			return false // it tests other fields
		}
		return e.Op == rule.OpPending || slices.ContainsFunc(e.Args, mayName)
	}
	return slices.ContainsFunc(p.Statements, func(s *rule.Statement) bool { return mayName(s.When) })
}
