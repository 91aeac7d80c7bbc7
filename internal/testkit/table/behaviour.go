package table

import (
	"slices"

	"terraform-provider-policy/internal/engine/input"
)

// checkVendorCase runs a request from a vendor's documents, of which only the decision is given.
func (p *problems) checkVendorCase(c input.Value) {
	result, err := Call("decide", c.Member("policies"), c.Member("request"))
	p.checkError(err, "")
	want := c.Member("expect").Text
	if err == nil && result.Member("decision").Text != want {
		p.add("want %s: %s\n got %s", want, c.Member("why").Text, result.JSON())
	}
}

// checkGroup reads policies, and checks their findings and each of their requests and claims.
func (p *problems) checkGroup(group input.Value) {
	p.checkKeys(group, "policies", "error", "findings", "says", "never_says", "requests", "claims")
	policies := group.Member("policies")
	findings, err := Read(policies)
	p.checkError(err, group.Member("error").Text)
	var codes []string
	var messages string
	for _, f := range findings {
		codes = append(codes, f.Code)
		messages += f.Location + ": " + f.Message + "\n"
	}
	if want := texts(group.Member("findings")); !slices.Equal(codes, want) {
		p.add("findings: got %v, want %v\n%s", codes, want, messages)
	}
	p.checkSays(group, messages)
	for _, c := range group.Member("requests").Items {
		p.checkWithin(c.Member("request"), (*problems).checkRequest, c.With("policies", policies))
	}
	for _, c := range group.Member("claims").Items {
		p.checkWithin(c.Member("claim"), (*problems).checkClaim, c.With("policies", policies))
	}
}

// checkWithin runs a check of one of a group's questions, and names the question in its problems.
func (p *problems) checkWithin(question input.Value, check func(*problems, input.Value), c input.Value) {
	var found problems
	check(&found, c)
	for _, problem := range found {
		p.add("%s\n%s", question.JSON(), problem)
	}
}

func (p *problems) checkRequest(c input.Value) {
	p.checkKeys(c, "policies", "request", "expect", "error", "missing", "caveats", "reason",
		"says", "never_says", "fields")
	result, ok := p.ask(c, "decide", c.Member("policies"), c.Member("request"))
	if !ok {
		return
	}
	if result.Member("decision").Text != c.Member("expect").Text {
		p.add("want %s\n got %s", c.Member("expect").JSON(), result.JSON())
		return
	}
	if missing := texts(result.Member("missing_context")); !slices.Equal(missing, texts(c.Member("missing"))) {
		p.add("missing_context: got %q, want %q", missing, texts(c.Member("missing")))
	}
	p.checkCaveats(result, c.Member("caveats"))
	p.checkParts(result.Member("reason").Text, c.Member("reason"))
}

func (p *problems) checkClaim(c input.Value) {
	p.checkKeys(c, "policies", "claim", "holds", "error", "shows", "caveats", "says", "never_says", "fields")
	p.checkProof(c, "holds", "prove", c.Member("policies"), c.Member("claim"))
}

func (p *problems) checkComparison(c input.Value) {
	p.checkKeys(c, "before", "after", "relation", "error", "shows", "caveats", "says", "never_says", "fields")
	p.checkProof(c, "relation", "compare", c.Member("before"), c.Member("after"))
}

// checkProof checks a claim or a comparison, whose result has the member outcome.
func (p *problems) checkProof(c input.Value, outcome, function string, args ...input.Value) {
	result, ok := p.ask(c, function, args...)
	if !ok {
		return
	}
	if result.Member(outcome).Text != c.Member(outcome).Text {
		p.add("want %s %s\n got %s", outcome, c.Member(outcome).JSON(), result.JSON())
	}
	p.checkParts(result.Member("reason").Text, c.Member("shows"))
	if has(c, "caveats") {
		p.checkCaveats(result, c.Member("caveats"))
	}
	again, err := Call(function, args...)
	if err != nil || again.JSON() != result.JSON() {
		p.add("a second run gives %s, %v", again.JSON(), err)
	}
}

// ask calls a function, and makes the checks that all questions share. It reports whether there is a result.
func (p *problems) ask(c input.Value, function string, args ...input.Value) (input.Value, bool) {
	result, err := Call(function, args...)
	p.checkError(err, c.Member("error").Text)
	if err != nil {
		p.checkSays(c, err.Error())
		return result, false
	}
	p.checkSays(c, allText(result))
	p.checkFields(result, c.Member("fields"))
	return result, true
}
