package source

import (
	"cmp"
	"slices"

	"github.com/zclconf/go-cty/cty"

	"terraform-provider-policy/internal/source/config"
)

// Check is the configuration of a policy_check, seen through.
type Check struct {
	// Config has the shape that was given, though collections may have become tuples and objects.
	Config cty.Value
	// Resources lists the instances that were found in policies.
	Resources []Located
	Gaps      []Gap
	MadeUp    []MadeUp
	// Secrets holds the texts that no message may show.
	Secrets []string
	// Candidates holds the result for each block that could be this check, if they differ. Config is then as given.
	Candidates []*Check

	// place is where the block sets policies, and instances holds the resources that Resources lists.
	place     Place
	instances []*resource
}

// Located is an instance of a resource or a data source in a check's policies.
type Located struct {
	// Path leads to it within the policies of Check.Config.
	Path cty.Path
	// Type has no "data." before it.
	Address, Type string
	Data          bool
	Place         Place
}

// SeeCheck sees through the unknown values in the whole configuration of a policy_check, with the source in dir.
//
// Terraform tells a provider neither which block it is planning nor whether it is OpenTofu. So each block and each
// reading of the folder that agrees with the configuration is tried, and they must all give the same result.
func SeeCheck(dir string, configuration cty.Value) (*Check, error) {
	if !isCollection(configuration) {
		return &Check{Config: configuration}, nil
	}
	readings := []bool{false}
	if config.HasTofuFiles(dir) {
		readings = append(readings, true)
	}
	var searches []*checkSearch
	var failure error
	for _, openTofu := range readings {
		search, err := newCheckSearch(dir, openTofu, membersOf(configuration))
		failure = cmp.Or(failure, err)
		if err == nil {
			searches = append(searches, search)
		}
	}
	if slices.ContainsFunc(searches, (*checkSearch).hasBlock) {
		searches = slices.DeleteFunc(searches, func(search *checkSearch) bool { return !search.hasBlock() })
	}
	var seen []*Check
	for _, search := range searches {
		checks, err := search.seeCandidates()
		seen = append(seen, checks...)
		failure = cmp.Or(err, failure)
	}
	if seen == nil {
		return nil, failure
	}
	fitting := bestFitting(seen)
	if allAlike(fitting) {
		return fitting[0], nil
	}
	gap := Gap{
		Argument: "policies",
		Reason:   "more than one block or instance in the source could be this check",
		Fix:      "Give each policy_check a name of its own, such as name = each.key.",
		Place:    seen[0].place,
	}
	if len(searches) > 1 {
		gap.Reason += ", or its .tf and .tofu files differ"
	}
	unsettled := &Check{Config: configuration, Gaps: []Gap{gap}, Candidates: fitting}
	for _, check := range seen {
		unsettled.Secrets = append(unsettled.Secrets, check.Secrets...)
	}
	return unsettled, nil
}

func allAlike(checks []*Check) bool {
	return !slices.ContainsFunc(checks, func(other *Check) bool { return !other.Config.RawEquals(checks[0].Config) })
}

// bestFitting drops, from several results, those whose resources have other names or texts than the source gives.
// That tells apart the instances of a block with for_each. It evaluates known arguments, so it is done only at need.
func bestFitting(checks []*Check) []*Check {
	if len(checks) == 1 {
		return checks
	}
	fitting := slices.DeleteFunc(slices.Clone(checks), func(check *Check) bool {
		return slices.ContainsFunc(check.instances, (*resource).contradictsSource)
	})
	if len(fitting) == 0 {
		return checks
	}
	return fitting
}
