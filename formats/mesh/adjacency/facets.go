// Package adjacency tells how the cells of a mesh meet, with no need of a complex: which cells hold
// a facet, where a set of cells ends, and how its cells are oriented.
package adjacency

import (
	"cmp"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/par"
)

// chunk is the number of items in one parallel task.
const chunk = 1 << 13

// corners returns the corners of a cell.
func corners(m *mesh.Mesh, cell int32) []int32 {
	nodes, n := m.Cell(int(cell)), m.Types[cell].Linear().NumNodes()
	if n == 0 {
		return nodes
	}
	return nodes[:n]
}

// eachFacet calls visit with the corners of each facet of a cell, in the direction that the cell's winding
// induces. For the start of a line, whose one corner has no direction, sign is −1; otherwise it is +1.
// The loop is only lent, and may be changed.
func eachFacet(m *mesh.Mesh, cell int32, scratch *[]int32, visit func(loop []int32, sign int8)) {
	t, nodes := m.Types[cell], corners(m, cell)
	lend := func(sign int8, points ...int32) {
		*scratch = append((*scratch)[:0], points...)
		visit(*scratch, sign)
	}
	switch {
	case t.Dimension() == 1:
		lend(-1, nodes[0])
		lend(1, nodes[1])
	case t.Dimension() == 2:
		for a, p := range nodes {
			lend(1, p, nodes[(a+1)%len(nodes)])
		}
	case t == mesh.Polyhedron:
		for _, face := range m.Faces[int(cell)] {
			lend(1, face...)
		}
	default:
		for _, face := range t.Faces() {
			var loop [4]int32
			for i, a := range face {
				loop[i] = nodes[a]
			}
			lend(1, loop[:len(face)]...)
		}
	}
}

// A name tells a facet from all others of a conforming mesh: its lowest corner, then that one's neighbours in order.
type name [3]int32

// nameOf returns the name of a facet of the given dimension, and +1 if its loop runs in the order of the name
// and −1 if not. The sign is 0 if the facet has collapsed to a lower dimension.
func nameOf(dim int, loop []int32) (name, int8) {
	if dim == 0 {
		return name{loop[0], -1, -1}, 1
	}
	n, low := len(loop), 0
	for i, p := range loop {
		if p < loop[low] {
			low = i
		}
	}
	// A repeated corner, as in a wedge written as a hexahedron, counts once.
	next, previous := low, low
	for i := 1; i < n && loop[next] == loop[low]; i++ {
		next = (low + i) % n
	}
	for i := 1; i < n && loop[previous] == loop[low]; i++ {
		previous = (low + n - i) % n
	}
	a, b, c := loop[low], loop[next], loop[previous]
	switch {
	case a == b || dim == 2 && b == c:
		return name{}, 0
	case dim == 1:
		return name{a, b, -1}, int8(1 - 2*low)
	case b < c:
		return name{a, b, c}, 1
	}
	return name{a, c, b}, -1
}

// A side is a facet as one cell has it. Its name starts with the number of its bucket.
type side struct {
	second, third int32
	// member is the cell's place in the list, and facet the facet's place in the cell.
	member int32
	// facet is doubled, and 1 is added if the cell winds it against its name.
	facet int32
}

func (s side) sign() int8 { return int8(1 - 2*(s.facet&1)) }

// A matching has the sides of a list of cells of one dimension, with those of a facet together.
type matching struct {
	sides []side
	// The sides whose lowest corner is point p run from starts[p] to starts[p+1].
	starts []int
}

func match(m *mesh.Mesh, cells []int32) matching {
	var scratch []int32
	each := func(visit func(low int32, s side)) {
		var member, facet int32
		var dim int
		onFacet := func(loop []int32, sign int8) {
			n, direction := nameOf(dim, loop)
			if direction != 0 {
				visit(n[0], side{n[1], n[2], member, 2*facet + int32(1-sign*direction)/2})
			}
			facet++
		}
		for i, cell := range cells {
			member, facet, dim = int32(i), 0, m.Types[cell].Dimension()-1
			eachFacet(m, cell, &scratch, onFacet)
		}
	}
	starts := make([]int, m.NumPoints()+2)
	each(func(low int32, _ side) { starts[low+2]++ })
	for p := 2; p < len(starts); p++ {
		starts[p] += starts[p-1]
	}
	sides := huge.Make[side](starts[len(starts)-1])
	each(func(low int32, s side) {
		sides[starts[low+1]] = s
		starts[low+1]++
	})
	par.Each(m.NumPoints(), chunk, func(lo, hi int) {
		for p := lo; p < hi; p++ {
			slices.SortFunc(sides[starts[p]:starts[p+1]], compareSides)
		}
	})
	return matching{sides, starts[:m.NumPoints()+1]}
}

func compareSides(a, b side) int {
	if a.second != b.second {
		return cmp.Compare(a.second, b.second)
	}
	if a.third != b.third {
		return cmp.Compare(a.third, b.third)
	}
	return cmp.Compare(a.member, b.member)
}

// each calls visit with every facet's name and sides.
func (x matching) each(visit func(n name, sides []side)) {
	for p := range len(x.starts) - 1 {
		bucket := x.sides[x.starts[p]:x.starts[p+1]]
		for len(bucket) > 0 {
			s, n := bucket[0], 1
			for n < len(bucket) && bucket[n].second == s.second && bucket[n].third == s.third {
				n++
			}
			visit(name{int32(p), s.second, s.third}, bucket[:n])
			bucket = bucket[n:]
		}
	}
}

// induced returns +1 if a facet cell is wound as the winding of its host induces, −1 if
// it is wound against that, and 0 if it is no part of a facet of the host.
func induced(m *mesh.Mesh, facet, host int32) (sign int8) {
	dim := m.Types[facet].Dimension()
	own := slices.Compact(slices.Clone(corners(m, facet)))
	var scratch []int32
	eachFacet(m, host, &scratch, func(loop []int32, end int8) {
		// The facet may be a part of the host's, as a triangle on a quadrilateral is.
		shared := slices.DeleteFunc(loop, func(p int32) bool { return !slices.Contains(own, p) })
		if len(shared) <= dim || len(own) <= dim {
			return
		}
		theirs, direction := nameOf(dim, shared)
		ours, ownDirection := nameOf(dim, own)
		if theirs == ours && direction != 0 {
			sign = end * direction * ownDirection
		}
	})
	return sign
}
