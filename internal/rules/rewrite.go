package rules

import (
	"math"
	"reflect"
	"slices"
	"strconv"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/builtin"
	"github.com/expr-lang/expr/conf"
)

// trialName is what expr calls the value that a program runs on.
const trialName = "$env"

// rewriter turns parts of a checked condition into calls that get the Trial: variables, so that
// they are computed on demand, and all whose work depends on the edit, so that it pays first.
type rewriter struct {
	functions conf.FunctionsTable
	patterns  map[string]*pattern
}

func (r *rewriter) Visit(node *ast.Node) {
	switch n := (*node).(type) {
	case *ast.IdentifierNode:
		if read := variables[n.Value]; read != nil {
			r.call(node, func(t *Trial, _ []any) (any, error) { return read(t), nil })
		}
	case *ast.BinaryNode:
		if n.Operator == "matches" {
			r.meter(node, r.patterns[n.Right.(*ast.StringNode).Value].operation(), n.Left)
		} else if op, ok := operators[n.Operator]; ok {
			r.meter(node, op, n.Left, n.Right)
		}
	case *ast.MemberNode:
		r.meter(node, fetching, n.Node, n.Property)
	case *ast.SliceNode:
		r.meter(node, slicing, n.Node, orInteger(n.From, 0), orInteger(n.To, math.MaxInt32))
	case *ast.BuiltinNode:
		if slices.Contains(loops, n.Name) {
			r.meterLoop(n)
		} else {
			r.meter(node, function(n.Name), n.Arguments...)
		}
	}
}

// meterLoop makes each turn pay for the nodes that it may run.
func (r *rewriter) meterLoop(loop *ast.BuiltinNode) {
	if len(loop.Arguments) == 1 { // as in count(list)
		item := &ast.PointerNode{}
		item.SetLocation(loop.Location())
		loop.Arguments = append(loop.Arguments, &ast.PredicateNode{Node: item})
	}
	body := &loop.Arguments[1].(*ast.PredicateNode).Node
	steps := turnCost(stepsPerTurn)
	ast.Walk(body, &steps)
	r.call(body, func(t *Trial, args []any) (any, error) {
		t.meter.spend(int64(steps))
		return args[0], nil
	}, *body)
}

type turnCost int64

func (c *turnCost) Visit(node *ast.Node) {
	*c += stepsPerNode
	if n, ok := (*node).(*ast.BuiltinNode); ok && slices.Contains(loops, n.Name) {
		*c += stepsPerLoop
	}
}

func (r *rewriter) meter(node *ast.Node, op operation, operands ...ast.Node) {
	r.call(node, func(t *Trial, args []any) (any, error) {
		op.cost(&t.meter, args)
		return op.run(args)
	}, operands...)
}

// call replaces a node with a call of run on the operands' values.
func (r *rewriter) call(node *ast.Node, run func(*Trial, []any) (any, error), operands ...ast.Node) {
	name := "#" + strconv.Itoa(len(r.functions)) // which no condition can spell
	r.functions[name] = &builtin.Function{Name: name, Func: func(args ...any) (any, error) {
		return run(args[0].(*Trial), args[1:])
	}}
	call := &ast.CallNode{
		Callee:    &ast.IdentifierNode{Value: name},
		Arguments: append([]ast.Node{&ast.IdentifierNode{Value: trialName}}, operands...),
	}
	call.SetNature(*(*node).Nature())
	call.SetLocation((*node).Location())
	*node = call
}

func orInteger(node ast.Node, fallback int) ast.Node {
	if node != nil {
		return node
	}
	integer := &ast.IntegerNode{Value: fallback}
	integer.SetType(reflect.TypeFor[int]())
	return integer
}
