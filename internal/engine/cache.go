package engine

import (
	"slices"
	"sync"
	"time"

	"github.com/hashicorp/go-hclog"

	"terraform-provider-policy/internal/engine/input"
)

// Cache keeps compiled policy sets by their content. It is bounded, and safe for
// concurrent use: a set is compiled once, however many calls ask for it at a time.
type Cache struct {
	// MaxSets and MaxBytes bound the sets, and the size of the input that they
	// came from. The latest set is kept whatever its size.
	MaxSets, MaxBytes int
	Log               hclog.Logger

	mu      sync.Mutex
	entries []*entry // the most recently used last
	bytes   int
}

type entry struct {
	key  input.Digest
	size int
	set  func() *Set
}

// NewCache returns a cache with bounds that suit one Terraform run.
func NewCache(log hclog.Logger) *Cache { return &Cache{MaxSets: 256, MaxBytes: 8 << 20, Log: log} }

// Load returns the set with that key. If it is not there, read gives its root.
func (c *Cache) Load(key input.Digest, size int, read func() *input.Node) *Set {
	c.mu.Lock()
	var e *entry
	if at := slices.IndexFunc(c.entries, func(e *entry) bool { return e.key == key }); at >= 0 {
		e = c.entries[at]
		c.entries = slices.Delete(c.entries, at, at+1)
	} else {
		e = &entry{key, size, sync.OnceValue(func() *Set { return c.compile(read()) })}
		c.bytes += size
	}
	c.entries = append(c.entries, e)
	for len(c.entries) > 1 && (len(c.entries) > c.MaxSets || c.bytes > c.MaxBytes) {
		c.bytes -= c.entries[0].size
		c.entries = slices.Delete(c.entries, 0, 1)
	}
	c.mu.Unlock()
	return e.set()
}

func (c *Cache) compile(root *input.Node) *Set {
	start := time.Now()
	s := Read(root)
	if s.program != nil {
		c.Log.Debug("compiled policies", "cloud", s.cloud.Name, "statements", len(s.program.Statements), "unknowns", s.waits, "took", time.Since(start))
	}
	return s
}

// Read is Load for a value that is at hand, under the name that messages call it.
func (c *Cache) Read(name string, policies input.Value) *Set {
	content := policies.AppendContent([]byte(name + "\x00"))
	return c.Load(input.DigestOf(content), len(content), func() *input.Node { return input.Root(name, policies) })
}
