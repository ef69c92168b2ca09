package calculus

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/exporters"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/operators"
	"github.com/dvb/dvb/operators/coarse"
	"github.com/dvb/dvb/workflow/internal/results"
)

// Evaluator returns a function that computes results in a scheme, each subexpression once.
func (c *Calculus[T]) Evaluator(
	ctx context.Context, scheme results.Scheme,
) func(*results.Expr) (bundle.Cochain[T], error) {
	setting := &results.Setting[T]{
		Context: ctx, Scheme: scheme, Triangulation: c.Triangulation, Bundle: c.Bundle,
		Tolerance: c.Tolerance, Tell: c.Tell,
		Riemannian: func() (results.Riemannian, error) { return c.riemannian(ctx) },
		Coarse: func(e *bundle.Bundle[T]) (*bundle.Coarse[T], error) {
			if c.IsSmooth() {
				return c.discretizer.CoarseBundle(ctx)
			}
			return coarse.AtOrigins(e), nil
		},
	}
	eval := results.Evaluator(&algebra[T]{Calculus: c, setting: setting})
	if scheme != results.Coarse {
		return eval
	}
	// The coarse bundle is neither restricted nor gauged, but d commutes with both.
	return func(e *results.Expr) (bundle.Cochain[T], error) { return c.gauged(c.restricted(eval(e))) }
}

// Cochains returns everything that a conversion writes: the archive's cochains, the forms, F and the results.
func (c *Calculus[T]) Cochains(ctx context.Context) (list []exporters.Named[T], err error) {
	eval, computed := c.Evaluator(ctx, c.Scheme), c.WithCurvature()
	add := func(name string, value bundle.Cochain[T], failure error) {
		if err = failure; err == nil {
			list, err = append(list, exporters.Named[T]{Name: name, Cochain: value}), c.finite(name, value)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(c.ready)) {
		if err == nil && c.ready[name].Degree() <= c.Triangulation.Complex.Dim() {
			value, failure := c.gauged(c.restricted(c.ready[name], nil))
			add(name, value, failure)
		}
	}
	for i := 0; i < len(c.Spec.Forms) && err == nil; i++ {
		if f := c.Spec.Forms[i]; !f.Implicit {
			value, failure := eval(c.plan.Named(f.Name))
			add(f.Name, value, failure)
		}
	}
	for i := 0; i < len(computed) && err == nil; i++ {
		value, failure := eval(computed[i].Expr)
		if failure == nil {
			list = c.makeWay(list, computed[i].Name, value)
		}
		add(computed[i].Name, value, failure)
	}
	return list, c.Locate(err)
}

// makeWay removes the archive's cochain of the given name if it equals value, and renames it if not.
func (c *Calculus[T]) makeWay(list []exporters.Named[T], name string, value bundle.Cochain[T]) []exporters.Named[T] {
	i := slices.IndexFunc(list, func(n exporters.Named[T]) bool { return n.Name == name })
	if i < 0 {
		return list
	}
	if old := list[i].Cochain; old.Kind() == value.Kind() && old.Degree() == value.Degree() &&
		linalg.Distance(old.Values(), value.Values()) <= 1e-12*linalg.Norm(c.Bundle.Transports()) {
		return slices.Delete(list, i, i+1)
	}
	for list[i].Name += "_stored"; c.ready[list[i].Name] != nil; {
		list[i].Name += "_stored"
	}
	c.Tell(fmt.Sprintf("the archive's %s is not that of its transports, and is written as %s", name, list[i].Name))
	return list
}

// finite refuses a cochain that has overflowed.
func (c *Calculus[T]) finite(name string, value bundle.Cochain[T]) error {
	if linalg.Finite(value.Values()) {
		return nil
	}
	i := slices.IndexFunc(value.Values(), func(v T) bool { return v-v != 0 }) / len(value.At(0))
	return fmt.Errorf("%s is not finite on %s", name, c.Triangulation.Describe(value.Degree(), i))
}

// An algebra is the discrete calculus of one scheme.
type algebra[T bundle.Number] struct {
	*Calculus[T]
	setting *results.Setting[T]
}

func (a *algebra[T]) Named(name string) (bundle.Cochain[T], error) {
	switch {
	case name == results.F:
		return a.curvature(), nil
	case name == results.A:
		return operators.Potential(a.Bundle), nil
	case name == results.LogF:
		f, err := operators.LogCurvature(a.setting.Context, a.Bundle)
		if branch, ok := errors.AsType[*operators.BranchError](err); ok {
			i, _ := a.Bundle.Complex().Index(branch.Triangle[:]...)
			err = fmt.Errorf("logF: the holonomy around %s has a negative real eigenvalue, "+
				"so it has no principal logarithm; refine the mesh, or use F", a.Triangulation.Describe(2, i))
		}
		return f, err
	case a.setting.Scheme == results.Coarse:
		return a.given(a.setting.Context, name, a.setting.Scheme)
	}
	return a.gauged(a.restricted(a.given(a.setting.Context, name, a.setting.Scheme)))
}

func (a *algebra[T]) Apply(op *results.Operator, args ...bundle.Cochain[T]) (bundle.Cochain[T], error) {
	return a.setting.Apply(op, args...)
}

func (a *algebra[T]) Scale(s complex128, c bundle.Cochain[T]) (bundle.Cochain[T], error) {
	return operators.Scale(linalg.FromComplex[T](s), c), nil
}

func (a *algebra[T]) AddScaled(
	left bundle.Cochain[T], s complex128, right bundle.Cochain[T],
) (bundle.Cochain[T], error) {
	return operators.AddScaled(left, linalg.FromComplex[T](s), right)
}
