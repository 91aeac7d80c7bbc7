// Package schema holds the vendors' resource types as data, and recognises a value's type.
//
// Each cloud embeds one JSON file for each of its vendors' providers, and Load reads them. A file has
// the provider's name, the commit that its facts come from, and "resources" and "data_sources" by
// name. A type has "reads", "timeouts" and "attributes"; see Type and Attribute for their meaning.
//
// The value { id, bucket, policy, policy_format, region } has exactly the attributes of
// huaweicloud_obs_bucket_policy, so Catalog.Whole returns that type. Type.Trim then takes out what
// no reader may see, and the cloud hands the value to its one reader for the type.
package schema

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"
)

// Kind is the type of an attribute's value.
type Kind string

// The kinds, as the plugin SDK has them.
const (
	String Kind = "string"
	Bool   Kind = "bool"
	Int    Kind = "int"
	Float  Kind = "float"
	List   Kind = "list"
	Set    Kind = "set"
	Map    Kind = "map"
)

// Attribute is an argument, a result or a nested block of a type.
type Attribute struct {
	Kind Kind `json:"t"`
	// Flags has a letter for each property: r required, o optional, c computed, n forces a new
	// resource, s sensitive, S has a StateFunc, D has a DiffSuppressFunc, F has a DefaultFunc,
	// A has a ConfigMode, x deprecated.
	Flags   string          `json:"f"`
	Default json.RawMessage `json:"default"`
	// Min and Max bound the number of items, if they are not 0.
	Min       int      `json:"min"`
	Max       int      `json:"max"`
	Conflicts []string `json:"conflicts"`
	OneOf     []string `json:"one_of"`
	// Elem is the element of a collection of plain values, and Block that of a nested block.
	Elem  *Attribute `json:"elem"`
	Block Block      `json:"block"`
}

// Required reports whether a configuration must set the attribute.
func (a *Attribute) Required() bool { return strings.Contains(a.Flags, "r") }

// Optional reports whether a configuration may set the attribute, but need not.
func (a *Attribute) Optional() bool { return strings.Contains(a.Flags, "o") }

// Computed reports whether the provider fills the attribute in where it is not set.
func (a *Attribute) Computed() bool { return strings.Contains(a.Flags, "c") }

// Sensitive reports whether the attribute holds a credential.
func (a *Attribute) Sensitive() bool { return strings.Contains(a.Flags, "s") }

// Block is attributes by name.
type Block map[string]*Attribute

// Names lists the attributes in order.
func (b Block) Names() []string { return slices.Sorted(maps.Keys(b)) }

// DataPrefix starts the name of a data source's type, as it starts its address.
const DataPrefix = "data."

// Type is a resource type or a data source of a vendor's provider.
type Type struct {
	// Name is such as "oci_identity_policy" or "data.oci_identity_policies".
	Name     string `json:"-"`
	Provider string `json:"-"`
	// Reads says in a sentence, for the manual, what is read of the type or why nothing is.
	Reads string `json:"reads"`
	// Timeouts means that the plugin SDK adds a timeouts block. It always adds id. Attributes has neither.
	Timeouts   bool  `json:"timeouts"`
	Attributes Block `json:"attributes"`
}

// Data reports whether the type is a data source.
func (t *Type) Data() bool { return strings.HasPrefix(t.Name, DataPrefix) }

// SameThing reports whether two types are one, or a resource and its data source.
func (t *Type) SameThing(other *Type) bool {
	return strings.TrimPrefix(t.Name, DataPrefix) == strings.TrimPrefix(other.Name, DataPrefix)
}

// Catalog is types, in the order of their names.
type Catalog []*Type

// Type returns the type of that name, or nil.
func (c Catalog) Type(name string) *Type {
	at, found := slices.BinarySearchFunc(c, name, func(t *Type, name string) int {
		return strings.Compare(t.Name, name)
	})
	if !found {
		return nil
	}
	return c[at]
}

// Merge returns the types of several catalogues as one.
func Merge(catalogs ...Catalog) Catalog {
	all := slices.Concat(catalogs...)
	slices.SortFunc(all, func(a, b *Type) int { return strings.Compare(a.Name, b.Name) })
	return all
}

// Load reads the files schemas/*.json that a package embeds. It panics on a file that cannot be read,
// which is a fault of the build and not of any input.
func Load(files fs.FS) Catalog {
	names, err := fs.Glob(files, "schemas/*.json")
	if err != nil {
		panic(err)
	}
	var catalogs []Catalog
	for _, name := range names {
		catalog, err := loadFile(files, name)
		if err != nil {
			panic(fmt.Errorf("%s: %w", name, err))
		}
		catalogs = append(catalogs, catalog)
	}
	return Merge(catalogs...)
}

func loadFile(files fs.FS, name string) (Catalog, error) {
	text, err := fs.ReadFile(files, name)
	if err != nil {
		return nil, err
	}
	var file struct {
		Provider    string           `json:"provider"`
		Resources   map[string]*Type `json:"resources"`
		DataSources map[string]*Type `json:"data_sources"`
	}
	if err := json.Unmarshal(text, &file); err != nil {
		return nil, err
	}
	var catalog Catalog
	for prefix, types := range map[string]map[string]*Type{"": file.Resources, DataPrefix: file.DataSources} {
		for name, t := range types {
			t.Name = prefix + name
			t.Provider = file.Provider
			catalog = append(catalog, t)
		}
	}
	return catalog, nil
}
