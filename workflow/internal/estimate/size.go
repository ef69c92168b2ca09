package estimate

import (
	"math"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// mostGrowth bounds how much faster than the others a cell may grow. An error that is small by chance says little.
const mostGrowth = 4

// Size returns, on the points, the length of the edges of the mesh that has a given relative error with the fewest
// cells, and their number.
//
// Scale a cell of order p and dimension d by s, and its place holds s⁻ᵈ cells, each with the error η s^(p + d/2).
// The fewest are needed if all have one error ε (Li and Bettess, 1995). Then N = Σ (η/ε)^q with q = d/(p + d/2),
// and the whole error E has E² = N ε², which gives ε.
func (e *Estimate) Size(target float64) (size mesh.Field, cells float64) {
	m, order := e.Mesh, 1
	for _, c := range e.Cells {
		order = max(order, m.Types[c].Order())
	}
	d, p := float64(e.Dim), float64(order)
	q, allowed := d/(p+d/2), target*e.Gradient
	sum := 0.0
	for _, eta := range e.Errors {
		sum += math.Pow(eta/allowed, q)
	}
	each := allowed * math.Pow(sum, -1/(2-q))
	growth := mostGrowth * max(1, math.Pow(allowed/e.Error, 1/p))
	longest := vec.Norm(element.BoundsOf(m.Points).Extent())

	// A point gets the geometric mean over its cells.
	logs, counts := make([]float64, m.NumPoints()), make([]float64, m.NumPoints())
	for i, c := range e.Cells {
		now := edge(m.Types[c], e.Sizes[i])
		if !(now > 0) {
			continue
		}
		then := longest
		if e.Error > 0 {
			then = min(longest, now*growth, now*math.Pow(each/e.Errors[i], q/d))
		}
		cells += math.Pow(now/then, d)
		for _, point := range m.Cell(int(c)) {
			logs[point] += math.Log(then)
			counts[point]++
		}
	}
	for point, count := range counts {
		logs[point] = math.Exp(logs[point] / count)
		if count == 0 {
			logs[point] = longest
		}
	}
	return mesh.Field{Name: "size", Components: 1, Values: logs}, cells
}

// edge returns the length of the edges of a regular cell of some size.
func edge(t mesh.CellType, size float64) float64 {
	unit := 1.0
	switch t.Linear() {
	case mesh.Triangle, mesh.Wedge:
		unit = math.Sqrt(3) / 4
	case mesh.Tetra:
		unit = math.Sqrt2 / 12
	case mesh.Pyramid:
		unit = math.Sqrt2 / 6
	}
	return math.Pow(size/unit, 1/float64(t.Dimension()))
}
