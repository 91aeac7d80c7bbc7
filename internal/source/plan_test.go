package source_test

import (
	"encoding/json"
	"testing"

	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/source"
	"terraform-provider-policy/internal/testkit/terraform"
)

func TestMain(m *testing.M) { terraform.Main(m, terraform.Vendors, terraform.Policy) }

// plan is a source.Known that holds its answers.
type plan struct {
	values  map[string]cty.Value
	records map[string]source.Record
	// addresses lists the instances that the plan changes.
	addresses []string
}

func (p *plan) Value(address string) (cty.Value, bool) {
	value, told := p.values[address]
	return value, told
}

func (p *plan) Keys(string) ([]cty.Value, bool) { return nil, false }

func (p *plan) Recorded(block string) (source.Record, bool) {
	record, told := p.records[block]
	return record, told
}

type stateModule struct {
	Resources []struct {
		Address string
		Values  map[string]any
	}
	ChildModules []stateModule `json:"child_modules"`
}

func (m stateModule) collect(into map[string]map[string]any) map[string]map[string]any {
	for _, resource := range m.Resources {
		into[resource.Address] = resource.Values
	}
	for _, child := range m.ChildModules {
		child.collect(into)
	}
	return into
}

type stateJSON struct {
	Values struct {
		RootModule stateModule `json:"root_module"`
	}
}

type blockJSON struct {
	Address     string
	Expressions map[string]any
	Count       any `json:"count_expression"`
	ForEach     any `json:"for_each_expression"`
	Module      moduleJSON
}

type moduleJSON struct {
	Resources   []blockJSON
	ModuleCalls map[string]blockJSON `json:"module_calls"`
	Outputs     map[string]struct{ Expression any }
	Variables   map[string]struct{ Default any }
}

func decode[T any](t testing.TB, text []byte) T {
	t.Helper()
	var decoded T
	if err := json.Unmarshal(text, &decoded); err != nil {
		t.Fatal(err)
	}
	return decoded
}

// makePlan plans a folder into the file "plan", and reads that.
func makePlan(t testing.TB, f *terraform.Folder) *plan {
	t.Helper()
	f.Passes("get")
	f.Passes("plan -out=plan")
	return readPlan(t, f.JSON("show -json plan"))
}

func readPlan(t testing.TB, text []byte) *plan {
	t.Helper()
	shown := decode[struct {
		Variables  map[string]struct{ Value any }
		PriorState stateJSON `json:"prior_state"`
		Changes    []struct {
			Address string
			Change  struct {
				After     any
				Unknown   any `json:"after_unknown"`
				Sensitive any `json:"after_sensitive"`
			}
		} `json:"resource_changes"`
		Configuration struct {
			RootModule moduleJSON `json:"root_module"`
		}
	}](t, text)
	p := &plan{values: map[string]cty.Value{}, records: map[string]source.Record{}}
	for name, variable := range shown.Variables {
		p.values["var."+name] = source.FromJSON(variable.Value, nil, nil)
	}
	for address, values := range shown.PriorState.Values.RootModule.collect(map[string]map[string]any{}) {
		p.values[address] = source.FromJSON(values, nil, nil)
	}
	for _, changed := range shown.Changes {
		delete(p.values, changed.Address)
		if change := changed.Change; change.After != nil {
			p.values[changed.Address] = source.FromJSON(change.After, change.Unknown, change.Sensitive)
			p.addresses = append(p.addresses, changed.Address)
		}
	}
	p.record("", shown.Configuration.RootModule)
	return p
}

func (p *plan) record(prefix string, module moduleJSON) {
	for _, resource := range module.Resources {
		p.records[prefix+resource.Address] = recordOf(resource)
	}
	for name, call := range module.ModuleCalls {
		p.records[prefix+"module."+name] = recordOf(call)
		p.record(prefix+"module."+name+".", call.Module)
	}
	for name, output := range module.Outputs {
		p.records[prefix+"output."+name] = source.Record{"value": recordedOf(output.Expression)}
	}
	for name, variable := range module.Variables {
		if variable.Default != nil {
			constant := source.FromJSON(variable.Default, nil, nil)
			p.records[prefix+"var."+name] = source.Record{"default": {Constant: constant}}
		}
	}
}

func recordOf(block blockJSON) source.Record {
	record := source.Record{}
	for name, expression := range block.Expressions {
		record[name] = recordedOf(expression)
	}
	for name, expression := range map[string]any{"count": block.Count, "for_each": block.ForEach} {
		if expression != nil {
			record[name] = recordedOf(expression)
		}
	}
	return record
}

func recordedOf(expression any) source.Recorded {
	var recorded source.Recorded
	switch expression := expression.(type) {
	case string:
		recorded.References = []string{expression}
	case []any:
		for _, item := range expression {
			recorded.References = append(recorded.References, recordedOf(item).References...)
		}
	case map[string]any:
		for name, member := range expression {
			if name == "constant_value" {
				recorded.Constant = source.FromJSON(member, nil, nil)
				continue
			}
			recorded.References = append(recorded.References, recordedOf(member).References...)
		}
	}
	return recorded
}
