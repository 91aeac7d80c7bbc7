package rule

import (
	"math/rand/v2"
	"testing"
	"time"
)

func TestSpansAgreeWithTheirPoints(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	draw := func() (spans []Span, inside map[int64]bool) {
		inside = map[int64]bool{}
		for range r.IntN(4) {
			from := r.Int64N(16) - 8
			to := from + r.Int64N(6) - 1
			spans = append(spans, Between(from, to))
			for n := from; n <= to; n++ {
				inside[n] = true
			}
		}
		return Normalize(spans), inside
	}
	for range 500 {
		a, inA := draw()
		b, inB := draw()
		for n := int64(-10); n < 15; n++ {
			p := Int(n)
			if Contains(a, p) != inA[n] || Contains(Complement(a), p) == inA[n] {
				t.Fatalf("%v is wrong about %d", a, n)
			}
			if Contains(Intersect(a, b), p) != (inA[n] && inB[n]) {
				t.Fatalf("the intersection of %v and %v is wrong about %d", a, b, n)
			}
		}
	}
	if gaps := Complement(Complement(nil)); gaps != nil {
		t.Errorf("%v lies outside everything", gaps)
	}
}

func TestComparisonsWithANumber(t *testing.T) {
	// Each text has a mark for the values 0 to 4.
	for bound, want := range map[string]map[Order]string{
		"2":    {Equal: "..x..", Less: "xx...", AtMost: "xxx..", Greater: "...xx", AtLeast: "..xxx"},
		"2.5":  {Equal: ".....", Less: "xxx..", AtMost: "xxx..", Greater: "...xx", AtLeast: "...xx"},
		"-.5":  nil,
		"1e99": nil,
		"-0.5": {Less: ".....", Greater: "xxxxx"},
		"3e0":  {Equal: "...x."},
	} {
		b, err := ParseNumber(bound, 0)
		if (err != nil) != (want == nil) {
			t.Errorf("%q: got the error %v", bound, err)
		}
		for order, marks := range want {
			for n, mark := range marks {
				if got := Contains(Normalize([]Span{b.Span(order)}), Int(int64(n))); got != (mark == 'x') {
					t.Errorf("%d in order %d to %s: got %v", n, order, bound, got)
				}
			}
		}
	}
}

func TestInstantBetweenTwoSeconds(t *testing.T) {
	if got := Instant(time.Unix(5, 0)); got != (Bound{5, 5}) {
		t.Errorf("got %v", got)
	}
	if got := Instant(time.Unix(5, 1)); got != (Bound{5, 6}) {
		t.Errorf("got %v", got)
	}
}

func TestNetworks(t *testing.T) {
	for network, addresses := range map[string]map[string]bool{
		"192.0.2.77/24": {"192.0.2.0": true, "192.0.2.255": true, "192.0.1.255": false, "192.0.3.0": false},
		"192.0.2.9":     {"192.0.2.9": true, "::ffff:192.0.2.9": true, "192.0.2.8": false, "192.0.2.10": false},
		"0.0.0.0/0":     {"255.255.255.255": true, "2001:db8::1": false},
		"::/0":          {"2001:db8::1": true, "::": true, "0.0.0.0": false, "255.255.255.255": false},
		"2001:db8::/32": {"2001:db8:ffff:ffff:ffff:ffff:ffff:ffff": true, "2001:db9::": false},
		"192.0.2.0/33":  nil,
		"fe80::1%eth0":  nil,
	} {
		spans, err := ParseNetwork(network)
		if (err != nil) != (addresses == nil) {
			t.Errorf("%s: got the error %v", network, err)
		}
		for address, want := range addresses {
			value, err := (&Var{Kind: Address}).Parse(address)
			if err != nil || Contains(spans, value.Point) != want {
				t.Errorf("%s in %s: want %v; the error is %v", address, network, want, err)
			}
		}
	}
}

func TestValuesAreReadAndShown(t *testing.T) {
	version := &Var{Kind: Number, Decimals: 1, Bounds: []Span{Between(0, 20)}}
	for _, c := range []struct {
		v *Var
		// shown is "" for a text that is refused.
		text, shown string
	}{
		{version, "1.20", "1.2"}, {version, "1.25", ""}, {version, "2.1", ""}, {version, "one", ""},
		{&Var{Kind: Time}, "2030-03-04T10:00:00+01:00", "2030-03-04T09:00:00Z"}, {&Var{Kind: Time}, "2030-03-04", ""},
		{&Var{Kind: Address}, "192.0.2.9", "192.0.2.9"}, {&Var{Kind: Address}, "2001:DB8::1", "2001:db8::1"},
		{&Var{Kind: Address}, "192.0.2.0/24", ""},
		{bucket, `a"b`, `"a\"b"`}, {groups, "dev", `["dev"]`},
		{&Var{Decode: func(s string) string { return s + "!" }}, "a", `"a!"`},
	} {
		value, err := c.v.Parse(c.text)
		if got := c.v.Show(&value); got != c.shown || (err != nil) != (c.shown == "") {
			t.Errorf("%s: got %s and the error %v, want %s", c.text, got, err, c.shown)
		}
	}
	if got := bucket.Show(new(Strs([]string{"a", "b"}))); got != `["a", "b"]` {
		t.Errorf("got %s", got)
	}
}

func TestPartsOfATime(t *testing.T) {
	tuesday := Int(time.Date(2030, time.March, 5, 0, 1, 2, 0, time.UTC).Unix())
	for part, want := range map[Part]int64{SecondOfWeek: Day + 62, DayOfMonth: 5, Month: 3, Whole: tuesday.Int()} {
		if got := part.Of(tuesday).Int(); got != want {
			t.Errorf("part %d: got %d, want %d", part, got, want)
		}
	}
}

func TestSpansOfTheWeekWrapRound(t *testing.T) {
	for _, c := range []struct {
		spans  []Span
		inside map[int64]bool
	}{
		{Weekly(10, 20), map[int64]bool{0: false, 9: false, 10: true, 20: true, 21: false}},
		{Weekly(-2, 1), map[int64]bool{Week - 3: false, Week - 2: true, Week - 1: true, 0: true, 1: true, 2: false}},
		{Weekly(5, 5), map[int64]bool{5: true}},
		{Weekly(5, 4), map[int64]bool{4: false, 5: false}},
		{Daily(-1, 1), map[int64]bool{Week - 1: true, 0: true, 2: false, 6*Day + 1: true, 6*Day - 2: false}},
	} {
		for second, want := range c.inside {
			if Contains(Normalize(c.spans), Int(second)) != want {
				t.Errorf("second %d in %v: want %v", second, c.spans, want)
			}
		}
	}
}
