package rules

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"unicode"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/checker"
	"github.com/expr-lang/expr/compiler"
	"github.com/expr-lang/expr/conf"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"
	"github.com/expr-lang/expr/vm"
)

// The limits on a condition's size.
const (
	maxSourceBytes = 8192
	maxNodes       = 1000
)

// Condition is a compiled condition. It is safe for concurrent use.
type Condition struct {
	program   *vm.Program
	readsRisk bool
}

// ReadsRisk reports whether the condition asks for edit.risk.
func (c *Condition) ReadsRisk() bool { return c.readsRisk }

// Compile checks a condition's syntax, names and types, and that it is true or false. The error is
// one line, for the condition's author.
func Compile(source string) (condition *Condition, err error) {
	if strings.TrimSpace(source) == "" {
		return nil, errors.New("the condition is empty")
	}
	if len(source) > maxSourceBytes {
		return nil, fmt.Errorf("the condition has %d bytes, and the limit is %d", len(source), maxSourceBytes)
	}
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case *file.Error:
			err = describe(cause.Bind(file.NewSource(source)))
		default: // a fault in expr is no reason to stop a server
			err = describe(fmt.Errorf("the condition cannot be compiled: %v", cause))
		}
	}()

	config := conf.New(variableTypes())
	config.MaxNodes = maxNodes
	tree, err := parser.ParseWithConfig(source, config)
	if err != nil {
		return nil, describe(err)
	}
	vetted := &vetter{patterns: map[string]*pattern{}}
	ast.Walk(&tree.Node, vetted)
	result, err := checker.Check(tree, config)
	if err != nil {
		return nil, describe(err)
	}
	if result == nil || result.Kind() != reflect.Bool {
		refuse(tree.Node, "the condition must be true or false, but this is %s", typeName(result))
	}
	ast.Walk(&tree.Node, &rewriter{functions: config.Functions, patterns: vetted.patterns})
	program, err := compiler.Compile(tree, config)
	if err != nil {
		return nil, describe(err)
	}
	return &Condition{program: program, readsRisk: vetted.readsRisk}, nil
}

// refuse ends a compilation. It panics because nothing else stops ast.Walk.
func refuse(node ast.Node, format string, args ...any) {
	panic(&file.Error{Location: node.Location(), Message: fmt.Sprintf(format, args...)})
}

func typeName(t reflect.Type) string {
	if t == nil {
		return "nil"
	}
	switch t.Kind() {
	case reflect.String:
		return "a text"
	case reflect.Slice:
		return "a list"
	case reflect.Int, reflect.Float64:
		return "a number"
	}
	return "of no certain type"
}

// describe makes an error one short line, for it may quote a whole edit.
func describe(err error) error {
	cause, place := err.Error(), ""
	if located, ok := errors.AsType[*file.Error](err); ok {
		cause, place = located.Message, fmt.Sprintf(" (line %d, column %d)", located.Line, located.Column+1)
	}
	short := fmt.Sprintf("%.400s", cause)
	if end := strings.IndexFunc(short, unicode.IsControl); end >= 0 {
		short = short[:end]
	}
	if len(short) < len(cause) {
		short += "…"
	}
	return errors.New(strings.ToValidUTF8(short, "\uFFFD") + place)
}
