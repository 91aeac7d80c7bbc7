package oci

import (
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
)

type key struct {
	named
	compartmentID input.Text
	home          address
	vaultID       input.Text
}

type vault struct {
	named
	endpoint string
}

func (r *reader) readKey(res resource) {
	k := &key{named: r.readNamed(res, input.Text{}, "key_id"), compartmentID: r.Required(res.Get("compartment_id"))}
	if k.id.Known() {
		r.keys[glob.Folded(k.id.S)] = k
	}
}

func (r *reader) readVault(res resource) {
	v := vault{named: r.readNamed(res, input.Text{}, "vault_id"), endpoint: res.Member("management_endpoint").Text}
	r.vaults = append(r.vaults, v)
}

func (r *reader) linkKey(id string) *key {
	k := r.keys[glob.Folded(id)]
	if k != nil {
		k.home = r.compartmentAt(k.resource, k.compartmentID)
		k.vaultID = r.vaultOf(k)
	}
	return k
}

// vaultOf returns the ID of a key's vault, if it can be told. Until the key
// exists, only the endpoint that it is created at says which that is.
func (r *reader) vaultOf(k *key) input.Text {
	stated := k.Get("vault_id")
	if r.isID(stated.Text) {
		return r.Given(stated)
	}
	endpoint := k.Member("management_endpoint").Text
	var ids []input.Text
	for _, v := range r.vaults {
		if endpoint != "" && v.endpoint == endpoint {
			ids = append(ids, v.id)
		}
	}
	if len(ids) == 1 {
		return ids[0]
	}
	if stated.Kind == input.Pending {
		return r.Given(stated)
	}
	return input.Text{}
}
