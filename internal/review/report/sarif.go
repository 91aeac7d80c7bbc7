package report

import (
	"cmp"
	"io"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
)

// These types hold the part of SARIF 2.1.0 that the report uses.
type (
	sarifLog struct {
		Schema  string     `json:"$schema"`
		Version string     `json:"version"`
		Runs    []sarifRun `json:"runs"`
	}
	sarifRun struct {
		Tool struct {
			Driver sarifDriver `json:"driver"`
		} `json:"tool"`
		Results []sarifResult `json:"results"`
	}
	sarifDriver struct {
		Name    string      `json:"name"`
		Version string      `json:"version"`
		Rules   []sarifRule `json:"rules"`
	}
	sarifRule struct {
		ID    string    `json:"id"`
		Title sarifText `json:"shortDescription"`
		Help  sarifText `json:"fullDescription"`
	}
	sarifText struct {
		Text string `json:"text"`
	}
	sarifResult struct {
		RuleID    string          `json:"ruleId"`
		RuleIndex int             `json:"ruleIndex"`
		Level     string          `json:"level"`
		Message   sarifText       `json:"message"`
		Locations []sarifLocation `json:"locations"`
	}
	sarifLocation struct {
		Physical struct {
			Artifact struct {
				URI string `json:"uri"`
			} `json:"artifactLocation"`
			Region *sarifRegion `json:"region,omitempty"`
		} `json:"physicalLocation"`
		Logical []sarifName `json:"logicalLocations,omitempty"`
	}
	sarifRegion struct {
		StartLine int `json:"startLine"`
	}
	sarifName struct {
		Name string `json:"fullyQualifiedName"`
		Kind string `json:"kind"`
	}
)

// note is SARIF's level below Warning.
const note = "note"

// The rules that are not lint's.
var (
	ruleFailed    = newRule("check_failed", "Check fails", "An assert or prove block does not hold.")
	ruleUnsettled = newRule("check_unsettled", "Check is not settled", "An assert or prove block cannot be decided yet.")
	rulePublic    = newRule("becomes_public", "Bucket becomes public", "Callers who have not signed in gain access.")
	ruleStillOpen = newRule("public_bucket", "Bucket is public", "Callers who have not signed in have access.")
	ruleGained    = newRule("access_gained", "Access is gained", "A principal can do more than before the plan.")
	ruleInherited = newRule("access_inherited", "New bucket is reached", "A grant that exists reaches a new bucket.")
	ruleLost      = newRule("access_lost", "Access is lost", "A principal can do less than before the plan.")
	ruleOpen      = newRule("not_settled", "Not settled", "The review could not work this out, and may be incomplete.")
	ruleDoubt     = newRule("denied_on_assumption", "Denied on an assumption", "Another reading would allow more.")
	ruleUnread    = newRule("not_read", "Not read", "The review does not read this type, which may bear on access.")
)

func newRule(id, title, help string) sarifRule {
	return sarifRule{id, plainText(title), plainText(help)}
}

// sarifEscapes keeps users' text from being read as a placeholder, {0}, or as a link, [a](b).
var sarifEscapes = strings.NewReplacer("{", "{{", "}", "}}", "](", `\](`)

func plainText(text string) sarifText { return sarifText{sarifEscapes.Replace(text)} }

type sarifWriter struct {
	sarifRun
	dir string
}

func (r *Report) writeSARIF(out io.Writer) error {
	w := &sarifWriter{dir: r.Dir}
	w.Tool.Driver = sarifDriver{Name: "policy-check", Version: r.Version, Rules: []sarifRule{}}
	w.Results = []sarifResult{}
	for _, f := range r.Findings {
		w.add(newRule(f.Code, f.Title, f.Help), f.Severity, about(f.Address, f.Message), f.Location)
	}
	for _, c := range r.Checks {
		w.addCheck(c)
	}
	w.addAccess(r)
	for _, n := range r.Unsettled {
		w.add(ruleOpen, Warning, about(n.Address, n.Message), n.Location)
	}
	for _, d := range r.Doubts {
		for _, l := range linesOf(d.Otherwise, doubted) {
			w.add(ruleDoubt, note, d.Assumption+" Otherwise "+l.sentence(doubted), l.location())
		}
	}
	for _, unread := range r.Unread {
		for _, location := range unread.Resources {
			w.add(ruleUnread, note, location.Address+" is not read, and may bear on access.", location)
		}
	}
	return encode(out, sarifLog{"https://json.schemastore.org/sarif-2.1.0.json", "2.1.0", []sarifRun{w.sarifRun}})
}

func about(address, message string) string {
	if address == "" {
		return message
	}
	return address + ": " + message
}

func (w *sarifWriter) addCheck(c Check) {
	location := Location{File: c.File, Line: c.Line, InChecks: true}
	message := about(c.Kind+" "+c.Name, c.Reason)
	switch c.Status {
	case Fail:
		w.add(ruleFailed, Error, message, location)
	case Unsettled:
		w.add(ruleUnsettled, Error, message, location)
	case Pass:
	}
}

func (w *sarifWriter) addAccess(r *Report) {
	add := func(rule sarifRule, level string, grants []Grant, t tense) {
		for _, l := range linesOf(grants, t) {
			w.add(rule, level, l.sentence(t), l.location())
		}
	}
	add(rulePublic, Warning, r.gains(true), gained)
	add(ruleGained, note, r.gains(false), gained)
	for _, change := range r.Changes {
		add(ruleInherited, note, change.Inherited, standing)
		add(ruleLost, note, change.Lost, lost)
	}
	add(ruleStillOpen, note, r.stillPublic(), standing)
}

func (w *sarifWriter) add(rule sarifRule, level, message string, at Location) {
	rules := &w.Tool.Driver.Rules
	index := slices.IndexFunc(*rules, func(other sarifRule) bool { return other.ID == rule.ID })
	if index < 0 {
		index = len(*rules)
		*rules = append(*rules, rule)
	}
	w.Results = append(w.Results, sarifResult{rule.ID, index, level, plainText(message), []sarifLocation{w.locate(at)}})
}

// locate gives a path from the working directory, where code scanning looks for it. A result without a file,
// such as one about a resource that is destroyed, goes on the source's folder, since GitHub needs some path.
func (w *sarifWriter) locate(at Location) sarifLocation {
	// A repository has no .terraform folder to annotate.
	if at.Call != nil {
		at.File = at.Call.File
		at.Line = at.Call.Line
	}
	path := at.File
	if !at.InChecks && filepath.IsLocal(w.dir) {
		path = filepath.Join(w.dir, at.File)
	}
	uri := url.URL{Path: filepath.ToSlash(cmp.Or(path, "."))}
	var location sarifLocation
	location.Physical.Artifact.URI = uri.String()
	if at.Line > 0 {
		location.Physical.Region = &sarifRegion{at.Line}
	}
	if at.Address != "" {
		location.Logical = []sarifName{{at.Address, "resource"}}
	}
	return location
}
