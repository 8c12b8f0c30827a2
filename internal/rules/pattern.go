package rules

import (
	"errors"
	"regexp"
	"regexp/syntax"
	"slices"
	"unicode"
	"unicode/utf8"
)

const (
	// maxInstructions bounds all of a condition's regular expressions, once compiled.
	maxInstructions = 10_000
	// stepsPerState is for one state of a regular expression at one byte of text.
	stepsPerState = 12
	// instructionsPerRange stands for the milliseconds that folding a wide range's case takes.
	instructionsPerRange = 200
)

var (
	wideRange   = regexp.MustCompile(`-(\\x\{|[^\x00-\x{1fff}])`)
	ignoresCase = regexp.MustCompile(`\(\?[msU]*i`)

	errPatternsTooLarge = errors.New("the condition's regular expressions are too large")
)

// A pattern is a regular expression with a known cost.
type pattern struct {
	regexp              *regexp.Regexp
	instructions, width int
}

func compilePattern(source string, instructionsLeft int) (*pattern, error) {
	size := 0
	if ignoresCase.MatchString(source) {
		size = instructionsPerRange * len(wideRange.FindAllStringIndex(source, -1))
	}
	if size > instructionsLeft {
		return nil, errPatternsTooLarge
	}
	parsed, err := syntax.Parse(source, syntax.Perl)
	if err != nil {
		return nil, err
	}
	program, err := syntax.Compile(parsed.Simplify())
	if err != nil {
		return nil, err
	}
	if size += len(program.Inst); size > instructionsLeft {
		return nil, errPatternsTooLarge
	}
	compiled, err := regexp.Compile(source)
	if err != nil {
		return nil, err
	}
	return &pattern{compiled, size, width(program)}, nil
}

func (p *pattern) operation() operation {
	return operation{
		cost: func(m *meter, args []any) {
			m.spend((textSize(args, 0) + 1) * int64(p.width*stepsPerState+p.instructions/64))
		},
		run: func(args []any) (any, error) {
			return args[0] != nil && p.regexp.MatchString(args[0].(string)), nil
		},
	}
}

// width bounds how many states a search can be in at once: those that start a match, and those
// that follow any one character. For a list of words that is far fewer than the program has.
func width(program *syntax.Prog) int {
	widest := 0
	seen := make([]bool, len(program.Inst))
	for _, r := range tellingRunes(program) {
		clear(seen)
		states := reach(program, uint32(program.Start), seen)
		for i := range program.Inst {
			if inst := &program.Inst[i]; mayConsume(inst, r) {
				states += reach(program, inst.Out, seen)
			}
		}
		widest = max(widest, states)
	}
	return widest
}

// tellingRunes are all of ASCII, the other characters that a program names, and one for the rest.
func tellingRunes(program *syntax.Prog) []rune {
	runes := []rune{unicode.MaxRune}
	for r := range rune(utf8.RuneSelf) {
		runes = append(runes, r)
	}
	for _, inst := range program.Inst {
		if len(inst.Rune) == 1 {
			for r := unicode.SimpleFold(inst.Rune[0]); r != inst.Rune[0]; r = unicode.SimpleFold(r) {
				runes = append(runes, r)
			}
			runes = append(runes, inst.Rune[0])
		}
	}
	slices.Sort(runes)
	return slices.Compact(runes)
}

// mayConsume takes a class with any character beyond ASCII to have them all.
func mayConsume(inst *syntax.Inst, r rune) bool {
	if n := len(inst.Rune); n > 1 && r >= utf8.RuneSelf {
		return inst.Rune[n-1] >= utf8.RuneSelf
	}
	return inst.MatchRune(r)
}

// reach counts the unseen states that follow from one without consuming a character.
func reach(program *syntax.Prog, state uint32, seen []bool) int {
	if seen[state] {
		return 0
	}
	seen[state] = true
	switch inst := &program.Inst[state]; inst.Op {
	case syntax.InstAlt, syntax.InstAltMatch:
		return 1 + reach(program, inst.Out, seen) + reach(program, inst.Arg, seen)
	case syntax.InstCapture, syntax.InstEmptyWidth, syntax.InstNop:
		return 1 + reach(program, inst.Out, seen)
	}
	return 1
}
