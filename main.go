// Command terraform-provider-policy is the plugin that Terraform starts.
package main

import (
	"cmp"
	"flag"
	"os"

	"github.com/hashicorp/go-hclog"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6/tf6server"

	"terraform-provider-policy/internal/provider"
)

// version is set by the build.
var version = "dev"

func main() {
	debug := flag.Bool("debug", false, "wait for Terraform to attach, for a debugger")
	flag.Parse()
	var options []tf6server.ServeOpt
	if *debug {
		options = append(options, tf6server.WithManagedDebug())
	}

	// Terraform reads JSON lines from the standard error that the plugin starts with.
	wanted := cmp.Or(os.Getenv("TF_LOG_PROVIDER"), os.Getenv("TF_LOG"), "off")
	log := hclog.New(&hclog.LoggerOptions{Name: "policy", JSONFormat: true, Output: os.Stderr, Level: cmp.Or(hclog.LevelFromString(wanted), hclog.Trace)})

	if err := tf6server.Serve(provider.Address, func() tfprotov6.ProviderServer { return provider.New(version, log) }, options...); err != nil {
		hclog.Default().Error("the provider stopped", "error", err)
		os.Exit(1)
	}
}
