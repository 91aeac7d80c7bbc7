package review

import (
	"regexp"
	"slices"
	"strings"

	"terraform-provider-policy/internal/engine/rule"
	"terraform-provider-policy/internal/printable"
)

// secrets masks sensitive values.
//
// A sensitive value is masked wherever it stands whole. But a message seldom quotes a policy whole: it names a
// principal or a key out of it. So each word of a sensitive value is masked too, unless the plan shows that word
// in the open, or it belongs to the clouds' own vocabulary.
type secrets struct {
	masker printable.Masker
	// hidden and open hold words in lower case. Those of open are never masked by themselves.
	hidden, open map[string]bool
}

// wordPattern matches a name, an ID, a number, an address or an email address, and partPattern a part of one that
// is long enough not to occur in another by chance.
var (
	wordPattern = regexp.MustCompile(`[\pL\pN]+([-_.@+]+[\pL\pN]+)*`)
	partPattern = regexp.MustCompile(`[\pL\pN]{4,}`)
)

func newSecrets(values []string) *secrets {
	slices.Sort(values)
	values = slices.Compact(values)
	s := &secrets{masker: printable.NewMasker(values), hidden: map[string]bool{}, open: map[string]bool{}}
	for _, value := range values {
		isOneWord := wordPattern.FindString(value) == value
		for _, word := range wordPattern.FindAllString(value, -1) {
			if isOneWord || !vocabulary.MatchString(word) {
				s.hidden[strings.ToLower(word)] = true
			}
		}
	}
	return s
}

// vocabulary matches the words of the policy languages: keywords, members, operators and variables.
var vocabulary = regexp.MustCompile(`(?i)^(` + strings.Join(strings.Fields(`
	a all allow and any any-group any-user bucket buckets compartment deny domain dynamic-group group id in inspect
	key manage object object-family objects obs of or read service tenancy the to use user where
	(not)?(action|principal|resource) condition effect sid statement version sourceip securetransport referer
	(string|numeric|number|date)(not)?(equals|like|match|less|greater|start|end)[a-z]* bool (not)?ipaddress
	(request|target)\.(bucket|object|compartment|user|principal|groups)\.(name|id|type)
	request\.(permission|operation|region)`), "|") + `)$`)

// any reports whether there is a word to mask.
func (s *secrets) any() bool { return len(s.hidden) > 0 }

// reveal stops masking the words of a text that is no secret.
func (s *secrets) reveal(text string) {
	for _, word := range wordPattern.FindAllString(text, -1) {
		s.open[strings.ToLower(word)] = true
	}
}

// revealCatalog stops masking a cloud's actions and permissions.
func (s *secrets) revealCatalog(catalog *rule.Catalog) {
	for _, name := range slices.Concat(catalog.Names(), catalog.Permissions) {
		s.reveal(name)
	}
}

func (s *secrets) mask(text string) string {
	parts := strings.Split(s.masker.Mask(text), printable.Masked)
	for i := 0; i < len(parts) && s.any(); i++ {
		parts[i] = wordPattern.ReplaceAllStringFunc(parts[i], s.maskWord)
	}
	return strings.Join(parts, printable.Masked)
}

func (s *secrets) maskWord(word string) string {
	lower := strings.ToLower(word)
	isSecret := func(text string) bool { return s.hidden[text] && !s.open[text] }
	if !s.open[lower] && (isSecret(lower) || slices.ContainsFunc(partPattern.FindAllString(lower, -1), isSecret)) {
		return printable.Masked
	}
	return word
}
