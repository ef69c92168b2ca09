package discretize

import (
	"errors"
	"slices"

	"github.com/dvb/dvb/discretize/internal/indices"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/limits"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/linalg/split"
)

// Refine halves every edge of the top simplices of t. A tetrahedron's inner octahedron is cut
// along its shortest diagonal, which keeps shapes bounded under repetition. High-order
// simplices keep their curved shape, and every part its orientation. Fields and groups are not kept.
// A periodic triangulation stays periodic.
func Refine(t *Triangulation) (*Triangulation, error) {
	if err := t.Validate(); err != nil {
		return nil, err
	}
	n := t.Complex.Dim()
	if n < 1 || n > 3 || t.Points == nil {
		return nil, errors.New("only a mesh of lines, triangles or tetrahedra in space can be refined")
	}
	parts := int64(t.Complex.Len(n)) << n
	if err := limits.Count("face table entries of the refined mesh", parts*[]int64{1: 2, 2: 3, 3: 7}[n]); err != nil {
		return nil, err
	}
	r := halve(t.Cover())
	if t.gluing != nil {
		return TriangulatePeriodic(r.m, t.gluing.HalvedLinks())
	}
	fine := new(Triangulation)
	fine.keepUsed(r.m.Points, indices.UpTo(t.Complex.Len(0)+t.Complex.Len(1)), &r.parts)
	if err := fine.setComplex(&r.parts); err != nil {
		return nil, err
	}
	fine.Mesh = r.m
	return fine, nil
}

// A refiner gathers the parts of the current simplex of its shape. They make the finer complex, and m is its
// source, whose points are the old vertices, then the midpoints of the edges, then high-order nodes.
type refiner struct {
	*shape
	parts splitter
	m     *mesh.Mesh
}

// halve cuts each top simplex of t into its parts.
func halve(t *Triangulation) *refiner {
	x, n := t.Complex, t.Complex.Dim()
	g := ofSimplices(t)
	r := &refiner{shape: newShape(&g, 1, new(boundFields)), m: &mesh.Mesh{Points: slices.Clone(t.Points)}}
	if t.Mesh != nil {
		r.m.Sources = t.Mesh.Sources
	}
	for e := range x.Len(1) {
		r.load(e)
		r.m.Points = r.appendAt(r.m.Points, barycentre(3))
	}
	r.k = n
	r.parts.reserve(n, x.Len(n)<<n)
	for i := range x.Len(n) {
		r.load(i)
		for _, part := range split.Halves(split.Simplex[n]) {
			r.add(part.Corners)
		}
		if n == 3 {
			for _, part := range split.Octahedra[split.Octahedron(r.distance)] {
				r.add(part.Corners)
			}
		}
	}
	return r
}

// point returns the point at the centre of a vertex or an edge of the current simplex.
func (r *refiner) point(face int) int32 {
	x := r.g.t.Complex
	i := x.Face(r.k, r.simplex, uint(face))
	if face&(face-1) != 0 {
		i += x.Len(0)
	}
	return int32(i)
}

// distance returns that between the centres of two faces of the current simplex.
func (r *refiner) distance(a, b int) float64 {
	return linalg.Distance(r.m.Points[3*int(r.point(a)):][:3], r.m.Points[3*int(r.point(b)):][:3])
}

// add appends one part, given by faces as bit masks, in the orientation of its parent's local order.
func (r *refiner) add(c []int) {
	var faces [4]int
	copy(faces[:], c)
	if signs := r.g.t.Orientation; signs != nil && signs[r.simplex] < 0 {
		faces[0], faces[1] = faces[1], faces[0]
	}
	nodes := make([]int32, 0, 4)
	for _, face := range faces[:len(c)] {
		nodes = append(nodes, r.point(face))
	}
	kind := split.Simplex[r.k]
	if r.order > 1 {
		kind, _ = mesh.TypeOf(kind, r.order, len(r.lattice))
		reference := kind.ReferenceNodes()
		for j := len(c); j < kind.NumNodes(); j++ {
			u := reference[3*j:]
			var lambda [4]float64
			for corner, weight := range []float64{1 - u[0] - u[1] - u[2], u[0], u[1], u[2]}[:len(c)] {
				centre := barycentre(faces[corner])
				linalg.AddScaled(lambda[:], weight, centre[:])
			}
			nodes = append(nodes, int32(r.m.NumPoints()))
			r.m.Points = r.appendAt(r.m.Points, lambda)
		}
	}
	r.parts.cell = int32(r.m.NumCells())
	r.m.AddCell(kind, nodes...)
	r.parts.add(nodes[:len(c)]...)
}
