// Package terraform runs real Terraform in tests, against providers that it builds from this repository.
//
// A test package names the plugins that it needs, and each test works in a folder of its own:
//
//	func TestMain(m *testing.M) { terraform.Main(m, terraform.Vendors) }
//
//	func TestAStack(t *testing.T) {
//		f := terraform.Copy(t, "testdata/stacks/hw-1-website")
//		f.Passes("plan -out=plan", "3 to add")
//		plan := f.JSON("show -json plan")
//	}
//
// The plugins are development overrides, so no folder needs terraform init or a registry.
package terraform

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"time"

	"terraform-provider-policy/internal/testkit"
)

// Plugin is a Go package that serves the providers with some addresses.
type Plugin struct {
	// Module is the folder of the package's module. It is the repository's root by default.
	Module    string
	Package   string
	Addresses []string
}

// The plugins of this repository.
var (
	// Policy is the provider itself.
	Policy = Plugin{Package: ".", Addresses: []string{"terraform.local/local/policy"}}
	// Vendors stands in for the vendors' providers, and for hashicorp/random.
	Vendors = Plugin{
		Package: "./internal/testkit/vendors",
		Addresses: []string{
			"ibm-cloud/ibm", "huaweicloud/huaweicloud", "opentelekomcloud/opentelekomcloud", "oracle/oci",
			"hashicorp/random",
		},
	}
)

// Versions declares the provider in a configuration.
const Versions = `
terraform {
  required_providers {
    policy = { source = "terraform.local/local/policy" }
  }
}
`

// CLI is Terraform, set up to use some plugins.
type CLI struct {
	// Binary is the Terraform on PATH, or the one that TERRAFORM names.
	Binary string
	config string
}

// Install finds Terraform, and builds the plugins into a folder.
func Install(dir string, plugins ...Plugin) (CLI, error) {
	binary, err := exec.LookPath(cmp.Or(os.Getenv("TERRAFORM"), "terraform"))
	if err != nil {
		return CLI{}, fmt.Errorf("these tests drive Terraform: run make test, put it on PATH, or set TERRAFORM: %w", err)
	}
	var overrides strings.Builder
	for _, plugin := range plugins {
		if err := plugin.build(dir); err != nil {
			return CLI{}, err
		}
		for _, address := range plugin.Addresses {
			fmt.Fprintf(&overrides, "    %q = %q\n", address, dir)
		}
	}
	cli := CLI{Binary: binary, config: filepath.Join(dir, "cli.tfrc")}
	config := "provider_installation {\n  dev_overrides {\n" + overrides.String() + "  }\n}\n"
	return cli, os.WriteFile(cli.config, []byte(config), 0o600)
}

// build builds the plugin once, and links it under the name of each of its other providers.
func (p Plugin) build(dir string) error {
	first := executable(dir, p.Addresses[0])
	// Without symbols, linking takes half the time.
	build := exec.CommandContext(context.Background(), "go", "build", "-ldflags=-s -w", "-o", first, p.Package)
	build.Dir = cmp.Or(p.Module, testkit.Path())
	output, err := build.CombinedOutput()
	if err != nil {
		return fmt.Errorf("building %s: %w\n%s", p.Package, err, output)
	}
	for _, address := range p.Addresses[1:] {
		if err := os.Link(first, executable(dir, address)); err != nil {
			return err
		}
	}
	return nil
}

func executable(dir, address string) string {
	name := "terraform-provider-" + path.Base(address)
	if runtime.GOOS == "windows" {
		name += ".exe"
	}
	return filepath.Join(dir, name)
}

// Output is what a command prints.
type Output struct {
	Stdout, Stderr string
}

// overridesWarning is what Terraform says of the plugins on every run.
var overridesWarning = regexp.MustCompile(
	`(?s)Warning: Provider development overrides are in effect.*?published\s+releases\.`)

// String is both streams, without the warning about development overrides.
func (o Output) String() string {
	return overridesWarning.ReplaceAllString(o.Stdout+o.Stderr, "")
}

// Run runs a command, such as "plan -out=plan", in a folder. The command reads stdin.
func (c CLI) Run(dir, command, stdin string) (Output, error) {
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Minute)
	defer cancel()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, c.Binary, strings.Fields(command)...)
	cmd.Dir = dir
	cmd.Stdin = strings.NewReader(stdin)
	cmd.Stdout = &stdout
	cmd.Stderr = &stderr
	cmd.Env = append(os.Environ(),
		"CHECKPOINT_DISABLE=1",
		"TF_CLI_CONFIG_FILE="+c.config,
		"TF_CLI_ARGS=-no-color",
		"TF_INPUT=0",
		"TF_IN_AUTOMATION=1",
		// Each run starts several plugins. Their key exchanges and garbage collection would take half of its time.
		"TF_DISABLE_PLUGIN_TLS=1",
		"GOGC=800",
	)
	err := cmd.Run()
	return Output{Stdout: stdout.String(), Stderr: stderr.String()}, err
}

// Unwrapped joins the lines that Terraform wraps, and evens out all white space.
func Unwrapped(output string) string {
	return strings.Join(strings.Fields(output), " ")
}
