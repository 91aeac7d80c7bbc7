package oci

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// job is work that the storage service does on the user's behalf, and needs grants for.
type job struct {
	resource
	// what names the job in a sentence, and failure says what happens without the grants.
	what    string
	failure string
	tasks   []task
	// destination is the region that a replication writes to.
	destination input.Text
}

// task is what a job needs on one bucket, or on that bucket's key.
type task struct {
	bucket input.Text
	// own is the bucket, if the job is part of its resource.
	own   *bucket
	needs []need
}

// serviceNeeds lists permissions that the service must hold in some request on a target.
func serviceNeeds(on rule.Target, permissions ...string) []need {
	needs := make([]need, len(permissions))
	for i, name := range permissions {
		needs[i] = need{target: on, who: theService, permission: theCatalog().byName[name]}
	}
	return needs
}

// neededBy lists what the table of operations always asks of the service for an operation.
func neededBy(operation string) []need {
	isOther := func(n need) bool { return n.who != theService || n.label != "" }
	return slices.DeleteFunc(slices.Clone(theCatalog().needs[operation]), isOther)
}

// addJob records a job. A data source's exists already, and its grants lie with whoever made it.
func (r *reader) addJob(j job) {
	if !j.item.Type.Data() {
		r.jobs = append(r.jobs, j)
	}
}

func (r *reader) readLifecycle(res resource) {
	needs := neededBy("PutObjectLifecyclePolicy")
	for _, n := range r.List(res.Get("rules")) {
		enabled := r.Flag(n.Get("is_enabled"))
		action := r.Raw(n.Get("action"))
		target := r.Raw(n.Get("target"))
		name := lifecyclePermission(action, target)
		if name == "" || enabled.Pending || enabled.S == "false" {
			continue
		}
		forRule := serviceNeeds(rule.OnObject, name)[0]
		if action.S == "DELETE" && target.Pending {
			// A target that is not set is unknown on a first plan, and may turn out to be versions.
			forRule.alternative = theCatalog().byName["OBJECT_VERSION_DELETE"]
		}
		if !slices.Contains(needs, forRule) {
			needs = append(needs, forRule)
		}
	}
	r.addJob(job{
		resource: res,
		what:     "the lifecycle rules",
		failure:  "OCI refuses them with InsufficientServicePermissions, or they never take effect",
		tasks:    []task{{bucket: r.Required(res.Get("bucket")), needs: needs}},
	})
}

// lifecyclePermission returns what the service needs to carry out a rule, or "" if that is not known.
func lifecyclePermission(action, target input.Text) string {
	switch {
	case action.S == "ARCHIVE", action.S == "INFREQUENT_ACCESS":
		return "OBJECT_UPDATE_TIER"
	case action.S == "DELETE" && target.S == "previous-object-versions":
		return "OBJECT_VERSION_DELETE"
	case action.S == "DELETE", action.S == "ABORT":
		return "OBJECT_DELETE"
	}
	return ""
}

// readReplication reads a replication policy. The service of the source's region does the work, on both buckets.
func (r *reader) readReplication(res resource) {
	needs := neededBy("CreateReplicationPolicy")
	r.addJob(job{
		resource: res,
		what:     "the replication",
		failure: "OCI refuses it, or it stops with CLIENT_ERROR. " +
			"The service is that of the source's region, for both buckets",
		tasks: []task{
			{bucket: r.Required(res.Get("bucket")), needs: needs},
			{bucket: r.Required(res.Get("destination_bucket_name")), needs: needs},
		},
		destination: r.Given(res.Get("destination_region_name")),
	})
}

// isDestination reports whether a region is the one that a replication writes to.
func (j job) isDestination(region string) bool {
	return j.destination.Known() && strings.EqualFold(regionOf(j.destination.S).service, regionOf(region).service)
}

// mayRunIn reports whether a job may be in a region. Two buckets of one name are never in the same one.
func (j job) mayRunIn(region string) bool {
	return !j.isDestination(region) || !j.tasks[0].bucket.Known() || j.tasks[0].bucket.S != j.tasks[1].bucket.S
}

func (r *reader) addEncryptionJob(b *bucket) {
	needs := serviceNeeds(rule.OnBucket, "KEY_ENCRYPT", "KEY_DECRYPT", "KEY_READ")
	r.addJob(job{
		resource: b.resource,
		what:     "the bucket's key",
		failure:  "OCI refuses the bucket with NotAuthorizedOrFoundKmsKey",
		tasks:    []task{{bucket: b.name, own: b, needs: needs}},
	})
}
