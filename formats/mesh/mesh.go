// Package mesh holds what a mesh file holds: points, cells, groups and fields.
package mesh

// A Mesh is one time step of a mesh file. Points and cells keep the file's order.
type Mesh struct {
	// Points holds the coordinates of point i at [3i, 3i+3).
	Points []float64

	// Cell c has type Types[c] and the point indices Nodes[Offsets[c]:Offsets[c+1]],
	// in the order of [CellType.ReferenceNodes]. Offsets is empty when Types is.
	Types   []CellType
	Offsets []int32
	Nodes   []int32
	// Faces gives each [Polyhedron] cell its faces, as loops of point indices
	// that run anticlockwise seen from outside. Its Nodes are its distinct points.
	// A [FaceStore] builds them for many cells in few allocations.
	Faces map[int][][]int32
	// Hosts gives each cell of a cut the cells that it passes through, or between. It shares no points with them, but
	// formulas read their fields, and its winding is its orientation. No file holds this, and a subset loses it.
	Hosts map[int][]int32

	// PointIDs and CellIDs are the file's own numbers, and Entities is each
	// cell's geometric entity. Each is nil where the format has none.
	PointIDs []int64
	CellIDs  []int64
	Entities []int32
	// ElementTypes names the solver's element type, such as "C3D20R" or "SHELL4", for each entity whose cells a
	// solver's file lists as elements. They stay elements in such a file, even where they lie on the side of another.
	ElementTypes map[int32]string

	Groups []Group
	// Periodic lists the sides that are copies of others.
	Periodic []Link

	// A point field has a tuple per point, a cell field one per cell, a corner
	// field one per entry of Nodes, and a global field any number.
	PointFields  []Field
	CellFields   []Field
	CornerFields []Field
	GlobalFields []Field

	// Format names the file's format and version, as in "msh 4.1 binary".
	Format string
	// Sources lists the files that were read. No output replaces one of them.
	Sources []string
	// Notes tells what the reader changed or could not keep.
	Notes []string
}

// A Group is a named set of cells of one dimension, or of points. Groups may overlap.
type Group struct {
	Name      string
	Dimension int
	// Tag is the file's number for the group, or 0.
	Tag int
	// Cells and Points hold increasing indices.
	Cells  []int32
	Points []int32
}

// NumPoints returns the number of points.
func (m *Mesh) NumPoints() int { return len(m.Points) / 3 }

// NumCells returns the number of cells.
func (m *Mesh) NumCells() int { return len(m.Types) }

// Cell returns the point indices of cell c. The slice is the mesh's own.
func (m *Mesh) Cell(c int) []int32 { return m.Nodes[m.Offsets[c]:m.Offsets[c+1]] }

// AddCell appends a cell.
func (m *Mesh) AddCell(t CellType, nodes ...int32) {
	if len(m.Offsets) == 0 {
		m.Offsets = append(m.Offsets, 0)
	}
	m.Types = append(m.Types, t)
	m.Nodes = append(m.Nodes, nodes...)
	m.Offsets = append(m.Offsets, int32(len(m.Nodes)))
}

// Dimension returns the highest dimension of a cell, or -1 if there are no cells.
func (m *Mesh) Dimension() int {
	dim := -1
	for c, t := range m.Types {
		if c == 0 || t != m.Types[c-1] {
			dim = max(dim, t.Dimension())
		}
	}
	return dim
}
