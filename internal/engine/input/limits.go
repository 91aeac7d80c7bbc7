package input

// The provider's own limits. Each lies well above what a cloud accepts.
const (
	// MaxDocument is the size in bytes of one text.
	MaxDocument = 16 << 20
	// MaxStatements is the number of statements in one policy set.
	MaxStatements = 100_000
	// MaxDepth is the nesting of values, and of conditions.
	MaxDepth = 64
	// MaxValue is the length in bytes of one name, pattern or request field.
	MaxValue = 8192
	// MaxMembers is the number of keys in a part of a policy or of a request.
	MaxMembers = 2000
	// MaxBatch is the number of requests in one call or matrix.
	MaxBatch = 20_000
	// MaxFindings is the number of findings that are kept of each level.
	MaxFindings = 10_000
)
