package provider_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-testing/helper/resource"

	"terraform-provider-policy/internal/provider"
	"terraform-provider-policy/internal/testkit"
)

var terraform testkit.Terraform

func TestMain(m *testing.M) {
	plugins, err := os.MkdirTemp("", "policy-plugins")
	if err == nil {
		err = setUp(plugins)
	}
	code := 1
	if err == nil {
		code = m.Run()
	} else {
		fmt.Fprintln(os.Stderr, err)
	}
	_ = os.RemoveAll(plugins)
	os.Exit(code)
}

func setUp(plugins string) (err error) {
	if terraform, err = testkit.NewTerraform(plugins); err != nil {
		return err
	}
	const registry = "registry.terraform.io/"
	return errors.Join(
		terraform.Install(testkit.Path(), ".", provider.Address),
		terraform.Install(testkit.Path(), "./internal/testkit/vendors",
			registry+"ibm-cloud/ibm", registry+"huaweicloud/huaweicloud", registry+"opentelekomcloud/opentelekomcloud", registry+"oracle/oci"),
		os.Setenv("TF_ACC_TERRAFORM_PATH", terraform.Binary), os.Setenv("CHECKPOINT_DISABLE", "1"), os.Setenv("TF_CLI_CONFIG_FILE", os.DevNull),
		os.Setenv("TF_ACC_PROVIDER_HOST", "terraform.local"), os.Setenv("TF_ACC_PROVIDER_NAMESPACE", "local"),
	)
}

// steps runs test steps against the provider in this process.
func steps(t *testing.T, list ...resource.TestStep) {
	t.Helper()
	t.Parallel()
	for i := range list {
		list[i].Config = testkit.Versions + list[i].Config
	}
	resource.UnitTest(t, resource.TestCase{Steps: list, ProtoV6ProviderFactories: map[string]func() (tfprotov6.ProviderServer, error){
		"policy": func() (tfprotov6.ProviderServer, error) { return provider.New("test", hclog.NewNullLogger()), nil },
	}})
}

// message matches a text wherever Terraform wraps it.
func message(text string) *regexp.Regexp {
	return regexp.MustCompile(strings.ReplaceAll(regexp.QuoteMeta(text), " ", `\s+`))
}

// folder is a working directory in which the built provider runs.
type folder struct {
	*testing.T
	dir string
}

// newFolder initialises a copy of a folder of the repository, if one is named, with a main.tf, if one is given.
func newFolder(t *testing.T, source, config string) folder {
	t.Helper()
	t.Parallel()
	f := folder{t, t.TempDir()}
	if source != "" {
		if err := os.CopyFS(f.dir, os.DirFS(testkit.Path(source))); err != nil {
			t.Fatal(err)
		}
	}
	if _, err := os.Stat(filepath.Join(f.dir, "versions.tf")); err != nil && source != "examples/provider" {
		f.write("versions.tf", testkit.Versions)
	}
	if config != "" {
		f.write("main.tf", config)
	}
	f.passes("init")
	return f
}

func (f folder) write(name, text string) {
	f.Helper()
	if err := os.WriteFile(filepath.Join(f.dir, name), []byte(text), 0o600); err != nil {
		f.Fatal(err)
	}
}

// passes runs a command that must succeed and print the texts. One that starts with ! must not be printed.
func (f folder) passes(command string, texts ...string) string {
	f.Helper()
	return f.run(true, command, texts)
}

func (f folder) fails(command string, texts ...string) {
	f.Helper()
	f.run(false, command, texts)
}

func (f folder) run(succeed bool, command string, texts []string) string {
	f.Helper()
	words := strings.Fields(command)
	output, err := terraform.Run(f.dir, words[0], words[1:]...)
	if (err == nil) != succeed {
		f.Fatalf("terraform %s: %v\n%s", command, err, output)
	}
	for _, text := range texts {
		if text, absent := strings.CutPrefix(text, "!"); strings.Contains(testkit.Unwrapped(output), testkit.Unwrapped(text)) == absent {
			f.Errorf("terraform %s: should print %q: %v\n%s", command, text, !absent, output)
		}
	}
	return output
}
