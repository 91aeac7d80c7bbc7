package request

// Shape is the type of a field.
type Shape uint8

// The shapes of a field.
const (
	Text Shape = iota
	Flag
	TextList
	TextMap
	ListMap
)

// Spec describes a field, for reading it and for schemas.
type Spec struct {
	Name  string
	Shape Shape
	Help  string
}

// Types lists the values of principal.type.
var Types = []string{"user", "anonymous", "account", "agency", "federated", "service", "service_id", "trusted_profile", "dynamic_group", "resource"}

var specs = [FieldCount]Spec{
	Action:             {"action", Text, "An API operation, such as `GetObject`, or the cloud's own action or permission name."},
	Bucket:             {"bucket", Text, "The bucket's name."},
	Key:                {"key", Text, "The object's key."},
	Prefix:             {"prefix", Text, "The prefix of a listing."},
	Delimiter:          {"delimiter", Text, "The delimiter of a listing."},
	SourceBucket:       {"source_bucket", Text, "The bucket that a copy reads."},
	SourceKey:          {"source_key", Text, "The key that a copy or a rename reads."},
	Account:            {"account", Text, "The account that owns the bucket; in OCI, the tenancy's OCID."},
	Instance:           {"instance", Text, "IBM: the GUID of the bucket's service instance."},
	ResourceGroup:      {"resource_group", Text, "IBM: the ID of the instance's resource group."},
	Compartment:        {"compartment", Text, "OCI: the bucket's compartment, as a path from the root (`A:B`). The root is `\"\"`."},
	Region:             {"region", Text, "The bucket's region, such as `us-ashburn-1`."},
	ObjectExists:       {"object_exists", Flag, "OCI: whether an object of that name exists already."},
	ObjectOwner:        {"object_owner", Text, "OBS: the account that uploaded the object."},
	CustomerManagedKey: {"customer_managed_key", Flag, "Whether the data is encrypted with a key of the customer's; in OBS, SSE-KMS."},
	KeyCompartment:     {"key_compartment", Text, "OCI: the compartment of the customer-managed key, if it is not the bucket's."},
	ChangesTier:        {"changes_tier", Flag, "OCI: whether a lifecycle rule moves objects to another tier."},
	LocksRule:          {"locks_rule", Flag, "OCI: whether a retention rule is locked."},
	ForeignIAMAllows:   {"foreign_iam_allows", Flag, "OBS: whether another account's IAM policies, if they are not given, allow its user this."},
	Time:               {"time", Text, "When the request is made, in RFC 3339. It feeds every time key; the clock is never read."},
	PrincipalType:      {"type", Text, "`user` (default), `anonymous`, `account`, `agency`, `federated`, `service`, `service_id`, `trusted_profile`, `dynamic_group` or `resource`."},
	PrincipalID:        {"id", Text, "The caller's ID; for a service, its instance."},
	PrincipalName:      {"name", Text, "The caller's name; for a service, the service."},
	PrincipalAccount:   {"account", Text, "The caller's account; in OCI, the tenancy's OCID."},
	IdentityProvider:   {"identity_provider", Text, "OBS: the identity provider of a federated user."},
}

var (
	groupsSpec         = Spec{"groups", TextList, "The caller's groups, by name or ID. `[]` means none."}
	tagsSpec           = Spec{"tags", TextMap, "IBM: the instance's access tags. OCI: the bucket's tags, as `Namespace.Key`. `{}` means none."}
	compartmentIDsSpec = Spec{"compartment_ids", TextMap, "OCI: OCIDs by compartment path, for policies that name compartments by ID."}
	contextSpec        = Spec{"context", TextMap, "The cloud's other condition keys, with one value each."}
	contextListsSpec   = Spec{"context_lists", ListMap, "Condition keys with several values. `[]` says that the request lacks the key."}
)

// Specs lists the fields of a request, without its principal.
func Specs() []Spec {
	return append(specs[:PrincipalType:PrincipalType], tagsSpec, compartmentIDsSpec, contextSpec, contextListsSpec)
}

// PrincipalSpecs lists the fields of a principal.
func PrincipalSpecs() []Spec { return append(specs[PrincipalType:FieldCount:FieldCount], groupsSpec) }

// String is the field's name from the top of a request.
func (f Field) String() string {
	if f >= PrincipalType {
		return "principal." + specs[f].Name
	}
	return specs[f].Name
}

func names(list []Spec) []string {
	var all []string
	for _, s := range list {
		all = append(all, s.Name)
	}
	return all
}
