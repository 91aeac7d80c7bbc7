// Package rule is the language that every cloud compiles to, with its evaluator. It knows no cloud.
//
// Take "let the group dev read logs/*". A cloud compiles it to a [Statement]: the permissions that it gives, and an
// [Expr] that tests the request's variables (each a [Var]) for that group and that key. The statement lies in a [Pool]
// with the others of its kind. How pools combine is an expression too: GetObject is an [Operation] whose Allow says
// "a [Check] of the allowing pool matches, and none of the denying pool does". A [Program] holds all of these.
//
// A request's values go into an [Env], and the [Evaluator] decides the operation's expression. At each check it asks
// the pool's [Index] for the few statements that may match, and tests those. The outcome is a [Truth], which is
// neither yes nor no if a value that it needs is left out, or pending until apply. Package solve takes over from there.
// For a denial, [Evaluator.Nearest] finds the statement that came closest.
//
// A stack's facts, such as the groups of a user, give values to variables through a [Table].
package rule
