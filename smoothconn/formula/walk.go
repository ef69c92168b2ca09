package formula

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/expr-lang/expr/ast"

	"github.com/dvb/dvb/internal/expr/syntax"
	"github.com/dvb/dvb/internal/limits"
)

// A walker turns the tree of one formula into an array of expressions.
type walker struct {
	scope          *Scope
	depth, deepest int
	imaginary      bool
}

func (w *walker) reach(depth int) error {
	w.deepest = max(w.deepest, depth)
	if depth > limits.MaxFormulaDepth {
		return syntax.ErrDepth
	}
	return nil
}

func number(x float64) array { return scalar(constant(x)) }

func (w *walker) walk(n ast.Node) (array, error) {
	w.depth++
	defer func() { w.depth-- }()
	if err := w.reach(w.depth); err != nil {
		return array{}, err
	}
	name, args, isCall := syntax.Call(n)
	if isCall && name == "field" {
		return w.index(n, nil)
	} else if isCall && slices.Contains(meshFunctions, name) {
		return w.onMesh(name, args)
	} else if isCall {
		return w.apply(name, args...)
	}
	switch n := n.(type) {
	case *ast.IntegerNode:
		return number(float64(n.Value)), nil
	case *ast.FloatNode:
		return number(n.Value), nil
	case *ast.IdentifierNode:
		return w.name(n.Value)
	case *ast.MemberNode:
		return w.member(n)
	case *ast.ArrayNode:
		rows, err := w.each(n.Nodes)
		if err != nil {
			return array{}, err
		}
		return stack(rows)
	case *ast.UnaryNode:
		if n.Operator == "-" || n.Operator == "+" {
			return w.apply(n.Operator, &ast.IntegerNode{}, n.Node)
		}
		if n.Operator == "!" || n.Operator == "not" {
			return w.negation(n.Node)
		}
	case *ast.BinaryNode:
		return w.chain(n)
	case *ast.ConditionalNode:
		return w.apply("?:", n.Cond, n.Exp1, n.Exp2)
	}
	return array{}, fmt.Errorf("%s has no meaning in a formula", syntax.Quote(n.String()))
}

// negation returns !n. The parser takes !a*b for !(a*b), unlike most who would write it, so that is refused.
func (w *walker) negation(n ast.Node) (array, error) {
	if b, ok := n.(*ast.BinaryNode); ok && slices.Contains([]string{"*", "/", "^", "**"}, b.Operator) {
		return array{}, errors.New("! before a product has two readings; write (!a)*b, or a*b == 0")
	}
	return w.apply("==", n, &ast.IntegerNode{})
}

// chain folds a + b + c + … from the left without recursion: a long sum is not a deep one.
func (w *walker) chain(n *ast.BinaryNode) (array, error) {
	var links []*ast.BinaryNode
	for ok := true; ok; n, ok = n.Left.(*ast.BinaryNode) {
		links = append(links, n)
	}
	left, err := w.walk(links[len(links)-1].Left)
	for i := len(links) - 1; i >= 0 && err == nil; i-- {
		var right array
		if right, err = w.walk(links[i].Right); err == nil {
			left, err = apply(links[i].Operator, left, right)
		}
	}
	return left, err
}

func (w *walker) each(nodes []ast.Node) (values []array, err error) {
	values = make([]array, len(nodes))
	for i := 0; i < len(nodes) && err == nil; i++ {
		values[i], err = w.walk(nodes[i])
	}
	return values, err
}

func (w *walker) apply(name string, nodes ...ast.Node) (array, error) {
	args, err := w.each(nodes)
	if err != nil {
		return array{}, err
	}
	if derivatives[name] == nil {
		return apply(name, args...)
	}
	a, err := w.scope.differentiate(name, args)
	if err == nil && w.scope.Mesh != nil {
		a.entries = values(w.scope.Mesh.Slopes(a.exprs(name)))
	}
	return a, err
}

func (w *walker) name(name string) (array, error) {
	if v, ok := builtIn[name]; ok {
		w.imaginary = w.imaginary || name == "i"
		return scalar(v), nil
	}
	if _, ok := w.scope.Define[name]; ok {
		p, err := w.scope.definition(name, w.depth)
		if err != nil {
			return array{}, err
		}
		w.imaginary = w.imaginary || p.imaginary
		return p.value, w.reach(w.depth + p.depth)
	}
	if _, ok := w.scope.Fields[name]; ok {
		return w.scope.field(name)
	}
	return w.scope.lastResort(name)
}

// member reads a[0], a[0][1] and so on, or the component of a field as f["label"].
func (w *walker) member(n *ast.MemberNode) (array, error) {
	if label, ok := n.Property.(*ast.StringNode); ok && w.fieldName(n.Node) != "" {
		name := w.fieldName(n.Node)
		index, err := w.scope.labeled(name, label.Value)
		if err != nil {
			return array{}, err
		}
		return w.scope.indexedField(name, []int{index})
	}
	var base ast.Node
	var indices []int
	for ok := true; ok; n, ok = base.(*ast.MemberNode) {
		index, isWhole := n.Property.(*ast.IntegerNode)
		if !isWhole {
			// A name that is unknown is the likelier fault.
			_, err := w.walk(n.Node)
			return array{}, cmp.Or(err, errors.New("an index is a whole number from 0, as in u[0]"))
		}
		base, indices = n.Node, append(indices, index.Value)
	}
	slices.Reverse(indices)
	return w.index(base, indices)
}

// fieldName returns the name of the field that an index on base would read, as u or field("u"), or "".
func (w *walker) fieldName(base ast.Node) string {
	if callee, args, _ := syntax.Call(base); callee == "field" && len(args) == 1 {
		if text, ok := args[0].(*ast.StringNode); ok {
			return text.Value
		}
	}
	// A number has no components, so it does not hide a field of its name from an index.
	if name, ok := base.(*ast.IdentifierNode); ok && w.scope.Fields[name.Value] > 0 && !w.definesArray(name.Value) {
		return name.Value
	}
	return ""
}

// index applies indices to a field, or to any other value.
func (w *walker) index(base ast.Node, indices []int) (array, error) {
	if name := w.fieldName(base); name != "" {
		return w.scope.indexedField(name, indices)
	}
	if callee, _, _ := syntax.Call(base); callee == "field" {
		return array{}, errors.New(`a mesh field is read as u[0] or field("its name")[0]`)
	}
	a, err := w.walk(base)
	if err != nil {
		return a, err
	}
	return indexed(a, indices)
}

// definesArray reports whether name is defined as a vector or a matrix. Within its own definition it is not.
func (w *walker) definesArray(name string) bool {
	if _, ok := w.scope.Define[name]; !ok || slices.Contains(w.scope.open, name) {
		return false
	}
	p, err := w.scope.definition(name, w.depth)
	return err == nil && !p.value.isScalar()
}
