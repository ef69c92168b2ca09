// Package estimate tells the error of one solution from the jumps of its gradient,
// as Zienkiewicz and Zhu do, and the sizes of a better mesh.
package estimate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/measure"
	"github.com/dvb/dvb/internal/sample"
	"github.com/dvb/dvb/internal/spell"
	"github.com/dvb/dvb/workflow/internal/pipeline"
	"github.com/dvb/dvb/workflow/internal/results"
)

// An Estimate has the norm of point(grad f) − grad f on each top cell of a mesh.
type Estimate struct {
	*adjacency.Region
	// Errors and Sizes have that norm on each member of the region, and its length, area or volume.
	Errors, Sizes []float64
	// Error is the norm over all, and Gradient that of grad f.
	Error, Gradient float64
}

// Of estimates the error of a field of the frame's mesh, as that would be written.
// Unless weight is empty, it is the formula by which the squares are multiplied.
func Of(ctx context.Context, f *pipeline.Frame, name, weight string) (*Estimate, error) {
	if f.Mesh == nil || f.Mesh.Dimension() < 1 {
		return nil, f.Locate(errors.New("an estimate needs cells that have a length, an area or a volume"))
	}
	m, err := f.Written(ctx)
	if err != nil {
		return nil, err
	}
	if err := checkField(m, name); err != nil {
		return nil, f.Locate(err)
	}
	squares, err := integrands(f, m, name, weight)
	if err != nil {
		return nil, err
	}
	e := &Estimate{Region: adjacency.Top(m).Owned()}
	sums, err := measure.Integrate(ctx, e.Region, squares, measure.Options{Tolerance: max(f.Tol, 1e-5), Cells: true})
	if err != nil {
		return nil, f.Locate(fmt.Errorf("the estimate for %q: %w", name, err))
	}
	for i, c := range e.Cells {
		size, values := sums.On(i)
		if values[0] < 0 || values[1] < 0 {
			return nil, f.Locate(fmt.Errorf("Options.Weight is negative in %s", element.Describe(m, int(c))))
		}
		e.Sizes, e.Errors = append(e.Sizes, size), append(e.Errors, math.Sqrt(values[0]))
	}
	_, totals := sums.Total()
	e.Error, e.Gradient = math.Sqrt(totals[0]), math.Sqrt(totals[1])
	return e, nil
}

// checkField refuses a name that is not that of a field with a gradient in each cell.
func checkField(m *mesh.Mesh, name string) error {
	field, place := sample.Find(m, symbolic.Variable{Field: name})
	switch {
	case field == nil:
		var names []string
		for _, f := range slices.Concat(m.PointFields, m.CornerFields) {
			names = append(names, f.Name)
		}
		return spell.Unknown("field", name, names)
	case place == sample.OnCells:
		return fmt.Errorf("%q is constant in each cell, and an estimate needs a field on the points", name)
	}
	return nil
}

// integrands returns w |point(grad f) − grad f|² and w |grad f|².
func integrands(f *pipeline.Frame, m *mesh.Mesh, name, weight string) ([]*symbolic.Node, error) {
	scope, err := f.Case.Names(m, f.Time)
	if err != nil {
		return nil, err
	}
	factor := symbolic.Const(1)
	if weight != "" {
		w, err := scope.Parse(results.Definition{Name: "weight", Text: weight, Where: "Options.Weight"})
		if err != nil {
			return nil, err
		}
		if len(w.Entries) != 1 || w.Entries[0].Im != nil {
			return nil, errors.New("Options.Weight must be one real number at each place")
		}
		factor = w.Entries[0].Re
	}
	isOnCells := func(v symbolic.Variable) bool { return v.Field != "" && sample.PlaceOf(m, v) == sample.OnCells }
	if len(f.Groups) == 0 && measure.Reads([]*symbolic.Node{factor}, isOnCells) {
		f.Tell("where the weight jumps, so does the true gradient, and that counts as error; " +
			"Options.Groups takes one material at a time")
	}
	gradient := "grad(field(" + strconv.Quote(name) + "))"
	var squares []*symbolic.Node
	for _, text := range []string{"point(" + gradient + ") - " + gradient, gradient} {
		parsed, err := scope.Parse(results.Definition{Name: name, Text: text, Where: "the estimate for " + name})
		if err != nil {
			return nil, err
		}
		var sum *symbolic.Node
		for _, n := range parsed.Nodes() {
			sum = symbolic.Add(sum, symbolic.Mul(n, n))
		}
		squares = append(squares, symbolic.Mul(symbolic.Mul(factor, f.Girth()), sum))
	}
	return squares, nil
}

// Field returns the errors as a field on the cells, whose squares sum to that of the whole error.
func (e *Estimate) Field() mesh.Field {
	values := slices.Repeat([]float64{math.NaN()}, e.Mesh.NumCells())
	for i, c := range e.Cells {
		values[c] = e.Errors[i]
	}
	return mesh.Field{Name: "error", Components: 1, Values: values}
}
