package provider_test

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-testing/helper/resource"

	"terraform-provider-policy/internal/provider"
	"terraform-provider-policy/internal/testkit/terraform"
)

func TestMain(m *testing.M) {
	if err := setUpPluginTesting(); err != nil {
		fmt.Fprintln(os.Stderr, "These tests drive Terraform: run make test, put it on PATH, or set TERRAFORM:", err)
		os.Exit(1)
	}
	terraform.Main(m, terraform.Policy, terraform.Vendors)
}

// setUpPluginTesting points HashiCorp's test library at the local Terraform, so that it downloads none.
func setUpPluginTesting() error {
	binary, err := exec.LookPath(cmp.Or(os.Getenv("TERRAFORM"), "terraform"))
	if err != nil {
		return err
	}
	settings := map[string]string{
		"TF_ACC_TERRAFORM_PATH":     binary,
		"TF_ACC_PROVIDER_HOST":      "terraform.local",
		"TF_ACC_PROVIDER_NAMESPACE": "local",
		"TF_CLI_CONFIG_FILE":        os.DevNull,
		"CHECKPOINT_DISABLE":        "1",
	}
	for name, value := range settings {
		if err := os.Setenv(name, value); err != nil {
			return err
		}
	}
	return nil
}

// steps runs test steps against the provider in this process.
func steps(t *testing.T, list ...resource.TestStep) {
	t.Helper()
	t.Parallel()
	for i := range list {
		list[i].Config = terraform.Versions + list[i].Config
	}
	serve := func() (tfprotov6.ProviderServer, error) {
		return provider.New("test", hclog.NewNullLogger()), nil
	}
	resource.UnitTest(t, resource.TestCase{
		Steps:                    list,
		ProtoV6ProviderFactories: map[string]func() (tfprotov6.ProviderServer, error){"policy": serve},
	})
}

// message matches a text wherever Terraform wraps it.
func message(text string) *regexp.Regexp {
	return regexp.MustCompile(strings.ReplaceAll(regexp.QuoteMeta(text), " ", `\s+`))
}

// hcl lets a test put several arguments on one line.
func hcl(text string) string {
	return strings.ReplaceAll(text, "; ", "\n")
}

// withConfig returns a folder whose main.tf is a configuration that uses only this provider.
func withConfig(t *testing.T, config string) *terraform.Folder {
	t.Helper()
	t.Parallel()
	f := terraform.New(t)
	f.Write("versions.tf", terraform.Versions)
	f.Write("main.tf", config)
	return f
}

// copyOf returns a copy of a folder of the repository, and declares the provider there if nothing does.
func copyOf(t *testing.T, source string) *terraform.Folder {
	t.Helper()
	t.Parallel()
	f := terraform.Copy(t, source)
	files, err := filepath.Glob(filepath.Join(f.Dir, "*.tf"))
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range files {
		if strings.Contains(f.Read(filepath.Base(file)), "required_providers") {
			return f
		}
	}
	f.Write("versions.tf", terraform.Versions)
	return f
}
