package madeup_test

import (
	"math/rand/v2"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"terraform-provider-policy/internal/source/madeup"
)

var atoms = []string{
	"^", "$", "id-", ":", "-", "a", "0", ".", ".*", ".+", "[a-f]", "[0-9a-f]", "[0-9a-f]+", "[0-9a-f]{4}", "[^:]+",
	`\d`, `\w+`, `\b`, "(id|a)", "(.*)", "x?",
}

// Go's own regular expressions, run on other characters, are the oracle.
func TestAPatternIsIndependentOnlyIfItFindsTheSameInAnyCharacters(t *testing.T) {
	set := madeup.NewSet()
	twoBytes := func(name string) string { return map[string]string{"byte_length": "2"}[name] }
	invented, err := set.Random("random_id", "random_id.r", "hex", twoBytes)
	if err != nil {
		t.Fatal(err)
	}
	text := "id-" + invented + ":x"
	random := rand.New(rand.NewPCG(1, 1))
	const patterns = 3000
	independent := 0
	for range patterns {
		pattern := ""
		for range 1 + random.IntN(4) {
			pattern += atoms[random.IntN(len(atoms))]
		}
		if !set.Independent(pattern, text) {
			continue
		}
		independent++
		compiled := regexp.MustCompile(pattern)
		want := compiled.FindAllStringSubmatchIndex(text, -1)
		for _, other := range []string{"0000", "aaaa", "ffff", "9999", "a0a0", "0a0a", "9a0f", "f09a"} {
			got := compiled.FindAllStringSubmatchIndex(strings.Replace(text, invented, other, 1), -1)
			if !reflect.DeepEqual(got, want) {
				t.Errorf("%s finds %v with %s, but %v with %s", pattern, want, invented, got, other)
			}
		}
	}
	if independent < patterns/4 || independent > patterns*9/10 {
		t.Errorf("%d of %d patterns are independent: both kinds should be common", independent, patterns)
	}
}
