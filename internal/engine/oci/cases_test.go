package oci_test

import (
	"testing"

	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/table"
)

func TestVendorCases(t *testing.T) { table.Run(t, testkit.Path("testdata", "cases", "oci.json")) }

func TestBehaviour(t *testing.T) { table.Run(t, testkit.Path("testdata", "behaviour", "oci.json")) }
