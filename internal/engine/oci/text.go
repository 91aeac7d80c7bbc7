package oci

import (
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/oci/syntax"
)

// statementCount is how many statements one text may hold.
type statementCount uint8

const (
	anyNumber statementCount = iota
	// oneEach is for a list that is sent to OCI as it is.
	oneEach
)

func (r *reader) readTexts(list *input.Node, count statementCount) []statement {
	var statements []statement
	for _, n := range r.List(list) {
		switch {
		case r.Pending(n) && count == oneEach:
			statements = append(statements, statement{Statement: syntax.ParseStart(n.Prefix, r.stack), at: n})
		case n.Kind == input.Pending:
			// However this text starts, any other statement may follow on its next line.
			statements = append(statements, pendingStatement(n))
		case n.Kind == input.List:
			statements = append(statements, r.readTexts(n, count)...)
		case n.Kind != input.String:
			r.Report(finding.InvalidValue, n, "Expected a statement as text, found %s.", n.Kind)
		case input.Trim(n.Text) == "" && count == anyNumber:
			// A blank line of a file that was split into a list.
		default:
			statements = append(statements, r.parse(n, count)...)
		}
	}
	return statements
}

// parse reads the statements of a text. After an error, the last of them is pending.
func (r *reader) parse(n *input.Node, count statementCount) []statement {
	if !r.Document(n) {
		return nil
	}
	var statements []statement
	for parsed := range syntax.Parse(n.Text, r.stack) {
		at := &input.Node{Value: &input.Value{Line: parsed.Line}, Parent: n}
		statements = append(statements, statement{Statement: parsed, at: at})
		if parsed.Problem == nil {
			continue
		}
		code := parsed.Problem.Code
		if parsed.Problem.Confined && theCatalog().ofOtherService(parsed) {
			code = codeOtherSyntax
		}
		r.Report(code, n, "Statement %d, %s\n  %s", len(statements), parsed.Problem.Message, parsed.Text)
		if code != codeOtherSyntax {
			return append(statements[:len(statements)-1], pendingStatement(at))
		}
	}
	if count == oneEach && len(statements) > 1 {
		r.Report(finding.Malformed, n,
			"This item holds %d statements, and OCI takes each item for one. Split it.", len(statements))
	}
	return statements
}
