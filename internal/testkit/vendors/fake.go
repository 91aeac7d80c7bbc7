package main

import (
	"context"

	"github.com/hashicorp/terraform-plugin-sdk/v2/diag"
	sdk "github.com/hashicorp/terraform-plugin-sdk/v2/helper/schema"
)

// fake is a resource type or a data source that exists only in state.
type fake struct {
	kind       string
	attributes map[string]*sdk.Schema
}

func (f fake) resource() *sdk.Resource {
	resource := &sdk.Resource{
		Schema:        f.attributes,
		CreateContext: operation(f.write),
		ReadContext:   operation(f.read),
		DeleteContext: operation(f.remove),
	}
	// The SDK takes an Update only if some argument can change in place.
	for _, s := range f.attributes {
		if !s.ForceNew && (s.Optional || s.Required) {
			resource.UpdateContext = operation(f.write)
		}
	}
	return resource
}

// dataSource finds whatever it is asked for, with the identifiers that a resource of that name would get.
func (f fake) dataSource() *sdk.Resource {
	return &sdk.Resource{Schema: f.attributes, ReadContext: operation(f.fill)}
}

func operation(run func(*sdk.ResourceData) error) func(context.Context, *sdk.ResourceData, any) diag.Diagnostics {
	return func(_ context.Context, d *sdk.ResourceData, _ any) diag.Diagnostics {
		return diag.FromErr(run(d))
	}
}

func (f fake) write(d *sdk.ResourceData) error {
	if err := f.fill(d); err != nil {
		return err
	}
	switch f.kind {
	case "ibm_iam_authorization_policy":
		return mirrorAuthorization(d)
	case huaweiBucket, huaweiBucketPolicy:
		if err := savePolicy(d); err != nil {
			return err
		}
	}
	return f.read(d)
}

func (f fake) read(d *sdk.ResourceData) error {
	if f.kind == huaweiBucket {
		return mirrorPolicy(d)
	}
	return nil
}

func (f fake) remove(d *sdk.ResourceData) error {
	if f.kind == huaweiBucketPolicy {
		return removePolicy(d)
	}
	return nil
}

// fill sets what the cloud would issue. It also writes the arguments back as a vendor's Read does,
// which turns the nulls inside them into empty values.
func (f fake) fill(d *sdk.ResourceData) error {
	issued := f.issue(d)
	for key, s := range f.attributes {
		value, isSet := d.GetOk(key)
		text, isIssued := issued[key]
		switch {
		case isSet:
		case !s.Computed:
			continue
		case isIssued && s.Type == sdk.TypeString:
			value = text
		}
		if err := d.Set(key, value); err != nil {
			return err
		}
	}
	if d.Id() == "" {
		d.SetId(issued["id"])
	}
	return nil
}

// text returns a string attribute, or "" if the type has none of that name.
func text(d *sdk.ResourceData, key string) string {
	s, _ := d.Get(key).(string)
	return s
}
