package ibm_test

import (
	"testing"

	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/table"
)

func TestVendorCases(t *testing.T) { table.Run(t, testkit.Path("testdata", "cases", "ibm.json")) }

func TestBehaviour(t *testing.T) { table.Run(t, testkit.Path("testdata", "behaviour", "ibm.json")) }

func TestTables(t *testing.T) { table.Run(t, "testdata/*.json") }
