package provider

// ballast counts as live heap. Nothing writes to it, so the system gives it no memory.
var ballast []byte //nolint:unused // It only has to stay reachable.

// DelayCollection lets the process make some garbage before it first collects any. Terraform starts a provider anew
// for each stage of a plan, and Go would otherwise collect five times while one large set is compiled.
func DelayCollection() {
	ballast = make([]byte, 48<<20)
}
