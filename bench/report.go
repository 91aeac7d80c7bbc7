package main

import (
	"fmt"
	"strings"
)

// heading starts a Markdown table.
func heading(cells ...string) {
	fmt.Println()
	row(cells...)
	fmt.Println(strings.Repeat("| --- ", len(cells)) + "|")
}

func row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

// figure spells a number with about three digits.
func figure(value float64) string {
	switch {
	case value < 10:
		return fmt.Sprintf("%.2f", value)
	case value < 100:
		return fmt.Sprintf("%.1f", value)
	}
	return fmt.Sprintf("%.0f", value)
}

func seconds(value float64) string      { return figure(value) + " s" }
func milliseconds(value float64) string { return figure(value*1000) + " ms" }
func megabytes(value float64) string    { return fmt.Sprintf("%.0f MB", value) }

// goal is a limit that some measurements are to stay within.
type goal struct {
	name  string
	limit float64
	// worst is the highest of those measurements, and worstCase says what it was of.
	worst     float64
	worstCase string
}

// goal returns the goal with a name, which is new the first time.
func (b *bench) goal(name string, limit float64) *goal {
	for _, g := range b.goals {
		if g.name == name {
			return g
		}
	}
	g := &goal{name: name, limit: limit}
	b.goals = append(b.goals, g)
	return g
}

// measure holds a value against the goal, and returns it as a table's cell.
func (g *goal) measure(what string, value float64) string {
	if value > g.worst {
		g.worst = value
		g.worstCase = what
	}
	if value > g.limit {
		return "**" + figure(value) + "**"
	}
	return figure(value)
}

func (b *bench) printGoals() {
	fmt.Println("\n## goals")
	heading("Goal", "At most", "Worst case", "Measured", "Result")
	for _, g := range b.goals {
		result := "met"
		if g.worst > g.limit {
			result = "**missed**"
		}
		row(g.name, fmt.Sprint(g.limit), g.worstCase, figure(g.worst), result)
	}
}
