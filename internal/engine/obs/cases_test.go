package obs_test

import (
	"testing"

	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/table"
)

func TestVendorsCases(t *testing.T) { table.Run(t, testkit.Path("testdata", "cases", "obs.json")) }
func TestBehaviour(t *testing.T)    { table.Run(t, testkit.Path("testdata", "behaviour", "obs.json")) }
