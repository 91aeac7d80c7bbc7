package cloud_test

import (
	"testing"

	"terraform-provider-policy/internal/engine/cloud"
	"terraform-provider-policy/internal/engine/rule"
)

// In these tests a need is a number, and a layer singles one out.
func admitsAllBut(number int) cloud.Layer[int] {
	return cloud.Layer[int]{Name: "limit", Admits: func(need int) *rule.Expr { return rule.Const(need != number) }}
}

func refusesOnly(number int) cloud.Layer[int] {
	return cloud.Layer[int]{Name: "guard", Refuses: func(need int) *rule.Expr { return rule.Const(need == number) }}
}

func TestEveryLayerMustAgreeOnEveryNeed(t *testing.T) {
	layers := cloud.Layers[int]{admitsAllBut(1), refusesOnly(2), admitsAllBut(3)}
	for _, c := range []struct {
		needs       []int
		allow, deny *rule.Expr
	}{
		{[]int{0, 4}, rule.True, rule.False},
		{[]int{0, 1}, rule.False, rule.False},
		{[]int{3, 0}, rule.False, rule.False},
		{[]int{0, 2}, rule.False, rule.True},
		{[]int{2, 1}, rule.False, rule.True},
	} {
		allow, deny := layers.Decide(c.needs...)
		if allow != c.allow || deny != c.deny {
			t.Errorf("needs %v: allowed is %v, and denied explicitly is %v", c.needs, allow == rule.True, deny == rule.True)
		}
	}
}

func TestEachListOfLayersHasOneCatalog(t *testing.T) {
	catalogs := cloud.Catalogs[int]{Build: func(cloud.Layers[int]) *rule.Catalog { return &rule.Catalog{} }}
	plain := catalogs.For(cloud.Layers[int]{admitsAllBut(1)})
	if catalogs.For(cloud.Layers[int]{admitsAllBut(1)}) != plain {
		t.Error("the same layers got a second catalogue")
	}
	if catalogs.For(cloud.Layers[int]{admitsAllBut(1), refusesOnly(2)}) == plain {
		t.Error("a guarded set got the catalogue without the guard")
	}
}
