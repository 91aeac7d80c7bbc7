package oci

import (
	"cmp"
	"strings"

	"terraform-provider-policy/internal/engine/finding"
	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/engine/oci/syntax"
	"terraform-provider-policy/internal/engine/rule"
)

// reach is what a statement gives or takes away.
type reach struct {
	permissions rule.Permissions
	// partial means that it also has a use beyond storage.
	partial bool
}

// singularTypes holds the types that Oracle's own modules write but that no page documents.
var singularTypes = map[string]string{"bucket": "buckets", "object": "objects"}

// documentedType returns the catalogue's name for a resource type as it is written.
func documentedType(written string) string {
	name := strings.ToLower(written)
	// Oracle's page on policies for Kubernetes has this spelling throughout.
	if name == "key-delegates" {
		return "key-delegate"
	}
	return cmp.Or(singularTypes[name], name)
}

func (w *clause) reach() reach {
	var r reach
	switch {
	case w.Pending.Action:
		return reach{permissions: rule.Every, partial: true}
	case w.Permissions != nil:
		r = w.listedPermissions()
	default:
		r = w.verbPermissions()
	}
	// Keys serve other services too.
	r.partial = r.partial || !r.permissions.Without(w.catalog.storage).Empty()
	return r
}

func (w *clause) listedPermissions() reach {
	var r reach
	for _, written := range w.Permissions {
		name := strings.ToUpper(written)
		if p := w.catalog.byName[name]; p != nil {
			r.permissions.Add(p.index)
			continue
		}
		r.partial = true
		if w.catalog.misspellsPermission(name) {
			w.UnknownName(input.Text{S: written, At: w.at}, "permission", w.catalog.Permissions)
		} else if soundsLikeStorage(name) {
			w.report(finding.Unfamiliar,
				"The permission %s is not in the catalogue, and no known operation needs it. "+
					"Unless it is new, OCI will refuse it.%s", written, input.Hint(name, w.catalog.Permissions))
			w.caveats = append(w.caveats, "The permission "+written+" is not in the catalogue, and grants nothing here.")
		}
	}
	return r
}

func (w *clause) verbPermissions() reach {
	written := strings.ToLower(w.ResourceType)
	name := documentedType(written)
	if singularTypes[written] != "" {
		w.report(finding.Unsettled,
			"Oracle does not document the type %s, though its own modules use it. It is read as %s; write that.",
			written, name)
		w.caveats = append(w.caveats, "The type "+written+" is not documented, and is read as "+name+".")
	}
	if w.catalog.byType[name] != nil {
		return reach{permissions: w.catalog.covered(w.Verb, name, w.Deny), partial: name == allResources}
	}
	if meant := misspeltType(name); meant != "" {
		w.report(finding.UnknownName, "Unknown resource type %q. Did you mean %q?", w.ResourceType, meant)
	}
	return reach{}
}

// ofOtherService reports whether a statement's action is plainly about neither storage nor keys.
func (c *catalog) ofOtherService(s *syntax.Statement) bool {
	for _, written := range s.Permissions {
		name := strings.ToUpper(written)
		if c.misspellsPermission(name) || soundsLikeStorage(name) {
			return false
		}
	}
	name := documentedType(s.ResourceType)
	return c.byType[name] == nil && misspeltType(name) == ""
}

func soundsLikeStorage(permission string) bool {
	return strings.HasPrefix(permission, "OBJECT_") || strings.HasPrefix(permission, "BUCKET_")
}

// misspellsPermission reports whether a name is, or is close to, one of the catalogue's.
func (c *catalog) misspellsPermission(name string) bool {
	nearest, distance := input.Nearest(name, c.Permissions)
	// The names of key permissions are short, and other services' are two slips from them by chance.
	return distance <= 1 || (distance == 2 && !c.byName[nearest].onKey())
}

// guessedTypes holds names that people guess for a type.
var guessedTypes = map[string]string{
	"bucket-family":         objectFamily,
	"buckets-family":        objectFamily,
	"storage-family":        objectFamily,
	"object-storage":        objectFamily,
	"objectstorage":         objectFamily,
	"objectstorage-family":  objectFamily,
	"object-storage-family": objectFamily,
	"key":                   "keys",
}

// misspeltType returns the type that a name is probably a slip for, or "".
func misspeltType(name string) string {
	if meant := guessedTypes[name]; meant != "" {
		return meant
	}
	meant, near := input.Misspelt(name,
		"objects", "buckets", "objectstorage-namespaces", "key-delegate", objectFamily, keyFamily, allResources)
	// "projects" and the like are two slips from "objects", but belong to other services.
	if near && (name[0] == meant[0] || strings.HasSuffix(meant, name)) {
		return meant
	}
	return ""
}
