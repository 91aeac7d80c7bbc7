package rule

import (
	"strconv"
	"testing"

	"terraform-provider-policy/internal/engine/request"
)

func TestDefaultsApplyToRequestsAndToClaimsThatDoNotLiftThem(t *testing.T) {
	varied := map[request.Field]bool{request.Account: true}
	for _, c := range []struct {
		mode  Mode
		field request.Field
		want  bool
	}{
		{OneRequest, request.Account, true},
		{Claim, request.Bucket, true},
		{Claim, request.Account, false},
		{Everything, request.Bucket, false},
		{Selection, request.Bucket, false},
	} {
		env := Env{Mode: c.mode, Varied: varied}
		if env.Defaults(c.field) != c.want {
			t.Errorf("%+v: got the opposite", c)
		}
	}
}

func TestARequestThatNamesAVersionAsksForTheVersionedForm(t *testing.T) {
	catalog := &Catalog{Version: referer}
	get := &Operation{Versioned: &Operation{}}
	env := &Env{}
	if catalog.Variant(get, env) != get {
		t.Error("a request without a version gets the versioned form")
	}
	env.Set(referer, Str("1"))
	if catalog.Variant(get, env) != get.Versioned {
		t.Error("a request with a version gets the plain form")
	}
}

func TestAShownValueIsQuotedAsGoQuotes(t *testing.T) {
	for _, text := range []string{"plain ~", "a\nb", "\x1b[2J", "\x7f", `a"b`, `a\b`, "\u202e"} {
		if got := bucket.Show(new(Str(text))); got != strconv.Quote(text) {
			t.Errorf("%q is shown as %s", text, got)
		}
	}
}
