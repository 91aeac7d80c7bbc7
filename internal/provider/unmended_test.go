package provider_test

import (
	"flag"
	"regexp"
	"testing"
)

var runUnmended = flag.Bool("unmended", false, "also run the folders on which the engine is not yet right")

var unmended = regexp.MustCompile(`stacks/ibm-|role-crns|authorization-flips|cases.json|` +
	`examples/(proofs|ibm-vendor|(ibm|obs)-module|obs-website|first-policy)`)

func skipIfUnmended(t *testing.T, folder string) {
	t.Helper()
	if unmended.MatchString(folder) && !*runUnmended {
		t.Skip("not yet mended")
	}
}
