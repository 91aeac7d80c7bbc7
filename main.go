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
	provider.DelayCollection()
	var options []tf6server.ServeOpt
	if *debug {
		options = append(options, tf6server.WithManagedDebug())
	}

	log := newLogger()
	newServer := func() tfprotov6.ProviderServer { return provider.New(version, log) }
	err := tf6server.Serve(provider.Address, newServer, options...)
	if err != nil {
		hclog.Default().Error("the provider stopped", "error", err)
		os.Exit(1)
	}
}

// newLogger must be called before Serve, which replaces os.Stderr. Terraform reads JSON lines from the first one.
func newLogger() hclog.Logger {
	wanted := cmp.Or(os.Getenv("TF_LOG_PROVIDER"), os.Getenv("TF_LOG"), "off")
	// Terraform takes a level that it does not know, such as "1", for trace.
	level := cmp.Or(hclog.LevelFromString(wanted), hclog.Trace)
	return hclog.New(&hclog.LoggerOptions{Name: "policy", JSONFormat: true, Output: os.Stderr, Level: level})
}
