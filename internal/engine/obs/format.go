package obs

import (
	"cmp"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
)

// format is the spelling of a policy's actions, resources and keys.
type format string

const (
	// formatOpen is that of a bucket policy until its content shows which it has.
	formatOpen format = ""
	formatIAM  format = "iam"
	formatOBS  format = "obs"
	formatS3   format = "s3"
)

// expectFormat reports an element of a bucket policy that is in the other format.
func (c *statementCompiler) expectFormat(has format, value input.Text, instead string) {
	p := c.policy
	if p.format == formatOpen || p.format == has {
		return
	}
	c.Report(codeMixedFormat, value.At, "%q is in the %s format, but the policy is in the %s format. Write %q%s.",
		value.S, has, p.format, instead, p.howToSwitch(has))
}

func (f format) String() string { return strings.ToUpper(string(f)) }

// howToSwitch says how the policy's resource is told to send another format.
func (p *policy) howToSwitch(to format) string {
	switch {
	case p.at.Has("policy_format"):
		return `, or set policy_format = "` + string(to) + `"`
	case p.sender == telekomProvider:
		return ", or put the whole policy in that format into opentelekomcloud_" + string(to) + "_bucket_policy"
	}
	return ""
}

// shownFormat returns the format of a bucket policy's first element that shows one.
func (p *policy) shownFormat() format {
	shown := formatOpen
	for _, s := range p.statements {
		for _, value := range slices.Concat(s.actions.values, s.resources.values) {
			shown = cmp.Or(shown, formatOf(value.S))
		}
	}
	return shown
}

func formatOf(actionOrResource string) format {
	name := strings.ToLower(strings.TrimSpace(actionOrResource))
	switch {
	case name == "*" || name == "":
		return formatOpen
	case strings.HasPrefix(name, "s3:") || strings.HasPrefix(name, "arn:"):
		return formatS3
	}
	return formatOBS
}
