package rules

import (
	"errors"
	"strings"
)

// A step is about a nanosecond of work at worst. Memory is paid for in steps too, so one budget
// bounds both: to about a third of a second, and 40 MB of new texts and lists.
const (
	maxSteps = 320_000_000

	stepsPerNewByte = 8
	stepsPerRune    = 8 // for each byte of a text that is decoded
	stepsPerItem    = 64
	stepsPerNewItem = 16 * stepsPerNewByte
	stepsPerNode    = 20
	stepsPerTurn    = 60
	stepsPerPanic   = 2000
	stepsPerLoop    = 4000 // expr keeps the state of every loop it has started until the run ends
)

var errTooCostly = errors.New("the condition needs too much work on this edit")

type meter struct {
	left int64
}

// spend panics when the budget is gone, which is how expr's machine is stopped.
func (m *meter) spend(steps int64) {
	if m.left -= steps; m.left < 0 {
		panic(errTooCostly)
	}
}

// visit pays for going through a value. It pays as it goes, because a list may hold another many
// times over.
func (m *meter) visit(value any, stepsPerByte int64) {
	switch v := value.(type) {
	case string:
		m.spend(int64(len(v)) * stepsPerByte)
	case []string:
		steps := int64(len(v)) * stepsPerItem
		for _, item := range v {
			steps += int64(len(item)) * stepsPerByte
		}
		m.spend(steps)
	case []any:
		m.spend(int64(len(v)) * stepsPerItem)
		for _, item := range v {
			m.visit(item, stepsPerByte)
		}
	}
}

// A cost pays for an operation before it runs. Operands of the wrong type cost nothing, and fail.
type cost func(m *meter, args []any)

func free(*meter, []any) {}

// perByte is the cost of going through every operand.
func perByte(steps int64) cost {
	return func(m *meter, args []any) {
		for _, arg := range args {
			m.visit(arg, steps)
		}
	}
}

// comparing stops at the end of either operand, so the right one, mostly a literal, bounds it.
func comparing(m *meter, args []any) {
	m.visit(args[1], 1)
}

// measuring counts a text's characters. A list knows its length.
func measuring(m *meter, args []any) {
	m.spend(textSize(args, 0) * 3)
}

// searching allows for texts made to nearly match everywhere.
func searching(m *meter, args []any) {
	text, sought := textSize(args, 0), textSize(args, 1)
	m.spend(3*text + max(text-sought, 0)*sought/16)
}

// trimming looks up each character that it drops among those to drop.
func trimming(m *meter, args []any) {
	m.spend(textSize(args, 0) * (stepsPerRune + textSize(args, 1)))
}

func splitting(m *meter, args []any) {
	m.spend((occurrences(m, args) + 1) * stepsPerNewItem)
}

func replacing(m *meter, args []any) {
	n := occurrences(m, args)
	m.spend(n*stepsPerNode + (textSize(args, 0)+n*textSize(args, 2))*stepsPerNewByte)
}

func joining(m *meter, args []any) {
	m.visit(args[0], stepsPerNewByte)
	m.spend(listSize(args[0]) * (stepsPerNewItem + textSize(args, 1)*stepsPerNewByte))
}

func concatenating(m *meter, args []any) {
	for _, list := range args {
		m.spend(listSize(list) * 4 * stepsPerNewItem) // boxed, into a list that grows
	}
}

// indexing copies nothing, but its error spells out a bad index, however long a list that is.
func indexing(m *meter, args []any) {
	m.visit(args[1], 4*stepsPerNewByte)
}

// picking is slow when there is no item, because expr then recovers from a panic.
func picking(m *meter, args []any) {
	if listSize(args[0]) == 0 {
		m.spend(stepsPerPanic)
	}
}

// occurrences counts the second operand in the first. It pays for that and for the search to come.
func occurrences(m *meter, args []any) int64 {
	searching(m, args)
	searching(m, args)
	return int64(strings.Count(textAt(args, 0), textAt(args, 1)))
}

func textAt(args []any, i int) (text string) {
	if i < len(args) {
		text, _ = args[i].(string)
	}
	return text
}

func textSize(args []any, i int) int64 {
	return int64(len(textAt(args, i)))
}

func listSize(value any) int64 {
	switch list := value.(type) {
	case []string:
		return int64(len(list))
	case []any:
		return int64(len(list))
	}
	return 0
}
