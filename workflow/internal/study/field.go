package study

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/measure"
	"github.com/dvb/dvb/internal/sample"
	"github.com/dvb/dvb/internal/spell"
	"github.com/dvb/dvb/workflow/internal/calculus"
	"github.com/dvb/dvb/workflow/internal/casefile"
	"github.com/dvb/dvb/workflow/internal/results"
)

// A Field has the errors of a solver's field against its exact formula or a finer solution,
// for each level from coarse to fine.
type Field struct {
	Exact string `json:"exact"`
	Cells []int  `json:"cells"`
	// H is (size / cells)^(1/dimension).
	H []float64 `json:"h"`
	// L2 is the error in that norm, H1 that of the gradient within the cells, and Max the greatest at a point.
	L2  []float64 `json:"l2"`
	H1  []float64 `json:"h1"`
	Max []float64 `json:"max"`
	// The orders are those between the last two levels, or nil where the error is only rounding.
	L2Order  *float64 `json:"l2_order"`
	H1Order  *float64 `json:"h1_order"`
	MaxOrder *float64 `json:"max_order"`
	// UpToConstant tells that the mean of the error was taken off.
	UpToConstant bool `json:"up_to_constant,omitempty"`

	// last is the finest level's errors.
	last fieldErrors
	// isReferred tells that Exact names a finer solution, and is no formula.
	isReferred bool
}

// fieldErrors are the errors of a field on one level. The squares of the norms add up over the parts of a mesh.
type fieldErrors struct {
	Size float64
	// L2 and H1 are the squares of the error's norms, and Bulk that of the exact field's L2 norm.
	L2, H1, Bulk float64
	Max          float64
	// Total is the integral of a scalar error, and Offset the share of L2 that a constant explains.
	Total, Offset float64
	// OnCells tells that the field is constant in each cell, and Single that it has single precision.
	OnCells, Single bool
}

// A comparison is a field beside its exact formula.
type comparison struct {
	name          string
	solver, exact []symbolic.Complex
}

// compare pairs each entry of the field that exact names with that of the formula.
func compare(plan *calculus.Plan, exact casefile.Formula) (comparison, error) {
	c := comparison{name: exact.Name}
	solver, err := solverField(plan, exact)
	if err != nil {
		return c, err
	}
	// A plain list may give the components as the file lists them, even those of a tensor.
	if slices.Equal(exact.Shape, []int{plan.Spec.Scope.Fields[exact.Name]}) {
		for i := range exact.Entries {
			c.solver = append(c.solver,
				symbolic.Complex{Re: symbolic.Var(symbolic.Variable{Field: exact.Name, Index: i})})
		}
		c.exact = exact.Entries
		return c, nil
	}
	c.solver, c.exact = solver.InSpace().Entries, exact.InSpace().Entries
	if !slices.Equal(solver.InSpace().Shape, exact.InSpace().Shape) {
		return c, fmt.Errorf("%s: the field in %s has %d entries, and the formula has %d",
			exact.Where, plan.Path, len(solver.Entries), len(exact.Entries))
	}
	return c, nil
}

// solverField returns the field, of the mesh or derived, that has the name of exact.
func solverField(plan *calculus.Plan, exact casefile.Formula) (casefile.Formula, error) {
	var names []string
	for _, derived := range plan.Spec.Fields {
		if derived.Name == exact.Name {
			return derived, nil
		}
		names = append(names, derived.Name)
	}
	for name := range plan.Spec.Scope.Fields {
		if name == exact.Name {
			text := "field(" + strconv.Quote(name) + ")"
			return plan.Spec.Parse(results.Definition{Name: name, Text: text, Where: exact.Where})
		}
		names = append(names, name)
	}
	unknown := spell.Unknown("field", exact.Name, names)
	return casefile.Formula{}, fmt.Errorf("%s: in %s: %w", exact.Where, plan.Path, unknown)
}

// realParts lists the real and imaginary parts that are not zero.
func realParts(entries []symbolic.Complex) (nodes []*symbolic.Node) {
	for _, z := range entries {
		nodes = append(nodes, z.Re, z.Im)
	}
	return slices.DeleteFunc(nodes, func(n *symbolic.Node) bool { return n == nil })
}

func (c comparison) difference() []*symbolic.Node {
	difference := make([]symbolic.Complex, len(c.solver))
	for i, z := range c.solver {
		difference[i] = z.Sub(c.exact[i])
	}
	return realParts(difference)
}

func sumOfSquares(nodes []*symbolic.Node) (sum *symbolic.Node) {
	for _, n := range nodes {
		sum = symbolic.Add(sum, symbolic.Mul(n, n))
	}
	return sum
}

// gradients returns the components of each expression's gradient along the cells of a region.
func gradients(r *adjacency.Region, nodes []*symbolic.Node) (components []*symbolic.Node) {
	along := [3]func(*symbolic.Node) *symbolic.Node{symbolic.Along(0), symbolic.Along(1), symbolic.Along(2)}
	var unit [3]*symbolic.Node // the tangent of a curve, or the normal of a surface
	for d := range unit {
		unit[d] = symbolic.Var(symbolic.Variable{Field: symbolic.Element, Index: d})
	}
	for _, n := range nodes {
		g := []*symbolic.Node{along[0](n), along[1](n), along[2](n)}
		var across *symbolic.Node
		for d, partial := range g {
			across = symbolic.Add(across, symbolic.Mul(partial, unit[d]))
		}
		switch r.Dim {
		case r.Space:
			components = append(components, g[:r.Dim]...)
		case 1:
			components = append(components, across)
		case 2:
			for d, partial := range g {
				components = append(components, symbolic.Sub(partial, symbolic.Mul(across, unit[d])))
			}
		}
	}
	return components
}

// A fieldMeter measures a comparison on a region.
type fieldMeter struct {
	ctx context.Context
	*calculus.Plan
	region *adjacency.Region
	comparison
}

func (m fieldMeter) integrate(nodes ...*symbolic.Node) (*measure.Integrals, error) {
	opt := measure.Options{Tolerance: m.Tolerance(), Extra: 1, Cells: true}
	sums, err := measure.Integrate(m.ctx, m.region, nodes, opt)
	if err != nil {
		return nil, fmt.Errorf("%s: the error of %s: %w", m.Path, m.name, err)
	}
	if sums.Missed != "" {
		m.Tell(fmt.Sprintf("%s: the error of %s %s", m.Path, m.name, sums.Missed))
	}
	return sums, nil
}

// lessMeans returns the expressions with their means over the region taken off.
func (m fieldMeter) lessMeans(nodes []*symbolic.Node) ([]*symbolic.Node, error) {
	sums, err := m.integrate(nodes...)
	if err != nil {
		return nil, err
	}
	size, totals := sums.Total()
	centred := make([]*symbolic.Node, len(nodes))
	for i, n := range nodes {
		centred[i] = symbolic.Sub(n, symbolic.Const(totals[i]/size))
	}
	return centred, nil
}

// measure returns the errors, and arrays for the cells of the mesh that show where they are.
func (m fieldMeter) measure(upToConstant bool) (e fieldErrors, arrays []mesh.Field, err error) {
	if m.Spec.Map != nil {
		return e, nil, errors.New("a solver's field belongs to the cells as they are, so its study takes no map")
	}
	difference := m.difference()
	slopes := gradients(m.region, difference)
	if upToConstant {
		if difference, err = m.lessMeans(difference); err != nil {
			return e, nil, err
		}
	}
	square := sumOfSquares(difference)
	nodes := []*symbolic.Node{square, sumOfSquares(slopes), sumOfSquares(realParts(m.exact))}
	if len(difference) == 1 {
		nodes = append(nodes, difference[0])
	}
	sums, err := m.integrate(nodes...)
	if err != nil {
		return e, nil, err
	}
	onCells, all, err := measure.Extremes(m.ctx, m.region, square)
	if err != nil {
		return e, nil, err
	}
	size, totals := sums.Total()
	e = fieldErrors{Size: size, L2: totals[0], H1: totals[1], Bulk: totals[2], Max: math.Sqrt(max(all.Max, 0))}
	if len(difference) == 1 {
		e.Total, e.Offset = totals[3], totals[3]*totals[3]/size
	}
	if field, place := sample.Find(m.Mesh, symbolic.Variable{Field: m.name}); field != nil {
		e.OnCells, e.Single = place == sample.OnCells, field.Type == "Float32"
	}
	return e, m.arrays(sums, onCells), nil
}

// errorArrays returns NAME_error and NAME_gradient_error, which are for the root mean
// squares over each cell, and NAME_max_error. They have no values yet.
func errorArrays(name string, cells int) (arrays []mesh.Field) {
	for _, suffix := range []string{"_error", "_gradient_error", "_max_error"} {
		values := slices.Repeat([]float64{math.NaN()}, cells)
		arrays = append(arrays, mesh.Field{Name: name + suffix, Components: 1, Values: values})
	}
	return arrays
}

// arrays returns the [errorArrays] with their values.
func (m fieldMeter) arrays(sums *measure.Integrals, ranges []measure.Range) []mesh.Field {
	arrays := errorArrays(m.name, m.region.Mesh.NumCells())
	for i, c := range m.region.Cells {
		size, squares := sums.On(i)
		arrays[0].Values[c], arrays[1].Values[c] = math.Sqrt(squares[0]/size), math.Sqrt(squares[1]/size)
		arrays[2].Values[c] = math.Sqrt(ranges[i].Max)
	}
	return arrays
}

// add appends a level.
func (f *Field) add(cells int, h float64, e fieldErrors) {
	f.Cells, f.H, f.last = append(f.Cells, cells), append(f.H, h), e
	f.L2, f.H1, f.Max = append(f.L2, math.Sqrt(e.L2)), append(f.H1, math.Sqrt(e.H1)), append(f.Max, e.Max)
	last := len(f.H) - 1
	if last == 0 {
		return
	}
	// An error below this is rounding, and shows no order.
	noise := 1e-13 * math.Sqrt(e.Bulk)
	order := func(errors []float64, noise float64) *float64 {
		if errors[last] <= noise {
			return nil
		}
		return new(orderBetween(f.H, errors, last))
	}
	f.L2Order, f.H1Order = order(f.L2, noise), order(f.H1, 10*noise/h)
	f.MaxOrder = order(f.Max, 10*noise/math.Sqrt(e.Size))
}

// orderBetween returns the observed order between level i and the one before, or 0 if an error vanishes.
func orderBetween(h, errors []float64, i int) float64 {
	if errors[i-1] == 0 || errors[i] == 0 {
		return 0
	}
	return math.Log(errors[i-1]/errors[i]) / math.Log(h[i-1]/h[i])
}
