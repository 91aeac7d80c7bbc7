package ask

import (
	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
)

// Check is the outcome of one assert or prove block.
type Check struct {
	Answer
	// At is the block.
	At *input.Node
	// Claim is true of a prove block.
	Claim bool
	// Err is why the block could not be checked.
	Err error
}

// Checks runs the assert and prove blocks of a configuration. A block that leaves out its bucket has ownBucket,
// if that is set. Unreadable policies give no checks, so that their findings are reported once.
func Checks(set *engine.Set, config *input.Node, ownBucket input.Text) []Check {
	if set.Err() != nil {
		return nil
	}
	r := &input.Reader{}
	var checks []Check
	for _, block := range r.List(config.Get("assert")) {
		answer, err := decideIn(set, block, ownBucket)
		checks = append(checks, Check{Answer: answer, At: block, Err: err})
	}
	for _, block := range r.List(config.Get("prove")) {
		answer, err := proveIn(set, block, ownBucket)
		checks = append(checks, Check{Answer: answer, At: block, Claim: true, Err: err})
	}
	return checks
}
