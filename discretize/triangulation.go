// Package discretize turns meshes into complexes, and smooth connections and
// forms into discrete bundles and cochains on them.
//
// It builds on [periodic], which glues the sides of a mesh, and on package surface, which finds tangent bundles and
// curvatures.
package discretize

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/discretize/internal/indices"
	"github.com/dvb/dvb/discretize/periodic"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/huge"
)

// A Triangulation is a complex together with its place in space and its source.
// Its top simplices are those of the highest dimension.
//
// On a periodic mesh one vertex stands for several points, and Points and Node give one of them.
// The shape of a simplex is then known only to [Triangulation.Corners].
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

	// gluing and cover are nil unless the complex is the quotient of a periodic mesh.
	gluing *periodic.Gluing
	cover  *Triangulation
}

// Triangulate returns the complex of a mesh, with vertices in order of source id.
// It fails as [mesh.Mesh.Validate] does, but leaves coordinates to whatever measures them.
//
// Cells that are not simplices split by the lowest-vertex rule, so neighbours
// agree. High-order cells give their corners. Collapsed and repeated cells are
// left out, as are points that only vertex cells use, unless there are no others.
func Triangulate(m *mesh.Mesh) (*Triangulation, error) {
	if m == nil {
		return nil, errNoMesh
	}
	unplaced := *m
	unplaced.Points = make([]float64, len(m.Points))
	if err := unplaced.Validate(); err != nil {
		return nil, err
	}
	return triangulateInOrder(m, indices.ByID(m))
}

var errNoMesh = errors.New("the mesh is nil")

func validateMesh(m *mesh.Mesh) error {
	if m == nil {
		return errNoMesh
	}
	return m.Validate()
}

// triangulateInOrder is [Triangulate] with the vertices in the given order of all points.
func triangulateInOrder(m *mesh.Mesh, order []int32) (*Triangulation, error) {
	s := splitMesh(m, order)
	t := &Triangulation{Mesh: m}
	t.keepUsed(m.Points, order, s)
	if len(t.Node) < len(order) {
		t.note(countOrphans(m, len(s.rows[0]) > 0), "orphan points")
	}
	if err := t.setComplex(s); err != nil {
		return nil, err
	}
	return t, nil
}

// setComplex makes the complex of the simplices in s, with their orientations and cells.
func (t *Triangulation) setComplex(s *splitter) error {
	x, index, err := simplicial.New(len(t.Node), s.rows[:])
	if err != nil {
		return err
	}
	n := x.Dim()
	t.Complex, t.Orientation, t.Cell = x, huge.Make[int8](x.Len(n)), huge.Make[int32](x.Len(n))
	for row, i := range slices.Backward(index[n]) {
		t.Orientation[i], t.Cell[i] = s.signs[n][row], s.cells[n][row]
	}
	t.note(s.collapsed, "collapsed cells")
	t.note(len(index[n])-x.Len(n), "repeats of a cell")
	return nil
}

// keepUsed makes vertices of the points that s uses, and renumbers its rows to match.
func (t *Triangulation) keepUsed(points []float64, order []int32, s *splitter) {
	used := make([]bool, len(order))
	for _, rows := range s.rows {
		for _, rank := range rows {
			used[rank] = true
		}
	}
	t.Node, t.Points = make([]int32, 0, len(order)), huge.Make[float64](3 * len(order))[:0]
	vertex := make([]int32, len(order))
	for rank, p := range order {
		if used[rank] {
			vertex[rank] = int32(len(t.Node))
			t.Node, t.Points = append(t.Node, p), append(t.Points, points[3*int(p):][:3]...)
		}
	}
	if len(t.Node) == len(order) {
		return
	}
	for _, rows := range s.rows {
		for i, rank := range rows {
			rows[i] = vertex[rank]
		}
	}
}

// countOrphans counts the points that are in no cell. Vertex cells hold a point only if withVertices.
func countOrphans(m *mesh.Mesh, withVertices bool) int {
	held, orphans := make([]bool, m.NumPoints()), m.NumPoints()
	for c, cell := range m.Types {
		for _, p := range m.Cell(c) {
			if !held[p] && (cell != mesh.Vertex || withVertices) {
				held[p] = true
				orphans--
			}
		}
	}
	return orphans
}

// Validate reports fields of t that do not fit its complex or its mesh. Only Complex is required.
func (t *Triangulation) Validate() error {
	if t == nil || t.Complex == nil {
		return errors.New("the triangulation has no complex")
	}
	vertices, tops := t.Complex.Len(0), t.Complex.Len(t.Complex.Dim())
	switch {
	case t.Points != nil && len(t.Points) != 3*vertices:
		return fmt.Errorf("the triangulation has %d coordinates for %d vertices", len(t.Points), vertices)
	case t.Orientation != nil && len(t.Orientation) != tops:
		return fmt.Errorf("the triangulation has %d orientations for %d top simplices", len(t.Orientation), tops)
	case t.Mesh == nil:
		return nil
	case !areIndices(t.Node, vertices, t.Mesh.NumPoints()):
		return fmt.Errorf("the triangulation needs a point of its mesh for each of its %d vertices", vertices)
	case !areIndices(t.Cell, tops, t.Mesh.NumCells()):
		return fmt.Errorf("the triangulation needs a cell of its mesh for each of its %d top simplices", tops)
	}
	return nil
}

// areIndices reports whether list has n indices below bound.
func areIndices(list []int32, n, bound int) bool {
	return len(list) == n && (n == 0 || slices.Min(list) >= 0 && int(slices.Max(list)) < bound)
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
	t, i = t.lift(k, i)
	return simplicial.Realization{Complex: t.Complex, Points: t.Points}.Corners(k, i)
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
	t, i = t.lift(k, i)
	return t.realization().Describe(k, i)
}

// Size returns the length, area or volume of the flat k-simplex i, for k ≤ 3. It is 1
// for a vertex, and 0 for a simplex that is degenerate to rounding. There must be points.
func (t *Triangulation) Size(k, i int) float64 {
	t, i = t.lift(k, i)
	return simplicial.Realization{Complex: t.Complex, Points: t.Points}.Size(k, i)
}

// realization returns the complex of t at its points, with the source's ids if there is a source.
func (t *Triangulation) realization() simplicial.Realization {
	r := simplicial.Realization{Complex: t.Complex, Points: t.Points}
	if t.Mesh != nil {
		r.ID = t.SourceID
	}
	return r
}
