package ibm_test

import (
	"testing"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/table"
)

// call calls one of the provider's functions with arguments that are JSON text, and that must be valid.
func call(t *testing.T, function string, args ...string) input.Value {
	t.Helper()
	var values []input.Value
	for _, arg := range args {
		values = append(values, testkit.JSON(t, arg))
	}
	result, err := table.Call(function, values...)
	if err != nil {
		t.Fatalf("%s%v: %v", function, args, err)
	}
	return result
}

func decision(t *testing.T, policies, request string) string {
	t.Helper()
	return call(t, "decide", policies, request).Member("decision").Text
}

// messages returns those of lint's findings that have a code.
func messages(t *testing.T, policies, code string) []string {
	t.Helper()
	var found []string
	for _, f := range call(t, "lint", policies).Items {
		if f.Member("code").Text == code {
			found = append(found, f.Member("message").Text)
		}
	}
	return found
}
