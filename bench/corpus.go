package main

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/testkit"
)

// corpus is real OCI statements, and the callers that they name.
type corpus struct {
	policies string
	callers  []rule.Example
}

// readCorpus takes the statements about storage first.
func readCorpus() (c corpus, found bool) {
	text, err := os.ReadFile(testkit.Corpus())
	if err != nil {
		return c, false
	}
	var storage, others []string
	for line := range strings.Lines(string(text)) {
		if len(get(compile(line).Program()).Statements) > 0 {
			storage = append(storage, line)
		} else {
			others = append(others, line)
		}
	}
	lines := slices.Concat(storage, others)
	c.policies = strings.Join(lines[:min(len(lines), provedStatements)], "")
	c.callers = get(compile(c.policies).Program()).Callers
	return c, true
}

func (c corpus) principal(i int) string {
	return `"principal":` + c.callers[i%len(c.callers)].Request.Value().Member("principal").JSON()
}

func (c corpus) claim(i int) string {
	claims := []string{
		`{"expect":"deny","actions":["@write","@delete"],` + c.principal(i) + `}`,
		`{"expect":"deny","bucket":"secrets-*",` + c.principal(i) + `}`,
		fmt.Sprintf(`{"expect":"deny","actions":["@delete"],"key":"audit-%d/*"}`, i),
		`{"expect":"allow","actions":["@list"],` + c.principal(i) + `}`,
	}
	return claims[i%len(claims)]
}

func (c corpus) request(i int) string {
	const target = `"action":"GetObject","bucket":"b","key":"k","compartment":"Apps","region":"us-ashburn-1"`
	return "{" + target + "," + c.principal(i) + "}"
}
