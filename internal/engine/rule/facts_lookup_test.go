package rule

import (
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
)

var (
	zone     = testSlots.Add(Var{Name: "zone"})
	quota    = testSlots.Add(Var{Name: "quota", Kind: Number})
	tags     = testSlots.Add(Var{Name: "tags", Optional: true})
	ownerTag = &Var{Name: "tag owner", Optional: true, Family: tags}
	stageTag = &Var{Name: "tag stage", Optional: true, Family: tags}
)

func number(n int64) Value { return Value{State: Known, Point: Int(n)} }

func bucketRow(name string, cells ...Cell) *Row {
	return &Row{Key: known(name), Label: name, Cells: cells}
}

func inZone(name string) Cell { return Says(zone, Str(name)) }

func startsWithN(v *Var) *Expr { return Match(v, glob.Wild("n*")) }

func withBuckets(rows ...*Row) *Program {
	p := newProgram()
	p.Tables = []*Table{{Key: bucket, Rows: rows}}
	return p.Seal()
}

func bound(p *Program, given values) (*Env, error) {
	env := &evaluator(p, given).Env
	return env, p.Bind(&request.Request{}, env)
}

func mustBind(t *testing.T, p *Program, given values) *Env {
	t.Helper()
	env, err := bound(p, given)
	if err != nil {
		t.Fatal(err)
	}
	return env
}

func TestWhatRowsGive(t *testing.T) {
	p := withBuckets(
		bucketRow("plain", inZone("north"), Says(tags, None()), Says(ownerTag, Str("ann"))),
		bucketRow("open", OpenCell(zone, "open", startsWithN), OpenCell(groups, "open", nil)),
		bucketRow("later", PendingCell(tags, nil)),
		&Row{Key: input.Text{Set: true, Pending: true, Prefix: "new-"}, Cells: []Cell{inZone("south")}},
	)
	asCopy := Frame{}.With(bucket, SameAs(source))
	for _, c := range []struct {
		name  string
		given values
		v     *Var
		frame *Frame
		want  string
	}{
		{"a cell", values{bucket: Str("plain")}, zone, nil, "north"},
		{"no row", values{bucket: Str("other")}, zone, nil, "left out"},
		{"no key", values{bucket: None()}, zone, nil, "left out"},
		{"a member of a family", values{bucket: Str("plain")}, ownerTag, nil, "ann"},
		{"the rest of the family", values{bucket: Str("plain")}, stageTag, nil, "absent"},
		{"a pending family", values{bucket: Str("later")}, stageTag, nil, "pending"},
		{"an open cell", values{bucket: Str("open")}, zone, nil, "left out"},
		{"which the request settles", values{bucket: Str("open"), zone: Str("near")}, zone, nil, "near"},
		{"but not for a list", values{bucket: Str("open"), groups: Str("dev")}, groups, nil, "left out"},
		{"nor for a source", values{bucket: Str("x"), source: Str("open"), zone: Str("n")}, zone, &asCopy, "left out"},
		{"a source's own row", values{bucket: Str("open"), source: Str("plain")}, zone, &asCopy, "north"},
		{"a name that a pending row may have", values{bucket: Str("new-1")}, zone, nil, "pending"},
		{"what that row does not give", values{bucket: Str("new-1")}, ownerTag, nil, "left out"},
		{"any row", values{}, zone, nil, "left out"},
		{"any row, of which one is pending", values{}, tags, nil, "pending"},
		{"a pending key", values{bucket: pending}, zone, nil, "pending"},
		{"a frame's own value", values{bucket: Str("plain")}, zone, new(Frame{}.With(zone, Str("west"))), "west"},
		{"a frame's alias", values{bucket: Str("plain")}, source, new(Frame{}.With(source, SameAs(zone))), "north"},
	} {
		if got := describe(mustBind(t, p, c.given), c.v, c.frame); got != c.want {
			t.Errorf("%s: got %s, want %s", c.name, got, c.want)
		}
	}

	env := mustBind(t, p, values{bucket: Str("plain")})
	if env.RowOf(p.Tables[0], nil).Label != "plain" || !env.Gives(stageTag) || env.Gives(source) {
		t.Error("the environment does not know its row and its columns")
	}
}

func TestARequestMayNotContradictItsRow(t *testing.T) {
	p := withBuckets(bucketRow("b",
		OpenCell(zone, "b", startsWithN),
		Says(quota, number(5)),
		Says(tags, None()),
		Says(ownerTag, Str("ann")),
		PendingCell(groups, func(v *Var) *Expr { return Is(v, "dev") }),
	))
	for _, c := range []struct {
		v       *Var
		value   Value
		refused bool
	}{
		{zone, Str("north"), false},
		{zone, Str("south"), true},
		{quota, number(5), false},
		{quota, number(6), true},
		{ownerTag, Str("ann"), false},
		{ownerTag, None(), true},
		{stageTag, Str("live"), true},
		{groups, Str("ops"), false},
	} {
		_, err := bound(p, values{bucket: Str("b"), c.v: c.value})
		if c.refused != (err != nil) {
			t.Errorf("%s = %+v: %v", c.v.Name, c.value, err)
		}
	}
}

func labels(rows []*Row) string {
	var names []string
	for _, row := range rows {
		names = append(names, row.Label)
	}
	slices.Sort(names)
	return strings.Join(names, " ")
}

func TestASplitListsTheRowsThatMayMeetATest(t *testing.T) {
	p := withBuckets(
		bucketRow("a", inZone("north")),
		bucketRow("b", inZone("south")),
		bucketRow("c", OpenCell(zone, "c", nil)),
	)
	split := mustBind(t, p, values{}).Split(zone, nil)
	for test, want := range map[*Expr]string{
		Is(zone, "north"):                     "a c",
		Is(zone, "west"):                      "c",
		Mismatch(zone, glob.Literal("north")): "a b c",
		Match(zone, glob.Wild("*th")):         "a b c",
		Present(zone):                         "a b c",
	} {
		if got := labels(split.MayMeet(test)); got != want {
			t.Errorf("%+v: got %s, want %s", test, got, want)
		}
	}
}

func TestAnAssumedRowHoldsForItsOwnKeyOnly(t *testing.T) {
	rows := []*Row{bucketRow("a", inZone("north"), Says(ownerTag, Str("ann"))), bucketRow("b", Says(ownerTag, Str("bo")))}
	env := mustBind(t, withBuckets(rows...), values{})
	asCopy := Frame{}.With(bucket, SameAs(source))
	split := env.Split(zone, nil)
	env.Assuming(split, rows[0], func() {
		if describe(env, ownerTag, nil) != "ann" || env.Split(zone, &asCopy) == nil {
			t.Error("the row should settle every column for the target, and none for the source")
		}
	})
	env.Assuming(split, nil, func() {
		if env.Split(zone, nil) != nil || env.Split(ownerTag, nil) == nil {
			t.Error("a bucket that is in no row of one column may still be in another's")
		}
	})
}

func TestAListThatIsOnlyAssumedCompleteCanBeDoubted(t *testing.T) {
	assumed := Cell{Var: groups, Value: Str("dev"), Caveat: "no more"}
	p := withBuckets(bucketRow("a", assumed), bucketRow("b", assumed), bucketRow("c", Says(groups, Str("dev"))))
	for name, want := range map[string]string{"a": "left out", "c": "dev"} {
		env := mustBind(t, p, values{bucket: Str(name)})
		env.Doubting = true
		if got := describe(env, groups, nil); got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
	if got := mustBind(t, p, values{}).Split(groups, nil).Caveats; !slices.Equal(got, []string{"no more"}) {
		t.Errorf("the column's caveats are %q", got)
	}
}

func TestASideOfAComparisonTakesWhatOnlyTheOtherSays(t *testing.T) {
	own := withBuckets(bucketRow("a", inZone("north")))
	other := withBuckets(
		bucketRow("a", inZone("south"), Says(ownerTag, Str("ann"))),
		bucketRow("b", Says(zone, pending)),
		&Row{Key: input.Text{Set: true, Pending: true}, Cells: []Cell{inZone("west")}},
	)
	beside := own.Beside(other)
	env := mustBind(t, beside, values{bucket: Str("a")})
	if describe(env, zone, nil) != "north" || describe(env, ownerTag, nil) != "ann" {
		t.Error("a row should keep its own cells, and gain the others")
	}
	if got := labels(beside.Tables[0].Rows); got != "a b" || !beside.Pending {
		t.Errorf("the rows are %q, and pending: %t", got, beside.Pending)
	}
}
