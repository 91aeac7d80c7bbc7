package ibm_test

import (
	"testing"

	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/table"
)

func TestVendorCases(t *testing.T) { table.Run(t, testkit.Path("testdata", "cases", "ibm.json")) }

func TestBehaviour(t *testing.T) { table.Run(t, testkit.Path("testdata", "behaviour", "ibm.json")) }

func TestTables(t *testing.T) { table.Run(t, "testdata/*.json") }

// These cases hold mocked values, or two views of one thing that exists. No plan has part of them pending, so
// they are kept apart from the cases that the engine's property tests make plans of.
func TestAppliedTables(t *testing.T) { table.Run(t, "testdata/applied/*.json") }
