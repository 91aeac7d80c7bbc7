package input_test

import (
	"encoding/json"
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine/input"
)

func decode(text string) (*input.Node, error) {
	r := &input.Reader{}
	n := r.Decode(input.Root("text", input.Str(text)))
	return n, r.Err()
}

func TestJSONIsAcceptedExactlyWhenTheStandardLibraryAcceptsIt(t *testing.T) {
	const whole = `{"a": [1, -2.5e3, true, false, null], "b\n": "\u00e9\\\"", "c": {"d": []}}`
	texts := []string{whole}
	for i := range len(whole) {
		texts = append(texts, whole[:i], whole[:i]+whole[i+1:], whole[:i]+","+whole[i:])
	}
	for _, text := range texts {
		if _, err := decode(text); (err == nil) != json.Valid([]byte(text)) {
			t.Errorf("%s: got the error %v", text, err)
		}
	}
}

func TestJSONKeepsRepeatedKeysAndLines(t *testing.T) {
	n, err := decode("{\"a\": 1,\n\"a\": [\n\"x\"]}")
	if err != nil {
		t.Fatal(err)
	}
	if got := n.JSON(); got != `{"a":1,"a":["x"]}` {
		t.Errorf("got %s", got)
	}
	if got := n.Get("a").Children()[0].Location(); got != "text.a[0] (line 3)" {
		t.Errorf("got %s", got)
	}
}

func TestJSONErrorsGiveThePlaceAndTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"[1,\n2 ,]":             "line 2, column 3: found a trailing comma",
		`{"a” : "b"}`:           "column 4: found a curly quote",
		`["a`:                   "no closing quote",
		`["\x"]`:                "a bad escape",
		`[] // note`:            "found a comment",
		`[${x}]`:                "${x} was not interpolated",
		strings.Repeat("[", 65): "nested deeper",
	} {
		if _, err := decode(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestOnlyEqualValuesHaveTheSameDigest(t *testing.T) {
	values := []input.Value{
		{}, input.Str(""), input.Str("1"), {Kind: input.Number, Text: "1"},
		{Kind: input.Pending}, {Kind: input.Pending, Prefix: "a"},
		input.Strs("a", "b"), input.Strs("ab"), input.ListOf(input.Strs("a"), input.Str("b")),
		input.Value{}.With("a", input.Str("b")), input.Value{}.With("ab", input.Str("")),
	}
	for i, a := range values {
		for j, b := range values {
			if (a.Digest() == b.Digest()) != (i == j) {
				t.Errorf("%+v and %+v", a, b)
			}
		}
	}
}

func TestASlipIsOneEditOrTwoInALongName(t *testing.T) {
	slips := map[string]bool{
		"rols": true, "rls": false,
		"statmnt": true, "sttmnt": false,
		"roels": true, "orles": true, "rolse": true, "relos": false, "bos": false,
	}
	for text, want := range slips {
		_, near := input.Misspelt(text, "roles", "Statement", "obs")
		if near != want {
			t.Errorf("%s: got %v", text, near)
		}
	}
}
