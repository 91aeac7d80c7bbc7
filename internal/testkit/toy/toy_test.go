package toy_test

import (
	"testing"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/testkit/table"
	"terraform-provider-policy/internal/testkit/toy"
)

// This line is all that a cloud needs outside its own folder.
func init() { engine.Clouds = append(engine.Clouds, toy.Cloud) }

func TestAFourthCloudAnswersEveryQuestion(t *testing.T) { table.Run(t, "testdata/*.json") }
