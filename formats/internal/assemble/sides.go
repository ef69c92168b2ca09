package assemble

import (
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
)

// Facets gives a mesh a cell for each side of an element that a file names.
// It leaves ids, entities and fields to the caller.
type Facets struct {
	// Added lists the facet of each cell that was added, in order.
	Added []adjacency.Facet

	m     *mesh.Mesh
	cells map[adjacency.Facet]int32
}

// NewFacets returns the Facets of m, whose cells must be valid.
func NewFacets(m *mesh.Mesh) *Facets { return &Facets{m: m, cells: map[adjacency.Facet]int32{}} }

// Cell returns the cell of a facet, which faces out of its element. The two sides of an inner face are two cells.
func (fs *Facets) Cell(f adjacency.Facet) int32 {
	if c, ok := fs.cells[f]; ok {
		return c
	}
	t, nodes := f.AsCell(fs.m)
	// A side that has collapsed altogether keeps the dimension of the others in its set.
	for t.Dimension() < fs.m.Types[f.Cell].Dimension()-1 {
		t, nodes = [...]mesh.CellType{mesh.Line, mesh.Triangle}[t.Dimension()], append(nodes, nodes[0])
	}
	fs.cells[f], fs.Added = int32(fs.m.NumCells()), append(fs.Added, f)
	fs.m.AddCell(t, nodes...)
	return fs.cells[f]
}

// NumberFacets gives the cells that were added after those with ids the next free ones, and the entity 0.
func NumberFacets(m *mesh.Mesh) {
	added := m.NumCells() - len(m.CellIDs)
	if added == 0 {
		return
	}
	last := slices.Max(m.CellIDs)
	m.CellIDs = slices.Grow(m.CellIDs, added)
	for i := range int64(added) {
		m.CellIDs = append(m.CellIDs, last+1+i)
	}
	m.Entities = append(m.Entities, make([]int32, added)...)
}

// AddSorted is [AddGroup] for cells that are distinct and in order. It keeps the list if they have one dimension.
func AddSorted(m *mesh.Mesh, name string, tag int, cells []int32) {
	if len(cells) == 0 {
		return
	}
	dimension := m.Types[cells[0]].Dimension()
	if slices.ContainsFunc(cells, func(c int32) bool { return m.Types[c].Dimension() != dimension }) {
		AddGroup(m, name, tag, cells)
		return
	}
	m.Groups = append(m.Groups, mesh.Group{Name: name, Dimension: dimension, Tag: tag, Cells: cells})
}

// AddSides is [AddGroup] for a set of sides, which kind names. It tells if the set has both sides of a face.
func AddSides(m *mesh.Mesh, kind, name string, tag int, cells []int32) {
	cells = Set(slices.Clone(cells))
	AddSorted(m, name, tag, cells)
	if n := countRepeats(m, cells); n > 0 {
		Notef(m, "the %s %q has both sides of %d inner faces, so each is there twice, facing either way", kind, name, n)
	}
}

// countRepeats counts the cells, of up to four corners, that have the corners of an earlier one.
func countRepeats(m *mesh.Mesh, cells []int32) (repeats int) {
	seen := make(map[[4]int32]bool, len(cells))
	for _, c := range cells {
		corners := [4]int32{-1, -1, -1, -1}
		n := m.Types[c].Linear().NumNodes()
		if n == 0 || n > len(corners) {
			continue
		}
		copy(corners[:n], m.Cell(int(c)))
		slices.Sort(corners[:n])
		if seen[corners] {
			repeats++
		}
		seen[corners] = true
	}
	return repeats
}

// NoteBacks tells that a set, which kind names, has the backs of some shells.
func NoteBacks(m *mesh.Mesh, kind, name string) {
	Notef(m, "the %s %q has the backs of shells; its group holds the shells themselves, which face the other way",
		kind, name)
}
