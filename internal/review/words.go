package review

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"terraform-provider-policy/internal/printable"
	"terraform-provider-policy/internal/review/checks"
	"terraform-provider-policy/internal/review/plan"
	"terraform-provider-policy/internal/review/stack"
	"terraform-provider-policy/internal/source"
)

// words makes the engine's texts fit to show.
//
// A sensitive value is masked wherever it stands whole. But a message seldom quotes a policy whole: it names a
// principal or a key out of it. So each word of a sensitive value is masked too, unless the plan shows that word
// in the open, or it belongs to the clouds' own vocabulary.
type words struct {
	plan    *plan.Plan
	secrets []string
	masker  printable.Masker
	// hidden holds the words to mask, in lower case.
	hidden map[string]bool
	namer  *source.Namer
	// shown remembers each result, since many lines share their parts.
	shown map[string]string
}

// newWords knows the secrets that the plan marks itself, which is enough for an error about the source.
func newWords(p *plan.Plan) *words {
	w := &words{plan: p, namer: source.NewNamer(nil), shown: map[string]string{}}
	for _, value := range p.SensitiveVariables() {
		w.secrets = append(w.secrets, source.Secrets(value)...)
	}
	w.masker = printable.NewMasker(w.secrets)
	return w
}

// learn adds what evaluation has found.
func (w *words) learn(loaded *stack.Loaded, questions []*checks.Evaluated, madeUp []source.MadeUp) {
	w.namer = source.NewNamer(madeUp)
	var members []*stack.Member
	for _, s := range loaded.Stacks {
		members = append(members, s.Members...)
	}
	for _, m := range members {
		w.secrets = append(w.secrets, m.Secrets...)
	}
	for _, q := range questions {
		w.secrets = append(w.secrets, q.Secrets...)
	}
	if len(w.secrets) == 0 {
		return
	}

	// A made-up value is shown as its reference first, so the secret that holds one must be sought in that form.
	for i, secret := range w.secrets {
		w.secrets[i] = w.namer.Replace(secret)
	}
	w.masker = printable.NewMasker(w.secrets)
	w.hidden = map[string]bool{}
	for _, secret := range w.secrets {
		for _, word := range wordPattern.FindAllString(secret, -1) {
			w.hidden[strings.ToLower(word)] = !isVocabulary(word)
		}
	}
	for _, m := range members {
		w.reveal(m.Address)
		m.EachOpenText(w.reveal)
	}
	for _, value := range madeUp {
		w.reveal(value.Reference)
	}
}

// reveal stops masking the words of a text that the plan shows in the open.
func (w *words) reveal(text string) {
	for _, word := range wordPattern.FindAllString(w.masker.Mask(text), -1) {
		delete(w.hidden, strings.ToLower(word))
	}
}

// wordPattern matches a name, an ID, a number, an address or an email address.
var wordPattern = regexp.MustCompile(`[\pL\pN]+([-_.@+]+[\pL\pN]+)*`)

// keywords holds the words of the policy languages that messages use as words of their own.
var keywords = strings.Fields(`a all allow and any any-group any-user bucket buckets compartment deny domain
	dynamic-group group id in inspect key manage object object-family objects of or principal read resource
	service statement tenancy the to use user where`)

func isVocabulary(word string) bool { return slices.Contains(keywords, strings.ToLower(word)) }

// bracketed matches an address where the engine writes it as the key of a map.
var bracketed = regexp.MustCompile(`\["(?:[^"\\]|\\.)*"\]`)

// text returns a message of one or more lines as it may be shown.
func (w *words) text(message string) string {
	shown, known := w.shown[message]
	if known {
		return shown
	}
	shown = bracketed.ReplaceAllStringFunc(message, func(key string) string {
		if address, err := strconv.Unquote(key[1 : len(key)-1]); err == nil && w.plan.Resource(address) != nil {
			return address
		}
		return key
	})
	shown = printable.Text(w.mask(w.namer.Replace(shown)))
	w.shown[message] = shown
	return shown
}

func (w *words) mask(text string) string {
	parts := strings.Split(w.masker.Mask(text), printable.Masked)
	for i := 0; i < len(parts) && len(w.hidden) > 0; i++ {
		parts[i] = wordPattern.ReplaceAllStringFunc(parts[i], func(word string) string {
			if w.hidden[strings.ToLower(word)] {
				return printable.Masked
			}
			return word
		})
	}
	return strings.Join(parts, printable.Masked)
}

// line is text for what must stay on one line.
func (w *words) line(text string) string { return printable.Line(w.text(text)) }

func (w *words) lines(texts []string) []string {
	var shown []string
	for _, text := range texts {
		shown = append(shown, w.line(text))
	}
	return shown
}
