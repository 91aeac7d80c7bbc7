package request

import (
	"slices"
	"strings"
)

// Field is a field of a request. Every cloud has those below, and declares its own with Declare.
type Field int

// The fields of every cloud.
const (
	Action Field = iota
	Bucket
	Key
	Prefix
	Delimiter
	SourceBucket
	SourceKey
	Account
	Time
	PrincipalType
	PrincipalID
	PrincipalName
	PrincipalAccount
	// Groups, Context and ContextLists are held in members of Request of their own.
	Groups
	Context
	ContextLists
)

// TargetFields lists the fields that say what a request acts on. An operation takes only some of them.
var TargetFields = []Field{Bucket, Key, Prefix, Delimiter, SourceBucket, SourceKey}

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

// Spec describes a field, for reading it, for messages and for schemas.
type Spec struct {
	Name  string
	Shape Shape
	Help  string
	// ClaimHelp takes the place of Help in a claim, if the field means more there.
	ClaimHelp string
	// OfPrincipal puts the field inside principal.
	OfPrincipal bool
	// MayBeEmpty allows "" as a value. EmptyMeans is what messages say for it, such as "the root".
	MayBeEmpty bool
	EmptyMeans string
	// Label stands before the value where a message names a caller, as "from" does before an
	// identity provider, or before each key of a map, as "tag" does.
	Label string
	// Locates marks a field that is shown beside the bucket, as in "reports/a.csv in Apps".
	Locates bool
	// Subtree means that a claim may give "A:*" in the field, for A and all that lies below it.
	Subtree bool

	// clouds lists those that declared the field.
	clouds []string
}

// specs holds the description of each Field. It grows only while packages are initialised.
var specs = []Spec{
	Action: {
		Name: "action",
		Help: "An API operation, such as `GetObject`, or the cloud's own action or permission name.",
	},
	Bucket:       {Name: "bucket", Help: "The bucket's name."},
	Key:          {Name: "key", Help: "The object's key."},
	Prefix:       {Name: "prefix", Help: "The prefix of a listing.", MayBeEmpty: true},
	Delimiter:    {Name: "delimiter", Help: "The delimiter of a listing.", MayBeEmpty: true},
	SourceBucket: {Name: "source_bucket", Help: "The bucket that a copy reads."},
	SourceKey:    {Name: "source_key", Help: "The key that a copy or a rename reads."},
	Account:      {Name: "account", Help: "The account that owns the bucket."},
	Time: {
		Name: "time",
		Help: "When the request is made, in RFC 3339. It feeds every time key; the clock is never read.",
	},
	PrincipalType: {Name: "type", OfPrincipal: true, Help: "The kind of caller, which is `user` by default."},
	PrincipalID: {
		Name: "id", OfPrincipal: true,
		Help: "The caller's ID. For a service, it is the service's instance.",
	},
	PrincipalName: {
		Name: "name", OfPrincipal: true,
		Help: "The caller's name. For a service, it is the name of the service.",
	},
	PrincipalAccount: {Name: "account", OfPrincipal: true, Help: "The caller's account."},
	Groups: {
		Name: "groups", OfPrincipal: true, Shape: TextList,
		Help: "The caller's groups, by name or ID. `[]` means none.",
	},
	Context: {Name: "context", Shape: TextMap, Help: "The cloud's other condition keys, with one value each."},
	ContextLists: {
		Name: "context_lists", Shape: ListMap,
		Help: "Condition keys with several values. `[]` says that the request lacks the key.",
	},
}

// Declare adds a field of one cloud, of the shape Text, Flag or TextMap. It is called only to
// initialise a package's variable. Clouds that declare the same name share the field, whose
// description then has a sentence for each; that is also how a cloud adds to a common field's.
func Declare(cloud string, spec Spec) Field {
	spec.Help = cloud + ": " + spec.Help
	if spec.ClaimHelp != "" {
		spec.ClaimHelp = cloud + ": " + spec.ClaimHelp
	}
	for i := range specs {
		if specs[i].Name == spec.Name && specs[i].OfPrincipal == spec.OfPrincipal {
			specs[i].Help += " " + spec.Help
			specs[i].clouds = append(specs[i].clouds, cloud)
			return Field(i)
		}
	}
	spec.clouds = []string{cloud}
	specs = append(specs, spec)
	return Field(len(specs) - 1)
}

// Types lists the values of principal.type in any cloud.
var Types []string

// DeclareTypes adds the types of principal that a cloud has. Like Declare, it is for initialisation.
func DeclareTypes(cloud string, types ...string) {
	for _, kind := range types {
		if !slices.Contains(Types, kind) {
			Types = append(Types, kind)
		}
	}
	specs[PrincipalType].Help += " " + cloud + " has `" + strings.Join(types, "`, `") + "`."
}

// All lists every field of every cloud.
func All() []Field {
	fields := make([]Field, len(specs))
	for i := range fields {
		fields[i] = Field(i)
	}
	return fields
}

// Named returns the field with a name such as "bucket" or "principal.id".
func Named(name string) (Field, bool) {
	at := slices.IndexFunc(All(), func(f Field) bool { return f.String() == name })
	return Field(at), at >= 0
}

// Specs lists the fields of a request, without those of its principal.
func Specs() []Spec {
	return slices.DeleteFunc(slices.Clone(specs), func(s Spec) bool { return s.OfPrincipal })
}

// PrincipalSpecs lists the fields of a principal.
func PrincipalSpecs() []Spec {
	return slices.DeleteFunc(slices.Clone(specs), func(s Spec) bool { return !s.OfPrincipal })
}

// Spec returns the field's description.
func (f Field) Spec() Spec { return specs[f] }

// In reports whether a cloud has the field.
func (f Field) In(cloud string) bool {
	return f <= ContextLists || slices.Contains(specs[f].clouds, cloud)
}

// OfPrincipal reports whether the field lies inside principal.
func (f Field) OfPrincipal() bool { return specs[f].OfPrincipal }

// String is the field's name from the top of a request.
func (f Field) String() string {
	if f.OfPrincipal() {
		return "principal." + specs[f].Name
	}
	return specs[f].Name
}
