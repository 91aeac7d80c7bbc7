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
	entries []entry // the most recently used last
	bytes   int
}

type entry struct {
	key  input.Digest
	size int
	// set compiles on its first call, which is made outside the cache's lock.
	set func() *Set
}

// NewCache returns a cache with bounds that suit one Terraform run.
func NewCache(log hclog.Logger) *Cache {
	return &Cache{MaxSets: 256, MaxBytes: 8 << 20, Log: log}
}

// Read returns the set of a value, under the name that messages call it.
func (c *Cache) Read(name string, policies input.Value) *Set {
	content := policies.AppendContent([]byte(name + "\x00"))
	return c.Load(input.DigestOf(content), len(content), func() *input.Node { return input.Root(name, policies) })
}

// Load returns the set with a key. Only if it is not there is read called for its root.
func (c *Cache) Load(key input.Digest, size int, read func() *input.Node) *Set {
	fresh := entry{key: key, size: size, set: sync.OnceValue(func() *Set { return c.compile(read()) })}
	return c.use(fresh).set()
}

// use makes an entry the most recent. If the cache already has one with its key, that one is kept and returned.
func (c *Cache) use(e entry) entry {
	c.mu.Lock()
	defer c.mu.Unlock()
	at := slices.IndexFunc(c.entries, func(held entry) bool { return held.key == e.key })
	if at >= 0 {
		e = c.remove(at)
	}
	c.entries = append(c.entries, e)
	c.bytes += e.size
	for len(c.entries) > 1 && (len(c.entries) > c.MaxSets || c.bytes > c.MaxBytes) {
		c.remove(0)
	}
	return e
}

func (c *Cache) remove(at int) entry {
	e := c.entries[at]
	c.entries = slices.Delete(c.entries, at, at+1)
	c.bytes -= e.size
	return e
}

func (c *Cache) compile(root *input.Node) *Set {
	start := time.Now()
	s := Read(root)
	if s.program != nil {
		c.Log.Debug("compiled policies",
			"cloud", s.Cloud(), "statements", len(s.program.Statements), "pending", s.pending, "took", time.Since(start))
	}
	return s
}
