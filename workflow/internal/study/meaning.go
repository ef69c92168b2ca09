package study

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/workflow/internal/casefile"
	"github.com/dvb/dvb/workflow/internal/job"
	"github.com/dvb/dvb/workflow/internal/results"
)

// meanings returns the smooth form that each result approximates, by name.
func meanings(j *job.Job) (map[string]*smoothconn.Form, error) {
	if err := fieldFree(smooth.Open(j.Spec.Connection).Potential); err != nil {
		return nil, err
	}
	eval, forms := results.Evaluator(smoothAlgebra{j.Spec.Connection, j.Spec.Forms}), map[string]*smoothconn.Form{}
	for _, r := range j.WithCurvature() {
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

func fieldFree(f *smooth.Form) error {
	if err := smooth.FieldFree(f); err != nil {
		return fmt.Errorf("%w, so it cannot be studied", err)
	}
	return nil
}

// smoothAlgebra reads d as d∇, cup as ∧, and F and logF as dA + A∧A.
type smoothAlgebra struct {
	*smoothconn.Connection
	forms []casefile.Form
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
	return a.forms[i].Form, fieldFree(smooth.Open(a.forms[i].Form))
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
