package results

import (
	"errors"
	"fmt"
	"maps"
	"math/cmplx"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/expr/symbolic"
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
	// Trivial tells that there is no connection, so that nobody means F, A or logF by a mistyped name.
	Trivial bool
	// Forms are those that the expressions have made of formulas.
	Forms []Form
	// Space returns the dimension of the space that the mesh lies in, which decides the degree of a flux.
	Space func() int
	// Girth, if not nil, is the length of the path on which a point of a plane mesh sweeps out the body.
	Girth *symbolic.Node

	given        map[string]Type
	scope        *formula.Scope
	definitions  map[string]Definition
	parsed       map[string]*Expr // nil while the result is being parsed
	unique       map[Expr]*Expr
	depth        int
	preferFields bool
}

// NewPlan returns the plan for results that use the given cochains and each other, in any order.
// Their multiples are constant formulas in scope.
func NewPlan(given map[string]Type, definitions []Definition, scope *formula.Scope) *Plan {
	p := &Plan{
		Space: func() int { return 3 }, given: given, scope: scope,
		definitions: map[string]Definition{}, parsed: map[string]*Expr{}, unique: map[Expr]*Expr{},
	}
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

// Cochain parses an expression that no other may use. If it names no cochain and applies no operator, as a formula
// does not, the result is nil. So is that of F, A or logF with preferFields, if the scope has that name.
func (p *Plan) Cochain(d Definition, preferFields bool) (*Expr, error) {
	p.preferFields = preferFields
	defer func() { p.preferFields = false }()
	tree, err := syntax.Parse(d.Text)
	var e *Expr
	switch {
	case err != nil:
	case p.holdsCochain(tree):
		e, err = p.cochain(tree)
	default:
		err = p.unknownName(tree)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: in %s: %w", d.Where, syntax.Quote(d.Text), err)
	}
	return e, nil
}

// Named returns the expression for F, A, logF, a given cochain or one of the Forms.
func (p *Plan) Named(name string) *Expr {
	t, ok := builtIn[name]
	if !ok {
		t = p.given[name]
	}
	for _, f := range p.Forms {
		if f.Name == name {
			t = Type{bundle.Kind(f.Kind()), f.Degree()}
		}
	}
	return p.intern(Expr{Type: t, name: name})
}

func (p *Plan) intern(e Expr) *Expr {
	if p.unique[e] == nil {
		p.unique[e] = &e
	}
	return p.unique[e]
}

// names lists the cochains.
func (p *Plan) names() []string {
	names := slices.Collect(maps.Keys(builtIn))
	if p.preferFields {
		names = slices.DeleteFunc(names, func(name string) bool { return slices.Contains(p.formulaNames(), name) })
	}
	return slices.AppendSeq(slices.AppendSeq(names, maps.Keys(p.given)), maps.Keys(p.definitions))
}

// formulaNames lists the fields and the definitions.
func (p *Plan) formulaNames() []string {
	return slices.AppendSeq(slices.Collect(maps.Keys(p.scope.Fields)), maps.Keys(p.scope.Define))
}

// unknownName tells of a name in a tree that is neither a cochain, an operator nor known to formulas.
func (p *Plan) unknownName(tree ast.Node) (err error) {
	callees := map[ast.Node]bool{}
	ast.Find(tree, func(n ast.Node) bool {
		if call, ok := n.(*ast.CallNode); ok {
			callees[call.Callee] = true
		}
		return false
	})
	ast.Find(tree, func(n ast.Node) bool {
		name, ok := n.(*ast.IdentifierNode)
		if !ok || err != nil {
			return false
		}
		isKnown := slices.Contains([]string{"e", "E", "time"}, name.Value) || slices.Contains(p.names(), name.Value)
		if callees[n] {
			err = p.unknownOperator(name.Value)
			return false
		}
		if p.scope.Fields[name.Value] > 0 {
			return false // To parse it alone would count as reading the whole field.
		}
		if _, _, failure := p.scope.ParseArray(name.Value); failure != nil && !isKnown {
			isIdle := func(name string) bool { return p.Trivial && IsBuiltIn(name) }
			names := append(slices.DeleteFunc(p.names(), isIdle), p.formulaNames()...)
			err = spell.Unknown("form, result or field", name.Value, names)
		}
		return false
	})
	return err
}

// unknownOperator tells of a name that is called, and is no function of formulas but nearly an operator.
func (p *Plan) unknownOperator(name string) error {
	_, _, err := p.scope.ParseArray(name + "()")
	if err == nil || !strings.Contains(err.Error(), "unknown function") {
		return nil
	}
	asOperator := spell.Unknown("operator", name, operatorNames())
	if strings.Contains(asOperator.Error(), "did you mean") {
		return asOperator
	}
	return nil
}

// cochain parses a tree whose value is a cochain.
func (p *Plan) cochain(n ast.Node) (*Expr, error) {
	p.depth++
	defer func() { p.depth-- }()
	if p.depth > limits.MaxFormulaDepth {
		return nil, syntax.ErrDepth
	}
	if !p.holdsCochain(n) {
		if err := p.unknownName(n); err != nil {
			return nil, err
		}
		return p.function(n)
	}
	if name, args, ok := syntax.Call(n); ok {
		return p.call(name, args)
	}
	switch n := n.(type) {
	case *ast.IdentifierNode:
		// In T = d(T), the second T is the field.
		if e, open := p.parsed[n.Value]; open && e == nil && p.scope.Fields[n.Value] > 0 {
			return p.function(n)
		}
		if d, ok := p.definitions[n.Value]; ok && !IsBuiltIn(n.Value) {
			r, err := p.Result(d)
			return r.Expr, err
		}
		e := p.Named(n.Value)
		if t, ok := p.given[n.Value]; ok && t != e.Type {
			return nil, fmt.Errorf("%s is both the connection's %v and a stored %v; rename the stored one",
				n.Value, e.Type, t)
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
		a, b := terms[0], terms[1]
		if a.Type != b.Type {
			return nil, fmt.Errorf("cannot add a %v and a %v: their degree and kind must agree", a.Type, b.Type)
		}
		return p.intern(Expr{Type: a.Type, op: opSum, a: a, b: b, factor: sign}), nil
	}
	operand, number := n.Left, n.Right
	if n.Operator == "*" && !p.holdsCochain(operand) {
		operand, number = number, operand
	}
	if n.Operator != "*" && n.Operator != "/" || p.holdsCochain(number) {
		return nil, fmt.Errorf("cochains have sums and constant multiples, but no %q between them; "+
			"their product is cup(a, b)", n.Operator)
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
		return nil, fmt.Errorf("the multiple %s is not a finite constant; put a function inside flux or along, "+
			"or multiply by it with cup", syntax.Quote(e.String()))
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
		// Formulas have a trace too, so that one takes a cochain only if it holds one.
		return callee != "trace" && slices.Contains(operatorNames(), callee) || ok && slices.Contains(names, name.Value)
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
	if formMakers[name] != nil {
		return p.contracted(name, nodes)
	}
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
