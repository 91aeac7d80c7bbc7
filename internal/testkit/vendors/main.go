// Command vendors stands in for the vendors' providers, and for hashicorp/random, in tests and in the demo.
//
// It serves the engine's catalogue of schemas on the plugin SDK that the vendors use, so plans and state have the
// same nulls, empty strings and unknown values as theirs. It calls no cloud, and has no validators or diff hooks.
// Apply makes up identifiers from a resource's type and name (issue.go), and imitates what two of the vendors'
// Read functions write back (mirror.go).
package main

import (
	"embed"
	"encoding/json"
	"log"
	"os"
	"path/filepath"
	"strings"
	"time"

	sdk "github.com/hashicorp/terraform-plugin-sdk/v2/helper/schema"
	"github.com/hashicorp/terraform-plugin-sdk/v2/plugin"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/schema"
)

//go:embed schemas/*.json
var randomSchemas embed.FS

func main() {
	plugin.Serve(&plugin.ServeOpts{ProviderFunc: newProvider})
}

func newProvider() *sdk.Provider {
	provider := &sdk.Provider{
		// Configurations set the region. Nothing here reads it.
		Schema:         map[string]*sdk.Schema{"region": {Type: sdk.TypeString, Optional: true}},
		ResourcesMap:   map[string]*sdk.Resource{},
		DataSourcesMap: map[string]*sdk.Resource{},
	}
	for _, t := range schema.Merge(engine.Schemas(), schema.Load(randomSchemas)) {
		if t.Provider != servedProvider() {
			continue
		}
		name := strings.TrimPrefix(t.Name, schema.DataPrefix)
		f := fake{kind: name, attributes: convertBlock(t.Attributes)}
		if t.Data() {
			provider.DataSourcesMap[name] = f.dataSource()
			continue
		}
		resource := f.resource()
		if t.Timeouts {
			minute := sdk.DefaultTimeout(time.Minute)
			resource.Timeouts = &sdk.ResourceTimeout{Create: minute, Update: minute, Delete: minute}
		}
		provider.ResourcesMap[name] = resource
	}
	return provider
}

// servedProvider is the provider that the executable is named for, as terraform-provider-oci is for oci.
func servedProvider() string {
	name := strings.TrimSuffix(filepath.Base(os.Args[0]), ".exe")
	return strings.TrimPrefix(name, "terraform-provider-")
}

var kinds = map[schema.Kind]sdk.ValueType{
	schema.String: sdk.TypeString,
	schema.Bool:   sdk.TypeBool,
	schema.Int:    sdk.TypeInt,
	schema.Float:  sdk.TypeFloat,
	schema.List:   sdk.TypeList,
	schema.Set:    sdk.TypeSet,
	schema.Map:    sdk.TypeMap,
}

func convertBlock(block schema.Block) map[string]*sdk.Schema {
	converted := map[string]*sdk.Schema{}
	for name, attribute := range block {
		converted[name] = convert(attribute)
		// The SDK takes capitals, as in Oracle's ETag, only in the name of a deprecated attribute.
		if name != strings.ToLower(name) {
			converted[name].Deprecated = "deprecated"
		}
	}
	return converted
}

func convert(a *schema.Attribute) *sdk.Schema {
	s := &sdk.Schema{
		Type:          kinds[a.Kind],
		Required:      a.Required(),
		Optional:      a.Optional(),
		Computed:      a.Computed(),
		Sensitive:     a.Sensitive(),
		ForceNew:      strings.Contains(a.Flags, "n"),
		Default:       defaultOf(a),
		MinItems:      a.Min,
		MaxItems:      a.Max,
		ConflictsWith: a.Conflicts,
		ExactlyOneOf:  a.OneOf,
	}
	if strings.Contains(a.Flags, "x") {
		s.Deprecated = "deprecated"
	}
	switch {
	case a.Block != nil:
		s.Elem = &sdk.Resource{Schema: convertBlock(a.Block)}
	case a.Elem != nil:
		s.Elem = convert(a.Elem)
	}
	return s
}

func defaultOf(a *schema.Attribute) any {
	if a.Default == nil {
		return nil
	}
	var value any
	if err := json.Unmarshal(a.Default, &value); err != nil {
		log.Fatal(err)
	}
	if number, ok := value.(float64); ok && a.Kind == schema.Int {
		return int(number)
	}
	return value
}
