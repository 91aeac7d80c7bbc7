package main

import (
	"slices"
	"strings"
	"testing"
)

const module = "terraform-provider-policy"

func importsOf(t *testing.T, pkg string) []string {
	t.Helper()
	return strings.Fields(goTool(t, "list", "-deps", pkg))
}

func TestTheCommandsDependenciesStayOutOfTheProvider(t *testing.T) {
	t.Parallel()
	command := importsOf(t, ".")
	provider := importsOf(t, module)
	for _, pkg := range []string{
		module + "/internal/review", "github.com/hashicorp/terraform-json", "github.com/spf13/pflag", "golang.org/x/term",
	} {
		if !slices.Contains(command, pkg) {
			t.Errorf("the command no longer imports %s, so this test is out of date", pkg)
		}
		if slices.Contains(provider, pkg) {
			t.Errorf("the provider imports %s", pkg)
		}
	}
}

func TestTheCommandCannotRunAProgramOrSpeakHTTP(t *testing.T) {
	t.Parallel()
	for _, pkg := range importsOf(t, ".") {
		isPlugin := strings.HasPrefix(pkg, "github.com/hashicorp/terraform-plugin")
		if pkg == "os/exec" || pkg == "net/http" || pkg == "crypto/tls" || isPlugin {
			t.Errorf("the command imports %s", pkg)
		}
	}
}
