package madeup

import (
	"regexp"
	"regexp/syntax"
	"strings"
	"unicode/utf8"
)

// Independent reports whether a regular expression finds the same matches in a text whatever the invented
// characters are, and leaves each run whole.
//
// It runs the expression's automaton over the text. A thread that takes an invented character by a test that only
// some of its alphabet passes is doubtful from then on. The matches are the same if no doubtful thread gets to the end.
func (s *Set) Independent(pattern, text string) bool {
	spans := s.runs.find(text)
	compiled, err := regexp.Compile(pattern)
	if len(spans) == 0 || err != nil {
		return true // a bad pattern fails on any text
	}
	for _, offsets := range compiled.FindAllStringSubmatchIndex(text, -1) {
		if s.cuts(text, offsets...) {
			return false
		}
	}
	parsed, err := syntax.Parse(pattern, syntax.Perl)
	if err != nil {
		return false
	}
	program, err := syntax.Compile(parsed.Simplify())
	if err != nil {
		return false
	}
	automaton := &automaton{program: program, previous: -1}
	automaton.read(text, spans)
	return !automaton.doubted
}

// threads holds the instructions that are being tried, and whether each was reached in doubt.
type threads map[uint32]bool

type automaton struct {
	program  *syntax.Prog
	threads  threads
	previous rune
	// doubted is set once a doubtful thread has matched.
	doubted bool
}

func (a *automaton) read(text string, spans []span) {
	for at := 0; at < len(text); {
		if len(spans) > 0 && spans[0].start == at {
			a.readRun(spans[0].run)
			at = spans[0].end
			spans = spans[1:]
			continue
		}
		c, size := utf8.DecodeRuneInString(text[at:])
		a.step(string(c))
		at += size
	}
	a.follow(-1)
}

func (a *automaton) readRun(r *run) {
	if r.varies {
		a.readAnyLength(r.alphabet)
		return
	}
	for _, c := range r.text {
		if strings.ContainsRune(r.alphabet, c) {
			a.step(r.alphabet)
		} else {
			a.step(string(c)) // a UUID's hyphen
		}
	}
}

// readAnyLength reads one or more characters. A thread that is alive after only some lengths is doubtful.
func (a *automaton) readAnyLength(alphabet string) {
	lengths := len(a.program.Inst) + 1
	alive := map[uint32]int{}
	merged := threads{}
	for range lengths {
		a.step(alphabet)
		for pc, doubtful := range a.threads {
			alive[pc]++
			merged[pc] = merged[pc] || doubtful
		}
	}
	for pc, count := range alive {
		merged[pc] = merged[pc] || count < lengths
	}
	a.threads = merged
}

// step reads one character, which may be any of the choices.
func (a *automaton) step(choices string) {
	first, _ := utf8.DecodeRuneInString(choices)
	next := threads{}
	for pc, doubtful := range a.follow(first) {
		instruction := &a.program.Inst[pc]
		passes := func(c rune) bool { return takes(instruction, c) }
		if strings.ContainsFunc(choices, passes) {
			someFail := strings.ContainsFunc(choices, func(c rune) bool { return !passes(c) })
			next[instruction.Out] = next[instruction.Out] || doubtful || someFail
		}
	}
	a.threads = next
	a.previous = first
}

func takes(instruction *syntax.Inst, c rune) bool {
	switch instruction.Op {
	case syntax.InstRune, syntax.InstRune1:
		return instruction.MatchRune(c)
	case syntax.InstRuneAny:
		return true
	case syntax.InstRuneAnyNotNL:
		return c != '\n'
	default:
		return false
	}
}

// follow returns the instructions that the threads, and one that starts here, reach without reading a character.
func (a *automaton) follow(next rune) threads {
	reached := threads{}
	var visit func(pc uint32, doubtful bool)
	visit = func(pc uint32, doubtful bool) {
		wasDoubtful, seen := reached[pc]
		if seen && (wasDoubtful || !doubtful) {
			return
		}
		reached[pc] = doubtful
		instruction := &a.program.Inst[pc]
		switch instruction.Op {
		case syntax.InstAlt, syntax.InstAltMatch:
			visit(instruction.Out, doubtful)
			visit(instruction.Arg, doubtful)
		case syntax.InstCapture, syntax.InstNop:
			visit(instruction.Out, doubtful)
		case syntax.InstEmptyWidth:
			if syntax.EmptyOp(instruction.Arg)&(syntax.EmptyWordBoundary|syntax.EmptyNoWordBoundary) != 0 {
				visit(instruction.Out, true) // some alphabets have characters on both sides of \b
			} else if instruction.MatchEmptyWidth(a.previous, next) {
				visit(instruction.Out, doubtful)
			}
		case syntax.InstMatch:
			a.doubted = a.doubted || doubtful
		default:
		}
	}
	visit(uint32(a.program.Start), false)
	for pc, doubtful := range a.threads {
		visit(pc, doubtful)
	}
	return reached
}
