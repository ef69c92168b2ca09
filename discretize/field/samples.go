package field

import (
	"context"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/formats/mesh/locate"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/linalg/quadrature"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/measure"
)

var position = []*symbolic.Node{symbolic.Input(0), symbolic.Input(1), symbolic.Input(2)}

// samples are the values of expressions at some points of each cell. A row has x, y, z and then the values.
type samples struct {
	rows   []float64
	width  int
	starts []int
}

func (s *samples) of(member int32) []float64 {
	return s.rows[s.starts[member]*s.width : s.starts[member+1]*s.width]
}

// sampleAt evaluates expressions at the reference points that a pattern gives for each type of cell.
// A polygon or a polyhedron has its centre or, with inParts, that of each simplex of its fan.
func sampleAt(
	m *mesh.Mesh, cells []int32, nodes []*symbolic.Node, pattern func(mesh.CellType) []element.Point, inParts bool,
) *samples {
	s := &samples{width: 3 + len(nodes), starts: make([]int, 1, len(cells)+1)}
	var patterns [256][]element.Point
	var places []locate.Place
	for _, c := range cells {
		t := m.Types[c]
		if patterns[t] == nil && t.NumNodes() > 0 {
			patterns[t] = pattern(t)
		}
		for _, xi := range patterns[t] {
			places = append(places, locate.Place{Cell: int(c), Local: xi})
		}
		if t.NumNodes() == 0 {
			places = appendFanCentres(places, m, int(c), inParts)
		}
		s.starts = append(s.starts, len(places))
	}
	place := func(i int) []locate.Place { return places[i : i+1] }
	rows, err := measure.AtPlaces(context.Background(), m, slices.Concat(position, nodes), len(places), place)
	if err != nil {
		return nil
	}
	s.rows = rows
	return s
}

func appendFanCentres(places []locate.Place, m *mesh.Mesh, cell int, inParts bool) []locate.Place {
	if !inParts {
		return append(places, locate.Place{Cell: cell})
	}
	simplex, parts := mesh.Triangle, len(m.Cell(cell))
	if m.Types[cell] == mesh.Polyhedron {
		simplex, parts = mesh.Tetra, len(slices.Concat(m.Faces[cell]...))
	}
	for part := range parts {
		places = append(places, locate.Place{Cell: cell, Part: part, Local: element.Of(simplex).Centre})
	}
	return places
}

// centroidSamples is [sampleAt] for expressions that are constant in each cell, and so belong to its centroid.
func centroidSamples(m *mesh.Mesh, cells []int32, nodes []*symbolic.Node) *samples {
	centre := func(t mesh.CellType) []element.Point { return []element.Point{element.Of(t).Centre} }
	s, centroids := sampleAt(m, cells, nodes, centre, false), cellMeans(m, position)
	for i := 0; s != nil && i < len(cells); i++ {
		copy(s.of(int32(i))[:3], centroids.Values[3*int(cells[i]):])
	}
	return s
}

// barlowPoints returns the points of a cell of order p where its gradient is most accurate: those of the Gauss rule
// with p along each axis. They have the symmetries of the cell, so the order of its nodes does not matter.
func barlowPoints(t mesh.CellType) (points []element.Point) {
	shape, p := t.Linear(), t.Order()
	switch shape {
	case mesh.Triangle, mesh.Tetra:
		return simplexPoints(shape, p)
	case mesh.Wedge:
		for _, along := range quadrature.Gauss(mesh.Line, p).Points {
			for _, xi := range simplexPoints(mesh.Triangle, p) {
				points = append(points, element.Point{xi[0], xi[1], along[0]})
			}
		}
		return points
	}
	return quadrature.Gauss(shape, p).Points
}

// simplexPoints draws in the lattice of order p − 1, to λ = (k + a)/(p − 1 + (d + 1) a).
// With a = 1/(1 + √(d + 2)) that is the symmetric Gauss rule for p = 2.
func simplexPoints(shape mesh.CellType, p int) (points []element.Point) {
	centre, d := element.Of(shape).Centre, float64(shape.Dimension())
	if p == 1 {
		return []element.Point{centre}
	}
	a := 1 / (1 + math.Sqrt(d+2))
	return drawnIn(element.Complete(shape, p-1), float64(p-1)/(float64(p-1)+(d+1)*a))
}

// latticePoints returns enough points inside a cell to fix a polynomial of its order.
func latticePoints(t mesh.CellType) []element.Point {
	return drawnIn(element.Complete(t.Linear(), t.Order()), 0.75)
}

// drawnIn returns the nodes of a basis, scaled about its centre.
func drawnIn(b *element.Basis, scale float64) (points []element.Point) {
	for _, node := range b.Nodes {
		points = append(points, vec.AddScaled(b.Centre, scale, vec.Sub(node, b.Centre)))
	}
	return points
}
