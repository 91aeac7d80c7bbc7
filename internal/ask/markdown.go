package ask

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/printable"
)

// maxColumns is the most actions that get a column each.
const maxColumns = 10

// layout is a way to show the actions of a matrix: its columns, and their cells for a principal and a target.
type layout struct {
	heading []string
	cells   func(principal, target int) []string
}

// markdown returns a table with a row for each principal and target.
func markdown(m *engine.Matrix) string {
	columns := byAction(m)
	if len(m.Actions) > maxColumns {
		columns = byDecision(m)
	}
	var table strings.Builder
	heading := slices.Concat([]string{"Principal", "Target"}, columns.heading)
	writeRow(&table, heading)
	writeRow(&table, slices.Repeat([]string{"---"}, len(heading)))
	for p, principal := range m.Principals {
		for t, target := range m.Targets {
			labels := []string{printable.Markdown(principal.Label), printable.Markdown(target.Label)}
			writeRow(&table, slices.Concat(labels, columns.cells(p, t)))
		}
	}
	return table.String()
}

func writeRow(table *strings.Builder, cells []string) {
	table.WriteString("| " + strings.Join(cells, " | ") + " |\n")
}

// byAction has a column for each action, which holds its decision.
func byAction(m *engine.Matrix) layout {
	var heading []string
	for _, action := range m.Actions {
		heading = append(heading, printable.Markdown(action))
	}
	cells := func(principal, target int) []string {
		var decisions []string
		for action := range m.Actions {
			decisions = append(decisions, string(m.At(principal, action, target)))
		}
		return decisions
	}
	return layout{heading, cells}
}

// byDecision has a column for each decision but the implicit deny, which lists its actions.
func byDecision(m *engine.Matrix) layout {
	cells := func(principal, target int) []string {
		actions := map[decide.Decision][]string{}
		for action, name := range m.Actions {
			decision := m.At(principal, action, target)
			actions[decision] = append(actions[decision], printable.Markdown(name))
		}
		return []string{
			strings.Join(actions[decide.Allow], ", "),
			strings.Join(actions[decide.ExplicitDeny], ", "),
			strings.Join(actions[decide.Undetermined], ", "),
		}
	}
	return layout{[]string{"Allowed", "Denied explicitly", "Undetermined"}, cells}
}
