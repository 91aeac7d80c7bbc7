package engine_test

import (
	"testing"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/table"
)

func read(policies input.Value) *engine.Set { return engine.Read(input.Root("policies", policies)) }

// call calls one of the provider's functions with arguments that it must accept.
func call(t testing.TB, function string, args ...input.Value) input.Value {
	t.Helper()
	result, err := table.Call(function, args...)
	if err != nil {
		t.Fatalf("%s%s: %v", function, input.ListOf(args...).JSON(), err)
	}
	return result
}

// eachVendorCase runs a test on every case from the vendors' documents.
func eachVendorCase(t *testing.T, test func(t *testing.T, cloud string, c input.Value)) {
	t.Helper()
	for _, cloud := range testkit.Clouds {
		for _, c := range testkit.Cases(t, cloud) {
			t.Run(cloud+"/"+c.Member("name").Text, func(t *testing.T) { test(t, cloud, c) })
		}
	}
}

// eachSample runs a test on the input of every case of the engine.
func eachSample(t *testing.T, test func(*testing.T, table.Sample)) {
	t.Helper()
	for _, sample := range table.Samples(t) {
		t.Run(sample.Name, func(t *testing.T) { test(t, sample) })
	}
}
