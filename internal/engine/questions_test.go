package engine_test

import (
	"strings"
	"testing"

	"terraform-provider-policy/internal/ask"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
)

func matrix(t *testing.T, policies, axes string) input.Value {
	t.Helper()
	answer, err := ask.Matrix(readJSON(t, policies), input.Root("", testkit.JSON(t, axes)))
	if err != nil {
		t.Fatal(err)
	}
	return answer.Value
}

func TestMatrixDefaultsToWhatThePoliciesName(t *testing.T) {
	for _, c := range []struct{ policies, principal, action, target, want string }{
		{`["Allow group A to read objects in compartment X where target.bucket.name = 'b'", "Allow group B to read buckets in tenancy"]`, "group A", "GetObject", "b/* in X", "allow"},
		{`["Allow group A to read objects in compartment X where target.bucket.name = 'b'", "Allow group B to read buckets in tenancy"]`, "group B", "GetObject", "b/* in X", "implicit_deny"},
		{`{"Statement":[{"Effect":"Allow","Principal":"*","Action":"GetObject","Resource":"b/web/*"}]}`, "anonymous", "GetObject", "b/web/*", "allow"},
		{`"OBS ReadOnlyAccess"`, "caller", "ListBucket", "any", "allow"},
		{`{"access_group_id":"AccessGroupId-1","roles":["Reader"],"resources":[{"service":"cloud-object-storage"}]}`, "group AccessGroupId-1", "GetObject", "*/*", "allow"},
	} {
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
	got := matrix(t, `"Allow group A to read objects in tenancy"`,
		`{"principals":{"a|b\n<i>@x":{"groups":["A"]}},"actions":["GetObject","DeleteObject"],"targets":["b/[*](http://x)`+"`"+`\\"]}`).Member("markdown").Text
	want := "| Principal | Target | GetObject | DeleteObject |\n| --- | --- | --- | --- |\n" +
		`| a&#124;b\\u000a&#60;i&#62;&#64;x | b/\[\*\](http&#58;//x)\` + "`" + `\\ | allow | implicit_deny |` + "\n"
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestNearestMissInALargeSet(t *testing.T) {
	var statements []string
	for i := range 1000 {
		n := "x" + strings.Repeat("y", i%40) + strings.Repeat("z", i/40)
		statements = append(statements, "Allow group "+n+" to read objects in tenancy where all {target.bucket.name = 'b', target.object.name = '"+n+"/*'}")
	}
	result := resultOf(t, read(input.Strs(statements...)), testkit.JSON(t, `{"action":"GetObject","bucket":"b","key":"other","principal":{"groups":["xyyzz"]}}`))
	if reason := result.Member("reason").Text; !strings.Contains(reason, "Nearest miss: policies[82]") {
		t.Error(reason)
	}
}
