package rule

import (
	"encoding/binary"
	"errors"
	"math"
	"math/big"
	"net/netip"
	"regexp"
	"strings"
	"time"
)

// Order is a comparison of a variable with a constant.
type Order uint8

// The comparisons.
const (
	Equal Order = iota
	Less
	AtMost
	Greater
	AtLeast
)

// Bound is a constant of a policy, as the integers on either side of it.
type Bound struct{ Floor, Ceiling int64 }

// Span returns the values that stand in the order to the bound.
func (b Bound) Span(order Order) Span {
	switch order {
	case Less:
		return Between(math.MinInt64, b.Ceiling-1)
	case AtMost:
		return Between(math.MinInt64, b.Floor)
	case Greater:
		return Between(b.Floor+1, math.MaxInt64)
	case AtLeast:
		return Between(b.Ceiling, math.MaxInt64)
	case Equal:
	}
	return Between(b.Ceiling, b.Floor) // which is empty if the bound lies between two integers
}

// Instant is the bound at a time.
func Instant(t time.Time) Bound {
	if t.Nanosecond() == 0 {
		return Bound{t.Unix(), t.Unix()}
	}
	return Bound{t.Unix(), t.Unix() + 1}
}

var (
	decimal = regexp.MustCompile(`^[+-]?\d{1,15}(\.\d{1,15})?([eE][+-]?\d{1,2})?$`)

	errNumber  = errors.New("a number of at most 15 digits")
	errWhole   = errors.New("a number in the range and precision of this key")
	errTime    = errors.New("a time in RFC 3339, such as 2030-03-04T09:00:00Z")
	errAddress = errors.New("an IP address, such as 192.0.2.9")
	errNetwork = errors.New("an IP address or range, such as 192.0.2.0/24")
)

// ParseNumber reads a decimal constant, in units of that many decimals. An error
// says what was expected.
func ParseNumber(s string, decimals int) (Bound, error) {
	s = strings.TrimSpace(s)
	if !decimal.MatchString(s) {
		return Bound{}, errNumber
	}
	n, _ := new(big.Rat).SetString(s)
	n.Mul(n, big.NewRat(int64(math.Pow10(decimals)), 1))
	floor := new(big.Int).Div(n.Num(), n.Denom())
	const mostBits = 60 // leaves room to step past the bound in an int64
	if floor.BitLen() > mostBits {
		return Bound{}, errNumber
	}
	if n.IsInt() {
		return Bound{floor.Int64(), floor.Int64()}, nil
	}
	return Bound{floor.Int64(), floor.Int64() + 1}, nil
}

// ParseNetwork reads an address or a CIDR range. An IPv6 range holds no IPv4 address.
func ParseNetwork(s string) ([]Span, error) {
	network, err := parsePrefix(strings.TrimSpace(s))
	if err != nil {
		return nil, errNetwork
	}
	start := network.Masked().Addr()
	first := addressPoint(start)
	spans := []Span{{first, first.withLowBits(start.BitLen() - network.Bits())}}
	if start.Is4() || start.Is4In6() {
		return spans, nil
	}
	return Intersect(spans, Complement([]Span{allOfIPv4})), nil
}

// allOfIPv4 is where IPv4 addresses lie among the points: at ::ffff:0:0/96.
var allOfIPv4 = Span{From: Point{Lo: 0xffff_0000_0000}, To: Point{Lo: 0xffff_ffff_ffff}}

// parsePrefix reads a range, or an address as the range that holds it alone.
func parsePrefix(s string) (netip.Prefix, error) {
	address, err := netip.ParseAddr(s)
	if err == nil && address.Zone() == "" {
		return address.Prefix(address.BitLen())
	}
	return netip.ParsePrefix(s)
}

func addressPoint(a netip.Addr) Point {
	b := a.As16()
	return Point{binary.BigEndian.Uint64(b[:8]), binary.BigEndian.Uint64(b[8:])}
}

// Parse reads one value of a request. An error says what was expected.
func (v *Var) Parse(s string) (Value, error) {
	var p Point
	switch v.Kind {
	case Text:
		return Str(s), nil
	case Number:
		b, err := ParseNumber(s, v.Decimals)
		if err != nil {
			return Value{}, err
		}
		p = Int(b.Floor)
		if b.Floor != b.Ceiling || !Contains(v.Bounds, p) {
			return Value{}, errWhole
		}
	case Time:
		t, err := time.Parse(time.RFC3339, s)
		if err != nil {
			return Value{}, errTime
		}
		p = Int(t.Unix())
	case Address:
		a, err := netip.ParseAddr(s)
		if err != nil {
			return Value{}, errAddress
		}
		p = addressPoint(a)
	}
	return Value{State: Known, Point: p}, nil
}

func (v *Var) format(p Point) string {
	switch v.Kind {
	case Time:
		return time.Unix(p.Int(), 0).UTC().Format(time.RFC3339)
	case Address:
		var b [16]byte
		binary.BigEndian.PutUint64(b[:8], p.Hi)
		binary.BigEndian.PutUint64(b[8:], p.Lo)
		return netip.AddrFrom16(b).Unmap().String()
	case Number, Text:
	}
	return big.NewRat(p.Int(), int64(math.Pow10(v.Decimals))).FloatString(v.Decimals)
}
