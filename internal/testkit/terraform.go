package testkit

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"time"
)

// Versions declares the provider in a configuration.
const Versions = `
terraform {
  required_providers {
    policy = { source = "terraform.local/local/policy" }
  }
}
`

// Terraform runs real Terraform against providers that are built from source.
type Terraform struct {
	// Binary is the Terraform on PATH, or the one that TERRAFORM names.
	Binary string
	// Plugins is the folder that holds the providers.
	Plugins string
}

// NewTerraform finds Terraform, and uses a folder for its providers.
func NewTerraform(plugins string) (Terraform, error) {
	binary, err := exec.LookPath(cmp.Or(os.Getenv("TERRAFORM"), "terraform"))
	if err != nil {
		return Terraform{}, fmt.Errorf("these tests drive Terraform: run make test, put it on PATH, or set TERRAFORM: %w", err)
	}
	return Terraform{binary, plugins}, nil
}

// Install builds a Go package, from within dir, as the provider with that address and those aliases.
func (tf Terraform) Install(dir, pkg, address string, aliases ...string) error {
	binary := func(address string) string {
		return filepath.Join(tf.Plugins, address, "0.1.0", runtime.GOOS+"_"+runtime.GOARCH, "terraform-provider-"+filepath.Base(address))
	}
	build := exec.CommandContext(context.Background(), "go", "build", "-o", binary(address), pkg)
	build.Dir = dir
	if output, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("building %s: %w\n%s", pkg, err, output)
	}
	for _, alias := range aliases {
		if err := os.MkdirAll(filepath.Dir(binary(alias)), 0o750); err != nil {
			return err
		}
		if err := os.Link(binary(address), binary(alias)); err != nil {
			return err
		}
	}
	return nil
}

// Run runs a command in a folder, and returns all that it prints.
func (tf Terraform) Run(dir, command string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), 10*time.Minute)
	defer cancel()
	if command == "init" {
		args = append(args, "-plugin-dir="+tf.Plugins)
	}
	cmd := exec.CommandContext(ctx, tf.Binary, append([]string{command, "-no-color"}, args...)...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "CHECKPOINT_DISABLE=1", "TF_CLI_CONFIG_FILE="+os.DevNull, "TF_INPUT=0")
	output, err := cmd.CombinedOutput()
	return string(output), err
}

// Unwrapped joins the lines that Terraform wraps, and evens out all white space.
func Unwrapped(output string) string { return strings.Join(strings.Fields(output), " ") }
