// Package discretize turns meshes into complexes, and smooth connections and
// forms into discrete bundles and cochains on them.
package discretize

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/linalg"
)

// A Triangulation is a complex together with its place in space and its source.
// Its top simplices are those of the highest dimension.
type Triangulation struct {
	Complex *simplicial.Complex
	// Points has three coordinates for each vertex. It is nil for an abstract complex.
	Points []float64
	// Orientation is, for each top simplex, +1 if its local order has the
	// orientation that the source gave its cell, and −1 if not.
	Orientation []int8

	// Mesh is the source, or nil. Node gives the point in it of each vertex, and
	// Cell the cell of each top simplex.
	Mesh *mesh.Mesh
	Node []int32
	Cell []int32

	// Notes tells what the complex leaves out of the source.
	Notes []string
}

// Triangulate returns the complex of a valid mesh, with vertices in order of source id.
//
// Cells that are not simplices split by the lowest-vertex rule, so neighbours
// agree. High-order cells give their corners. Collapsed and repeated cells are
// left out, as are points that only vertex cells use, unless there are no others.
func Triangulate(m *mesh.Mesh) (*Triangulation, error) {
	byID := pointsByID(m)
	s := splitMesh(m, byID)
	t := &Triangulation{Mesh: m}
	t.keepUsed(byID, s)
	x, index, err := simplicial.New(len(t.Node), s.rows[:])
	if err != nil {
		return nil, err
	}
	t.Complex = x

	n := x.Dim()
	t.Orientation, t.Cell = huge.Make[int8](x.Len(n)), huge.Make[int32](x.Len(n))
	for row, i := range slices.Backward(index[n]) {
		t.Orientation[i], t.Cell[i] = s.signs[n][row], s.cells[n][row]
	}
	t.note(s.collapsed, "collapsed cells")
	t.note(len(index[n])-x.Len(n), "repeats of a cell")
	return t, nil
}

// pointsByID lists the points in order of source id.
func pointsByID(m *mesh.Mesh) []int32 {
	order := make([]int32, m.NumPoints())
	for i := range order {
		order[i] = int32(i)
	}
	if !slices.IsSorted(m.PointIDs) {
		slices.SortFunc(order, func(a, b int32) int { return cmp.Or(cmp.Compare(m.PointIDs[a], m.PointIDs[b]), cmp.Compare(a, b)) })
	}
	return order
}

// keepUsed makes vertices of the points that s uses, and renumbers its rows to match.
func (t *Triangulation) keepUsed(byID []int32, s *splitter) {
	m := t.Mesh
	t.Node, t.Points = make([]int32, 0, len(byID)), huge.Make[float64](len(m.Points))[:0]
	vertex := make([]int32, len(byID))
	for rank, p := range byID {
		if s.used[rank] {
			vertex[rank] = int32(len(t.Node))
			t.Node, t.Points = append(t.Node, p), append(t.Points, m.Points[3*int(p):][:3]...)
		}
	}
	if len(t.Node) == len(byID) {
		return
	}
	for _, rows := range s.rows {
		for i, rank := range rows {
			rows[i] = vertex[rank]
		}
	}
	orphan, orphans := slices.Repeat([]bool{true}, len(byID)), len(byID)
	for c, cell := range m.Types {
		for _, p := range m.Cell(c) {
			if orphan[p] && (cell != mesh.Vertex || len(s.rows[0]) > 0) {
				orphan[p] = false
				orphans--
			}
		}
	}
	t.note(orphans, "orphan points")
}

func (t *Triangulation) note(count int, what string) {
	if count > 0 {
		t.Notes = append(t.Notes, fmt.Sprintf("the complex leaves out %s: %d", what, count))
	}
}

// Point returns the coordinates of vertex v. The triangulation must have points.
func (t *Triangulation) Point(v int32) [3]float64 { return [3]float64(t.Points[3*int(v):]) }

// Corners returns the positions of the vertices of k-simplex i, for k ≤ 3. The triangulation must have points.
func (t *Triangulation) Corners(k, i int) (corners [4][3]float64) {
	for j, v := range t.Complex.Simplex(k, i) {
		corners[j] = t.Point(v)
	}
	return corners
}

// SourceID returns the input's own number for vertex v or, if it has none, the position of its point there.
func (t *Triangulation) SourceID(v int32) int64 {
	switch {
	case t.Mesh == nil:
		return int64(v)
	case t.Mesh.PointIDs == nil:
		return int64(t.Node[v])
	}
	return t.Mesh.PointIDs[t.Node[v]]
}

// Describe names k-simplex i for a message, by its source ids and its centre,
// as in "triangle [4 9 17] at (0.5, 0.25, 0)".
func (t *Triangulation) Describe(k, i int) string {
	name := fmt.Sprintf("%d-simplex", k)
	if k < 4 {
		name = [...]string{"vertex", "edge", "triangle", "tetrahedron"}[k]
	}
	var centre [3]float64
	ids := make([]int64, k+1)
	for j, v := range t.Complex.Simplex(k, i) {
		ids[j] = t.SourceID(v)
		for d := 0; d < 3 && t.Points != nil; d++ {
			centre[d] += t.Point(v)[d] / float64(k+1)
		}
	}
	if t.Points == nil {
		return fmt.Sprintf("%s %v", name, ids)
	}
	return fmt.Sprintf("%s %v at (%.6g, %.6g, %.6g)", name, ids, centre[0], centre[1], centre[2])
}

// Size returns the length, area or volume of the flat k-simplex i, for k ≤ 3. It is 1
// for a vertex, and 0 for a simplex that is degenerate to rounding. There must be points.
func (t *Triangulation) Size(k, i int) float64 {
	if k == 0 {
		return 1
	}
	var tangents [3][3]float64
	row, bound := t.Complex.Simplex(k, i), 1e-15
	for j, v := range row[1:] {
		for d := range 3 {
			tangents[j][d] = t.Points[3*int(v)+d] - t.Points[3*int(row[0])+d]
		}
		bound *= linalg.Norm(tangents[j][:])
	}
	product := tangentProduct(k, &tangents)
	if size := linalg.Norm(product[:]); size > bound {
		return size / [...]float64{1, 1, 2, 6}[k]
	}
	return 0
}
