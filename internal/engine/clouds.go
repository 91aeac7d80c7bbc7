package engine

import (
	"sync"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/ibm"
	"terraform-provider-policy/internal/engine/obs"
	"terraform-provider-policy/internal/engine/oci"
	"terraform-provider-policy/internal/engine/schema"
)

// Clouds lists the clouds. No other file names them.
var Clouds = []*cloud.Cloud{ibm.Cloud, obs.Cloud, oci.Cloud}

// Schemas returns the vendors' types of every cloud.
var Schemas = sync.OnceValue(func() schema.Catalog {
	var catalogs []schema.Catalog
	for _, c := range Clouds {
		catalogs = append(catalogs, c.Schemas())
	}
	return schema.Merge(catalogs...)
})

// CloudOf returns the cloud that reads a type, such as "data.oci_identity_policies", or nil.
func CloudOf(typeName string) *cloud.Cloud {
	for _, c := range Clouds {
		if c.Schemas().Type(typeName) != nil {
			return c
		}
	}
	return nil
}
