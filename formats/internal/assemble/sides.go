package assemble

import (
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/facet"
)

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
	if n := facet.Twice(m, cells); n > 0 {
		Notef(m, "the %s %q has both sides of %d inner faces, so each is there twice, facing either way", kind, name, n)
	}
}

// NoteBacks tells that a set, which kind names, has the backs of some shells.
func NoteBacks(m *mesh.Mesh, kind, name string) {
	Notef(m, "the %s %q has the backs of shells; its group holds the shells themselves, which face the other way",
		kind, name)
}
