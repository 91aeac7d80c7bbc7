package oci

import (
	"cmp"
	"strings"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/oci/syntax"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// lacking names each permission that is lacking, for whom, with statements that would grant it.
func (b *binder) lacking(req *request.Request, op *rule.Operation, _, checks []*rule.Check) []string {
	lackedBy := func(who string, kind syntax.Kind) []*rule.Check {
		var lacked []*rule.Check
		for _, c := range checks {
			if c.Who == who && c.Pool == poolsOf[kind].allow {
				lacked = append(lacked, c)
			}
		}
		return lacked
	}
	var lines []string
	if lacked := lackedBy(theCaller, syntax.Allow); len(lacked) > 0 {
		lines = b.grantsFor(b.callerGrant(req), req, op, lacked).lines("The caller lacks " + describe(lacked) + ".")
	}
	for _, kind := range []syntax.Kind{syntax.Endorse, syntax.Admit} {
		if lacked := lackedBy(theCaller, kind); len(lacked) > 0 {
			lines = append(lines, "No "+string(kind)+" statement gives the caller "+describe(lacked)+
				"; a request across tenancies needs both endorse and admit.")
		}
	}
	lacked := lackedBy(theService, syntax.Allow)
	if len(lacked) == 0 {
		return lines
	}
	to := serviceGrant(cmp.Or(req.Text(regionField), b.regionOfBucket(req.Text(request.Bucket))))
	offered := b.grantsFor(to, req, op, lacked)
	lack := "The " + to.subject + " lacks " + describe(lacked) + "."
	// With only what the call needs, a rule could not delete, and a copy could not write.
	if forJob := advisedPermissions(theCatalog().needs[op.Name]); forJob != nil {
		offered.add(to, b.scopeOf(req, op, ""), forJob...)
		lack += " The job that follows also needs " + input.Join(forJob, "and") + "."
	}
	return append(lines, offered.lines(lack)...)
}

func (b *binder) grantsFor(to grant, req *request.Request, op *rule.Operation, checks []*rule.Check) grants {
	var offered grants
	for i, c := range checks {
		// Of two alternatives, the second gives the less.
		hasLesser := c.For == forEither && i+1 < len(checks) && checks[i+1].For == forEither
		if !hasLesser {
			offered.add(to, b.scopeOf(req, op, c.For), vars.Permissions[c.Permission])
		}
	}
	return offered
}

// scopeOf returns the bucket or the key that a permission is needed on.
func (b *binder) scopeOf(req *request.Request, op *rule.Operation, purpose string) scope {
	// Binding has refused any request for which siteOf fails.
	compartment, _ := b.siteOf(req, compartmentField, rule.OneRequest)

	ofSource := purpose == forSourceKey || (purpose == forSource && op.Takes(request.SourceBucket))
	var name string
	if op.Takes(request.Bucket) {
		name = req.Text(request.Bucket)
	}
	held, _ := b.findBucket(name)
	compartment = compartment.orWhere(held)
	if ofSource {
		name = req.Text(request.SourceBucket)
		held, _ = b.findBucket(name)
		compartment = compartment.orWhere(held)
	}
	if purpose != forKey && purpose != forKeyApart && purpose != forSourceKey {
		return bucketScope(compartment, name)
	}
	if held != nil && held.key != nil {
		return keyScope(site{address: held.key.home, given: true}, held.keyID.S)
	}
	if purpose == forKeyApart {
		compartment, _ = b.siteOf(req, keyCompartmentField, rule.OneRequest)
	}
	if held != nil && held.keyID.Known() {
		return keyScope(compartment, held.keyID.S)
	}
	return keyScope(compartment, statedKey(req))
}

// orWhere returns where the stack puts a bucket, if it holds one.
func (s site) orWhere(held *bucket) site {
	if held == nil {
		return s
	}
	return site{address: held.home, given: true}
}

// statedKey returns the key that a request's context gives, or "".
func statedKey(req *request.Request) string {
	for _, entry := range req.Context.Entries {
		if strings.EqualFold(entry.Key, target.keyID.Name) && len(entry.Values) == 1 {
			return entry.Values[0]
		}
	}
	return ""
}

// describe lists the permissions of checks for a sentence.
func describe(checks []*rule.Check) string {
	phrases := make([]string, 0, 4)
	var alternatives []string
	for _, c := range checks {
		switch name := vars.Permissions[c.Permission]; c.For {
		case forEither:
			alternatives = append(alternatives, name)
		case "":
			phrases = append(phrases, name)
		default:
			phrases = append(phrases, name+" ("+c.For+")")
		}
	}
	if alternatives != nil {
		phrases = append(phrases, "either of "+input.Join(alternatives, "and"))
	}
	return input.Join(phrases, "and")
}
