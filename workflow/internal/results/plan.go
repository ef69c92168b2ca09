package results

import (
	"errors"
	"fmt"
	"maps"
	"math/cmplx"
	"slices"

	"github.com/expr-lang/expr/ast"

	"github.com/dvb/dvb/internal/expr/syntax"
	"github.com/dvb/dvb/internal/limits"
	"github.com/dvb/dvb/internal/spell"
	"github.com/dvb/dvb/smoothconn/formula"
)

// A Definition is a result as the user wrote it.
type Definition struct{ Name, Text, Where string }

// A Result is a definition with its checked expression.
type Result struct {
	Definition
	*Expr
}

// A Plan turns definitions into expressions.
type Plan struct {
	// Complex tells that i appears in a multiple.
	Complex bool

	given       map[string]Type
	scope       *formula.Scope
	definitions map[string]Definition
	parsed      map[string]*Expr // nil while the result is being parsed
	unique      map[Expr]*Expr
	depth       int
}

// NewPlan returns the plan for results that use the given cochains and each other, in any order.
// Their multiples are constant formulas in scope.
func NewPlan(given map[string]Type, definitions []Definition, scope *formula.Scope) *Plan {
	p := &Plan{given: given, scope: scope, definitions: map[string]Definition{}, parsed: map[string]*Expr{}, unique: map[Expr]*Expr{}}
	for _, d := range definitions {
		p.definitions[d.Name] = d
	}
	return p
}

// located is an error that has its place already.
type located struct{ error }

// Result parses a definition and checks its degrees and kinds.
func (p *Plan) Result(d Definition) (Result, error) {
	if e, ok := p.parsed[d.Name]; e != nil {
		return Result{d, e}, nil
	} else if ok {
		return Result{}, located{fmt.Errorf("%s: the result depends on itself", d.Where)}
	}
	p.parsed[d.Name] = nil
	tree, err := syntax.Parse(d.Text)
	var e *Expr
	if err == nil {
		e, err = p.cochain(tree)
	}
	if err == nil && (d.Name == "" || IsBuiltIn(d.Name) && e != p.Named(d.Name)) {
		err = fmt.Errorf("a result cannot take the name %q", d.Name)
	}
	if _, ok := errors.AsType[located](err); err != nil && !ok {
		err = located{fmt.Errorf("%s: in %s: %w", d.Where, syntax.Quote(d.Text), err)}
	}
	p.parsed[d.Name] = e
	return Result{d, e}, err
}

// Named returns the expression for F, A, logF or a given cochain.
func (p *Plan) Named(name string) *Expr {
	t, ok := builtIn[name]
	if !ok {
		t = p.given[name]
	}
	return p.intern(Expr{Type: t, name: name})
}

func (p *Plan) intern(e Expr) *Expr {
	if p.unique[e] == nil {
		p.unique[e] = &e
	}
	return p.unique[e]
}

func (p *Plan) names() []string {
	return slices.Concat(slices.Collect(maps.Keys(builtIn)), slices.Collect(maps.Keys(p.given)), slices.Collect(maps.Keys(p.definitions)))
}

// cochain parses a tree whose value is a cochain.
func (p *Plan) cochain(n ast.Node) (*Expr, error) {
	p.depth++
	defer func() { p.depth-- }()
	if p.depth > limits.MaxFormulaDepth {
		return nil, syntax.ErrDepth
	}
	if name, args, ok := syntax.Call(n); ok {
		return p.call(name, args)
	}
	switch n := n.(type) {
	case *ast.IdentifierNode:
		if d, ok := p.definitions[n.Value]; ok && !IsBuiltIn(n.Value) {
			r, err := p.Result(d)
			return r.Expr, err
		}
		if !slices.Contains(p.names(), n.Value) {
			return nil, spell.Unknown("form or result", n.Value, p.names())
		}
		e := p.Named(n.Value)
		if t, ok := p.given[n.Value]; ok && t != e.Type {
			return nil, fmt.Errorf("%s is both the connection's %v and a stored %v; rename the stored one", n.Value, e.Type, t)
		}
		return e, nil
	case *ast.UnaryNode:
		if sign, ok := signs[n.Operator]; ok {
			return p.scaled(sign, n.Node)
		}
	case *ast.BinaryNode:
		return p.binary(n)
	}
	return nil, fmt.Errorf("%s is not a cochain", syntax.Quote(n.String()))
}

var signs = map[string]complex128{"+": 1, "-": -1}

func (p *Plan) binary(n *ast.BinaryNode) (*Expr, error) {
	if sign, ok := signs[n.Operator]; ok {
		terms, err := p.cochains(n.Left, n.Right)
		if err != nil {
			return nil, err
		}
		if a, b := terms[0], terms[1]; a.Type != b.Type {
			return nil, fmt.Errorf("cannot add a %v and a %v: their degree and kind must agree", a.Type, b.Type)
		}
		return p.intern(Expr{Type: terms[0].Type, op: opSum, a: terms[0], b: terms[1], factor: sign}), nil
	}
	operand, number := n.Left, n.Right
	if n.Operator == "*" && !p.holdsCochain(operand) {
		// With a cochain on neither side, the side that is no number has the mistyped name.
		if _, err := p.scope.Parse(operand.String()); err == nil || p.holdsCochain(number) {
			operand, number = number, operand
		}
	}
	if n.Operator != "*" && n.Operator != "/" || p.holdsCochain(number) {
		return nil, fmt.Errorf("cochains have sums and constant multiples, but no %q between them; their product is cup(a, b)", n.Operator)
	}
	e, err := p.scope.Parse(number.String())
	if err != nil {
		return nil, err
	}
	factor, ok := e.Constant()
	if n.Operator == "/" {
		factor = 1 / factor
	}
	if !ok || cmplx.IsNaN(factor) || cmplx.IsInf(factor) {
		return nil, fmt.Errorf("the multiple %s is not a finite constant; a function multiplies as a scalar form, by cup", syntax.Quote(e.String()))
	}
	p.Complex = p.Complex || e.IsComplex()
	return p.scaled(factor, operand)
}

// holdsCochain reports whether a tree names a cochain or an operator on cochains.
func (p *Plan) holdsCochain(n ast.Node) bool {
	names := p.names()
	return ast.Find(n, func(n ast.Node) bool {
		callee, _, _ := syntax.Call(n)
		name, ok := n.(*ast.IdentifierNode)
		return operatorTable[callee] != nil || ok && slices.Contains(names, name.Value)
	}) != nil
}

func (p *Plan) scaled(factor complex128, n ast.Node) (*Expr, error) {
	a, err := p.cochain(n)
	if err != nil {
		return nil, err
	}
	return p.intern(Expr{Type: a.Type, op: opScale, a: a, factor: factor}), nil
}

func (p *Plan) cochains(nodes ...ast.Node) (list []*Expr, err error) {
	list = make([]*Expr, len(nodes))
	for i := 0; i < len(nodes) && err == nil; i++ {
		list[i], err = p.cochain(nodes[i])
	}
	return list, err
}

func (p *Plan) call(name string, nodes []ast.Node) (*Expr, error) {
	op, ok := operatorTable[name]
	if !ok {
		return nil, spell.Unknown("operator", name, operatorNames())
	}
	if len(nodes) != op.arity {
		return nil, fmt.Errorf("%s takes %s", name, [...]string{1: "one cochain", "two cochains"}[op.arity])
	}
	args, err := p.cochains(nodes...)
	if err != nil {
		return nil, err
	}
	e := Expr{op: opApply, name: name, a: args[0]}
	types := []Type{e.a.Type}
	if op.arity == 2 {
		e.b, types = args[1], append(types, args[1].Type)
	}
	if e.Type, err = op.typeOf(types...); err != nil {
		return nil, err
	}
	return p.intern(e), nil
}
