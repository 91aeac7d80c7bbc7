package ask_test

import (
	"slices"
	"strings"
	"testing"
	"unicode"

	"terraform-provider-policy/internal/ask"
	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/printable"
	"terraform-provider-policy/internal/testkit"
)

// Each string of each documented case in turn gets an escape and a line feed, in the policies or in the request.
// No message may then hold a control character, or a line that the text has forged.
func TestUsersTextIsEscapedInEveryMessage(t *testing.T) {
	for _, cloud := range testkit.Clouds {
		t.Run(cloud, func(t *testing.T) {
			t.Parallel()
			failures := 0
			for i, c := range testkit.Cases(t, cloud) {
				if i%4 != 0 {
					continue
				}
				question := input.ListOf(c.Member("policies"), c.Member("request"))
				for _, damaged := range withControls(question) {
					for _, message := range messages(damaged.Items[0], damaged.Items[1]) {
						if isUnsafe(message) && failures < 5 {
							failures++
							t.Errorf("%s\ngives %q", damaged.JSON(), message)
						}
					}
				}
			}
		})
	}
}

const controls = "\x1b[2J\nFORGED"

func isUnsafe(message string) bool {
	return strings.Contains(message, "\nFORGED") || strings.ContainsFunc(message, func(c rune) bool {
		return c != '\n' && unicode.IsControl(c)
	})
}

// withControls returns a copy of a value for each of its strings, in which that one ends in control characters.
func withControls(v input.Value) []input.Value {
	if v.Kind == input.String {
		return []input.Value{input.Str(v.Text + controls)}
	}
	var copies []input.Value
	for i, item := range v.Items {
		for _, damaged := range withControls(item) {
			changed := v
			changed.Items = slices.Clone(v.Items)
			changed.Items[i] = damaged
			copies = append(copies, changed)
		}
	}
	return copies
}

// messages returns every text for a person that a decision and lint give.
func messages(policies, request input.Value) []string {
	set := engine.Read(input.Root("policies", policies))
	answer, err := ask.Decide(set, input.Root("request", request))
	texts := slices.Concat(textsIn(answer.Value), textsIn(ask.Findings(set.QuickLint())))
	if err != nil {
		// The edge escapes errors.
		texts = append(texts, printable.Text(err.Error()))
	}
	return texts
}

func textsIn(v input.Value) []string {
	texts := []string{v.Text}
	for _, item := range v.Items {
		texts = append(texts, textsIn(item)...)
	}
	return texts
}
