package obs

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/request"
	"terraform-provider-policy/internal/engine/rule"
)

// contextKeys finds the variables of the keys that a request's context may give.
func (c *compiler) contextKeys() cloud.Keys {
	unlisted := c.unlistedKeys
	lists := c.listKeys
	// A policy that comes at apply may name any global key, and treat any text as a list.
	pending := c.PendingCount > 0
	find := func(name string) *rule.Var {
		k := findKey(name)
		if k == nil {
			k = unlisted[strings.ToLower(name)]
		}
		switch {
		case k != nil:
			return k.variable
		case strings.EqualFold(name, publicPolicy.Name):
			return publicPolicy
		case pending && strings.HasPrefix(name, "g:"):
			return unlistedKey(name, stringType).variable
		}
		return nil
	}
	return cloud.Keys{
		Find:  find,
		Names: func() []string { return append(keyNames(formatOBS, formatIAM, formatS3), publicPolicy.Name) },
		Lists: func(v *rule.Var) bool { return lists[v] || pending && v.Kind == rule.Text },
	}
}

// bindContext sets the keys of the request's context, and what they imply.
func (b *binder) bindContext(req *request.Request, env *rule.Env) error {
	if len(req.Context.Entries) == 0 {
		return nil
	}
	entries, err := withEpochAsTime(req.Context.Entries)
	if err != nil {
		return err
	}
	if err := b.keys.Bind(&request.Request{Context: request.Map{Entries: entries}}, env); err != nil {
		return err
	}
	// An exception lists only what it fixes.
	if env.Mode == rule.Selection {
		return nil
	}
	if env.Get(mfaAgeKey.variable).State == rule.Known {
		env.Default(mfaPresentKey.variable, rule.Str("true"))
	}
	source := env.Get(copySourceKey.variable)
	bucket, key, _ := strings.Cut(strings.TrimPrefix(source.Text, "/"), "/")
	switch {
	case bucket != "" && key != "":
		env.Default(vars.SourceBucket, rule.Str(bucket))
		env.Default(vars.SourceKey, rule.Str(key))
	case source.State == rule.Pending:
		env.Default(vars.SourceBucket, cloud.Pending)
		env.Default(vars.SourceKey, cloud.Pending)
	}
	return nil
}

// withEpochAsTime respells EpochTime in RFC 3339, since it shares the variable of time.
func withEpochAsTime(entries []request.Entry) ([]request.Entry, error) {
	const secondsBits = 40
	entries = slices.Clone(entries)
	for i, entry := range entries {
		if findKey(entry.Key) != epochTimeKey || len(entry.Values) != 1 || entry.Pending {
			continue
		}
		seconds, err := strconv.ParseInt(entry.Values[0], 10, secondsBits)
		if err != nil {
			return nil, fmt.Errorf("%s is %q; expected whole seconds since 1970", entry.Key, entry.Values[0])
		}
		entries[i].Values = []string{time.Unix(seconds, 0).UTC().Format(time.RFC3339)}
	}
	return entries, nil
}
