package discretize

import (
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/sample"
)

// A within is a cell together with the place of one simplex in it.
type within struct {
	*sample.Cell
	kind mesh.CellType
	// nodes are the points of the simplex's vertices, and reference their places in the reference cell.
	nodes     []int32
	reference [4]element.Point
	// offsets run from node 0 of the cell to the vertices.
	offsets [4]element.Point
	sample  sample.Sample
}

func (w *within) load(t *Triangulation, cell int32, vertices []int32) {
	m := t.Mesh
	w.Load(int(cell))
	w.kind, w.nodes = m.Types[cell], w.nodes[:0]
	for _, v := range vertices {
		w.nodes = append(w.nodes, t.Node[v])
	}
	if w.kind.NumNodes() == 0 {
		w.Mean(&w.sample)
		return
	}
	all := m.Cell(int(cell))
	origin := element.Point(m.Points[3*int(all[0]):])
	for a, p := range w.nodes {
		w.reference[a] = w.Basis.Nodes[slices.Index(all, p)]
		w.offsets[a] = vec.AddScaled(element.Point(m.Points[3*int(p):]), -1, origin)
	}
}

// locate returns the reference point for barycentric coordinates in the simplex. The simplex is flat between the
// cell's corners, so that the parts of a distorted cell have the sizes that a picture shows.
func (w *within) locate(lambda [4]float64) element.Point {
	var xi, offset element.Point
	for a := range w.nodes {
		xi = vec.AddScaled(xi, lambda[a], w.reference[a])
		offset = vec.AddScaled(offset, lambda[a], w.offsets[a])
	}
	if isSimplex(w.kind) {
		return xi
	}
	return w.Locate(offset, xi)
}

// read returns the variables at a point of the simplex. A polygon or polyhedron has its mean
// derivatives everywhere, and point fields that are linear on each of its simplices.
func (w *within) read(lambda [4]float64) []float64 {
	if w.kind.NumNodes() > 0 {
		w.At(w.locate(lambda), &w.sample)
		return w.sample.Values
	}
	for i, v := range w.Variables {
		if !w.IsContinuous(i) || v.Terms {
			continue
		}
		field, _ := sample.Find(w.Mesh, v)
		w.sample.Values[i] = 0
		for a, p := range w.nodes {
			w.sample.Values[i] += lambda[a] * field.At(int(p), v.Index)
		}
	}
	return w.sample.Values
}
