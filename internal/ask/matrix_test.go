package ask_test

import (
	"strings"
	"testing"

	"terraform-provider-policy/internal/ask"
	"terraform-provider-policy/internal/engine/input"
)

func matrix(t *testing.T, policies, axes string) input.Value {
	t.Helper()
	answer, err := ask.Matrix(read(t, policies), node(t, "", axes))
	if err != nil {
		t.Fatal(err)
	}
	return answer.Value
}

func TestMatrixDefaultsToWhatThePoliciesName(t *testing.T) {
	const (
		oci = `["Allow group A to read objects in compartment X where target.bucket.name = 'b'",
			"Allow group B to read buckets in tenancy"]`
		obs = `{"Statement":[{"Effect":"Allow","Principal":"*","Action":"GetObject","Resource":"b/web/*"}]}`
		ibm = `{"access_group_id":"AccessGroupId-1","roles":["Reader"],"resources":[{"service":"cloud-object-storage"}]}`
	)
	cases := []struct{ policies, principal, action, target, want string }{
		{oci, "group A", "GetObject", "b/* in X", "allow"},
		{oci, "group B", "GetObject", "b/* in X", "implicit_deny"},
		{obs, "anonymous", "GetObject", "b/web/*", "allow"},
		{`"OBS ReadOnlyAccess"`, "caller", "ListBucket", "any", "allow"},
		{ibm, "group AccessGroupId-1", "GetObject", "*/*", "allow"},
	}
	for _, c := range cases {
		decisions := matrix(t, c.policies, `{}`).Member("decisions")
		if got := decisions.Member(c.principal).Member(c.action).Member(c.target).Text; got != c.want {
			t.Errorf("%s, %s, %s: got %q, want %s, in %s", c.principal, c.action, c.target, got, c.want, decisions.JSON())
		}
		if decisions.Member(c.principal).Member("DeleteObjectVersion").Kind != input.Null {
			t.Errorf("%s does not name DeleteObjectVersion", c.policies)
		}
	}
}

func TestMatrixKeepsTextAsText(t *testing.T) {
	const axes = `{"principals":{"a|b\n<i>@x":{"groups":["A"]}},"actions":["GetObject","DeleteObject"],
		"targets":["b/[*](http://x)` + "`" + `\\"]}`
	got := matrix(t, readers, axes).Member("markdown").Text
	want := "| Principal | Target | GetObject | DeleteObject |\n| --- | --- | --- | --- |\n" +
		`| a&#124;b\\u000a&#60;i&#62;&#64;x | b/\[\*\](http&#58;//x)\` + "`" + `\\ | allow | implicit_deny |` + "\n"
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestAMatrixOfManyActionsListsThemByDecision(t *testing.T) {
	const axes = `{"principals":[{"groups":["A"]}],"actions":["@read","@delete","@list"],"targets":["b/k"]}`
	got := matrix(t, readers, axes).Member("markdown").Text
	if !strings.HasPrefix(got, "| Principal | Target | Allowed | Denied explicitly | Undetermined |") ||
		!strings.Contains(got, "GetObject") || strings.Contains(got, "DeleteObject") {
		t.Error(got)
	}
}
