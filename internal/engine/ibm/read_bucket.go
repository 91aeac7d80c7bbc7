package ibm

import (
	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
)

// This file reads buckets, and the root keys that encrypt them.

type bucket struct {
	item cloud.Item
	name input.Text
	// instanceID is as it was written, and place is what it turns out to name.
	instanceID input.Text
	place      place
	// keyCRN is unset for a bucket that IBM encrypts with its own key.
	keyCRN input.Text
	// firewall is nil for a bucket without allowed_ip.
	firewall *networks
}

// rootKey is a key of Key Protect or of Hyper Protect Crypto Services. Its id is its CRN.
type rootKey struct {
	identity
	keyID, instanceID, ring input.Text
}

func (s *set) readBucket(item cloud.Item) {
	b := &bucket{item: item, name: s.Required(item.Get("bucket_name"))}
	namesakes := s.stack.bucketsByName[b.name.S]
	if len(namesakes) > 0 {
		if isDataSource(item) || namesakes[0].item.Digest() == item.Digest() {
			return
		}
		s.Report(finding.Malformed, b.name.At,
			"%s has the name %q too, and no two buckets can share one. Rename one.", namesakes[0].item.Label(), b.name.S)
	}
	b.instanceID = s.Given(item.Get("resource_instance_id"))
	b.keyCRN = s.readKeyCRN(item)
	for _, address := range s.optionalTexts(item.Get("allowed_ip")) {
		if b.firewall == nil {
			b.firewall = &networks{}
		}
		b.firewall.add(s.Reader, address)
	}
	s.stack.buckets = append(s.stack.buckets, b)
	if b.name.Known() {
		s.stack.bucketsByName[b.name.S] = append(namesakes, b)
	}
}

// readKeyCRN reads the two arguments that name a key. IBM's provider computes either from the other.
func (s *set) readKeyCRN(item cloud.Item) input.Text {
	current := item.Get("kms_key_crn")
	older := item.Get("key_protect")
	// A mock provider fills in both, so a real CRN counts before any other text.
	switch {
	case isCRN(older.Text) && !isCRN(current.Text), current.Empty():
		return s.Given(older)
	case current.Kind == input.Pending && older.Text != "":
		return s.Given(older)
	}
	return s.Given(current)
}

func (s *set) readRootKey(item cloud.Item) {
	s.addRootKey(item, s.Given(item.Get("key_name")), s.Given(item.Get("key_id")), s.Given(item.Get("instance_id")))
}

func (s *set) readListedRootKeys(item cloud.Item) {
	for _, n := range s.List(item.Get("keys")) {
		s.addRootKey(part(item, n), s.Given(n.Get("name")), s.Given(n.Get("id")), s.Given(item.Get("instance_id")))
	}
}

func (s *set) addRootKey(item cloud.Item, name, keyID, instanceID input.Text) {
	key := &rootKey{identity: identity{item: item, kind: "key", name: name}, keyID: keyID, instanceID: instanceID}
	key.id = firstSet(s.Given(item.Get("crn")), s.Given(item.Get("id")))
	key.ring = s.Given(item.Get("key_ring_id")).Or("default")
	s.stack.rootKeys.add(key, texts(item.Node, "id")...)
}
