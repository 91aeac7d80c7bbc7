package rule

import "strings"

// Permissions is a set of a catalogue's permissions, by index. It has no bound, a copy is
// independent of it, and two sets with the same members are equal under ==.
type Permissions struct {
	// bits has a bit for each of the first permissions, and rest the eight bits of every later byte.
	bits string
	rest byte
}

// Every holds all permissions.
var Every = Permissions{rest: 0xFF}

func (p *Permissions) byteAt(i int) byte {
	if i < len(p.bits) {
		return p.bits[i]
	}
	return p.rest
}

// Has reports whether the set holds a permission.
func (p *Permissions) Has(i int) bool { return p.byteAt(i/8)>>(i%8)&1 != 0 }

// Add puts a permission into the set.
func (p *Permissions) Add(i int) {
	if !p.Has(i) {
		one := strings.Repeat("\x00", i/8) + string([]byte{1 << (i % 8)})
		*p = p.Union(Permissions{bits: one})
	}
}

// Union returns the permissions of either set.
func (p Permissions) Union(q Permissions) Permissions {
	switch {
	case p.Empty():
		return q
	case q.Empty(), p == q:
		return p
	}
	return p.combine(q, func(a, b byte) byte { return a | b })
}

// Common returns the permissions of both sets.
func (p Permissions) Common(q Permissions) Permissions {
	if p == q {
		return p
	}
	return p.combine(q, func(a, b byte) byte { return a & b })
}

// Without returns the permissions that are not in q.
func (p Permissions) Without(q Permissions) Permissions {
	if p.Empty() || q.Empty() {
		return p
	}
	return p.combine(q, func(a, b byte) byte { return a &^ b })
}

// Empty reports whether the set holds nothing.
func (p Permissions) Empty() bool { return p == Permissions{} }

func (p Permissions) combine(q Permissions, operator func(a, b byte) byte) Permissions {
	rest := operator(p.rest, q.rest)
	bits := make([]byte, 0, 32)
	for i := range max(len(p.bits), len(q.bits)) {
		bits = append(bits, operator(p.byteAt(i), q.byteAt(i)))
	}
	// Each set has one spelling, so that == compares members.
	for len(bits) > 0 && bits[len(bits)-1] == rest {
		bits = bits[:len(bits)-1]
	}
	return Permissions{bits: string(bits), rest: rest}
}
