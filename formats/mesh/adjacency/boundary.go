package adjacency

import (
	"cmp"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
)

// isFree picks a facet that lies in just one cell.
func isFree(sides []side) (side, bool) { return sides[0], len(sides) == 1 }

// FreeFacets lists the facets that lie in just one cell of the region, in the order of its members.
// It goes by points alone, so seams are among them.
func (r *Region) FreeFacets() []Facet {
	free := newMatcher(r).collect(isFree)
	facets := make([]Facet, len(free))
	for i, s := range free {
		facets[i] = Facet{r.Cells[s.member], s.index}
	}
	return facets
}

// Boundary returns the [Region.FreeFacets] as a region with no signs. Its mesh is a copy that has them all as cells:
// those that the mesh had, and new ones after the rest. [Region.Skin] also tells the seams from them.
func (r *Region) Boundary() *Region {
	b := r.regionOf(newMatcher(r).collect(isFree))
	b.Signs = nil
	return b
}

// Chain returns the boundary of the oriented region in the sense of Stokes, with a mesh as for [Region.Boundary].
// A sign is the facet's multiplicity, which is 2 along a line where a region with no orientation turns over.
func (r *Region) Chain() *Region {
	return r.regionOf(newUnevenMatcher(r, r.Signs).collect(r.isEnd))
}

// isEnd picks a facet whose oriented sides do not cancel, with their sum as its sign.
func (r *Region) isEnd(sides []side) (side, bool) {
	net := sides[0]
	net.sign = 0
	for _, s := range sides {
		net.sign += r.sign(int(s.member)) * s.sign
	}
	return net, net.sign != 0
}

// regionOf returns some facets as a region. Each side's sign is its multiplicity in the direction of its key.
func (r *Region) regionOf(sides []side) *Region {
	m, dim := r.Mesh, r.Dim-1
	var loop []int32
	keyOfCell := func(m *mesh.Mesh, c int32) (key, int8) {
		loop = append(loop[:0], corners(m, c)...)
		return keyOf(dim, withoutRepeats(loop))
	}
	type keyed struct {
		key
		cell int32
	}
	var existing []keyed
	for _, c := range OfDimension(m, nil, dim) {
		if k, direction := keyOfCell(m, c); direction != 0 {
			existing = append(existing, keyed{k, c})
		}
	}
	byKey := func(a, b keyed) int { return a.compare(b.key) }
	slices.SortFunc(existing, func(a, b keyed) int { return cmp.Or(byKey(a, b), int(a.cell-b.cell)) })

	grown := submesh.Grow(m, len(sides))
	cells, signs := make([]int32, len(sides)), make([]int8, len(sides))
	for i, s := range sides {
		if at, ok := slices.BinarySearchFunc(existing, keyed{key: s.key}, byKey); ok {
			cells[i] = existing[at].cell
		} else {
			f := Facet{r.Cells[s.member], s.index}
			t, nodes := f.AsCell(m)
			cells[i] = grown.Add(t, nodes, f.Cell)
		}
		_, direction := keyOfCell(&grown.Mesh, cells[i])
		signs[i] = s.sign * direction
	}
	b := New(grown.Finish(), dim, cells)
	b.Signs = signs
	return b
}
