package adjacency

// FacetsUnder returns for each of some cells, of one dimension less than the region, a facet of a member that has
// the same corners. That is how a solver names a piece of boundary: as a side of an element. Between two members
// it is the facet that is wound as the cell is. Where there is none, the facet's Cell is −1.
func (r *Region) FacetsUnder(cells []int32) []Facet {
	m := r.Mesh
	facets, signs := make([]Facet, len(cells)), make([]int8, len(cells))
	for i := range facets {
		facets[i].Cell = -1
	}
	isMember := make([]bool, m.NumCells())
	for _, c := range r.Cells {
		isMember[c] = true
	}
	var own, loop []int32
	for _, h := range holdings(m, cells, func(host int) bool { return isMember[host] }) {
		f, sign := FacetOf(m, cells[h.member], h.host)
		isBetter := signs[h.member] == 0 || sign > signs[h.member]
		if sign == 0 || !isBetter {
			continue
		}
		own = withoutRepeats(append(own[:0], corners(m, cells[h.member])...))
		loop = AppendFacet(loop[:0], m, f.Cell, int(f.Index))
		if len(own) == len(loop) {
			facets[h.member], signs[h.member] = f, sign
		}
	}
	return facets
}
