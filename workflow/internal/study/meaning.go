package study

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/workflow/internal/calculus"
	"github.com/dvb/dvb/workflow/internal/casefile"
	"github.com/dvb/dvb/workflow/internal/results"
)

// meanings returns the smooth form that each result approximates, by name.
func meanings(base *calculus.Base) (map[string]*smoothconn.Form, error) {
	if err := smooth.FieldFree(smooth.Open(base.Spec.Connection).Potential); err != nil {
		return nil, fmt.Errorf("%w, so it cannot be studied", err)
	}
	exact, err := exactValues(base)
	if err != nil {
		return nil, err
	}
	eval := results.Evaluator(smoothAlgebra{base.Spec.Connection, base.Spec.Forms, exact})
	forms := map[string]*smoothconn.Form{}
	for _, r := range base.WithCurvature() {
		f, err := eval(r.Expr)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", r.Where, err)
		}
		named := *smooth.Open(f)
		named.Name = "the smooth meaning of " + r.Name
		forms[r.Name] = smooth.Seal[smoothconn.Form](&named)
	}
	return forms, nil
}

// exactValues returns the operator that puts its exact formula in place of each field that has one.
func exactValues(base *calculus.Base) (func(*symbolic.Node) *symbolic.Node, error) {
	known := map[symbolic.Variable]*symbolic.Node{}
	for _, exact := range base.Spec.Exact {
		c, err := compare(base.Plan, exact)
		if err != nil {
			return nil, err
		}
		for i, entry := range c.solver {
			// A derived field is made of others, whose own formulas give it its meaning.
			for _, v := range symbolic.Variables(entry.Re) {
				if v.Field == exact.Name {
					known[v] = c.exact[i].Re
				}
			}
		}
	}
	return symbolic.Substitute(func(v symbolic.Variable) *symbolic.Node {
		value, ok := known[symbolic.Variable{Field: v.Field, Index: v.Index}]
		if !ok {
			return symbolic.Var(v)
		}
		for axis, count := range v.By {
			for range count {
				value = symbolic.Along(axis)(value)
			}
		}
		return value
	}), nil
}

// smoothAlgebra reads d as d∇, cup as ∧, and F and logF as dA + A∧A.
type smoothAlgebra struct {
	*smoothconn.Connection
	forms []casefile.Form
	exact func(*symbolic.Node) *symbolic.Node
}

func (a smoothAlgebra) Named(name string) (*smoothconn.Form, error) {
	switch name {
	case results.F, results.LogF:
		return a.Curvature()
	case results.A:
		return a.Potential()
	}
	i := slices.IndexFunc(a.forms, func(f casefile.Form) bool { return f.Name == name })
	if i < 0 {
		return nil, fmt.Errorf("the stored cochain %s has no smooth meaning", name)
	}
	f := *smooth.Open(a.forms[i].Form)
	for mask, term := range f.Terms {
		f.Terms[mask] = slices.Clone(term)
		for entry, z := range term {
			f.Terms[mask][entry] = z.Map(a.exact)
		}
	}
	if err := smooth.FieldFree(&f); err != nil {
		return nil, fmt.Errorf("%w, so it cannot be studied until Options.Exact gives it one", err)
	}
	return smooth.Seal[smoothconn.Form](&f), nil
}

func (a smoothAlgebra) Apply(op *results.Operator, args ...*smoothconn.Form) (*smoothconn.Form, error) {
	if op.Smooth == nil {
		return nil, errors.New("one of its operators solves an equation, so no formula gives its smooth meaning")
	}
	return op.Smooth(a.Connection, args...)
}

func (smoothAlgebra) Scale(s complex128, f *smoothconn.Form) (*smoothconn.Form, error) {
	return f.Scale(s)
}

func (smoothAlgebra) AddScaled(f *smoothconn.Form, s complex128, g *smoothconn.Form) (*smoothconn.Form, error) {
	return f.AddScaled(s, g)
}
