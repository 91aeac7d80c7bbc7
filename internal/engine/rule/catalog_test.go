package rule

import (
	"slices"
	"testing"

	"terraform-provider-policy/internal/engine/request"
)

func TestOperationsByName(t *testing.T) {
	rare := &Operation{Name: "Rare", Aliases: []string{"GetObject", "Shared"}, Allow: True}
	put := &Operation{Name: "PutObject", Aliases: []string{"Shared"}, Allow: True}
	get := &Operation{Name: "GetObject", Allow: True}
	c := new(Catalog).Define([]*Operation{rare, put, get})
	if !slices.Equal(c.Operations, []*Operation{get, put, rare}) {
		t.Errorf("the commonest do not come first: %v", c.Names())
	}
	for name, want := range map[string]*Operation{"GetObject": get, "PUTOBJECT": put, "shared": rare, "Other": nil} {
		if got := c.Operation(name); got != want {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestChecksAreThoseOfRealOperations(t *testing.T) {
	asked := &Check{Pool: allows}
	shared := Matched(asked)
	c := new(Catalog).Define([]*Operation{
		{Name: "A", Allow: And(shared, Not(Matched(&Check{Pool: allows, Aside: true})))},
		{Name: "B", Allow: shared},
		{Name: "C", Allow: Matched(&Check{Pool: allows}), Secondary: true},
	})
	if got := c.Checks(allows); !slices.Equal(got, []*Check{asked}) {
		t.Errorf("got %v", got)
	}
}

func TestFieldsThatAnOperationTakes(t *testing.T) {
	copySource := []request.Field{request.SourceBucket, request.SourceKey}
	for name, c := range map[string]struct {
		op   Operation
		want []request.Field
	}{
		"account": {Operation{Target: OnAccount}, nil},
		"bucket":  {Operation{Target: OnBucket}, []request.Field{request.Bucket}},
		"listing": {Operation{Target: OnListing}, []request.Field{request.Bucket, request.Prefix, request.Delimiter}},
		"rename": {
			Operation{Target: OnObject, Source: copySource[1:]},
			[]request.Field{request.Bucket, request.Key, request.SourceKey},
		},
		"copy": {
			Operation{Target: OnObject, Source: copySource},
			[]request.Field{request.Bucket, request.Key, request.SourceBucket, request.SourceKey},
		},
	} {
		for _, f := range request.TargetFields {
			if got := c.op.Takes(f); got != slices.Contains(c.want, f) {
				t.Errorf("%s takes %s: got %v", name, f, got)
			}
		}
	}
}

func TestLeanOperationDecidesAlike(t *testing.T) {
	allowed := Matched(&Check{Pool: allows})
	denied := Matched(&Check{Pool: denies})
	op := &Operation{Name: "Get", Deny: denied}
	op.Allow = And(Not(denied), Or(Doubt("no"), And(allowed, Assume("yes")), And(Present(referer), Unsettled("open"))))
	p := newProgram(allow("", keyLike("a")))
	p.Define([]*Operation{op})
	lean := p.Seal().Lean(op)
	if lean.Deny != False {
		t.Error("the check of an empty pool is kept")
	}
	for want, given := range map[Truth]values{
		Yes:   {objectKey: Str("a")},
		No:    {objectKey: Str("b")},
		Maybe: {objectKey: Str("b"), referer: Str("r")},
	} {
		if got := evaluator(p, given).Eval(lean.Allow, nil); got != want {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}
