package ibm

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// This file says, in IBM's terms, what a refused request lacks, and why its denial may be a slip.

func lacking(req *request.Request, _ *rule.Operation, _, checks []*rule.Check) []string {
	var names, advice, keys []string
	for _, check := range checks {
		bucket := "the bucket " + req.Text(request.Bucket)
		if check.For == onSource {
			bucket = "the bucket " + req.Text(request.SourceBucket)
		}
		bucket = strings.TrimSpace(bucket)
		if check.Pool == keyPool {
			keys = append(keys, "No authorization lets "+bucket+" use its key; lint gives the one that it needs.")
			continue
		}
		a := theCatalog().actions[check.Permission]
		names = append(names, strings.TrimSpace(a.name+" "+check.For))
		advice = append(advice, a.advice(bucket))
	}
	if names == nil {
		return keys
	}
	return append([]string{
		"No policy grants " + input.Join(names, "or") + " for this request.",
		"The narrowest built-in grant is " + input.Join(slices.Compact(advice), "and") + ".",
	}, keys...)
}

// advice names the built-in role with the fewest actions that surely holds the action, and where it is needed.
func (a *action) advice(bucket string) string {
	var narrowest *role
	for _, r := range theCatalog().builtIn {
		surelyHolds := r.actions.Has(a.index) && (!r.omitted.Has(a.index) || len(a.roles) == 1)
		if surelyHolds && (narrowest == nil || r.size < narrowest.size) {
			narrowest = r
		}
	}
	if a.target == rule.OnAccount || a.short == createBucket {
		return narrowest.display + " on the instance"
	}
	return narrowest.display + " on " + bucket
}

// doubter finds reasons to distrust a denial that the rule language cannot see.
type doubter struct {
	instances, resourceGroups []string
	// testedByID holds the fields that a policy compares with a real ID, beside which a name is plainly not one.
	testedByID map[request.Field]bool
	// unlistedActions lists the storage service's actions that custom roles hold and the catalogue lacks.
	unlistedActions []string
}

func (c *compiler) doubter() *doubter {
	d := &doubter{
		testedByID:     map[request.Field]bool{},
		instances:      slices.Sorted(maps.Keys(c.stack.instances.byName)),
		resourceGroups: slices.Sorted(maps.Keys(c.stack.resourceGroups.byName)),
	}
	for _, p := range c.policies {
		if issuedID.MatchString(p.resource.literal(instanceKey)) {
			d.testedByID[instanceField] = true
		}
		if issuedID.MatchString(p.resource.literal(resourceGroupKey)) {
			d.testedByID[resourceGroupField] = true
		}
	}
	for _, r := range c.roles.custom {
		for _, name := range r.custom.actionNames {
			if strings.HasPrefix(name, storageService+".") && theCatalog().byName[name] == nil {
				d.unlistedActions = append(d.unlistedActions, name)
			}
		}
	}
	return d
}

// issuedID matches the GUID of an instance and the ID of a resource group, alone or in a CRN.
var issuedID = regexp.MustCompile(`(?i)[0-9a-f-]{32}`)

func (d *doubter) doubts(req *request.Request) []string {
	var doubts []string
	suspect := func(f request.Field, names []string) {
		text := req.Text(f)
		if text == "" || slices.Contains(names, text) {
			return
		}
		if meant, near := input.Misspelt(text, names...); near {
			doubts = append(doubts, fmt.Sprintf("%s is %q, which names nothing in the set, but %q does.", f, text, meant))
		} else if d.testedByID[f] && !issuedID.MatchString(text) {
			doubts = append(doubts, fmt.Sprintf("%s is %q, which is no ID and names nothing in the set. "+
				"Give the ID, or pass the resource too.", f, text))
		}
	}
	suspect(instanceField, d.instances)
	suspect(resourceGroupField, d.resourceGroups)
	if req.Text(request.PrincipalType) == serviceType {
		suspect(request.PrincipalID, d.instances)
	}
	if !req.Has(request.Action) && d.unlistedActions != nil {
		doubts = append(doubts, "A custom role holds "+input.Join(d.unlistedActions, "and")+
			", which the catalogue lacks; requests that need such an action are not covered.")
	}
	return doubts
}
