package plan

import (
	"fmt"
	"strings"
	"testing"
)

// stored is a resource of a prior state, whose only attribute is its version.
func stored(address, version, rest string) string {
	return fmt.Sprintf(`{"address":%q,"type":"t","values":{"v":%q}%s}`, address, version, rest)
}

// change takes versions too. "" is no object.
func change(address, actions, before, after, rest string) string {
	object := func(version string) string {
		if version == "" {
			return "null"
		}
		return fmt.Sprintf(`{"v":%q}`, version)
	}
	return fmt.Sprintf(`{"address":%q,"type":"t","change":{"actions":["%s"],"before":%s,"after":%s}%s}`,
		address, strings.ReplaceAll(actions, " ", `","`), object(before), object(after), rest)
}

// sides spells each resource as its address, the objects that exist before the plan, and those that do after it.
func sides(p *Plan) string {
	versions := func(objects ...*Object) (text string) {
		for _, object := range objects {
			if object != nil {
				text += fmt.Sprint(object.Values["v"])
			}
		}
		return text
	}
	var all []string
	for _, r := range p.Resources {
		before := versions(r.Before) + versions(r.Leaving...)
		after := versions(r.After) + versions(r.Staying...)
		all = append(all, r.Address+" "+before+">"+after)
	}
	return strings.Join(all, ", ")
}

func TestWhatExistsBeforeAndAfter(t *testing.T) {
	old := stored("t.a", "1", "")
	deposed := old + "," + stored("t.a", "0", `,"deposed_key":"k"`)
	for _, c := range []struct{ name, state, changes, want string }{
		{"create", "", change("t.a", "create", "", "2", ""), "t.a >2"},
		{"update", old, change("t.a", "update", "1", "2", ""), "t.a 1>2"},
		{"replace", old, change("t.a", "create delete", "1", "2", ""), "t.a 1>2"},
		{"destroy", old, change("t.a", "delete", "1", "", ""), "t.a 1>"},
		{"not targeted", old, "", "t.a 1>1"},
		{"import", "", change("t.a", "no-op", "1", "1", ""), "t.a 1>1"},
		{"import and update", "", change("t.a", "update", "1", "2", ""), "t.a 1>2"},
		{"forget", old, change("t.a", "forget", "1", "", ""), "t.a 1>1"},
		{"forget and create", old, change("t.a", "create forget", "1", "2", ""), "t.a 1>21"},
		{"move", old, change("t.b", "no-op", "1", "1", `,"previous_address":"t.a"`), "t.b 1>1"},
		{
			"move, with a new one at the old address", stored("t.b", "1", ""),
			change("t.a", "create", "", "2", "") + "," + change("t.b", "no-op", "1", "1", `,"previous_address":"t.a"`),
			"t.a >2, t.b 1>1",
		},
		{"deposed and destroyed", deposed, change("t.a", "delete", "0", "", `,"deposed":"k"`), "t.a 10>1"},
		{"deposed and left", deposed, "", "t.a 10>10"},
	} {
		p, err := Read(strings.NewReader(`{"format_version":"1.2","resource_changes":[` + c.changes + `],` +
			`"prior_state":{"values":{"root_module":{"resources":[` + c.state + `]}}}}`))
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
		} else if got := sides(p); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestInputThatCannotBeUsed(t *testing.T) {
	const start = `{"format_version":"1.2","resource_changes":[`
	for _, c := range []struct{ text, want string }{
		{" \n", "the input is empty"},
		{"Terraform will perform the following actions:", "not the JSON of a plan"},
		{"[command]/home/runner/terraform-bin show -json plan\n{}", "terraform_wrapper: false"},
		{"[]", "not the JSON of a plan"},
		{`{"name":"package"}`, "JSON, but not that of a plan"},
		{`{"format_version":"1.0","valid":true}`, "JSON, but not that of a plan"},
		{`{"format_version":"1.0","provider_schemas":{}}`, "JSON, but not that of a plan"},
		{`{"version":4,"lineage":"x"}`, "a state file"},
		{`{"format_version":"2.0","resource_changes":{}}`, `the format version is "2.0"`},
		{"{\n\"format_version\":\"1.2\",,}", "damaged at line 2"},
		{start + `],"errored":true}`, "planning stopped on an error"},
		{start + `]}` + start + `]}`, "more text follows"},
		{start + `1]}`, "holds an unexpected number"},
		{start + `null]}`, "resource_changes[0] lacks"},
		{start + change("t.a", "create", "", "", "") + `]}`, "t.a lacks the values"},
		{start + change("t.a", "teleport", "1", "2", "") + `]}`, `t.a has the actions ["teleport"]`},
		{start + strings.Repeat("[", 20_000), "max depth"},
	} {
		_, err := Read(strings.NewReader(c.text))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60s: got %v, want %q", c.text, err, c.want)
		}
	}
}

func TestBlock(t *testing.T) {
	for address, want := range map[string]string{
		`t.a`:                           "t.a",
		`module.m[0].t.a["x"]`:          "module.m.t.a",
		`module.m["a]\"[.b"].data.t.a`:  "module.m.data.t.a",
		`module.m["ends in \\"].t.a[1]`: "module.m.t.a",
	} {
		if got := Block(address); got != want {
			t.Errorf("%s: got %s, want %s", address, got, want)
		}
	}
}

func TestModule(t *testing.T) {
	for address, want := range map[string]string{
		`t.a`:                           "",
		`module.m`:                      "",
		`module.m["a.b"]`:               "",
		`module.m.t.a[0]`:               "module.m",
		`module.m[0].module.n["x"]`:     "module.m[0]",
		`module.m[0].module.n["]"].t.a`: `module.m[0].module.n["]"]`,
	} {
		if got := Module(address); got != want {
			t.Errorf("%s: got %s, want %s", address, got, want)
		}
	}
}
