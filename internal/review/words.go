package review

import (
	"regexp"
	"strconv"
	"strings"

	"terraform-provider-policy/internal/engine"
	"terraform-provider-policy/internal/printable"
	"terraform-provider-policy/internal/review/checks"
	"terraform-provider-policy/internal/review/plan"
	"terraform-provider-policy/internal/review/stack"
	"terraform-provider-policy/internal/source"
)

// words makes the engine's texts fit to show: it names made-up values by their references, masks sensitive ones,
// and escapes control characters.
type words struct {
	plan    *plan.Plan
	secrets *secrets
	namer   *source.Namer
	// shown remembers each result, since many lines share their parts.
	shown map[string]string
}

// newWords knows only the sensitive variables, which is enough for an error about the source.
func newWords(p *plan.Plan) *words {
	w := &words{plan: p, namer: source.NewNamer(nil), shown: map[string]string{}}
	w.secrets = newSecrets(w.sensitiveVariables())
	return w
}

func (w *words) sensitiveVariables() []string {
	var values []string
	for _, value := range w.plan.SensitiveVariables() {
		values = append(values, source.Secrets(value)...)
	}
	return values
}

// learn adds what evaluation has found.
func (w *words) learn(loaded *stack.Loaded, questions []*checks.Evaluated, madeUp []source.MadeUp) {
	w.namer = source.NewNamer(madeUp)
	values := w.sensitiveVariables()
	for m := range loaded.Members() {
		values = append(values, m.Secrets...)
	}
	for _, q := range questions {
		values = append(values, q.Secrets...)
	}
	// A made-up value is shown as its reference first, so the secret that holds one must be sought in that form.
	for i, value := range values {
		values[i] = w.namer.Replace(value)
	}
	w.secrets = newSecrets(values)
	if !w.secrets.any() {
		return
	}

	for m := range loaded.Members() {
		w.secrets.reveal(m.Address)
		for _, argument := range m.Open {
			// A provider may hand a sensitive value on without its mark.
			stack.EachText(argument, func(text string) { w.secrets.reveal(w.secrets.masker.Mask(w.namer.Replace(text))) })
		}
	}
	for _, value := range madeUp {
		w.secrets.reveal(value.Reference)
	}
	for _, s := range loaded.Stacks {
		program, _ := engine.Empty(s.Cloud).Program()
		w.secrets.revealCatalog(program.Catalog)
	}
}

// bracketed matches an address where the engine writes it as the key of a map.
var bracketed = regexp.MustCompile(`\["(?:[^"\\]|\\.)*"\]`)

// text returns a message of one or more lines as it may be shown.
func (w *words) text(message string) string {
	shown, known := w.shown[message]
	if known {
		return shown
	}
	shown = message
	if strings.Contains(message, `["`) {
		shown = bracketed.ReplaceAllStringFunc(message, w.unbracket)
	}
	shown = printable.Text(w.secrets.mask(w.namer.Replace(shown)))
	w.shown[message] = shown
	return shown
}

func (w *words) unbracket(key string) string {
	address, err := strconv.Unquote(key[1 : len(key)-1])
	if err != nil || w.plan.Resource(address) == nil {
		return key
	}
	return address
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
