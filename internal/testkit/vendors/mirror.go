package main

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	sdk "github.com/hashicorp/terraform-plugin-sdk/v2/helper/schema"
)

// A Huawei bucket's policy attribute shows whatever policy the bucket has, whichever of these resources set it.
const (
	huaweiBucket       = "huaweicloud_obs_bucket"
	huaweiBucketPolicy = "huaweicloud_obs_bucket_policy"
)

// cloudFolder keeps the buckets' policies between runs, in Terraform's working directory.
const cloudFolder = ".cloud"

func policyFile(d *sdk.ResourceData) string {
	return filepath.Join(cloudFolder, text(d, "bucket"))
}

func savePolicy(d *sdk.ResourceData) error {
	policy := text(d, "policy")
	if policy == "" {
		return nil
	}
	if err := os.MkdirAll(cloudFolder, 0o750); err != nil {
		return err
	}
	return os.WriteFile(policyFile(d), []byte(policy), 0o600)
}

func mirrorPolicy(d *sdk.ResourceData) error {
	policy, err := os.ReadFile(policyFile(d))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return d.Set("policy", string(policy))
}

func removePolicy(d *sdk.ResourceData) error {
	err := os.Remove(policyFile(d))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}

// flatArguments names, for each attribute of an IBM authorization, the argument that says the same after
// source_ or target_.
var flatArguments = map[string]string{
	"serviceName":     "service_name",
	"serviceInstance": "resource_instance_id",
	"resourceType":    "resource_type",
	"resourceGroupId": "resource_group_id",
}

// mirrorAuthorization fills both ways of naming the target, and the flat source, as IBM's Read does.
func mirrorAuthorization(d *sdk.ResourceData) error {
	mirrored := map[string]any{}
	subject := attributeSet(d, "subject_attributes")
	target := attributeSet(d, "resource_attributes")
	for name, argument := range flatArguments {
		if value, ok := subject[name]; ok {
			mirrored["source_"+argument] = value
		}
		if value, ok := target[name]; ok {
			mirrored["target_"+argument] = value
		}
	}
	if account, ok := subject["accountId"]; ok {
		mirrored["source_service_account"] = account
	}
	if len(subject) == 0 && text(d, "source_service_account") == "" {
		mirrored["source_service_account"] = ibmAccount
	}
	if len(target) == 0 {
		mirrored["resource_attributes"] = targetAttributes(d)
	}
	for key, value := range mirrored {
		if err := d.Set(key, value); err != nil {
			return err
		}
	}
	return nil
}

// attributeSet returns the values of a set of { name, value } blocks, by name.
func attributeSet(d *sdk.ResourceData, key string) map[string]any {
	values := map[string]any{}
	set, ok := d.Get(key).(*sdk.Set)
	if !ok {
		return values
	}
	for _, item := range set.List() {
		block, _ := item.(map[string]any)
		name, _ := block["name"].(string)
		values[name] = block["value"]
	}
	return values
}

// targetAttributes returns the target_ arguments as resource_attributes blocks.
func targetAttributes(d *sdk.ResourceData) []any {
	block := func(name, value string) any {
		return map[string]any{"name": name, "value": value, "operator": "stringEquals"}
	}
	blocks := []any{block("accountId", ibmAccount)}
	for name, argument := range flatArguments {
		if value := text(d, "target_"+argument); value != "" {
			blocks = append(blocks, block(name, value))
		}
	}
	return blocks
}
