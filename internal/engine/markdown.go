package engine

import (
	"fmt"
	"strings"
	"unicode"

	"terraform-provider-policy/internal/engine/decide"
)

// maxColumns is the most actions that get a column each.
const maxColumns = 10

// markdown returns a table with a row for each principal and target. It has a
// column for each action or, if they are many, for each decision but the implicit deny.
func (m *matrix) markdown() string {
	var b strings.Builder
	row := func(cells ...string) { b.WriteString("| " + strings.Join(cells, " | ") + " |\n") }
	listed := []decide.Decision{decide.Allow, decide.ExplicitDeny, decide.Undetermined}
	heading := []string{"Principal", "Target", "Allowed", "Denied explicitly", "Undetermined"}
	if len(m.actions) <= maxColumns {
		heading = heading[:2]
		for _, action := range m.actions {
			heading = append(heading, plainText(action))
		}
	}
	row(heading...)
	b.WriteString(strings.Repeat("| --- ", len(heading)) + "|\n")
	for i, principal := range m.principals {
		for k, target := range m.targets {
			cells := []string{plainText(principal.Label), plainText(target.Label)}
			byDecision := map[decide.Decision][]string{}
			for j, action := range m.actions {
				decision := *m.at(i, j, k)
				cells, byDecision[decision] = append(cells, string(decision)), append(byDecision[decision], plainText(action))
			}
			if len(m.actions) > maxColumns {
				cells = cells[:2]
				for _, decision := range listed {
					cells = append(cells, strings.Join(byDecision[decision], ", "))
				}
			}
			row(cells...)
		}
	}
	return b.String()
}

// plainText escapes what Markdown or HTML would take for structure.
func plainText(s string) string {
	var b strings.Builder
	for i, c := range s {
		switch {
		case strings.ContainsRune("\\`*_[]~$#", c):
			b.WriteString(`\` + string(c))
		case strings.ContainsRune("|<>&@", c), c == ':' && strings.HasPrefix(s[i:], "://"), c == '.' && strings.HasSuffix(s[:i], "www"):
			fmt.Fprintf(&b, "&#%d;", c)
		case !unicode.IsPrint(c):
			fmt.Fprintf(&b, `\\u%04x`, c)
		default:
			b.WriteRune(c)
		}
	}
	return b.String()
}
