package results

import (
	"errors"
	"fmt"
	"slices"

	"github.com/expr-lang/expr/ast"

	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/expr/syntax"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/smoothconn/formula"
)

// A formMaker gives, for a space of some dimension, the key in a form of each component of a vector, and its sign.
type formMaker func(space int) (keys []string, signs []complex128)

// formMakers has the operators that make a form of a formula, by contracting its last index.
var formMakers = map[string]formMaker{
	// u·dx
	"along": func(int) ([]string, []complex128) { return []string{"dx", "dy", "dz"}, []complex128{1, 1, 1} },
	// q·n dA, where a boundary that runs anticlockwise has n ds = (dy, −dx).
	"flux": func(space int) ([]string, []complex128) {
		return [][]string{1: {"value"}, 2: {"dy", "dx"}, 3: {"dydz", "dzdx", "dxdy"}}[space],
			[][]complex128{1: {1}, 2: {1, -1}, 3: {1, 1, 1}}[space]
	},
}

// A Form is a form that a result makes of a formula. Its name is its text.
type Form struct {
	Name string
	*smoothconn.Form
	// Across is the z component of a vector whose flux is taken within a plane, and otherwise nil.
	Across *symbolic.Node
}

// contracted returns the expression for flux or along of a formula.
func (p *Plan) contracted(operator string, args []ast.Node) (*Expr, error) {
	if len(args) != 1 {
		return nil, fmt.Errorf("%s takes one formula", operator)
	}
	text := args[0].String()
	shape, entries, err := p.scope.ParseArray(text)
	if err != nil {
		return nil, bare(err)
	}
	space := p.Space()
	if len(shape) == 0 && space == 1 {
		shape = []int{1}
	}
	if len(shape) == 0 || len(shape) > 2 || shape[len(shape)-1] > 3 {
		return nil, fmt.Errorf("%s takes a vector or a tensor, which %s is not", operator, syntax.Quote(text))
	}
	keys, signs := formMakers[operator](space)
	width, terms := shape[len(shape)-1], smoothconn.Terms{}
	for j, key := range keys[:min(width, len(keys))] {
		for row := range slices.Chunk(entries, width) {
			source := symbolic.Formula(row[j])
			value := source.Value().Scale(signs[j])
			if operator == "flux" && p.Girth != nil {
				value = value.Mul(symbolic.Complex{Re: p.Girth})
			}
			term := symbolic.NewFormula(value, text, source.Imaginary())
			terms[key] = append(terms[key], formula.Expr(term))
		}
	}
	f := Form{Name: operator + "(" + text + ")"}
	if len(keys) == 2 && p.Girth == nil && slices.Equal(shape, []int{3}) {
		f.Across = symbolic.Formula(entries[2]).Value().Re
	}
	return p.form(f, smoothconn.Kind(len(shape)-1), terms)
}

// function returns the expression for a formula as a 0-form.
func (p *Plan) function(n ast.Node) (*Expr, error) {
	text := n.String()
	shape, entries, err := p.scope.ParseArray(text)
	if err != nil {
		return nil, bare(err)
	}
	varies := func(e formula.Expr) bool {
		_, constant := e.Constant()
		return !constant
	}
	if !slices.ContainsFunc(entries, varies) || len(shape) > 2 || len(shape) == 2 && shape[0] != shape[1] {
		return nil, fmt.Errorf("%s is not a cochain", syntax.Quote(text))
	}
	// The parentheses keep the name from that of any form or result.
	return p.form(Form{Name: "(" + text + ")"}, smoothconn.Kind(len(shape)), smoothconn.Terms{"value": entries})
}

// bare removes the formula's text from its error, since the result's error quotes all of it.
func bare(err error) error {
	inner := errors.Unwrap(err)
	if _, ok := errors.AsType[*formula.DefinitionError](err); ok || inner == nil {
		return err
	}
	return inner
}

// form completes f with the given terms, and returns its expression.
func (p *Plan) form(f Form, kind smoothconn.Kind, terms smoothconn.Terms) (_ *Expr, err error) {
	if f.Form, err = smoothconn.NewForm(f.Name, kind, terms); err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(p.Forms, func(known Form) bool { return known.Name == f.Name }) {
		p.Forms = append(p.Forms, f)
	}
	return p.Named(f.Name), nil
}

// Leaves lists the names of the cochains that e is made of. With underD, only those that it differentiates.
func (e *Expr) Leaves(underD bool) (names []string) {
	for part := range e.parts() {
		switch {
		case !underD && part.op == opNamed:
			names = append(names, part.name)
		case underD && part.op == opApply && part.name == "d":
			names = append(names, part.a.Leaves(false)...)
		}
	}
	return names
}

// IsStokes reports whether e applies only d, sums and multiples, so that Stokes's theorem gives its totals.
func (e *Expr) IsStokes() bool {
	for part := range e.parts() {
		if part.op == opApply && part.name != "d" {
			return false
		}
	}
	return true
}
