package obs

import (
	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/rule"
)

// Nearly every proof rests on these readings, since it ranges over every key, caller and kind of
// encryption. There they are caveats of which a passing check does not warn. A single request
// rests on one only for a reason of its own, so it has a caveat that does warn.
const (
	caseInProofs  = "The vendor does not say whether resources heed letter case; they are taken to."
	ownerInProofs = "No source exempts the bucket's own account from a Deny, so it is taken to be bound."
	keyInProofs   = "For data that is encrypted with SSE-KMS, the KMS key's own permissions were not evaluated."
)

var quietCaveats = []string{cloud.NoOtherGroup, caseInProofs, ownerInProofs, keyInProofs}

var (
	otherCase = quietInProofs(rule.Doubt, caseInProofs,
		"A resource differs from the request only in letter case, and the vendor does not say whether that matters; "+
			"it is taken to.")
	denyBindsOwner = quietInProofs(rule.Assume, ownerInProofs,
		"No source exempts the bucket's own account from a Deny, so it is applied.")
	keyAllows = quietInProofs(rule.Assume, keyInProofs,
		"The KMS key's own permissions were not evaluated; an OBS allow does not cover them.")
)

func quietInProofs(reading func(caveat string) *rule.Expr, inProof, inDecision string) *rule.Expr {
	return rule.If(rule.Present(oneRequest), reading(inDecision), reading(inProof))
}
