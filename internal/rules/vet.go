package rules

import (
	"maps"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"
)

// vetter admits only what has a known cost, so that nothing a later expr adds gets in unmetered.
// It also turns each variable, such as edit.minor, into one identifier.
type vetter struct {
	nodes, instructions int
	patterns            map[string]*pattern
	readsRisk           bool
}

func (v *vetter) Visit(node *ast.Node) {
	// The parser counts b in a < b < c once, but it is checked and run twice, and that nests.
	if v.nodes++; v.nodes > maxNodes {
		refuse(*node, "the condition has more than %d parts", maxNodes)
	}
	switch n := (*node).(type) {
	case *ast.NilNode, *ast.BoolNode, *ast.IntegerNode, *ast.FloatNode, *ast.StringNode, *ast.ArrayNode,
		*ast.UnaryNode, *ast.ConditionalNode, *ast.VariableDeclaratorNode, *ast.SliceNode,
		*ast.PredicateNode, *ast.PointerNode:
	case *ast.IdentifierNode:
		if n.Value == trialName {
			refuse(n, "unknown name %s", n.Value)
		}
	case *ast.MemberNode:
		vetMember(node, n)
		if variable, ok := (*node).(*ast.IdentifierNode); ok && variable.Value == riskVariable {
			v.readsRisk = true
		}
	case *ast.BinaryNode:
		v.vetOperator(n)
	case *ast.BuiltinNode:
		if functionCosts[n.Name] == nil && !slices.Contains(loops, n.Name) {
			refuseFunction(n, n.Name)
		}
	case *ast.CallNode:
		refuseFunction(n.Callee, n.Callee.String())
	case *ast.ChainNode:
		refuse(n, "?. is not available in rules")
	case *ast.SequenceNode:
		refuse(n.Nodes[1], "a condition is one expression; join its parts with && or ||")
	default:
		refuse(n, "rules have only texts, numbers, lists, true, false and nil")
	}
}

func vetMember(node *ast.Node, member *ast.MemberNode) {
	field, ok := member.Property.(*ast.StringNode)
	if !ok {
		return // an index
	}
	owner := member.Node.String()
	if name := owner + "." + field.Value; variables[name] != nil {
		variable := &ast.IdentifierNode{Value: name}
		variable.SetLocation(member.Node.Location())
		*node = variable
		return
	}
	var fields []string
	for _, name := range slices.Sorted(maps.Keys(variables)) {
		if known, ok := strings.CutPrefix(name, owner+"."); ok {
			fields = append(fields, known)
		}
	}
	if fields == nil {
		refuse(member, "unknown name %s.%s; only edit, author and page have fields", owner, field.Value)
	}
	refuse(member, "unknown name %s.%s; %[1]s has %[3]s", owner, field.Value, strings.Join(fields, ", "))
}

func (v *vetter) vetOperator(n *ast.BinaryNode) {
	switch {
	case n.Operator == "matches":
		v.vetPattern(n.Right)
	case n.Operator == "..":
		refuse(n, "ranges are not available in rules; compare with <= and >=")
	case operators[n.Operator].run == nil && !slices.Contains(cheapOperators, n.Operator):
		refuse(n, "%s is not available in rules", n.Operator)
	}
}

func (v *vetter) vetPattern(node ast.Node) {
	source, ok := node.(*ast.StringNode)
	if !ok {
		refuse(node, "a regular expression must be written out in quotes")
	}
	compiled, err := compilePattern(source.Value, maxInstructions-v.instructions)
	if err != nil {
		refuse(node, "%v", err)
	}
	v.instructions += compiled.instructions
	v.patterns[source.Value] = compiled
}

func refuseFunction(node ast.Node, name string) {
	names := slices.AppendSeq(slices.Clone(loops), maps.Keys(functionCosts))
	slices.Sort(names)
	refuse(node, "%s() is not available in rules, which have %s", name, strings.Join(names, ", "))
}
