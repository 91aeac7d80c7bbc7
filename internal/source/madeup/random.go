package madeup

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
)

// maxRandom is the length of the longest random value that is made up.
const maxRandom = 4096

// ErrNoShape is returned for an attribute that is never made up.
var ErrNoShape = errors.New("it is not known until apply")

var errTooShort = fmt.Errorf("a random value of fewer than %d characters cannot be told from other text", MinLength)

// Random makes up an attribute of a resource of the hashicorp/random provider, at the given address.
func (s *Set) Random(resourceType, address, name string, arguments Attributes) (string, error) {
	r := random{set: s, reference: address + "." + name, arguments: arguments}
	if name == "id" && resourceType != "random_id" && resourceType != "random_pet" {
		r.reference = address + ".result"
	}
	switch resourceType + "." + name {
	case "random_id.hex":
		return r.text(arguments("prefix"), fixed(hexDigits, 2*r.count("byte_length")))
	case "random_id.b64_url":
		return r.text(arguments("prefix"), r.base64())
	case "random_id.id":
		return r.text("", r.base64())
	case "random_id.dec":
		decimal := fixed(digits, 2*r.count("byte_length"))
		decimal.varies = true
		return r.text(arguments("prefix"), decimal)
	case "random_uuid.result", "random_uuid.id", "random_uuid4.result", "random_uuid4.id":
		return r.text("", uuidForm)
	case "random_string.result", "random_string.id", "random_password.result":
		return r.characters()
	case "random_pet.id":
		return r.pet()
	case "random_integer.result", "random_integer.id":
		return r.integer()
	}
	return "", ErrNoShape
}

// random is one attribute of a random resource.
type random struct {
	set       *Set
	reference string
	arguments Attributes
}

// count returns an argument that is a length. It is 0 if the argument is unset.
func (r random) count(name string) int {
	n, _ := strconv.Atoi(r.arguments(name))
	return min(max(n, 0), maxRandom+1)
}

func (r random) base64() form {
	return fixed(lowercase+uppercase+digits+"-_", (8*r.count("byte_length")+5)/6)
}

func (r random) text(prefix string, f form) (string, error) {
	return r.drawn(prefix, f, f.draw)
}

func (r random) drawn(prefix string, f form, draw func(*rand.Rand) string) (string, error) {
	if len(f.pattern) < MinLength {
		return "", errTooShort
	}
	if len(f.pattern) > maxRandom {
		return "", fmt.Errorf("it is longer than the limit of %d characters", maxRandom)
	}
	invented := r.set.inventWith(r.reference, r.reference, f, draw)
	if invented == nil {
		return "", errTooShort
	}
	r.set.record(prefix+invented.text, r.reference)
	return prefix + invented.text, nil
}

func (r random) characters() (string, error) {
	on := func(name string) bool { return r.arguments(name) != "false" }
	alphabet := ""
	if on("lower") {
		alphabet += lowercase
	}
	if on("upper") {
		alphabet += uppercase
	}
	if on("numeric") && on("number") {
		alphabet += digits
	}
	special := r.arguments("override_special")
	plain := special != "" && strings.Trim(special, "-_") == ""
	if alphabet == "" || on("special") && !plain {
		return "", errors.New("its special characters could be wildcards or separators; set special = false")
	}
	if on("special") {
		alphabet += special
	}
	return r.text("", fixed(alphabet, r.count("length")))
}

// pet invents all of a pet's words as one run, since they vary in length.
func (r random) pet() (string, error) {
	separator := cmp.Or(r.arguments("separator"), "-")
	if !isSeparator(separator) {
		return "", errors.New("its separator is not a hyphen, an underscore or a dot")
	}
	prefix := r.arguments("prefix")
	if prefix != "" {
		prefix += separator
	}
	words := cmp.Or(r.count("length"), 2)
	pattern := strings.TrimSuffix(strings.Repeat("xxxxxx"+separator, words), separator)
	return r.text(prefix, form{pattern: pattern, alphabet: lowercase + separator, varies: true})
}

func (r random) integer() (string, error) {
	lowest, lowErr := strconv.ParseInt(r.arguments("min"), 10, 63)
	highest, highErr := strconv.ParseInt(r.arguments("max"), 10, 63)
	const smallest = 1000 // the first number of MinLength digits
	from := max(lowest, smallest)
	if lowErr != nil || highErr != nil || lowest < 0 || highest-from < smallest {
		return "", errors.New("a random number from so small a range cannot be told from other numbers")
	}
	f := fixed(digits, len(strconv.FormatInt(highest, 10)))
	f.varies = len(strconv.FormatInt(lowest, 10)) != len(f.pattern)
	r.set.numbers = true
	return r.drawn("", f, func(random *rand.Rand) string {
		return strconv.FormatInt(from+random.Int64N(highest-from+1), 10)
	})
}
