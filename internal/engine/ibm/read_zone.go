package ibm

import (
	"strings"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/rule"
)

// The types of a zone's addresses.
const (
	singleAddress    = "ipAddress"
	addressRange     = "ipRange"
	subnetAddress    = "subnet"
	vpcAddress       = "vpc"
	serviceReference = "serviceRef"
)

var addressTypes = []string{singleAddress, addressRange, subnetAddress, vpcAddress, serviceReference}

// zone is a network zone, or the addresses that another resource adds to the zone with that id.
type zone struct {
	identity
	included, excluded networks
}

// networks is some places that a request may come from.
type networks struct {
	spans []rule.Span
	// written holds the addresses as the user gave them.
	written  []input.Text
	vpcs     []string
	services []serviceNetwork
	// pending means that there are more at apply. unfamiliar holds where a type that is not known may match.
	pending    bool
	unfamiliar []*rule.Expr
}

// serviceNetwork is the addresses of a service, or of some of its instances.
type serviceNetwork struct{ name, instance, location string }

func (s *set) readZone(item cloud.Item) {
	z := &zone{identity: identity{item: item, kind: "zone", name: s.Given(item.Get("name")), id: s.Given(item.Get("id"))}}
	z.included = s.readNetworks(item.Get("addresses"))
	z.excluded = s.readNetworks(item.Get("excluded"))
	s.stack.zones.add(z, texts(item.Node, "zone_id")...)
}

func (s *set) readZoneAddresses(item cloud.Item) {
	more := &zone{identity: identity{item: item, id: s.Required(item.Get("zone_id"))}}
	more.included = s.readNetworks(item.Get("addresses"))
	s.stack.moreAddresses = append(s.stack.moreAddresses, more)
}

func (s *set) readNetworks(blocks *input.Node) networks {
	var n networks
	for _, block := range s.List(blocks) {
		kind := s.Required(block.Get("type"))
		switch {
		case kind.Pending:
			n.pending = true
		case kind.S == singleAddress, kind.S == addressRange, kind.S == subnetAddress:
			n.add(s.Reader, s.Required(block.Get("value")))
		case kind.S == vpcAddress:
			n.addVPC(s.Required(block.Get("value")))
		case kind.S == serviceReference:
			n.addServices(s.Reader, block.Get("ref"))
		default:
			n.unfamiliar = append(n.unfamiliar, s.unfamiliar(kind, "address type", addressTypes))
		}
	}
	return n
}

// add adds an address, a subnet, or a range such as 192.0.2.1-192.0.2.9.
func (n *networks) add(r *input.Reader, address input.Text) {
	n.written = append(n.written, address)
	if address.Pending {
		n.pending = true
		return
	}
	spans, err := rule.ParseNetwork(address.S)
	if first, last, isRange := strings.Cut(address.S, "-"); isRange {
		spans, err = parseRange(first, last)
	}
	if err != nil || len(rule.Normalize(spans)) == 0 {
		r.Report(finding.InvalidValue, address.At,
			"%q is not an IP address, a subnet such as 192.0.2.0/24, or a rising range such as 192.0.2.1-192.0.2.9.",
			address.S)
	}
	n.spans = append(n.spans, spans...)
}

func parseRange(first, last string) ([]rule.Span, error) {
	from, err := sourceIP.Parse(strings.TrimSpace(first))
	if err != nil {
		return nil, err
	}
	to, err := sourceIP.Parse(strings.TrimSpace(last))
	return []rule.Span{{From: from.Point, To: to.Point}}, err
}

func (n *networks) addVPC(crn input.Text) {
	if crn.Pending {
		n.pending = true
		return
	}
	n.vpcs = append(n.vpcs, crn.S)
}

func (n *networks) addServices(r *input.Reader, blocks *input.Node) {
	if blocks.Empty() {
		r.Missing(blocks)
	}
	for _, ref := range r.List(blocks) {
		name := r.Given(ref.Get("service_name"))
		instance := r.Given(ref.Get("service_instance"))
		location := r.Given(ref.Get("location"))
		if name.Pending || instance.Pending || location.Pending {
			n.pending = true
			continue
		}
		n.services = append(n.services, serviceNetwork{name: name.S, instance: instance.S, location: location.S})
	}
}
