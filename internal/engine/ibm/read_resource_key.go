package ibm

import (
	"strconv"
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/input"
)

// resourceKey is a service credential. IBM gives its role, on the whole instance, to a service ID: the one
// that its parameters name, or else a new one.
type resourceKey struct {
	item                   cloud.Item
	name, role, instanceID input.Text
	// owner is the CRN of the service ID, if the parameters name one.
	owner input.Text
}

// defaultKeyRole is what the API gives a key that asks for no role.
const defaultKeyRole = "Writer"

func (s *set) readResourceKey(item cloud.Item) {
	if isDataSource(item) && s.managed[item.Member("id").Text] {
		return
	}
	key := &resourceKey{item: item, name: s.Required(item.Get("name")), role: s.Given(item.Get("role"))}
	key.owner = s.Given(item.Get("parameters").Get("serviceid_crn"))
	key.instanceID = s.Given(item.Get("resource_instance_id"))
	if !key.instanceID.Set {
		// Such a key is for an alias of the instance, or comes from a data source. Its own CRN has the instance.
		key.instanceID = s.Given(item.Get("id"))
	}
	s.stack.resourceKeys = append(s.stack.resourceKeys, key)
}

// addKeyPolicy adds the policy that IBM creates along with a key, if the key is for the storage service.
func (s *set) addKeyPolicy(key *resourceKey) {
	where := s.stack.placeOf(key.item, key.instanceID)
	service := given(parseCRN(key.instanceID.S).service, key.instanceID.At)
	switch {
	case where.held != nil:
		service = firstSet(where.held.service, service)
	case key.instanceID.Pending, !service.Set && s.stack.instances.pendingID:
		service = pendingAt(key.instanceID.At)
	}
	if service.Known() && service.S != storageService {
		return
	}
	owner := s.ownerOf(key, where)
	if strings.EqualFold(key.role.S, "none") {
		return
	}
	s.add(key.item, func() *policy {
		p := &policy{at: key.item.Node, name: key.item.Label(), origin: fromResourceKey, ownAccount: true, key: key}
		p.subject = attributes{equals(iamIDKey, owner)}
		p.roles = []input.Text{key.role.Or(defaultKeyRole)}
		p.resource = attributes{equals(serviceKey, service.Or(storageService))}
		if where.guid.Set {
			p.resource = append(p.resource, equals(instanceKey, where.guid))
		} else {
			p.doubts = append(p.doubts, "The instance of "+p.name+" is not in the set. Pass it too.")
		}
		s.checkKeyRole(key, p)
		return p
	})
}

func (s *set) checkKeyRole(key *resourceKey, p *policy) {
	switch {
	case !key.role.Set && isDataSource(key.item):
		p.roles = []input.Text{known("that the data source hides", key.role.At)}
	case !key.role.Set:
		p.caveats = append(p.caveats, p.name+" sets no role, so it is taken to have the API's default, "+defaultKeyRole+".")
	case isMocked(key.item, key.role) && s.roles.byDisplayName(key.role.S) == nil:
		key.item.ReportMocked(s.Reader, key.role.At)
		p.roles = []input.Text{pendingAt(key.role.At)}
	}
}

// keyOwnerPrefix starts what stands for the ID of a key's own service ID. The real one is among the
// credentials, which are never read.
const keyOwnerPrefix = "iam-ServiceId-of-key "

// ownerOf returns the IAM ID of the service ID that holds a key's role. It adds the one that IBM creates.
func (s *set) ownerOf(key *resourceKey, where place) input.Text {
	owner := key.owner
	if held := s.stack.principals.byID[owner.S]; held != nil {
		return held.id
	}
	if owner.Set {
		if owner.Known() {
			owner.S = iamID(serviceIDType, owner.S)
		}
		owner.Prefix = ""
		return owner
	}

	created := &principal{identity: identity{item: key.item, kind: "resource key", name: key.name}}
	created.principalType = serviceIDType
	created.aliases = texts(key.item.Node, "id", "guid", "crn")
	created.id = pendingAt(key.name.At)
	if key.name.Known() && !where.guid.Pending {
		id := keyOwnerPrefix + key.name.S + " on " + s.stack.instances.call(where.guid.S)
		created.id = known(id, key.name.At)
		for n := 2; s.stack.principals.byID[created.id.S] != nil; n++ {
			created.id.S = id + " #" + strconv.Itoa(n)
		}
	}
	s.stack.principals.add(created)
	return created.id
}
