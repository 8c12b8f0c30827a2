package rules

import (
	"strings"

	"github.com/expr-lang/expr/builtin"
	"github.com/expr-lang/expr/vm/runtime"
)

// An operation is an operator or a function whose work depends on its operands.
type operation struct {
	cost cost
	run  func(args []any) (any, error)
}

// loops are the functions that run a predicate on a list's items.
var loops = []string{
	"all", "any", "none", "one", "count", "sum", "filter", "map", "find", "findIndex", "findLast", "findLastIndex",
}

// functionCosts has the rest of expr's functions that a condition may call.
var functionCosts = map[string]cost{
	"abs": free, "ceil": free, "floor": free, "round": free,
	"first": picking, "last": picking, "take": free,
	"min": perByte(1), "max": perByte(1),
	"int": perByte(4 * stepsPerNewByte), "float": perByte(4 * stepsPerNewByte), // a failure quotes the text
	"lower": perByte(3 * stepsPerRune), "upper": perByte(3 * stepsPerRune),
	"hasPrefix": comparing, "hasSuffix": comparing, "trimPrefix": perByte(1), "trimSuffix": perByte(1),
	"indexOf": searching, "lastIndexOf": searching,
	"len": measuring, "trim": trimming, "split": splitting, "replace": replacing, "join": joining,
	"concat": concatenating,
}

func function(name string) operation {
	f := builtin.Builtins[builtin.Index[name]]
	return operation{functionCosts[name], func(args []any) (any, error) {
		switch {
		case f.Fast != nil:
			return f.Fast(args[0]), nil
		case f.Safe != nil:
			result, _, err := f.Safe(maxSteps/stepsPerNewByte, args...)
			return result, err
		}
		return f.Func(args...)
	}}
}

// cheapOperators take the same time on any operands.
var cheapOperators = []string{"&&", "and", "||", "or", "??", "-", "*", "/", "%", "**", "^"}

var operators = map[string]operation{
	"==":         binary(comparing, runtime.Equal),
	"!=":         binary(comparing, func(a, b any) bool { return !runtime.Equal(a, b) }),
	"<":          binary(comparing, runtime.Less),
	"<=":         binary(comparing, runtime.LessOrEqual),
	">":          binary(comparing, runtime.More),
	">=":         binary(comparing, runtime.MoreOrEqual),
	"in":         binary(comparing, runtime.In),
	"+":          binary(perByte(stepsPerNewByte), runtime.Add),
	"contains":   onTexts(searching, strings.Contains),
	"startsWith": onTexts(comparing, strings.HasPrefix),
	"endsWith":   onTexts(comparing, strings.HasSuffix),
}

var fetching = binary(indexing, runtime.Fetch)

var slicing = operation{indexing, func(args []any) (any, error) {
	return runtime.Slice(args[0], args[1], args[2]), nil
}}

func binary[T any](c cost, apply func(a, b any) T) operation {
	return operation{c, func(args []any) (any, error) { return apply(args[0], args[1]), nil }}
}

// onTexts is false for nil, such as the first of no lines.
func onTexts(c cost, test func(a, b string) bool) operation {
	return binary(c, func(a, b any) bool { return a != nil && b != nil && test(a.(string), b.(string)) })
}
