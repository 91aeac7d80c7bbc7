package table

import (
	"path/filepath"
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine/input"
	"terraform-provider-policy/internal/testkit"
)

// Sample is the input of a case, for tests that hold of every input and so need no expectation.
type Sample struct {
	Name     string
	Policies input.Value
	Requests []input.Value
	Claims   []input.Value
}

// Files lists the case files of the engine: those at the root, and those beside each package.
func Files(t testing.TB) []string {
	t.Helper()
	var files []string
	for _, pattern := range []string{
		testkit.Path("testdata", "cases", "*.json"),
		testkit.Path("testdata", "behaviour", "*.json"),
		testkit.Path("testdata", "faults", "*.json"),
		testkit.Path("internal", "engine", "*", "testdata", "*.json"),
	} {
		paths, err := filepath.Glob(pattern)
		if err != nil {
			t.Fatal(err)
		}
		files = append(files, paths...)
	}
	return files
}

// Samples returns the input of every case of the engine.
func Samples(t testing.TB) []Sample {
	t.Helper()
	var samples []Sample
	for _, path := range Files(t) {
		file := strings.TrimSuffix(filepath.Base(path), ".json")
		for _, c := range Load(t, path) {
			sample := sampleOf(c)
			sample.Name = file + " " + c.Member("name").Text
			samples = append(samples, sample)
		}
	}
	return samples
}

func sampleOf(c input.Value) Sample {
	if has(c, "function") {
		return sampleOfCall(c.Member("function").Text, c.Member("args").Items)
	}
	if has(c, "after") {
		return Sample{Policies: c.Member("after")}
	}
	sample := Sample{Policies: c.Member("policies")}
	sample.addQuestion(c)
	for _, question := range c.Member("requests").Items {
		sample.addQuestion(question)
	}
	for _, question := range c.Member("claims").Items {
		sample.addQuestion(question)
	}
	return sample
}

func sampleOfCall(function string, args []input.Value) Sample {
	sample := Sample{Policies: args[0]}
	switch function {
	case "decide":
		sample.Requests = args[1:]
	case "prove":
		sample.Claims = args[1:]
	}
	return sample
}

func (s *Sample) addQuestion(c input.Value) {
	if has(c, "request") {
		s.Requests = append(s.Requests, c.Member("request"))
	}
	if has(c, "claim") {
		s.Claims = append(s.Claims, c.Member("claim"))
	}
}
