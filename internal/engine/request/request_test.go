package request_test

import (
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/testkit"
)

var (
	shelf  = request.Declare("A", request.Spec{Name: "shelf", Help: "one.", MayBeEmpty: true, EmptyMeans: "the floor"})
	shared = request.Declare("B", request.Spec{Name: "shelf", Help: "two."})
	labels = request.Declare("A", request.Spec{Name: "labels", Shape: request.TextMap, Label: "label"})
	_      = request.Declare("A", request.Spec{Name: "sealed", Shape: request.Flag})
	_      = request.Declare("A", request.Spec{Name: "realm", OfPrincipal: true, Label: "from"})
)

func read(t *testing.T, text string) (*request.Request, error) {
	r := &input.Reader{}
	req := request.Read(r, input.Root("request", testkit.JSON(t, text)))
	return req, r.Err()
}

func TestCloudsShareAFieldOfOneName(t *testing.T) {
	if shelf != shared || shelf.Spec().Help != "A: one. B: two." {
		t.Errorf("got %+v and %+v", shelf.Spec(), shared.Spec())
	}
	if !shelf.In("B") || labels.In("B") || !request.Bucket.In("B") {
		t.Error("B has shelf and bucket, but not labels")
	}
}

func TestARequestIsWrittenAsItWasRead(t *testing.T) {
	const text = `{"action":"Get","bucket":"b","key":"k","shelf":"","sealed":true,` +
		`"principal":{"name":"ann","realm":"r","groups":["g"]},"labels":{"a":"1"},` +
		`"context":{"x":"1"},"context_lists":{"y":["1","2"],"z":[]}}`
	req, err := read(t, text)
	if err != nil {
		t.Fatal(err)
	}
	if got := req.Value().JSON(); got != text {
		t.Errorf("got %s", got)
	}
	const line = "Get on b/k by user ann in g from r (shelf = the floor, sealed = true, label a = 1, x = 1, y = [1, 2], no z)"
	if got := req.String(); got != line {
		t.Errorf("got %s", got)
	}
}

func TestACopyIsIndependent(t *testing.T) {
	const text = `{"bucket":"b","key":"k","labels":{"a":"1"}}`
	req, _ := read(t, text)
	other := *req
	other.Set(request.Bucket, "c")
	other.Remove(request.Key)
	other.PutEntry(labels, "a", "2")
	if req.Value().JSON() != text || other.Value().JSON() != `{"bucket":"c","labels":{"a":"2"}}` {
		t.Errorf("got %s and %s", req, &other)
	}
}

func TestAnyPartMayBePending(t *testing.T) {
	for text, want := range map[string]bool{
		`{"bucket":"b","labels":{"a":"1"},"principal":{"groups":[]}}`: false,
		`"?"`: true, `{"shelf":"?"}`: true, `{"labels":{"a":"?"}}`: true, `{"context":"?"}`: true,
		`{"principal":{"groups":["g","?"]}}`: true,
	} {
		if req, err := read(t, text); err != nil || req.HasPending() != want {
			t.Errorf("%s: got %v, %v", text, req.HasPending(), err)
		}
	}
}

func TestBadFieldsAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		`{"shelv":"a"}`:                   `Did you mean "shelf"`,
		`{"bucket":""}`:                   "bucket must not be empty",
		`{"sealed":"maybe"}`:              "Unknown Boolean",
		`{"labels":"a"}`:                  "Expected a map",
		`{"context":{"x":["1"]}}`:         "belongs in context_lists",
		`{"principal":{"groups":[null]}}`: "found null",
	} {
		if _, err := read(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}
