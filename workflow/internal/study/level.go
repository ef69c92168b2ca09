package study

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/workflow/internal/calculus"
	"github.com/dvb/dvb/workflow/internal/results"
)

// A level is one mesh of a study, with its connection discretized.
type level[T bundle.Number] struct {
	*calculus.Calculus[T]
	ctx        context.Context
	h          float64
	meanings   map[string]*smoothconn.Form
	evaluators map[results.Scheme]func(*results.Expr) (bundle.Cochain[T], error)
}

func newLevel[T bundle.Number](ctx context.Context, base *calculus.Base) (l *level[T], err error) {
	l = &level[T]{ctx: ctx, h: meanEdge(base.Triangulation)}
	l.evaluators = map[results.Scheme]func(*results.Expr) (bundle.Cochain[T], error){}
	if l.meanings, err = meanings(base); err != nil {
		return nil, err
	}
	if l.Calculus, err = calculus.Start[T](ctx, base); err != nil {
		return nil, err
	}
	for _, scheme := range results.Schemes {
		l.evaluators[scheme] = l.Evaluator(ctx, scheme)
	}
	return l, nil
}

// A measurement compares a result with its smooth meaning on one level.
type measurement[T bundle.Number] struct {
	value    bundle.Cochain[T]
	errors   []float64 // one for each simplex; 0 for a simplex of no size
	rms, max float64
	// floor is the RMS error that the integration tolerance could explain.
	floor float64
}

// measure compares the result of the given name, in a scheme.
func (l *level[T]) measure(name string, scheme results.Scheme) (m measurement[T], err error) {
	var expr *results.Expr
	for _, r := range l.WithCurvature() {
		if r.Name == name {
			expr = r.Expr
		}
	}
	if m.value, err = l.evaluators[scheme](expr); err != nil {
		return m, l.Locate(err)
	}
	smooth, err := l.Discretize(l.ctx, l.meanings[name], scheme)
	if err != nil {
		return m, l.Locate(err)
	}
	m.errors = make([]float64, l.Triangulation.Complex.Len(expr.Degree))
	count, inverseSquares := 0.0, 0.0
	for i := range m.errors {
		size := l.Triangulation.Size(expr.Degree, i)
		if size > 0 {
			m.errors[i] = linalg.Distance(m.value.At(i), smooth.At(i)) / size
			m.max, count, inverseSquares = max(m.max, m.errors[i]), count+1, inverseSquares+1/(size*size)
		}
	}
	m.rms = linalg.Norm(m.errors) / math.Sqrt(count)
	if !linalg.Finite([]float64{m.rms}) {
		return m, fmt.Errorf("%s: the error of %s is not finite: it overflows, or no simplex has a size", l.Path, name)
	}
	bulk, err := results.Evaluator(bulkAlgebra[T]{l, scheme})(expr)
	m.floor = max(l.Tolerance(), tightest) * bulk * math.Sqrt(inverseSquares/count)
	return m, err
}

// bulkAlgebra finds the typical size of the terms that a result sums, to which integration errors are relative.
type bulkAlgebra[T bundle.Number] struct {
	*level[T]
	scheme results.Scheme
}

func rms[T bundle.Number](values []T, count int) float64 {
	return linalg.Norm(values) / math.Sqrt(float64(count))
}

func (b bulkAlgebra[T]) transport() float64 {
	return rms(b.Bundle.Transports(), b.Bundle.Complex().Len(1))
}

func (b bulkAlgebra[T]) Named(name string) (float64, error) {
	if results.IsBuiltIn(name) {
		return b.transport() * b.transport(), nil
	}
	c, err := b.evaluators[b.scheme](b.Plan.Named(name))
	if err != nil {
		return 0, err
	}
	return rms(c.Values(), c.Complex().Len(c.Degree())), nil
}

func (b bulkAlgebra[T]) Apply(op *results.Operator, args ...float64) (float64, error) {
	return op.Bulk(b.transport(), args...), nil
}

func (bulkAlgebra[T]) Scale(s complex128, a float64) (float64, error) { return cmplx.Abs(s) * a, nil }

func (bulkAlgebra[T]) AddScaled(a float64, s complex128, b float64) (float64, error) {
	return a + cmplx.Abs(s)*b, nil
}

func meanEdge(t *discretize.Triangulation) (h float64) {
	for e := range t.Complex.Len(1) {
		h += t.Size(1, e)
	}
	return h / float64(t.Complex.Len(1))
}
