package formula

import (
	"errors"
	"fmt"

	"github.com/expr-lang/expr/ast"

	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/expr/syntax"
	"github.com/dvb/dvb/internal/limits"
)

type value = symbolic.Complex

// A walker turns the tree of one formula into an expression.
type walker struct {
	scope          *Scope
	depth, deepest int
	imaginary      bool
}

func (w *walker) reach(depth int) error {
	if w.deepest = max(w.deepest, depth); depth > limits.MaxFormulaDepth {
		return syntax.ErrDepth
	}
	return nil
}

func (w *walker) walk(n ast.Node) (value, error) {
	w.depth++
	defer func() { w.depth-- }()
	if err := w.reach(w.depth); err != nil {
		return value{}, err
	}
	if name, args, ok := syntax.Call(n); ok && name != "field" {
		return w.apply(name, args...)
	} else if ok {
		return w.field(n, nil)
	}
	switch n := n.(type) {
	case *ast.IntegerNode:
		return value{Re: symbolic.Const(float64(n.Value))}, nil
	case *ast.FloatNode:
		return value{Re: symbolic.Const(n.Value)}, nil
	case *ast.IdentifierNode:
		return w.name(n.Value)
	case *ast.MemberNode:
		return w.field(n, nil)
	case *ast.UnaryNode:
		if n.Operator == "-" || n.Operator == "+" {
			return w.apply(n.Operator, &ast.IntegerNode{}, n.Node)
		}
	case *ast.BinaryNode:
		return w.chain(n)
	case *ast.ConditionalNode:
		return w.apply("?:", n.Cond, n.Exp1, n.Exp2)
	}
	return value{}, fmt.Errorf("%s has no meaning in a formula", syntax.Quote(n.String()))
}

// chain folds a + b + c + … from the left without recursion: a long sum is not a deep one.
func (w *walker) chain(n *ast.BinaryNode) (value, error) {
	var links []*ast.BinaryNode
	for ok := true; ok; n, ok = n.Left.(*ast.BinaryNode) {
		links = append(links, n)
	}
	left, err := w.walk(links[len(links)-1].Left)
	for i := len(links) - 1; i >= 0 && err == nil; i-- {
		var right value
		if right, err = w.walk(links[i].Right); err == nil {
			left, err = call(links[i].Operator, left, right)
		}
	}
	return left, err
}

func (w *walker) apply(name string, nodes ...ast.Node) (value, error) {
	args := make([]value, len(nodes))
	for i, n := range nodes {
		var err error
		if args[i], err = w.walk(n); err != nil {
			return value{}, err
		}
	}
	return call(name, args...)
}

func (w *walker) name(name string) (value, error) {
	if v, ok := builtIn[name]; ok {
		w.imaginary = w.imaginary || name == "i"
		return v, nil
	}
	if _, ok := w.scope.Define[name]; ok {
		p, err := w.scope.definition(name, w.depth)
		if err != nil {
			return value{}, err
		}
		w.imaginary = w.imaginary || p.imaginary
		return p.value, w.reach(w.depth + p.depth)
	}
	if _, ok := w.scope.Fields[name]; ok {
		return w.scope.field(name, nil)
	}
	return value{}, w.scope.unknown(name)
}

// field reads u, u[0], u[0][1] and the same with field("u") for u.
func (w *walker) field(n ast.Node, indices []int) (value, error) {
	switch n := n.(type) {
	case *ast.IdentifierNode:
		return w.scope.field(n.Value, indices)
	case *ast.MemberNode:
		if index, ok := n.Property.(*ast.IntegerNode); ok && len(indices) < 3 {
			return w.field(n.Node, append([]int{index.Value}, indices...))
		}
		return value{}, errors.New("a field's index is a whole number from 0, as in u[0]")
	}
	if name, args, _ := syntax.Call(n); name == "field" && len(args) == 1 {
		if text, ok := args[0].(*ast.StringNode); ok && text.Value != "" {
			return w.scope.field(text.Value, indices)
		}
	}
	return value{}, errors.New(`a mesh field is read as u[0] or field("its name")[0]`)
}
