package gmsh

import (
	"hash/maphash"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
)

// A repeat is a further element number of a cell.
type repeat struct {
	id   int64
	cell int32
}

// A repeatFinder knows the elements that versions 1 and 2 write once for each
// group: they have the same entity, type and nodes. The nodes may come in another
// order, as Gmsh reverses an element for a group that holds it reversed.
type repeatFinder struct {
	// shared holds the entities that are in several groups. Only they have repeats.
	shared map[key]bool
	seed   maphash.Seed
	seen   map[uint64]seenCell
}

type seenCell struct{ cell, group int32 }

func (e element) owner() key { return key{e.cellType.Dimension(), e.entity} }

func newRepeatFinder(lists []list) *repeatFinder {
	f := &repeatFinder{shared: map[key]bool{}, seed: maphash.MakeSeed(), seen: map[uint64]seenCell{}}
	groups := map[key]int32{}
	for _, l := range lists {
		for i, e := range l.elements {
			if i > 0 && e.group == l.elements[i-1].group && e.owner() == l.elements[i-1].owner() {
				continue
			}
			if group, ok := groups[e.owner()]; !ok {
				groups[e.owner()] = e.group
			} else if group != e.group {
				f.shared[e.owner()] = true
			}
		}
	}
	return f
}

// find returns the cell that e repeats, or else the number that its own cell will have.
func (f *repeatFinder) find(m *mesh.Mesh, e element, nodes []int32) int {
	if len(f.shared) == 0 || !f.shared[e.owner()] {
		return m.NumCells()
	}
	hash := maphash.Comparable(f.seed, uint64(e.entity)<<8|uint64(e.cellType))
	for _, node := range nodes {
		hash += maphash.Comparable(f.seed, node)
	}
	if s, ok := f.seen[hash]; ok && s.group != e.group {
		if c := int(s.cell); m.Types[c] == e.cellType && m.Entities[c] == e.entity && sameSet(m.Cell(c), nodes) {
			return c
		}
	}
	f.seen[hash] = seenCell{int32(m.NumCells()), e.group}
	return m.NumCells()
}

func sameSet(a, b []int32) bool {
	return slices.Equal(a, b) || slices.Equal(slices.Sorted(slices.Values(a)), slices.Sorted(slices.Values(b)))
}
