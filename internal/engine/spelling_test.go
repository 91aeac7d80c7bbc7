package engine_test

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
)

var wrapStatement = strings.NewReplacer(
	" where ", "\n    where ",
	", ", ",\n\t",
	" in compartment", "\n  in compartment",
)

// asFile returns a policy as a text of several lines, padded and with the line ends of Windows.
func asFile(t *testing.T, policy input.Value) string {
	t.Helper()
	text := wrapStatement.Replace(policy.Text)
	if policy.Kind != input.String {
		var indented bytes.Buffer
		if err := json.Indent(&indented, []byte(policy.JSON()), "", "  "); err != nil {
			t.Fatal(err)
		}
		text = indented.String()
	}
	return strings.ReplaceAll("\n  "+text+" \n\n", "\n", "\r\n")
}

func isShortNumber(text string) bool {
	return len(text) < 12 && strings.Trim(text, "0123456789.") == "" && json.Valid([]byte(text))
}

// unquoted returns a value with its Booleans and numbers bare, and one value for a list of one.
func unquoted(v input.Value) input.Value {
	switch {
	case v.Kind == input.String && (v.Text == "true" || v.Text == "false"):
		v.Kind = input.Bool
	case v.Kind == input.String && isShortNumber(v.Text):
		v.Kind = input.Number
	case v.Kind == input.List && len(v.Items) == 1:
		return unquoted(v.Items[0])
	}
	v.Items = slices.Clone(v.Items)
	for i := range v.Items {
		v.Items[i] = unquoted(v.Items[i])
	}
	return v
}

// spellings returns some policies in the ways that people write and save them.
func spellings(t *testing.T, cloud string, policies input.Value) []input.Value {
	t.Helper()
	const byteOrderMark = "\ufeff"
	var files []string
	var heredoc string
	for _, policy := range policies.Items {
		text := asFile(t, policy)
		files = append(files, byteOrderMark+text)
		heredoc += text
	}
	all := []input.Value{input.Strs(files...), unquoted(policies), input.Str(policies.JSON())}
	if cloud == "oci" {
		withBlank := append(testkit.Texts(policies), "")
		all = append(all, input.Str(heredoc), input.Str(strings.ToUpper(heredoc)), input.Strs(withBlank...))
	}
	return all
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	eachVendorCase(t, func(t *testing.T, cloud string, c input.Value) {
		want := c.Member("expect").Text
		for _, policies := range spellings(t, cloud, c.Member("policies")) {
			got := call(t, "decide", policies, c.Member("request")).Member("decision").Text
			if got != want {
				t.Errorf("got %s, want %s, for %s", got, want, policies.JSON())
			}
		}
	})
}
