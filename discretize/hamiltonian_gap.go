package discretize

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"

	"github.com/dvb/dvb/internal/expr/lanes"
	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/smoothconn/formula"
)

const (
	// closedGap is the part of the whole range of energies within which two bands touch.
	closedGap = 1e-8
	// suspects is the number of cells of each of two kinds in which a narrower gap is sought.
	suspects = 6
)

// A Gap is the least difference between the energies of two bands.
type Gap struct {
	Width float64
	// Below is the lower of the two bands, and the other is the next.
	Below int
	// Place describes where it occurs.
	Place string
}

// gapOf returns the least gap at one point, without its place.
func (b *berry[T]) gapOf(energies []float64) Gap {
	least := Gap{Width: math.Inf(1)}
	for i := range b.n - 1 {
		width := energies[i+1] - energies[i]
		if b.chosen[i] != b.chosen[i+1] && width < least.Width {
			least = Gap{Width: width, Below: i}
		}
	}
	return least
}

// leastGap fails if the gap closes. Bands seldom touch on a vertex, so unless the hamiltonian reads fields,
// and is known only there, the cells where they are likeliest to are searched as well.
func (b *berry[T]) leastGap(ctx context.Context, overlaps []T, bend []formula.Expr) (*Gap, error) {
	x := b.t.Complex
	if !b.hasOthers() || x.Len(0) == 0 {
		return nil, nil
	}
	widths := make([]float64, x.Len(0))
	for v := range widths {
		widths[v] = b.gapOf(b.energies[v*b.n:]).Width
	}
	v := floats.MinIdx(widths)
	least := b.gapOf(b.energies[v*b.n:])
	least.Place = b.t.Describe(0, v)

	lowest, highest := slices.Min(b.energies), slices.Max(b.energies)
	closed := closedGap*(highest-lowest) + 1e-14*max(-lowest, highest)
	if n := x.Dim(); n >= 1 && n <= 3 && smooth.Fields(b.h) == nil {
		gapAt := b.sampler(bend)
		for _, cell := range b.suspectCells(widths, overlaps) {
			if least.Width <= closed || ctx.Err() != nil {
				break
			}
			if inside := b.search(cell, gapAt, closed); inside.Width < least.Width-closed/1000 {
				least = inside
			}
		}
	}
	if least.Width <= closed {
		return nil, fmt.Errorf("the gap between bands %d and %d closes at %s, so the chosen bands form no bundle; "+
			"choose both or neither", least.Below, least.Below+1, least.Place)
	}
	return &least, ctx.Err()
}

// suspectCells returns the cells with the narrowest gaps at their vertices,
// and those over which the eigenspace turns most.
func (b *berry[T]) suspectCells(widths []float64, overlaps []T) []int {
	x, n, size := b.t.Complex, b.t.Complex.Dim(), b.rank*b.rank
	width, overlap := make([]float64, x.Len(n)), make([]float64, x.Len(n))
	for cell := range width {
		for j, v := range x.Simplex(n, cell) {
			width[cell] += widths[v]
			for i := range j {
				overlap[cell] += linalg.Norm(overlaps[x.Edge(n, cell, i, j)*size:][:size])
			}
		}
	}
	var cells []int
	for range min(suspects, len(width)) {
		for _, score := range [][]float64{width, overlap} {
			cell := floats.MinIdx(score)
			score[cell] = math.Inf(1)
			if !slices.Contains(cells, cell) {
				cells = append(cells, cell)
			}
		}
	}
	return cells
}

// sampler returns a function that gives the gap at a point of the mesh. Where h is not finite, that is infinite.
func (b *berry[T]) sampler(bend []formula.Expr) func(p [3]float64) Gap {
	var entries, coordinates []*symbolic.Node
	for _, z := range b.h.Terms[0] {
		entries = append(entries, z.Re)
		if linalg.IsComplex[T]() {
			entries = append(entries, z.Im)
		}
	}
	for _, e := range bend {
		coordinates = append(coordinates, symbolic.Formula(e).Value().Re)
	}
	place, evaluate := pointwise(coordinates), pointwise(entries)
	h, energies := make([]T, b.n*b.n), make([]float64, b.n)
	return func(p [3]float64) Gap {
		place(p, p[:])
		evaluate(p, linalg.Floats(h))
		if !linalg.Finite(h) || !b.solve(h, energies, nil) {
			return Gap{Width: math.Inf(1)}
		}
		return b.gapOf(energies)
	}
}

// pointwise compiles expressions of position, and returns a function that sets their values at one point.
func pointwise(nodes []*symbolic.Node) func(p [3]float64, values []float64) {
	machine := symbolic.Compile(nodes...).Machine(1)
	var inputs [3][1]lanes.Lane
	return func(p [3]float64, values []float64) {
		machine.Run(1, func(v symbolic.Variable) []lanes.Lane {
			inputs[v.Index][0] = lanes.Repeat(p[v.Index])
			return inputs[v.Index][:]
		})
		for i := range nodes {
			values[i] = machine.Output(i)[0][0]
		}
	}
}

// search returns a local minimum of the gap in a top simplex. Nelder and Mead's method needs no derivative,
// and the gap has none at the tip of a cone.
func (b *berry[T]) search(cell int, gapAt func([3]float64) Gap, closed float64) Gap {
	n := b.t.Complex.Dim()
	corners := b.t.Corners(n, cell)
	// Each angle moves the point towards one more corner, by its squared sine. So any angles give a point of the cell.
	point := func(angles []float64) [3]float64 {
		p := corners[0]
		for j, angle := range angles {
			sine := math.Sin(angle)
			for d := range p {
				p[d] += sine * sine * (corners[j+1][d] - p[d])
			}
		}
		return p
	}
	centre := make([]float64, n)
	for j := range centre {
		centre[j] = math.Asin(math.Sqrt(1 / float64(j+2)))
	}
	problem := optimize.Problem{Func: func(angles []float64) float64 { return gapAt(point(angles)).Width }}
	settings := &optimize.Settings{
		FuncEvaluations: 300 * n,
		Converger:       &optimize.FunctionConverge{Absolute: closed / 1000, Relative: 1e-9, Iterations: 10 * n},
	}
	result, err := optimize.Minimize(problem, centre, settings, &optimize.NelderMead{SimplexSize: 0.3})
	if err != nil {
		return Gap{Width: math.Inf(1)}
	}
	p := point(result.X)
	gap := gapAt(p)
	for d := range p {
		// The search leaves noise in a coordinate that should be 0.
		if math.Abs(p[d]) < 1e-7*floats.Distance(corners[0][:], corners[1][:], 2) {
			p[d] = 0
		}
	}
	gap.Place = fmt.Sprintf("(%.6g, %.6g, %.6g), in %s", p[0], p[1], p[2], b.t.Describe(n, cell))
	return gap
}
