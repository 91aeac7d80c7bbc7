package engine_test

import (
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
)

func TestNearestMissInALargeSet(t *testing.T) {
	var statements []string
	for i := range 1000 {
		n := "x" + strings.Repeat("y", i%40) + strings.Repeat("z", i/40)
		statements = append(statements, "Allow group "+n+" to read objects in tenancy where all {target.bucket.name = 'b', target.object.name = '"+n+"/*'}")
	}
	result := resultOf(t, read(input.Strs(statements...)), testkit.JSON(t, `{"action":"GetObject","bucket":"b","key":"other","principal":{"groups":["xyyzz"]}}`))
	if reason := result.Member("reason").Text; !strings.Contains(reason, "Nearest miss: policies[82]") {
		t.Error(reason)
	}
}
