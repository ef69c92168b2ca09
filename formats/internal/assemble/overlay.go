package assemble

import (
	"hash/maphash"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
)

// Overlay adds to m those cells of layer, which has the same points, that m lacks. It returns
// the index in m of each cell of layer. Cells are the same if they have the same type and set of nodes.
func Overlay(m, layer *mesh.Mesh) []int32 {
	if m.NumCells() == 0 {
		m.Types, m.Offsets, m.Nodes, m.Faces = layer.Types, layer.Offsets, layer.Nodes, layer.Faces
		return Range(0, layer.NumCells())
	} else if slices.Equal(m.Types, layer.Types) && slices.Equal(m.Nodes, layer.Nodes) {
		return Range(0, layer.NumCells())
	}
	var wanted [256]bool
	for _, t := range layer.Types {
		wanted[t] = true
	}
	var mine, theirs nodeSet
	seed, index := maphash.MakeSeed(), map[uint64]int32{}
	for c, t := range m.Types {
		if wanted[t] {
			index[mine.of(m, c).hash(seed)] = int32(c)
		}
	}
	var store mesh.FaceStore
	rows := make([]int32, layer.NumCells())
	for c := range rows {
		row, found := index[theirs.of(layer, c).hash(seed)]
		if !found || !slices.Equal(mine.of(m, int(row)), theirs) {
			row = int32(m.NumCells())
			copyCell(m, &store, layer, c, 0)
		}
		rows[c] = row
	}
	return rows
}

// A nodeSet is a cell's type, then its nodes in increasing order.
type nodeSet []int32

func (s *nodeSet) of(m *mesh.Mesh, c int) nodeSet {
	*s = append(append((*s)[:0], int32(m.Types[c])), m.Cell(c)...)
	slices.Sort((*s)[1:])
	return *s
}

func (s nodeSet) hash(seed maphash.Seed) (h uint64) {
	for _, v := range s {
		h = maphash.Comparable(seed, h+uint64(v))
	}
	return h
}
