package rule

import (
	"slices"
	"testing"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/request"
)

// withMadeUp returns a program in which the end of the name logs-x7k2 will be another at apply.
func withMadeUp() *Program {
	p := newProgram(
		allow("twice", Is(bucket, "logs-x7k2"), Is(bucket, "logs-x7k2")),
		allow("real", Is(bucket, "logs-real")),
		allow("no claim has a pattern for this", Is(source, "logs-x7k2")),
	)
	p.Fields = map[request.Field]*Var{request.Bucket: bucket}
	p.MadeUp = []MadeUp{{Value: "x7k2", Invented: "x7k2"}, {Value: "nothing of this was invented"}}
	return p.Seal()
}

func TestATestThatTurnsOnInventedCharactersIsPending(t *testing.T) {
	for _, c := range []struct {
		test *Expr
		name string
		want Truth
	}{
		{Is(bucket, "logs-x7k2"), "logs-x7k2", Yes},
		{Match(bucket, glob.Wild("logs-*")), "logs-x7k2", Yes},
		{Match(bucket, glob.Wild("data-*")), "logs-x7k2", No},
		{Match(bucket, glob.Wild("logs-x*")), "logs-x7k2", MaybePending},
		{Match(bucket, glob.Literal("other"), glob.Wild("*9")), "logs-x7k2", MaybePending},
		{Match(bucket, glob.Wild("logs-x*")), "logs-xyz", Yes},
		{Present(bucket), "logs-x7k2", Yes},
	} {
		if got := evaluator(withMadeUp(), values{bucket: Str(c.name)}).Eval(c.test, nil); got != c.want {
			t.Errorf("%v on %s: got %v, want %v", c.test.Patterns, c.name, got, c.want)
		}
	}
}

func TestAClaimDoubtsTheMadeUpNamesThatTheSetSpells(t *testing.T) {
	p := withMadeUp()
	env := &evaluator(p, nil).Env
	endsIn2 := glob.Wild("*2")
	if got := env.Doubtful(Match(bucket, endsIn2), bucket, nil); !slices.Equal(got, glob.Literals("logs-x7k2")) {
		t.Errorf("the doubtful buckets are %v", got)
	}
	if got := env.Doubtful(Match(source, endsIn2), source, nil); got != nil {
		t.Errorf("the doubtful sources are %v", got)
	}
	if !env.HoldsInvented("a x7k2") || env.HoldsInvented("x7") {
		t.Error("invented characters count only as a whole")
	}
	if !p.MayChange() || newProgram().Seal().MayChange() {
		t.Error("only a program with made-up or pending values may change")
	}
}
