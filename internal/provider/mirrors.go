package provider

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/schema"
	"terraform-provider-policy/internal/tfvalue"
)

// documents is the sorted digests of the JSON documents that a stack's resources hold as required arguments.
//
// A vendor may mirror such a document in another resource: a Huawei bucket's own policy attribute shows the
// document of the huaweicloud_obs_bucket_policy beside it. On the plan that destroys the second resource, the
// bucket still shows the document, and a check would pass on a Deny that is about to go. So policy_check keeps the
// digests in its private state, and takes the mirror of a document that has left the stack as unset.
type documents []string

func documentsOf(set *engine.Set) documents {
	var held documents
	eachDocument(set, func(a *schema.Attribute, n *input.Node) {
		if a.Required() {
			held = append(held, digestOf(n.Text))
		}
	})
	slices.Sort(held)
	return slices.Compact(held)
}

// withoutStale returns the stack with each mirror unset whose document it held at the last apply, and holds no more.
func (s stack) withoutStale(remembered documents) stack {
	if len(remembered) == 0 {
		return s
	}
	held := documentsOf(s.set)
	policies := *s.set.Root().Value
	stale := false
	eachDocument(s.set, func(a *schema.Attribute, n *input.Node) {
		if !a.Computed() {
			return
		}
		digest := digestOf(n.Text)
		if slices.Contains(remembered, digest) && !slices.Contains(held, digest) {
			// The first step of the path is the argument itself.
			policies = replaceAt(policies, n.Path()[1:], with(input.Value{}))
			stale = true
		}
	})
	if stale {
		s.set = engine.ReadWith(input.Root("policies", policies), s.options)
	}
	return s
}

// eachDocument visits the attributes of vendors' resources that hold JSON text.
func eachDocument(set *engine.Set, visit func(*schema.Attribute, *input.Node)) {
	for _, item := range set.Items() {
		inText := item.Line > 0
		if item.Type == nil || item.Type.Data() || inText {
			continue
		}
		for i, key := range item.Keys {
			attribute := item.Type.Attributes[key]
			if attribute != nil && input.IsJSON(item.Items[i].Text) {
				visit(attribute, item.Get(key))
			}
		}
	}
}

// digestOf is the same for documents that differ only in white space and in the order of keys.
func digestOf(document string) string {
	text := []byte(document)
	var decoded any
	if json.Unmarshal(text, &decoded) == nil {
		text, _ = json.Marshal(decoded) // What was decoded can be encoded.
	}
	sum := sha256.Sum256(text)
	return hex.EncodeToString(sum[:16])
}

// privateState is the framework's private state of a resource, whose type it does not export.
type privateState interface {
	GetKey(ctx context.Context, key string) ([]byte, diag.Diagnostics)
	SetKey(ctx context.Context, key string, value []byte) diag.Diagnostics
}

const documentsKey = "documents"

// recall returns the documents that the stack held at the last apply.
func recall(ctx context.Context, private privateState, reporter tfvalue.Reporter) documents {
	stored, diags := private.GetKey(ctx, documentsKey)
	reporter.Diagnostics.Append(diags...)
	var d documents
	if stored != nil {
		reporter.Failed(json.Unmarshal(stored, &d))
	}
	return d
}

func (d documents) keep(ctx context.Context, private privateState, reporter tfvalue.Reporter) {
	encoded, err := json.Marshal(d)
	if !reporter.Failed(err) {
		reporter.Diagnostics.Append(private.SetKey(ctx, documentsKey, encoded)...)
	}
}
