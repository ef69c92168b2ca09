package facet

import "github.com/dvb/dvb/formats/mesh"

// A Side is a side of a cell. Index is its position in [Of], or among a polygon's edges or a polyhedron's faces.
type Side struct{ Cell, Index int32 }

// An Adder gives a mesh a cell for each side that is asked for. It leaves ids, entities and fields to the caller.
type Adder struct {
	// Sides lists the side of each cell that was added, in order.
	Sides []Side

	m     *mesh.Mesh
	cells map[Side]int32
	nodes []int32
}

// NewAdder returns an Adder for m, whose cells must be valid.
func NewAdder(m *mesh.Mesh) *Adder { return &Adder{m: m, cells: map[Side]int32{}} }

// Count returns the number of sides of cell c.
func Count(m *mesh.Mesh, c int) int {
	switch m.Types[c] {
	case mesh.Polygon:
		return len(m.Cell(c))
	case mesh.Polyhedron:
		return len(m.Faces[c])
	}
	return len(Of(m.Types[c]))
}

// Add returns the cell of a side, which faces out of its owner. The two sides of an inner face are two cells.
func (a *Adder) Add(s Side) int32 {
	if c, ok := a.cells[s]; ok {
		return c
	}
	m, owner := a.m, a.m.Cell(int(s.Cell))
	switch t := m.Types[s.Cell]; t {
	case mesh.Polygon:
		m.AddCell(mesh.Line, owner[s.Index], owner[(int(s.Index)+1)%len(owner)])
	case mesh.Polyhedron:
		face := m.Faces[int(s.Cell)][s.Index]
		m.AddCell(linear(len(face)), face...)
	default:
		shape := Of(t)[s.Index]
		a.nodes = a.nodes[:0]
		for _, k := range shape.Nodes {
			a.nodes = append(a.nodes, owner[k])
		}
		m.AddCell(shape.Type, a.nodes...)
	}
	a.cells[s] = int32(m.NumCells() - 1)
	a.Sides = append(a.Sides, s)
	return a.cells[s]
}

// Twice counts the places where two of the given cells have the same corners, as the sides of an inner face do.
func Twice(m *mesh.Mesh, cells []int32) (places int) {
	seen := make(map[key]struct{}, len(cells))
	for _, c := range cells {
		n := m.Types[c].Linear().NumNodes()
		if 0 < n && n <= len(key{}) {
			k := keyOf(m.Cell(int(c))[:n])
			if _, ok := seen[k]; ok {
				places++
			}
			seen[k] = struct{}{}
		}
	}
	return places
}
