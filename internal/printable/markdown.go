package printable

import (
	"fmt"
	"strings"
	"unicode"
)

// Markdown escapes what Markdown or HTML would take for structure, so that a text stays text in a table's cell.
func Markdown(s string) string {
	var escaped strings.Builder
	for i, c := range s {
		// GitHub makes links of bare addresses.
		inAddress := c == ':' && strings.HasPrefix(s[i:], "://") || c == '.' && strings.HasSuffix(s[:i], "www")
		switch {
		case strings.ContainsRune("\\`*_[]~$#", c):
			escaped.WriteString(`\` + string(c))
		case strings.ContainsRune("|<>&@", c), inAddress:
			fmt.Fprintf(&escaped, "&#%d;", c)
		case !unicode.IsPrint(c):
			fmt.Fprintf(&escaped, `\\u%04x`, c)
		default:
			escaped.WriteRune(c)
		}
	}
	return escaped.String()
}
