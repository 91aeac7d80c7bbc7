package cloud

import (
	"slices"

	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// Schema collects one cloud's variables.
type Schema struct {
	rule.Catalog
	slots rule.Slots
	// The variables that every cloud has.
	Bucket, Key, Prefix, Delimiter, SourceBucket, SourceKey, Time, Type *rule.Var
}

// NotEmpty is the domain of a name.
var NotEmpty = []glob.Constraint{glob.Must(glob.NonEmpty)}

// Any name without a slash is a bucket's, and any text a key. Counterexamples prefer the usual ones.
var (
	bucketName = rule.Var{
		Domain:   []glob.Constraint{glob.Must(glob.NonEmpty), glob.MustNot(glob.Stars("*/*"))},
		Examples: []string{"any-bucket"},
		Nice: []glob.Constraint{
			glob.Must(glob.Wild("???*")),
			glob.MustNot(glob.Stars("*-"), glob.Stars("*."), glob.Stars("-*"), glob.Stars(".*")),
		},
	}
	objectKey = rule.Var{
		Domain:   NotEmpty,
		Examples: []string{"a"},
		Nice:     []glob.Constraint{glob.MustNot(glob.Stars("*/"), glob.Stars("/*"), glob.Stars("*//*"))},
	}
)

// NewSchema returns the common variables, for a cloud with those types of principal.
func NewSchema(cloud string, types ...string) *Schema {
	s := &Schema{Catalog: rule.Catalog{Cloud: cloud, Fields: map[request.Field]*rule.Var{}}}
	request.DeclareTypes(cloud, types...)
	s.Bucket = s.Field(request.Bucket, bucketName)
	s.SourceBucket = s.Field(request.SourceBucket, bucketName)
	s.Key = s.Field(request.Key, objectKey)
	s.SourceKey = s.Field(request.SourceKey, objectKey)
	s.Prefix = s.Field(request.Prefix, rule.Var{Optional: true, AbsentByDefault: true, Examples: []string{"a"}})
	s.Delimiter = s.Field(request.Delimiter, rule.Var{Optional: true, AbsentByDefault: true, Examples: []string{"/"}})
	s.Time = s.Field(request.Time, Instant())
	s.Type = s.Field(request.PrincipalType, rule.Var{Choices: types})
	return s
}

// Instant is a variable that holds a time, from 1970 to 9999.
func Instant() rule.Var {
	const endOfYear9999 = 253402300799
	return rule.Var{
		Kind:     rule.Time,
		Bounds:   []rule.Span{rule.Between(0, endOfYear9999)},
		Examples: []string{"2030-01-01T00:00:00Z"},
	}
}

// Flag is a Boolean variable that, left out, may have either value.
func Flag(usual bool) rule.Var {
	if usual {
		return rule.Var{Choices: []string{"true", "false"}}
	}
	return rule.Var{Choices: []string{"false", "true"}}
}

// Switch is a Boolean variable that, left out, is off.
func Switch() rule.Var {
	v := Flag(false)
	v.AbsentByDefault = true
	return v
}

// On holds if a Boolean variable is true.
func On(v *rule.Var) *rule.Expr { return rule.Is(v, "true") }

// Field adds the variable of a request field.
func (s *Schema) Field(f request.Field, v rule.Var) *rule.Var {
	if v.Name == "" {
		v.Name = f.String()
	}
	v.Field = f.String()
	v.Write = func(req *request.Request, values []string) {
		for _, value := range values {
			if v.Decode != nil {
				value = v.Decode(value)
			}
			req.Set(f, value)
		}
	}
	s.Fields[f] = s.Add(v)
	return s.Fields[f]
}

// Add adds a variable that the cloud binds itself.
func (s *Schema) Add(v rule.Var) *rule.Var {
	added := s.slots.Add(v)
	s.Vars = append(s.Vars, added)
	return added
}

// Fixed adds a variable that the cloud or a frame derives, and that is otherwise absent.
func (s *Schema) Fixed(name string) *rule.Var {
	return s.slots.Add(rule.Var{Name: name, Optional: true, Derived: true})
}

// Groups adds a variable for the caller's groups, by name or by ID.
func (s *Schema) Groups(name string, v rule.Var) *rule.Var {
	v.Name = name
	v.Field = request.Groups.String()
	v.Multi = true
	v.Optional = true
	v.Write = func(req *request.Request, values []string) {
		req.Principal = request.Given
		req.Groups = request.List{State: request.Given, Values: slices.Concat(req.Groups.Values, values)}
	}
	return s.Add(v)
}

// Lemma records a fact about a variable.
func (s *Schema) Lemma(on *rule.Var, facts ...*rule.Expr) {
	s.Lemmas = append(s.Lemmas, rule.Lemma{On: on, Holds: rule.And(facts...)})
}

// BothOrNeither records that a caller whose groups have names has group IDs too.
func (s *Schema) BothOrNeither(names, ids *rule.Var) {
	both := rule.If(rule.Present(names), rule.Present(ids), rule.Lacks(ids))
	s.Lemma(names, both)
	s.Lemma(ids, both)
}

// ContextKey returns the variable of a key that a request gives in its context.
func ContextKey(name string, v rule.Var) *rule.Var {
	if v.Name == "" {
		v.Name = name
	}
	v.Field = name
	v.Write = func(req *request.Request, values []string) {
		if len(values) > 0 || !v.AbsentByDefault {
			req.Context.Put(name, values...)
		}
	}
	return &v
}

// Frame hides the parts of a target that an operation lacks.
func (s *Schema) Frame(target rule.Target) rule.Frame {
	var f rule.Frame
	op := rule.Operation{Target: target}
	for _, field := range []request.Field{request.Bucket, request.Key, request.Prefix, request.Delimiter} {
		if !op.Takes(field) {
			f = f.Without(s.Fields[field])
		}
	}
	return f
}

// Source puts the source of a copy in the place of the target.
func (s *Schema) Source(f rule.Frame) rule.Frame {
	return f.With(s.Bucket, rule.SameAs(s.SourceBucket)).With(s.Key, rule.SameAs(s.SourceKey))
}

// CopySource lists the fields that name the source of a copy.
var CopySource = []request.Field{request.SourceBucket, request.SourceKey}
