package provider_test

import (
	"flag"
	"regexp"
	"testing"
)

var runUnmended = flag.Bool("unmended", false, "also run the folders on which the engine is not yet right")

var unmended = regexp.MustCompile(`stacks/(ibm-|oci-5)|role-crns|authorization-flips|cases.json|` +
	`examples/(proofs|ibm-vendor|...-module|obs-website|first-policy|data-sources/policy_proof)`)

func skipIfUnmended(t *testing.T, folder string) {
	t.Helper()
	if unmended.MatchString(folder) && !*runUnmended {
		t.Skip("not yet mended")
	}
}
