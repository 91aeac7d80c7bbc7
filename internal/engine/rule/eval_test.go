package rule

import (
	"fmt"
	"testing"

	"terraform-provider-policy/internal/engine/glob"
)

func TestConnectives(t *testing.T) {
	yes := Assume("yes")
	no := Doubt("no")
	maybe := Unsettled("maybe")
	later := PendingPart()
	for i, c := range []struct {
		e    *Expr
		want Truth
	}{
		{And(), Yes}, {And(yes, yes), Yes}, {And(yes, no), No}, {And(later, no), No}, {And(yes, False), No},
		{And(yes, maybe), Maybe}, {And(maybe, yes), Maybe},
		{And(maybe, later), MaybePending}, {And(later, maybe), MaybePending},
		{Or(), No}, {Or(no, no), No}, {Or(no, yes), Yes}, {Or(later, yes), Yes}, {Or(no, True), Yes},
		{Or(maybe, no), Maybe}, {Or(later, maybe), MaybePending},
		{Not(yes), No}, {Not(no), Yes}, {Not(maybe), Maybe}, {Not(later), MaybePending}, {Not(True), No}, {Not(False), Yes},
		{Implies(yes, no), No}, {Implies(no, no), Yes}, {Implies(yes, yes), Yes},
		{If(yes, no, yes), No}, {If(yes, yes, no), Yes}, {If(no, no, yes), Yes}, {If(no, yes, no), No},
		{Either(yes, yes, maybe), Yes}, {Either(no, no, maybe), No}, {Either(yes, no, maybe), Maybe},
		{Either(no, yes, yes), Yes}, {Either(no, yes, no), No},
		{OrPending(no, false), No}, {OrPending(no, true), MaybePending}, {OrPending(yes, true), Yes},
		{Perhaps(false), Yes}, {Perhaps(true), MaybePending},
	} {
		if got := new(Evaluator).Eval(c.e, nil); got != c.want {
			t.Errorf("case %d: got %v, want %v", i, got, c.want)
		}
	}
}

func TestDoubtingTakesNoSide(t *testing.T) {
	ev := Evaluator{Env: Env{Doubting: true}}
	if ev.Eval(Assume("a"), nil) != Maybe || ev.Eval(Doubt("b"), nil) != Maybe {
		t.Error("a reading was settled")
	}
}

func TestTestsOfVariables(t *testing.T) {
	size := &Var{Name: "size", Kind: Number, Optional: true}
	number := func(n int64) Value { return Value{State: Known, Point: Int(n)} }
	flag := &Var{Name: "flag", AbsentByDefault: true}
	two := Strs([]string{"a", "b"})
	startsWithA := glob.Stars("a*")
	for name, c := range map[string]struct {
		e     *Expr
		given values
		want  Truth
	}{
		"same text":              {Is(bucket, "x", "a"), values{bucket: Str("a")}, Yes},
		"other case":             {Is(bucket, "A"), values{bucket: Str("a")}, No},
		"other case, folded":     {Is(groups, "B"), values{groups: two}, Yes},
		"no values":              {Is(bucket), nil, No},
		"left out":               {Is(bucket, "a"), nil, Maybe},
		"pending":                {Is(bucket, "a"), values{bucket: pending}, MaybePending},
		"one mismatches":         {Mismatch(groups, startsWithA), values{groups: two}, Yes},
		"none mismatches":        {Mismatch(groups, startsWithA), values{groups: Str("ab")}, No},
		"absent mismatches":      {Mismatch(groups, startsWithA), values{groups: Strs(nil)}, No},
		"present":                {Present(objectKey), values{objectKey: Str("")}, Yes},
		"perhaps present":        {Present(objectKey), nil, Maybe},
		"always present":         {Present(bucket), values{bucket: pending}, Yes},
		"absent by default":      {Lacks(referer), nil, Yes},
		"pending may be null":    {Present(flag), values{flag: pending}, MaybePending},
		"in range":               {Within(size, Whole, Between(1, 5)), values{size: number(5)}, Yes},
		"out of range":           {Within(size, Whole, Between(1, 5)), values{size: number(6)}, No},
		"empty range":            {Within(size, Whole, Between(5, 1)), nil, No},
		"shared":                 {Intersects(bucket, groups), values{bucket: Str("B"), groups: two}, Yes},
		"not shared":             {Intersects(bucket, source), values{bucket: Str("B"), source: Str("b")}, No},
		"shared with nothing":    {Intersects(bucket, groups), values{groups: None()}, No},
		"nothing shared":         {Intersects(groups, bucket), values{groups: None()}, No},
		"shared with itself":     {Intersects(bucket, source), values{source: SameAs(bucket)}, Yes},
		"itself may be absent":   {Intersects(objectKey, objectKey), nil, Maybe},
		"other side pending":     {Intersects(bucket, source), values{source: pending}, MaybePending},
		"subset":                 {Subset(bucket, groups), values{bucket: Str("a"), groups: two}, Yes},
		"no subset":              {Subset(groups, bucket), values{bucket: Str("a"), groups: two}, No},
		"nothing is a subset":    {Subset(groups, bucket), values{groups: None()}, Yes},
		"perhaps subset of none": {Subset(groups, objectKey), values{objectKey: None()}, Maybe},
		"subset of itself":       {Subset(groups, groups), nil, Yes},
	} {
		if got := evaluator(newProgram(), c.given).Eval(c.e, nil); got != c.want {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestCheckConsultsOnePoolForOnePermission(t *testing.T) {
	writing := allow("", inBucket("logs"))
	writing.Permissions = permissions(write)
	denying := allow("", keyLike("a"))
	denying.Pool = denies
	ev := evaluator(newProgram(writing, allow("", keyLike("a")), allow(""), denying).Seal(), values{bucket: Str("x")})
	for check, want := range map[Check]Truth{
		{Pool: allows, Permission: read}:  Yes,
		{Pool: allows, Permission: write}: No,
		{Pool: denies, Permission: read}:  Maybe,
		{Pool: denies, Permission: write}: No,
	} {
		if got := ev.Eval(Matched(&check), nil); got != want {
			t.Errorf("permission %d in pool %d: got %v, want %v", check.Permission, check.Pool.ID, got, want)
		}
	}
}

func TestStateOfWhatIsNotSet(t *testing.T) {
	tags := &Var{Name: "tags"}
	tag := &Var{Name: "tag", Family: tags}
	withoutTags := Env{}
	withoutTags.Set(tags, None())
	for name, c := range map[string]struct {
		env  Env
		v    *Var
		want State
	}{
		"plain":                 {Env{}, bucket, LeftOut},
		"default":               {Env{}, referer, Absent},
		"no default in a claim": {Env{Mode: Claim}, referer, LeftOut},
		"rest":                  {Env{Rest: Pending}, referer, Pending},
		"derived":               {Env{Rest: Pending}, &Var{Name: "d", Derived: true}, Absent},
		"family given":          {withoutTags, tag, Absent},
		"family left out":       {Env{}, tag, LeftOut},
		"filled":                {Env{Fill: func(*Var) *Value { return new(Str("a")) }}, bucket, Known},
	} {
		if got, _ := c.env.Lookup(c.v, nil); got.State != c.want {
			t.Errorf("%s: got %v, want %v", name, got.State, c.want)
		}
	}
}

func TestSetDefaultAndReset(t *testing.T) {
	for _, v := range []*Var{bucket, referer} {
		var env Env
		env.Default(v, Str("default"))
		env.Set(v, Str("given"))
		env.Default(v, Str("late default"))
		if got := env.Get(v).First(); got != "given" {
			t.Errorf("%s is %q", v.Name, got)
		}
		env.Reset()
		env.Set(source, Str("a later slot"))
		if got := env.Get(v); got.State != Unset {
			t.Errorf("after a reset, %s is %+v", v.Name, got)
		}
	}
}

func TestFramesBindAnyNumberOfVariables(t *testing.T) {
	var slots Slots
	var vars []*Var
	ev := &Evaluator{}
	for i := range 200 {
		vars = append(vars, slots.Add(Var{Name: fmt.Sprint(i)}))
		ev.Env.Set(vars[i], Str(fmt.Sprint(i)))
	}
	for _, i := range []int{1, 30, 62, 63, 64, 199} {
		test := Is(vars[i], "0")
		frame := Frame{}.With(vars[i], SameAs(vars[0]))
		if ev.Eval(test, nil) != No || ev.Eval(test, &frame) != Yes {
			t.Errorf("variable %d is not rebound", i)
		}
		if frame.Signature(test.Scope()) == new(Frame).Signature(test.Scope()) {
			t.Errorf("the signature does not show that variable %d is rebound", i)
		}
	}
}

func TestSignatureTellsFramesApartWithinItsScope(t *testing.T) {
	scope := And(Is(bucket, "a"), Not(Present(groups))).Scope()
	seen := map[string]bool{}
	for _, value := range []Value{
		None(), Str("a"), Str("b"), Strs([]string{"a"}), Strs([]string{"b"}), SameAs(source), SameAs(objectKey),
		{State: Known, Point: Int(1)}, {State: Known, Point: Int(2)},
	} {
		for _, v := range []*Var{bucket, groups} {
			frame := Frame{}.With(v, value)
			signature := frame.Signature(scope)
			if seen[signature] {
				t.Errorf("%s bound to %+v has the signature of another frame", v.Name, value)
			}
			seen[signature] = true
			if wider := frame.Without(objectKey); wider.Signature(scope) != signature {
				t.Error("a variable outside the scope changes the signature")
			}
		}
	}
}
