package report

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/access"
	"terraform-provider-policy/internal/engine/input"
)

// tense is how a sentence stands to the plan.
type tense struct {
	sure, unsure string
	// These introduce a grant's Limits, Through, Refusals and Kept.
	limited, through, refused, kept string
}

var (
	standing = tense{sure: "can", unsure: "may be able to", limited: "only with", through: "through"}
	doubted  = tense{sure: "might", through: "through"}
	gained   = tense{
		sure: "can now", unsure: "may now be able to", limited: "only with", through: "through",
		refused: "no longer refused by", kept: "formerly only with",
	}
	lost = tense{
		sure: "can no longer", unsure: "may no longer be able to", limited: "with", through: "formerly through",
		refused: "now refused by", kept: "but still can with",
	}
)

// item says the line as a short sentence, with its limits and the rest of its way below it.
func (l *line) item(t tense) item {
	on := named(l.buckets)
	limits := l.limits(t)
	if where, found := l.whereElse(); found {
		on.noun += " in " + where
		limits = limits[1:]
	}
	way := l.way(t)
	first := min(len(way), 1)
	sentence := slices.Concat([]string{l.subject() + " " + l.ability(t, on)}, way[:first])
	return item{strings.Join(sentence, ", "), slices.Concat(limits, way[first:])}
}

// sentence says the line whole.
func (l *line) sentence(t tense) string {
	i := l.item(t)
	return strings.Join(append([]string{i.line}, i.details...), ", ")
}

// whereElse words the limits of a line as a place, if that is all that they are: "any other bucket, only with a
// bucket in compartment Apps" is "any other bucket in compartment Apps".
func (l *line) whereElse() (where string, found bool) {
	var places []string
	for _, limit := range l.bundle[0].Limits {
		place, isPlace := strings.CutPrefix(limit, "a bucket in ")
		isPlace = isPlace || strings.HasPrefix(limit, "the instance ") || strings.HasPrefix(limit, "the resource group ")
		if !isPlace || strings.Contains(place, " and ") {
			return "", false
		}
		places = append(places, place)
	}
	return input.Join(places, "or"), places != nil && l.bundle[0].Bucket == OtherBuckets
}

// row is a line in the table of who can do what on a bucket.
type row struct{ principals, access, limits, through string }

// rowsOf returns the rows of a bucket. If the same statements refuse part of every row, they are said once.
func rowsOf(b Bucket) (rows []row, common string) {
	all := linesOf(b.Access, standing)
	differs := func(l *line) bool { return l.exception() != all[0].exception() }
	if len(all) > 1 && !slices.ContainsFunc(all, differs) {
		common = all[0].exception()
	}
	for _, l := range all {
		limits := slices.DeleteFunc(l.limits(standing), func(clause string) bool { return clause == common })
		rows = append(rows, row{
			principals: l.subject(),
			access:     l.classes() + certaintyWords[l.bundle[0].Certainty],
			limits:     strings.Join(limits, ", "),
			through:    strings.Join(l.sources(standing), ", "),
		})
	}
	return rows, common
}

var certaintyWords = map[access.Certainty]string{
	access.Pending:      " (not known until apply)",
	access.Undetermined: " (undetermined)",
}

func (l *line) subject() string { return input.Join(l.principals, "and") }

func (b bundle) ability(t tense, on target) string {
	if b[0].Certainty == access.Certain {
		return t.sure + " " + b.deeds(on)
	}
	return t.unsure + " " + b.deeds(on) + certaintyWords[b[0].Certainty]
}

// limits returns the clauses that narrow the grants.
func (b bundle) limits(t tense) []string {
	g := b[0]
	var clauses []string
	if len(g.Limits) > 0 {
		clauses = append(clauses, t.limited+" "+strings.Join(g.Limits, ", or with "))
	}
	if clause := b.dependencies(); clause != "" {
		clauses = append(clauses, clause)
	}
	if clause := b.exception(); clause != "" {
		clauses = append(clauses, clause)
	}
	if len(g.Excluded) > 0 {
		clauses = append(clauses, "with less for "+input.Join(g.Excluded, "and"))
	}
	if len(g.Kept) > 0 {
		clauses = append(clauses, t.kept+" "+strings.Join(g.Kept, ", or with "))
	}
	if g.Example != "" {
		clauses = append(clauses, "as in "+g.Example)
	}
	return clauses
}

func (b bundle) exception() string {
	if len(b[0].Except) == 0 {
		return ""
	}
	return "except where refused by " + input.Join(refusals(b[0].Except), "or")
}

func (b bundle) dependencies() string {
	var fields []string
	lead := "depending on "
	for _, g := range b {
		fields = append(fields, g.DependsOn...)
		if !slices.Equal(g.DependsOn, b[0].DependsOn) {
			lead = "in part depending on "
		}
	}
	if len(fields) == 0 {
		return ""
	}
	return lead + input.Join(distinct(fields), "and")
}

// sources returns the clauses that name the statements.
func (b bundle) sources(t tense) []string {
	var clauses []string
	if through := b.through(); len(through) > 0 {
		clauses = append(clauses, t.through+" "+input.Join(resources(through), "and"))
	}
	if g := b[0]; len(g.Refusals) > 0 {
		clauses = append(clauses, t.refused+" "+input.Join(refusals(g.Refusals), "and"))
	}
	return clauses
}

// way returns all the clauses that say where the grants come from.
func (l *line) way(t tense) []string {
	clauses := l.sources(t)
	if len(l.via) > 0 {
		// It goes with the statements that allow.
		clauses = slices.Insert(clauses, min(len(clauses), 1), "by way of "+some(spell(l.via), "resources"))
	}
	if len(l.causes) > 0 {
		clauses = append(clauses, "after a change to "+some(spell(l.causes), "resources"))
	}
	return clauses
}

func spell(locations []Location) []string {
	names := make([]string, len(locations))
	for i, at := range locations {
		names[i] = at.String()
	}
	return names
}

// resource names a statement by its resource. One of the cloud's own has none.
func (s Source) resource() string {
	if s.Address == "" {
		return s.Statement
	}
	return s.String()
}

// resources names the resources of some statements, each once.
func resources(sources []Source) []string {
	names := make([]string, len(sources))
	for i, s := range sources {
		names[i] = s.resource()
	}
	return distinct(names)
}

// refusals names the resources of some Deny statements, with the requests that each is confined to.
func refusals(sources []Source) []string {
	names := make([]string, len(sources))
	for i, s := range sources {
		names[i] = s.resource()
		if s.Needs != "" {
			names[i] += " [" + s.Needs + "]"
		}
	}
	return distinct(names)
}
