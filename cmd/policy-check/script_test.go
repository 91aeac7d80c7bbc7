package main

import (
	"errors"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"golang.org/x/text/encoding/unicode"

	"terraform-provider-policy/internal/testkit/terraform"
)

var update = flag.Bool("update", false, "write the golden reports in testdata again")

func TestMain(m *testing.M) { terraform.Main(m, terraform.Vendors) }

// TestScripts runs the built command on plans that Terraform makes. Beside testscript's own, a script may use:
//
//	providers DIR...    declare the vendors' providers in each folder
//	terraform ARGS      run Terraform, which must succeed
//	plan ARGS           make a plan, and write its JSON to plan.json
//	exits STATUS ARGS   run policy-check, which must exit with that status
//	replace FILE A B    change each A in a file to B
//	head N FROM TO      copy the first N bytes of a file
//	utf16 FROM TO       copy a file as Windows PowerShell would save it
func TestScripts(t *testing.T) {
	t.Parallel()
	bin := t.TempDir()
	goTool(t, "build", "-ldflags=-s -w -X main.version=1.2.3", "-o", bin+string(filepath.Separator), ".")
	tools := scriptTools{terraform.New(t)}
	testscript.Run(t, testscript.Params{
		Dir:             "testdata",
		UpdateScripts:   *update,
		ContinueOnError: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("PATH", bin+string(filepath.ListSeparator)+env.Getenv("PATH"))
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"providers": plain(providers),
			"terraform": plain(tools.terraform),
			"plan":      plain(tools.plan),
			"exits":     plain(exits),
			"replace":   plain(replace),
			"head":      plain(head),
			"utf16":     plain(utf16),
		},
	})
}

func goTool(t *testing.T, args ...string) string {
	t.Helper()
	output, err := exec.CommandContext(t.Context(), "go", args...).Output()
	if failure, failed := errors.AsType[*exec.ExitError](err); failed {
		t.Fatalf("go %s: %s", args[0], failure.Stderr)
	} else if err != nil {
		t.Fatal(err)
	}
	return string(output)
}

// plain makes a command that cannot be negated.
func plain(run func(*testscript.TestScript, []string)) func(*testscript.TestScript, bool, []string) {
	return func(ts *testscript.TestScript, negated bool, args []string) {
		if negated {
			ts.Fatalf("this command cannot be negated")
		}
		run(ts, args)
	}
}

type scriptTools struct{ folder *terraform.Folder }

func (s scriptTools) run(ts *testscript.TestScript, command string) string {
	folder := *s.folder
	folder.Dir = ts.MkAbs(".")
	output, err := folder.Run(command, "")
	if err != nil {
		ts.Fatalf("terraform %s: %v\n%s", command, err, output)
	}
	return output.Stdout
}

func (s scriptTools) terraform(ts *testscript.TestScript, args []string) {
	_, err := ts.Stdout().Write([]byte(s.run(ts, strings.Join(args, " "))))
	ts.Check(err)
}

func (s scriptTools) plan(ts *testscript.TestScript, args []string) {
	s.run(ts, "plan -out=plan "+strings.Join(args, " "))
	write(ts, "plan.json", s.run(ts, "show -json plan"))
}

func write(ts *testscript.TestScript, name, text string) {
	ts.Check(os.WriteFile(ts.MkAbs(name), []byte(text), 0o600))
}

// providers declares only those that a folder uses, since each costs Terraform a process.
func providers(ts *testscript.TestScript, dirs []string) {
	for _, dir := range dirs {
		source := ts.ReadFile(filepath.Join(dir, "main.tf"))
		var declared strings.Builder
		for _, address := range terraform.Vendors.Addresses {
			if name := filepath.Base(address); strings.Contains(source, `"`+name+"_") {
				declared.WriteString("    " + name + " = { source = " + strconv.Quote(address) + " }\n")
			}
		}
		write(ts, filepath.Join(dir, "versions.tf"), "terraform {\n  required_providers {\n"+declared.String()+"  }\n}\n")
	}
}

func exits(ts *testscript.TestScript, args []string) {
	status := 0
	err := ts.Exec("policy-check", args[1:]...)
	if failure, failed := errors.AsType[*exec.ExitError](err); failed {
		status = failure.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("the exit status is %d, not %s", status, args[0])
	}
}

func replace(ts *testscript.TestScript, args []string) {
	text := ts.ReadFile(args[0])
	if !strings.Contains(text, args[1]) {
		ts.Fatalf("%s does not hold %q", args[0], args[1])
	}
	write(ts, args[0], strings.ReplaceAll(text, args[1], args[2]))
}

func head(ts *testscript.TestScript, args []string) {
	length, err := strconv.Atoi(args[0])
	ts.Check(err)
	write(ts, args[2], ts.ReadFile(args[1])[:length])
}

func utf16(ts *testscript.TestScript, args []string) {
	text := strings.ReplaceAll(ts.ReadFile(args[0]), "\n", "\r\n")
	encoded, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	ts.Check(err)
	write(ts, args[1], encoded)
}
