package config

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"

	"github.com/hashicorp/hcl/v2/hclsyntax"
	"github.com/zclconf/go-cty/cty"
)

// Module is the source of one folder.
type Module struct {
	// Dir is the folder as path.module spells it.
	Dir    string
	Locals map[string]hclsyntax.Expression
	// Resources are keyed by "type.name" or "data.type.name", and Providers by "name" or "name.alias".
	Resources map[string]*Block
	Providers map[string]*Block
	Calls     map[string]*Block
	Variables map[string]*Block
	Outputs   map[string]*Block
	// MayBeSensitive is false if the files hold neither that word nor a password.
	MayBeSensitive bool
}

// Password is the resource type whose result is sensitive, and may stand in a policy as a Referer does.
const Password = "random_password"

// Load reads the module in dir, which is absolute or relative to Terraform's working directory.
func Load(workDir, dir string, openTofu bool) (*Module, error) {
	names, err := sourceFiles(Within(workDir, dir), openTofu)
	if err != nil {
		return nil, err
	}
	module := &Module{
		Dir:       dir,
		Locals:    map[string]hclsyntax.Expression{},
		Resources: map[string]*Block{},
		Providers: map[string]*Block{},
		Calls:     map[string]*Block{},
		Variables: map[string]*Block{},
		Outputs:   map[string]*Block{},
	}
	for _, name := range names {
		if err := module.addFile(workDir, name); err != nil {
			return nil, err
		}
	}
	return module, nil
}

func (m *Module) addFile(workDir, name string) error {
	file := path.Join(m.Dir, name)
	text, err := ReadFile(Within(workDir, file))
	if err != nil {
		return err
	}
	if bytes.Contains(text, []byte("sensitive")) || bytes.Contains(text, []byte(Password)) {
		m.MayBeSensitive = true
	}
	blocks, err := parseFile(text, file)
	if err != nil {
		return err
	}
	for _, block := range blocks {
		if err := m.add(block, splitName(name).overrides()); err != nil {
			return err
		}
	}
	return nil
}

// Within returns where a path is found from a working directory. It does not clean the path, since the parent of
// a symbolic link is its target's.
func Within(workDir, path string) string {
	if filepath.IsAbs(path) || workDir == "." {
		return path
	}
	return workDir + string(filepath.Separator) + filepath.FromSlash(path)
}

func (m *Module) add(block *Block, overrides bool) error {
	labels, read := labelCounts[block.Type]
	if !read {
		return nil
	}
	if len(block.Labels) != labels {
		return fmt.Errorf("%s: a %s block needs %d labels", block.Range, block.Type, labels)
	}
	block.unescape()
	name := strings.Join(block.Labels, ".")
	switch block.Type {
	case "resource":
		return put(m.Resources, name, block, overrides)
	case "data":
		return put(m.Resources, "data."+name, block, overrides)
	case "module":
		return put(m.Calls, name, block, overrides)
	case "variable":
		return put(m.Variables, name, block, overrides)
	case "output":
		return put(m.Outputs, name, block, overrides)
	case "provider":
		if alias := block.Text("alias"); alias != "" {
			name += "." + alias
		}
		return put(m.Providers, name, block, overrides)
	case "check":
		for _, data := range block.Declared("data") {
			if err := m.add(data, overrides); err != nil {
				return err
			}
		}
	case "locals":
		for local, value := range block.arguments {
			if first := m.Locals[local]; first != nil && !overrides {
				return fmt.Errorf("%s: local.%s is already defined at %s", value.Range(), local, first.Range())
			}
			m.Locals[local] = value
		}
	}
	return nil
}

func put(blocks map[string]*Block, name string, block *Block, overrides bool) error {
	first := blocks[name]
	switch {
	case first == nil:
		blocks[name] = block
	case overrides:
		first.override(block)
	default:
		return fmt.Errorf("%s: %s %s is already declared at %s", block.Range, block.Type, name, first.Range)
	}
	return nil
}

// Constant returns the value of a static argument, and whether it has one.
func (b *Block) Constant(name string) (cty.Value, bool) {
	argument := b.Static(name)
	if argument == nil {
		return cty.NilVal, false
	}
	value, diagnostics := argument.Value(nil)
	return value, !diagnostics.HasErrors()
}

// Text returns a static argument that is a string or a Boolean as text, and "" for any other.
func (b *Block) Text(name string) string {
	value, constant := b.Constant(name)
	switch {
	case !constant || value.IsNull():
		return ""
	case value.Type() == cty.String:
		return value.AsString()
	case value.Type() == cty.Bool:
		return fmt.Sprint(value.True())
	}
	return ""
}

// Installed returns the folders that `terraform init` gave to a root module's calls, by their names joined with
// dots. It is empty if there is no manifest.
func Installed(workDir string) (map[string]string, error) {
	dataDir := cmp.Or(os.Getenv("TF_DATA_DIR"), ".terraform")
	file := Within(workDir, filepath.Join(dataDir, "modules", "modules.json"))
	folders := map[string]string{}
	text, err := ReadFile(file)
	if errors.Is(err, fs.ErrNotExist) {
		return folders, nil
	}
	if err != nil {
		return nil, err
	}
	var manifest struct{ Modules []struct{ Key, Dir string } }
	if err := json.Unmarshal(text, &manifest); err != nil {
		return nil, fmt.Errorf("%s cannot be read; run `terraform init` again: %w", file, err)
	}
	for _, module := range manifest.Modules {
		folders[module.Key] = strings.ReplaceAll(module.Dir, `\`, "/")
	}
	return folders, nil
}
