package decide_test

import (
	"slices"
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine/decide"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/world"
)

func isTypo(w decide.Warning) bool { return w.Code == finding.PossibleTypo }

// misspelt doubles the second letter of a name. It reports false for an ID, and for a name too short to tell.
func misspelt(name string) (string, bool) {
	if len(name) < 4 || len(name) > 20 || strings.ContainsAny(name, "0123456789") {
		return "", false
	}
	return name[:2] + name[1:], true
}

// slipsOf returns a request with a slip in its bucket, in its compartment, and in its group, as far as it has them.
func slipsOf(req *request.Request) []*request.Request {
	var slips []*request.Request
	compartment, _ := request.Named("compartment")
	for _, f := range []request.Field{request.Bucket, compartment} {
		if name, ok := misspelt(req.Text(f)); ok {
			slip := *req
			slip.Set(f, name)
			slips = append(slips, &slip)
		}
	}
	if len(req.Groups.Values) == 1 {
		if name, ok := misspelt(req.Groups.Values[0]); ok {
			slip := *req
			slip.Groups.Values = []string{name}
			slips = append(slips, &slip)
		}
	}
	return slips
}

// aboutSlips lists the vendors' cases whose very point is a slip in the request.
var aboutSlips = []string{"obs-bp-user-name-case", "subject-dynamic-group-is-not-group"}

// The other cases are requests as people mean them. None may look like a typo, and a typo that turns one
// from allowed to denied must be pointed out.
func TestTyposInTheVendorsCases(t *testing.T) {
	for _, cloud := range testkit.Clouds {
		flipped := 0
		for _, c := range testkit.Cases(t, cloud) {
			name := c.Member("name").Text
			p := world.Program(t, c.Member("policies").JSON())
			req := world.Request(t, c.Member("request").JSON())
			meant, err := decide.Decide(p, req)
			if err != nil || slices.ContainsFunc(meant.Warnings, isTypo) != slices.Contains(aboutSlips, name) {
				t.Errorf("%s has the caveats %q, %v", name, meant.Caveats, err)
			}
			for _, slip := range slipsOf(req) {
				result, err := decide.Decide(p, slip)
				if err != nil || meant.Decision != decide.Allow || !result.Decision.Denied() {
					continue
				}
				flipped++
				if !slices.ContainsFunc(result.Warnings, isTypo) {
					t.Errorf("%s: %s is denied without a word", name, slip)
				}
			}
		}
		if flipped < 10 {
			t.Errorf("only %d typos mattered in the cases of %s", flipped, cloud)
		}
	}
}
