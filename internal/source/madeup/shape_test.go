package madeup_test

import (
	"regexp"
	"testing"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/source/madeup"
)

func catalogueWith(shape string) (*madeup.Catalogue, error) {
	return madeup.NewCatalogue([]cloud.Record{{"type": "t", "attribute": "id", "shape": shape}})
}

func TestAShapeIsFilled(t *testing.T) {
	attributes := func(name string) string { return map[string]string{"name": "logs", "crn": "a:b::"}[name] }
	for shape, want := range map[string]string{
		"Group-{uuid}":             `^Group-[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$`,
		"{hex:6}.{base32:5}":       `^[0-9a-f]{6}\.[a-z2-7]{5}$`,
		"a/{account}:{number}":     `^a/[0-9a-f]{32}:[1-9][0-9]+$`,
		"{.crn~^(.+)::$}:{.name}":  `^a:b:logs$`,
		"{.unset}-{hex:4}":         `^$`,
		"{.name~^(other)}-{hex:4}": `^$`,
	} {
		catalogue, err := catalogueWith(shape)
		if err != nil {
			t.Fatal(err)
		}
		got, filled := madeup.NewSet().Fill(catalogue.Shapes("t", "id")[0], "t.r.id", "provider.t", attributes)
		if !regexp.MustCompile(want).MatchString(got) || filled == (got == "") {
			t.Errorf("%s gives %q, %t", shape, got, filled)
		}
	}
}

func TestABadShapeIsRefused(t *testing.T) {
	for _, shape := range []string{"{uuid", "{hex:3}", "{what}", "{.a~no group}", "=(", ""} {
		if _, err := catalogueWith(shape); err == nil {
			t.Errorf("%q is read", shape)
		}
	}
}

var attributeInShape = regexp.MustCompile(`\{\.(\w+)`)

func TestTheCloudsShapesNameOnlyAttributesThatExist(t *testing.T) {
	for _, c := range engine.Clouds {
		for _, row := range cloud.Records(c.Issued) {
			resourceType := engine.Schemas().Type(row["type"])
			if resourceType == nil {
				continue
			}
			names := []string{row["attribute"]}
			for _, groups := range attributeInShape.FindAllStringSubmatch(row["shape"], -1) {
				names = append(names, groups[1])
			}
			for _, name := range names {
				if name != "id" && resourceType.Attributes[name] == nil {
					t.Errorf("%v: there is no attribute %s", row, name)
				}
			}
		}
	}
}
