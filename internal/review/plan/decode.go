package plan

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	tfjson "github.com/hashicorp/terraform-json"

	"terraform-provider-policy/internal/review/textfile"
)

// MaxSize is the size in bytes of the largest input. A plan takes about 2 kB for each resource.
const MaxSize = 512 << 20

// HowToMake ends every message about input of the wrong kind.
const HowToMake = "Run: terraform plan -out=plan && terraform show -json plan | policy-check -"

// document holds what is read of a plan or of a state. It leaves out planned_values, which
// repeats resource_changes and lacks what a targeted plan does not touch.
type document struct {
	FormatVersion    string `json:"format_version"`
	TerraformVersion string `json:"terraform_version"`

	// A plan has these.
	Variables       map[string]*tfjson.PlanVariable  `json:"variables"`
	ResourceChanges []*tfjson.ResourceChange         `json:"resource_changes"`
	DeferredChanges []*tfjson.DeferredResourceChange `json:"deferred_changes"`
	PlannedValues   *struct{}                        `json:"planned_values"`
	Configuration   *tfjson.Config                   `json:"configuration"`
	Complete        *bool                            `json:"complete"`
	Errored         bool                             `json:"errored"`
	PriorState      struct {
		Values *tfjson.StateValues `json:"values"`
	} `json:"prior_state"`

	// A state has this, unless it is empty.
	Values *tfjson.StateValues `json:"values"`

	// These give away the other JSON that Terraform writes.
	LogLevel        json.RawMessage `json:"@level"`
	Lineage         json.RawMessage `json:"lineage"`
	Valid           json.RawMessage `json:"valid"`
	ProviderSchemas json.RawMessage `json:"provider_schemas"`
}

func (d *document) isPlan() bool {
	return d.PlannedValues != nil || d.ResourceChanges != nil || d.Configuration != nil
}

func decode(r io.Reader) (*document, error) {
	raw, err := textfile.Read(r, MaxSize)
	if err != nil {
		return nil, err
	}
	if isArchive(raw) {
		return nil, errors.New("this is a binary plan, not its JSON. Run: terraform show -json FILE | policy-check -")
	}
	text, err := textfile.Decode(raw)
	if err != nil {
		return nil, fmt.Errorf("%w. %s", err, HowToMake)
	}
	if err := checkStart(text); err != nil {
		return nil, err
	}

	var d document
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	if err := decoder.Decode(&d); err != nil {
		return nil, explain(err, text)
	}
	if err := d.checkKind(); err != nil {
		return nil, err
	}
	if rest := bytes.TrimSpace(text[decoder.InputOffset():]); len(rest) > 0 {
		return nil, fmt.Errorf("more text follows the JSON: %.40q. Give one plan, with nothing else. %s", rest, HowToMake)
	}
	return &d, nil
}

// isArchive recognises what `terraform plan -out` writes, which is a zip file.
func isArchive(raw []byte) bool { return bytes.HasPrefix(raw, []byte("PK\x03\x04")) }

func checkStart(text []byte) error {
	text = bytes.TrimSpace(text)
	switch {
	case len(text) == 0:
		return errors.New("the input is empty. " + HowToMake)
	case bytes.HasPrefix(text, []byte("[command]")):
		return errors.New("the input starts with a line from the wrapper of hashicorp/setup-terraform. " +
			"Set terraform_wrapper: false, and make the JSON again")
	case text[0] != '{':
		return errors.New("this is not the JSON of a plan or a state. " + HowToMake)
	}
	return nil
}

func explain(err error, text []byte) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("the JSON is cut off after %d bytes. %s", len(text), HowToMake)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line := bytes.Count(text[:max(syntax.Offset-1, 0)], []byte("\n")) + 1
		return fmt.Errorf("the JSON is damaged at line %d (byte %d): %w. %s", line, syntax.Offset, err, HowToMake)
	}

	// A later major version may give any field another shape, and that is then the cause.
	var header struct {
		FormatVersion string `json:"format_version"`
	}
	if json.Unmarshal(text, &header) == nil && header.FormatVersion != "" {
		if err := checkVersion(header.FormatVersion); err != nil {
			return err
		}
	}
	if shape, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("this is not the JSON of a plan or a state: %q holds an unexpected %s. %s",
			shape.Field, shape.Value, HowToMake)
	}
	return fmt.Errorf("this is not the JSON of a plan or a state: %w. %s", err, HowToMake)
}

func (d *document) checkKind() error {
	switch {
	case d.LogLevel != nil:
		return errors.New("this is the log of `terraform plan -json`, which holds no values. " + HowToMake)
	case d.Lineage != nil:
		return errors.New("this is a state file, or an encrypted one, in Terraform's own format. " +
			"Run: terraform show -json FILE | policy-check -")
	case d.FormatVersion == "", d.Valid != nil, d.ProviderSchemas != nil:
		return errors.New("this is JSON, but not that of a plan or a state. " + HowToMake)
	}
	if err := checkVersion(d.FormatVersion); err != nil {
		return err
	}
	if d.Errored {
		return errors.New("planning stopped on an error, so resources are missing from this plan. Mend the error. " +
			HowToMake)
	}
	return nil
}

// checkVersion accepts any minor version, since those only add fields.
func checkVersion(version string) error {
	major, _, _ := strings.Cut(version, ".")
	if major == "0" || major == "1" {
		return nil
	}
	return fmt.Errorf("the format version is %q, and this policy-check reads versions 0 and 1. "+
		"Install a newer policy-check, or run `terraform show -json` with a Terraform that writes version 1", version)
}
