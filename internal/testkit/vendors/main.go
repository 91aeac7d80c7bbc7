// Command vendors stands in for the vendors' providers in tests. It has the
// schemas of their policy resources, on the plugin SDK that they use, so that
// plans and state have the same nulls, empty strings and unknown values.
package main

import (
	"context"
	"strings"

	"github.com/hashicorp/terraform-plugin-sdk/v2/diag"
	"github.com/hashicorp/terraform-plugin-sdk/v2/helper/schema"
	"github.com/hashicorp/terraform-plugin-sdk/v2/plugin"
)

type fields = map[string]*schema.Schema

// of returns attributes from words of the form NAME[:TYPE][FLAGS][=DEFAULT]. The
// flag ! is required, ~ optional and computed, and # only computed.
func of(words string, blocks ...fields) fields {
	all := fields{}
	for word := range strings.FieldsSeq(words) {
		word, fallback, _ := strings.Cut(word, "=")
		flag := word[len(strings.TrimRight(word, "!~#")):]
		name, kind, _ := strings.Cut(strings.TrimSuffix(word, flag), ":")
		s := &schema.Schema{Type: schema.TypeString, Required: flag == "!", Optional: flag == "" || flag == "~", Computed: flag == "~" || flag == "#"}
		switch kind {
		case "bool":
			s.Type, s.Default = schema.TypeBool, false
		case "int":
			s.Type = schema.TypeInt
		case "list", "set", "map":
			s.Type, s.Elem = collections[kind], &schema.Schema{Type: schema.TypeString}
		}
		if name != strings.ToLower(name) {
			s.Deprecated = "internal" // the SDK accepts capitals only in such a name, as Oracle's provider knows
		}
		if all[name] = s; fallback != "" {
			s.Default = fallback
		}
	}
	for _, block := range blocks {
		for name, s := range block {
			all[name] = s
		}
	}
	return all
}

var collections = map[string]schema.ValueType{"list": schema.TypeList, "set": schema.TypeSet, "map": schema.TypeMap}

// block returns collections of objects, written as of takes them.
func block(words string, members fields) fields {
	all := of(words)
	for _, s := range all {
		s.Elem = &schema.Resource{Schema: members}
	}
	return all
}

// generated holds what the clouds fill in; other computed strings become "".
var generated = map[string]string{
	"ibm_iam_access_group.id": "AccessGroupId-1", "ibm_resource_instance.guid": "11111111-1111-4111-8111-111111111111",
	"ibm_iam_custom_role.crn": "crn:v1:bluemix:public:iam-access-management::a/acc::customRole:Uploader", "ibm_iam_service_policy.iam_id": "iam-ServiceId-1",
	"oci_identity_policy.state": "ACTIVE", "opentelekomcloud_identity_role_v3.name": "custom_1",
}

func resource(name string, attributes fields) *schema.Resource {
	write := func(_ context.Context, d *schema.ResourceData, _ any) diag.Diagnostics {
		if d.SetId("1"); generated[name+".id"] != "" {
			d.SetId(generated[name+".id"])
		}
		for key, s := range attributes {
			// Writing a value back, as a read does, turns its nulls into empty values.
			value, set := d.GetOk(key)
			if !set && s.Type == schema.TypeString && s.Computed {
				value = generated[name+"."+key]
			}
			if err := d.Set(key, value); err != nil {
				return diag.FromErr(err)
			}
		}
		return nil
	}
	return &schema.Resource{Schema: attributes, CreateContext: write, UpdateContext: write, ReadContext: schema.NoopContext, DeleteContext: schema.NoopContext}
}

func ibmAccess(subject string) fields {
	const test = "key! operator! value:list!"
	return of(subject+" roles:list! account_management:bool tags:set description transaction_id~ rule_operator pattern",
		block("resources:list", of("service resource_instance_id region resource_type resource resource_group_id service_type service_group_id attributes:map")),
		block("resource_attributes:set resource_tags:set", of("name! value! operator=stringEquals")),
		block("rule_conditions:set", of("key operator! value:list", block("conditions:list", of(test)))))
}

func bucketACL() fields {
	const access = "access_to_bucket:list access_to_acl:list"
	return of("region~ bucket!", block("owner_permission:list~ public_permission:list log_delivery_user_permission:list", of(access)), block("account_permission:set", of("account_id! "+access)))
}

func main() {
	const bucket, objectAccess = "bucket! storage_class=STANDARD acl=private versioning:bool force_destroy:bool region~ tags:map bucket_domain_name# bucket_version#", "access_to_object:list access_to_acl:list"
	resources := map[string]*schema.Resource{}
	for name, attributes := range map[string]fields{
		"ibm_iam_access_group":           of("name!"),
		"ibm_resource_instance":          of("name! service! plan! location! guid#"),
		"ibm_iam_user_policy":            ibmAccess("ibm_id!"),
		"ibm_iam_access_group_policy":    ibmAccess("access_group_id! version#"),
		"ibm_iam_service_policy":         ibmAccess("iam_id~ iam_service_id~"),
		"ibm_iam_trusted_profile_policy": ibmAccess("iam_id~ profile_id~"),
		"ibm_iam_custom_role":            of("name! display_name! service! actions:list! description crn# resource_name# resource_crn# resource_controller_url#"),
		"ibm_iam_authorization_policy": of("roles:list! source_service_name~ target_service_name~ source_resource_instance_id~ target_resource_instance_id~ source_resource_group_id~ "+
			"target_resource_group_id~ source_resource_type~ target_resource_type~ source_service_account~ version# description transaction_id~",
			block("subject_attributes:set~", of("name! value! operator")), block("resource_attributes:set~", of("name! value! operator=stringEquals"))),

		"huaweicloud_obs_bucket":        of(bucket + " policy~ policy_format=obs encryption:bool kms_key_id enterprise_project_id~"),
		"huaweicloud_obs_bucket_policy": of("region~ bucket! policy! policy_format=obs"),
		"huaweicloud_obs_bucket_acl":    bucketACL(),
		"huaweicloud_obs_bucket_object_acl": of("region~ bucket! key!",
			block("owner_permission:list# public_permission:list", of(objectAccess)), block("account_permission:set", of("account_id! "+objectAccess))),
		"huaweicloud_identity_role": of("name! description! type! policy! references:int#"),

		"opentelekomcloud_obs_bucket":        of(bucket),
		"opentelekomcloud_obs_bucket_policy": of("bucket! policy!"),
		"opentelekomcloud_s3_bucket_policy":  of("bucket! policy!"),
		"opentelekomcloud_identity_role_v3": of("description! display_layer! display_name! catalog# domain_id# name#",
			block("statement:list!", of("action:list! effect! resource:list condition"))),

		"oci_identity_policy": of("compartment_id! description! name! statements:list! defined_tags:map~ freeform_tags:map~ version_date~ inactive_state# state# time_created# ETag# policyHash# lastUpdateETag#"),
	} {
		resources[name] = resource(name, attributes)
	}
	plugin.Serve(&plugin.ServeOpts{ProviderFunc: func() *schema.Provider { return &schema.Provider{ResourcesMap: resources} }})
}
