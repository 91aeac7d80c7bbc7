package obs

import (
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// writtenAs says how a policy or an ACL is written to its bucket or object.
type writtenAs uint8

const (
	// added: it counts beside whatever else there is.
	added writtenAs = iota
	// inline: it is an argument of the bucket or object, and gives way to a separate one.
	inline
	// separate: it is a resource of its own.
	separate
)

// slot is the place of a bucket's policy, or of a bucket's or an object's ACL.
// Each write replaces what was there.
type slot struct {
	item    cloud.Item
	bucket  input.Text
	key     input.Text
	written writtenAs
	// content returns the same text for two writes that make no difference, and "" if that is not known.
	content func() string
	// inForce holds if this write is the last.
	inForce *rule.Expr
}

// target is a bucket, or one of its objects.
type target struct{ bucket, key string }

func (s *slot) target() target { return target{s.bucket.S, s.key.S} }

func (s *slot) pending() bool { return s.bucket.Pending || s.key.Pending }

// linkBuckets gives everything that refers to a bucket that bucket's name, and
// settles which policies and ACLs are in force.
func (r *stackReader) linkBuckets() {
	r.indexBuckets()
	for _, o := range r.objects {
		o.bucket = r.bucketBehind(o.bucket)
	}
	for _, block := range r.publicBlocks {
		block.bucket = r.bucketBehind(block.bucket)
	}
	r.linkACLs()
	r.linkPolicies()
}

func (s *stack) indexBuckets() {
	for _, b := range s.buckets {
		id := b.item.Member("id").Text
		if !b.name.Known() || id == "" {
			continue
		}
		if other, taken := s.bucketIDs[id]; taken && other != b.name.S {
			s.sharedBucketIDs[id] = other
		}
		s.bucketIDs[id] = b.name.S
		if isFiller(b.item, "arn") {
			s.bucketARNs[b.item.Member("arn").Text] = arnPrefix + b.name.S
		}
	}
	// A bucket's name stands for itself, whatever another's id is.
	for _, b := range s.buckets {
		delete(s.bucketIDs, b.name.S)
		delete(s.sharedBucketIDs, b.name.S)
	}
}

// bucketBehind returns the name of the bucket that a name or an id refers to.
func (r *stackReader) bucketBehind(reference input.Text) input.Text {
	if other, shared := r.sharedBucketIDs[reference.S]; shared {
		r.reportSharedID(reference, "the bucket "+other, "the bucket "+r.bucketIDs[reference.S])
	}
	reference.S = r.withBucketName(reference.S)
	return reference
}

// withBucketName puts a bucket's name in the place of its id at the start of a path.
func (s *stack) withBucketName(path string) string { return replaceStart(path, s.bucketIDs) }

func (s *stack) withBucketARN(path string) string { return replaceStart(path, s.bucketARNs) }

func replaceStart(path string, replacements map[string]string) string {
	start := path
	if end := strings.IndexAny(path, "/*"); end >= 0 {
		start = path[:end]
	}
	if replacement, found := replacements[start]; found {
		return replacement + path[len(start):]
	}
	return path
}

func (r *stackReader) linkACLs() {
	var slots []*slot
	for _, a := range r.acls {
		a.bucket = r.bucketBehind(a.bucket)
		slots = append(slots, a.slot)
	}
	r.settle(slots, "ACL")
	for _, a := range r.acls {
		if a.written == inline && a.inForce == rule.False && len(a.grants) > 0 {
			r.Report(codeReplaced, a.item.Get("acl"), "An ACL resource replaces this ACL, which is not counted. "+
				"Keep one of them.")
		}
	}
}

func (r *stackReader) linkPolicies() {
	var slots []*slot
	for _, bp := range r.bucketPolicies {
		if bp.policy != nil {
			r.placePolicy(bp)
		}
		slots = append(slots, bp.slot)
	}
	r.settle(slots, "policy")
	for _, bp := range r.bucketPolicies {
		switch item := bp.slot.item; {
		case bp.slot.written != inline:
		case bp.slot.inForce != rule.False:
			bp.policy = r.bucketPolicyOf(item)
			bp.bucket = bp.slot.bucket
		case item.Member("policy").Text != "" && item.Member("id").Text == "":
			// Once the bucket exists, its policy may be no more than a mirror of the resource's.
			r.Report(codeReplaced, item.Get("policy"), "The bucket's policy resource replaces this policy, which is "+
				"not counted. Keep one of them.")
		}
	}
}

func (r *stackReader) placePolicy(bp *bucketPolicy) {
	// A bucket policy may name only its own bucket, so its resources show what is still pending.
	if named := bp.namedBucket(); bp.bucket.Pending && named != "" && strings.HasPrefix(named, bp.bucket.Prefix) {
		bp.bucket = knownText(named, bp.bucket.At)
	}
	bp.bucket = r.bucketBehind(bp.bucket)
	bp.slot.bucket = bp.bucket
	if !bp.bucket.Set {
		bp.slot.written = added
	}
	bp.slot.content = bp.knownJSON
}

// knownJSON is the policy's JSON, or "" if part of that is pending.
func (p *policy) knownJSON() string {
	if !p.at.Member("policy").Known() || !p.at.Member("statement").Known() {
		return ""
	}
	return p.json()
}

// settle works out which of the writes are in force.
func (r *stackReader) settle(slots []*slot, what string) {
	var elsewhere []*slot
	var targets []target
	rivals := map[target][]*slot{}
	for _, s := range slots {
		s.inForce = rule.True
		switch {
		case s.written == separate && s.pending():
			elsewhere = append(elsewhere, s)
		case s.written == separate:
			if rivals[s.target()] == nil {
				targets = append(targets, s.target())
			}
			rivals[s.target()] = append(rivals[s.target()], s)
		}
	}
	for _, t := range targets {
		r.chooseOne(rivals[t], what)
	}
	for _, s := range slots {
		switch {
		case s.written == added || s.pending():
		case s.written == inline && rivals[s.target()] != nil:
			s.inForce = rule.False
		case s.mayBeAmong(elsewhere):
			s.inForce = rule.And(s.inForce, rule.PendingPart())
		}
	}
}

// mayBeAmong reports whether one of some pending slots may turn out to be this one.
func (s *slot) mayBeAmong(others []*slot) bool {
	for _, other := range others {
		sameKind := other.key.Set == s.key.Set
		if sameKind && sameText(s.bucket, other.bucket) != rule.False && sameText(s.key, other.key) != rule.False {
			return true
		}
	}
	return false
}

// chooseOne makes the writes to one slot alternatives, since the last replaces the others.
func (r *stackReader) chooseOne(writes []*slot, what string) {
	if len(writes) == 1 {
		return
	}
	var rivals []*slot
	seen := map[string]bool{}
	for _, s := range writes {
		content := s.content()
		if seen[content] {
			s.inForce = rule.False
			continue
		}
		seen[content] = content != ""
		rivals = append(rivals, s)
	}
	first := rivals[0]
	place := strings.TrimSuffix(first.bucket.S+"/"+first.key.S, "/")
	if len(rivals) > input.MaxDepth {
		r.Report(finding.TooLarge, rivals[input.MaxDepth].item.Node, "More than %d resources set the %s of %q, which "+
			"has one. Merge them.", input.MaxDepth, what, place)
		return
	}
	noneBefore := rule.True
	for i, s := range rivals {
		if i > 0 && s.content() != "" && first.content() != "" {
			r.Report(codeReplaced, s.item.Node, "There is one %s for %q, and %s sets another. Whichever is applied "+
				"last replaces the other; merge them.", what, place, first.item.Label())
		}
		isLast := rule.True
		if i < len(rivals)-1 {
			isLast = rule.Unsettled("There is one " + what + " for " + place + ", and it is not known whether " +
				s.item.Label() + " or another is applied last.")
		}
		s.inForce = rule.And(noneBefore, isLast)
		noneBefore = rule.And(noneBefore, rule.Not(isLast))
	}
}
