package engine

import (
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/access"
	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/glob"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/prove"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// Empty returns a cloud's set that holds nothing, as before a first apply or after a destroy. Read refuses such a
// set, because a denial by it proves nothing; as one side of a change it has a meaning.
func Empty(c *cloud.Cloud) *Set {
	s := &Set{root: input.Root("", input.Value{Kind: input.Object}), cloud: c}
	s.program = s.compile(&input.Reader{}).Seal()
	s.checked = func() Report { return Report{} }
	s.searched = s.checked
	return s
}

// Summarise says who can do what on each bucket under after. If before is not nil, it also says what is gained
// and lost. Both sets must be readable, and of one cloud. progress may be nil.
func Summarise(before, after *Set, progress func(done, total int)) access.Summary {
	buckets := map[string]bool{}
	after.addBuckets(buckets)
	var old *rule.Program
	if before != nil {
		old = before.program
		before.addBuckets(buckets)
	}
	return access.Summarise(old, after.program, access.Options{
		Budget:   prove.Budget,
		IsBucket: func(address string) bool { return buckets[address] },
		Progress: progress,
	})
}

// addBuckets adds the addresses of the resources that are buckets. Every vendor ends that type's name alike.
func (s *Set) addBuckets(addresses map[string]bool) {
	for _, item := range s.items {
		if item.Type != nil && !item.Type.Data() && strings.HasSuffix(item.Type.Name, "_bucket") {
			addresses[item.Address] = true
		}
	}
}

// GainsBeside is Gains for the requests that are not about some buckets, such as those that after destroys.
// Both sets must be readable.
func GainsBeside(before, after *Set, buckets []string) (prove.Change, error) {
	program := *after.program
	for _, field := range []request.Field{request.Bucket, request.SourceBucket} {
		v := program.Fields[field]
		isOne := rule.Match(v, glob.Literals(buckets...)...)
		program.Ties = append(slices.Clip(program.Ties), rule.Lemma{On: v, Holds: rule.Not(isOne)})
	}
	comparison, err := prove.Compare(before.program, &program, prove.Budget, true)
	return comparison.Gained, err
}
