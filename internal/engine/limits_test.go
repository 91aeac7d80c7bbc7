package engine_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/table"
)

const readObjects = "Allow group A to read objects in tenancy"

func wantTooLarge(t *testing.T, err error) {
	t.Helper()
	list, isList := errors.AsType[finding.List](err)
	if !isList || list[0].Code.Name != "too_large" || !strings.Contains(list[0].Message, "limit") {
		t.Errorf("got %.200v", err)
	}
}

func TestPoliciesPastALimitAreRefused(t *testing.T) {
	t.Parallel()
	nested := input.Str(readObjects)
	for range input.MaxDepth + 1 {
		nested = input.ListOf(nested)
	}
	longPattern := strings.Repeat("*a", input.MaxValue)
	const obsStatement = `{"Effect":"Allow","Principal":"*","Action":"*","Resource":"`
	for name, policies := range map[string]input.Value{
		"a long text":        input.Str(readObjects + strings.Repeat(" ", input.MaxDocument)),
		"many statements":    input.Str(strings.Repeat(readObjects+"\n", input.MaxStatements+1)),
		"nested lists":       nested,
		"nested JSON":        input.Str(strings.Repeat("[", 1_000_000)),
		"nested conditions":  input.Str(readObjects + " where " + strings.Repeat("any {", 1_000_000)),
		"a long OCI pattern": input.Str(readObjects + " where target.object.name = '" + longPattern + "'"),
		"a long OBS pattern": input.Str(`{"Statement":[` + obsStatement + longPattern + `"}]}`),
	} {
		t.Run(name, func(t *testing.T) { wantTooLarge(t, read(policies).Err()) })
	}
}

func TestABatchPastItsLimitIsRefused(t *testing.T) {
	one := testkit.JSON(t, `[{"action":"GetObject","principal":{}}]`)
	batch := input.ListOf(slices.Repeat(one.Items, input.MaxBatch+1)...)
	_, err := table.Call("decide_all", input.Str(readObjects), batch)
	wantTooLarge(t, err)
}
