package main

import (
	"context"
	"embed"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"terraform-provider-policy/bench/peak"
	"terraform-provider-policy/internal/testkit"
	"terraform-provider-policy/internal/testkit/terraform"
)

//go:embed configs
var configs embed.FS

// config returns the text of a file in the folder configs.
func config(name string) string { return string(get(configs.ReadFile("configs/" + name))) }

// files is a configuration, with all that it reads, by path.
type files map[string]string

// idle returns the same configuration, for a provider that does nothing.
func (f files) idle() files {
	marked := maps.Clone(f)
	marked["idle"] = ""
	return marked
}

// planner runs Terraform in folders below one that is removed at the end. Unlike the tests, it changes none of the
// settings that bear on Terraform's speed.
type planner struct {
	binary, root string
}

const cliConfig = `provider_installation {
  dev_overrides {
    "terraform.local/local/policy" = %[1]q
    "oracle/oci"                   = %[1]q
  }
}
`

// terraform returns the planner, and builds the providers the first time.
func (b *bench) terraform() *planner {
	if b.planner != nil {
		return b.planner
	}
	p := &planner{root: get(os.MkdirTemp("", "policy-bench"))}
	b.planner = p
	policy := terraform.Policy
	policy.Module = testkit.Path("bench")
	policy.Package = "./provider"
	p.binary = get(terraform.Install(p.root, policy, terraform.Vendors)).Binary

	settings := filepath.Join(p.root, "bench.tfrc")
	must(os.WriteFile(settings, fmt.Appendf(nil, cliConfig, p.root), 0o600))
	must(os.Setenv("TF_CLI_CONFIG_FILE", settings))
	must(os.Setenv("CHECKPOINT_DISABLE", "1"))
	return p
}

func (b *bench) cleanUp() {
	if b.planner != nil {
		must(os.RemoveAll(b.planner.root))
	}
}

// write puts a configuration into a new folder.
func (p *planner) write(f files) (dir string) {
	dir = get(os.MkdirTemp(p.root, "plan"))
	for name, text := range f {
		path := filepath.Join(dir, name)
		must(os.MkdirAll(filepath.Dir(path), 0o750))
		must(os.WriteFile(path, []byte(text), 0o600))
	}
	return dir
}

// run runs a command of Terraform's that must succeed, and returns its standard output.
func (p *planner) run(dir, command string) string {
	return execute(dir, p.binary, strings.Fields(command)...)
}

// execute is run for any program.
func execute(dir, program string, args ...string) string {
	var stderr strings.Builder
	cmd := exec.CommandContext(context.Background(), program, args...)
	cmd.Dir = dir
	cmd.Stderr = &stderr
	output, err := cmd.Output()
	if err != nil {
		must(fmt.Errorf("%s: %w\n%.2000s%s", cmd, err, output, &stderr))
	}
	return string(output)
}

// planning is a trial of terraform plan.
func (p *planner) planning(dir string) trial {
	return func() float64 { return timed(func() { p.run(dir, "plan") }) }
}

func planHeading(baseline string) {
	heading("Plan", "Time", baseline, "Ratio", "Provider's peak memory")
}

// contest is two plans, and a goal for the ratio of their times.
type contest struct {
	name               string
	measured, baseline files
	goal               *goal
	rounds             int
}

// hold times the two plans in turn, and prints a row under planHeading.
func (b *bench) hold(c contest) {
	p := b.terraform()
	dir := p.write(c.measured)
	times := medians(c.rounds, p.planning(dir), p.planning(p.write(c.baseline)))
	memory := get(peak.Megabytes(dir))
	b.goal("The provider's peak memory, in MB", 150).measure(c.name, memory)
	row(c.name, seconds(times[0]), seconds(times[1]), c.goal.measure(c.name, times[0]/times[1]), megabytes(memory))
}
