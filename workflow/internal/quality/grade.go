// Package quality judges the cells of a mesh: whether they are valid, and how good their shapes are.
package quality

import (
	"context"
	"math"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/measure"
	"github.com/dvb/dvb/internal/par"
)

// chunk is the number of cells in one parallel task.
const chunk = 1 << 12

// These are the places of the measures in [Measures] and in a row.
const (
	scaledJacobian = iota
	jacobianRatio
	aspectRatio
	minAngle
	maxAngle
	size
	nonOrthogonality
	skewness
	numMeasures
)

// A Measure is a number that tells of a cell's shape.
type Measure struct {
	Name string
	// lowIsBad tells which end is the worse.
	lowIsBad bool
	// Its histogram has the given number of bins of equal width, from 0 to top.
	bins int
	top  float64
}

// Measures lists the measures in the order of a report.
var Measures = [numMeasures]Measure{
	{"scaled_jacobian", true, 10, 1},
	{Name: "jacobian_ratio", lowIsBad: true},
	{Name: "aspect_ratio"},
	{Name: "min_angle", lowIsBad: true},
	{Name: "max_angle"},
	{Name: "size", lowIsBad: true},
	{"non_orthogonality", false, 9, 90},
	{Name: "skewness"},
}

// A row has the measures of a cell. Those that it lacks are NaN.
type row [numMeasures]float64

// grades are what is found on each cell of the highest dimension of a mesh.
type grades struct {
	region    *adjacency.Region
	neighbors *adjacency.Neighbors
	flaws     []adjacency.Flaw
	rows      []row
	// owned lists the members that are no ghosts.
	owned []int32
}

// grade judges a mesh, which has cells of dimension 1 or more.
func grade(ctx context.Context, m *mesh.Mesh) (*grades, error) {
	r := adjacency.Top(m)
	g := &grades{region: r, neighbors: r.Neighbors(), rows: huge.Make[row](len(r.Cells))}
	validity := g.neighbors.Validity()
	g.flaws, r.Signs = validity.Flaws, validity.Signs
	g.owned = membersOf(r, r.Owned().Cells)
	inspector, volumes := element.NewInspector(m), newFiniteVolumes(r, g.neighbors)
	err := par.For(ctx, len(r.Cells), chunk, func(lo, hi int) error {
		inspector, f := inspector.Clone(), new(face)
		for i := lo; i < hi; i++ {
			if (i-lo)%fetchBatch == 0 {
				inspector.Fetch(r.Cells[i:min(i+fetchBatch, hi)])
				f.fetched += volumes.fetch(i, min(i+fetchBatch, hi))
			}
			cell, sign, out := int(r.Cells[i]), int8(0), &g.rows[i]
			if r.Signs != nil {
				sign = r.Signs[i]
			}
			q := inspector.Measure(cell, sign)
			out[scaledJacobian], out[aspectRatio], out[size] = q.ScaledJacobian, q.AspectRatio, q.Size
			out[minAngle], out[maxAngle], out[jacobianRatio] = q.MinAngle, q.MaxAngle, math.NaN()
			if m.Types[cell].Order() > 1 {
				out[jacobianRatio] = inspector.JacobianRatio(cell)
			}
			out[nonOrthogonality], out[skewness] = volumes.measure(i, f)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return g, g.sizeCurvedCells(ctx)
}

// membersOf returns the places in a region of some of its cells, which are in its order.
func membersOf(r *adjacency.Region, cells []int32) []int32 {
	members := make([]int32, 0, len(cells))
	for i, c := range r.Cells {
		if len(members) < len(cells) && cells[len(members)] == c {
			members = append(members, int32(i))
		}
	}
	return members
}

// sizeCurvedCells gives the sound cells of higher order their true sizes, and not those of their corners.
func (g *grades) sizeCurvedCells(ctx context.Context) error {
	r := g.region
	var cells []int32
	for i, c := range r.Cells {
		if g.flaws[i] == adjacency.Sound && r.Mesh.Types[c].Order() > 1 && g.rows[i][jacobianRatio] != 1 {
			cells = append(cells, c)
		}
	}
	if cells == nil {
		return nil
	}
	sizes, err := measure.Integrate(ctx, adjacency.New(r.Mesh, r.Dim, cells), nil,
		measure.Options{Tolerance: 1e-9, Cells: true})
	if err != nil {
		return err
	}
	for k, i := range membersOf(r, cells) {
		g.rows[i][size], _ = sizes.On(k)
	}
	return nil
}

// unbounded stands for the aspect ratio or the skewness of a flat cell, as in Verdict. JSON has no infinity.
const unbounded = 1e30

func finite(x float64) float64 {
	if math.Abs(x) > unbounded {
		return math.Copysign(unbounded, x)
	}
	return x
}
