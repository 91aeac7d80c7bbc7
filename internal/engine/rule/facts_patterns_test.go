package rule

import (
	"strings"
	"testing"

	"terraform-provider-policy/internal/engine/glob"
)

func TestASplitListsTheRowsThatAStatementsPatternMayMatch(t *testing.T) {
	want := map[string]string{
		"*:north:*":   "a",
		"*:N*":        "a c d", // a made-up part may turn out to start with n
		"*:k3x9q7z1:": "c",
		"*:west:*":    "",
	}
	p := newProgram()
	for pattern := range want {
		p.Statements = append(p.Statements, &Statement{Pool: p.Pools[0], When: Match(zone, glob.Wild(pattern).Fold())})
	}
	p.MadeUp = []MadeUp{{Invented: "k3x9q7z1"}, {Invented: "p5w2"}}
	p.Tables = []*Table{{Key: bucket, Rows: []*Row{
		bucketRow("a", inZone(":eu:North:")),
		bucketRow("b", inZone(":eu:south:")),
		bucketRow("c", inZone(":eu:k3x9q7z1:")),
		bucketRow("d", inZone(":eu:p5w2:")),
	}}}
	split := mustBind(t, p.Seal(), values{}).Split(zone, nil)
	for pattern, rows := range want {
		found := map[string]bool{}
		for _, row := range split.MayMeet(Match(zone, glob.Wild(pattern).Fold())) {
			found[row.Label] = true
		}
		for _, label := range []string{"a", "b", "c", "d"} {
			if found[label] != strings.Contains(rows, label) {
				t.Errorf("%s: got %v, want %s", pattern, found, rows)
			}
		}
	}
}
