// Package rules tries conditions, written in expr-lang, on edits.
//
// A condition sees one edit and nothing else: no clock, no randomness. Its work is counted in
// steps as it runs, so the same condition and edit always give the same result or the same error.
package rules

import (
	"errors"
	"fmt"

	"github.com/expr-lang/expr/vm"
)

// Edit is what a condition is tried on.
type Edit struct {
	OldText, NewText                         string
	OldSize, NewSize                         int
	Summary                                  string
	Minor, IsNew, IsRevert, IsBrokenRedirect bool
	// Risk is 0 for an edit that has not been scored.
	Risk   float64
	Author Author
	Page   Page
}

// Author is who made an edit.
type Author struct {
	Name      string
	Groups    []string
	EditCount int
	AgeDays   float64
	Anonymous bool
}

// Page is where an edit was made.
type Page struct {
	Title      string
	Namespace  int
	Categories []string
}

// Trial is one edit. What is derived from it is computed once, when a condition first asks.
// A Trial is not safe for concurrent use.
type Trial struct {
	edit Edit

	lines                  lazy[changedLines]
	addedText, removedText lazy[string]
	addedLinks             lazy[[]string]

	machine vm.VM
	meter   meter
}

// NewTrial prepares an edit for any number of conditions.
func NewTrial(edit Edit) *Trial {
	return &Trial{edit: edit}
}

// Matches says whether the edit meets a condition. It is an error if the condition fails, as by
// reading past the end of a list, or exceeds its budget; other conditions are not affected.
func (t *Trial) Matches(c *Condition) (bool, error) {
	if c == nil || c.program == nil {
		return false, errors.New("the condition is not compiled")
	}
	// An unscored edit must not pass for a harmless one.
	if c.ReadsRisk() && t.edit.Risk == 0 {
		return false, nil
	}
	return t.run(c, maxSteps)
}

func (t *Trial) run(c *Condition, steps int64) (bool, error) {
	t.meter = meter{left: steps}
	result, err := t.machine.Run(c.program, t) // which turns every panic into an error
	if err != nil {
		return false, describe(err)
	}
	matched, ok := result.(bool)
	if !ok {
		return false, fmt.Errorf("the condition gave %T, not true or false", result)
	}
	return matched, nil
}

type lazy[T any] struct {
	value T
	known bool
}

func (l *lazy[T]) get(compute func() T) T {
	if !l.known {
		l.value, l.known = compute(), true
	}
	return l.value
}
