package diff

import (
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/formats/mesh/locate"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/par"
)

// A place may hold several points, on the cut between two pieces or on the two sides of a crack. So the places are
// matched, then the cells by their places, and the points of two cells that match are partners.

const (
	chunk = 1 << 13
	// none stands for a partner that is missing.
	none = -1
)

// A pair is a row of a field in A and the row to compare it with in B.
type pair struct{ a, b int32 }

// A matching pairs the points, the cells and the entries of Nodes of two numberings of one mesh.
// Its lists are nil if the numberings are the same.
type matching struct {
	a, b *mesh.Mesh
	// placesA and placesB give each point the lowest point of B at its place.
	placesA, placesB []int32
	// cells begins with the cells of A in order. Either of a pair may be none.
	cells, points []pair
	// shift is the greatest distance between partners.
	shift float64
}

// match returns nil unless the cells of the highest dimension are the same.
func match(a, b *mesh.Mesh) *matching {
	if a.Dimension() != b.Dimension() {
		return nil
	}
	// Some formats hold only six digits.
	bounds := element.BoundsOf(b.Points)
	tolerance := min(1e-5*bounds.Reach(), 1e-4*vec.Norm(bounds.Extent()))
	m := &matching{a: a, b: b}
	if len(a.Points) == len(b.Points) && huge.Equal(a.Types, b.Types) && huge.Equal(a.Offsets, b.Offsets) &&
		huge.Equal(a.Nodes, b.Nodes) {
		for p := range int32(a.NumPoints()) {
			m.shift = max(m.shift, vec.Distance(position(a, p), position(b, p)))
		}
		if m.shift <= tolerance {
			return m
		}
	}
	if !m.matchEqualPlaces() || !m.matchCells() {
		m.matchPlaces(tolerance, 1e-14*bounds.Reach())
		if !m.matchCells() {
			return nil
		}
	}
	m.matchPoints()
	m.shift = 0
	for _, p := range m.points {
		m.shift = max(m.shift, vec.Distance(position(a, p.a), position(b, p.b)))
	}
	return m
}

func position(m *mesh.Mesh, p int32) vec.Point { return vec.Point(m.Points[3*int(p):]) }

// matchEqualPlaces is the quick way for coordinates that were kept to the last bit. It reports whether all were.
func (m *matching) matchEqualPlaces() bool {
	lowest := make(map[vec.Point]int32, m.b.NumPoints())
	m.placesA, m.placesB = make([]int32, m.a.NumPoints()), make([]int32, m.b.NumPoints())
	for p := range int32(len(m.placesB)) {
		place, ok := lowest[position(m.b, p)]
		if !ok {
			lowest[position(m.b, p)], place = p, p
		}
		m.placesB[p] = place
	}
	for p := range int32(len(m.placesA)) {
		place, ok := lowest[position(m.a, p)]
		if !ok {
			return false
		}
		m.placesA[p] = place
	}
	return true
}

// matchPlaces takes the points of B within rounding of each other for one place.
func (m *matching) matchPlaces(tolerance, rounding float64) {
	search := locate.NewPoints(m.b.Points)
	m.placesA, m.placesB = make([]int32, m.a.NumPoints()), make([]int32, m.b.NumPoints())
	par.Each(len(m.placesB), chunk, func(lo, hi int) {
		var near []int32
		for p := int32(lo); int(p) < hi; p++ {
			near = search.Within(append(near[:0], p), position(m.b, p), rounding)
			m.placesB[p] = slices.Min(near)
		}
	})
	par.Each(len(m.placesA), chunk, func(lo, hi int) {
		for p := lo; p < hi; p++ {
			m.placesA[p] = none
			if nearest, _ := search.Nearest(position(m.a, int32(p)), tolerance); nearest >= 0 {
				m.placesA[p] = m.placesB[nearest]
			}
		}
	})
}

// placeOf returns the place of a point. With no list, each point is one.
func placeOf(places []int32, p int32) int32 {
	if places == nil {
		return p
	}
	return places[p]
}

// A signature tells a cell by its dimension and the places of its nodes, in whatever order.
type signature struct {
	hash uint64
	// lowest is the lowest place, which is none if a node has none.
	lowest, cell int32
}

func sign(m *mesh.Mesh, places []int32, cell int32) signature {
	nodes := m.Cell(int(cell))
	s := signature{hash: uint64(m.Types[cell].Dimension()), lowest: placeOf(places, nodes[0]), cell: cell}
	for _, p := range nodes {
		place := placeOf(places, p)
		// This is the finalizer of SplitMix64.
		x := uint64(place+1) * 0x9e3779b97f4a7c15
		x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
		x = (x ^ x>>27) * 0x94d049bb133111eb
		s.hash, s.lowest = s.hash+(x^x>>31), min(s.lowest, place)
	}
	return s
}

// buckets has the signatures of a mesh's cells. Those whose lowest place is p are sorted[starts[p+1]:starts[p+2]].
type buckets struct {
	sorted []signature
	starts []int32
}

func newBuckets(m *mesh.Mesh, places []int32, count int) buckets {
	all := huge.Make[signature](m.NumCells())
	par.Each(len(all), chunk, func(lo, hi int) {
		for c := lo; c < hi; c++ {
			all[c] = sign(m, places, int32(c))
		}
	})
	b := buckets{huge.Make[signature](len(all)), make([]int32, count+3)}
	for _, s := range all {
		b.starts[s.lowest+3]++
	}
	for p := 2; p < len(b.starts); p++ {
		b.starts[p] += b.starts[p-1]
	}
	for _, s := range all {
		b.sorted[b.starts[s.lowest+2]] = s
		b.starts[s.lowest+2]++
	}
	return b
}

func (b *buckets) at(place int) []signature { return b.sorted[b.starts[place+1]:b.starts[place+2]] }

// matchCells pairs the cells, and reports whether all those of the highest dimension have partners.
func (m *matching) matchCells() bool {
	count := m.b.NumPoints()
	ofA, ofB := newBuckets(m.a, m.placesA, count), newBuckets(m.b, m.placesB, count)
	m.cells = huge.Make[pair](m.a.NumCells())
	for c := range m.cells {
		m.cells[c] = pair{int32(c), none}
	}
	par.Each(count, chunk, func(lo, hi int) {
		for place := lo; place < hi; place++ {
			others := ofB.at(place)
			for _, s := range ofA.at(place) {
				isFree := func(other signature) bool { return other.hash == s.hash && other.cell != none }
				if i := slices.IndexFunc(others, isFree); i >= 0 {
					m.cells[s.cell].b, others[i].cell = others[i].cell, none
				}
			}
		}
	})
	for _, s := range ofB.sorted {
		if s.cell != none {
			m.cells = append(m.cells, pair{none, s.cell})
		}
	}
	top := m.a.Dimension()
	return !slices.ContainsFunc(m.cells, func(p pair) bool {
		return p.b == none && m.a.Types[p.a].Dimension() == top || p.a == none && m.b.Types[p.b].Dimension() == top
	})
}

// corners yields the partners among the entries of Nodes.
func (m *matching) corners(yield func(pair) bool) {
	for _, cell := range m.cells {
		if cell.a == none || cell.b == none {
			continue
		}
		others := m.b.Cell(int(cell.b))
		for i, p := range m.a.Cell(int(cell.a)) {
			// The search starts at the same position, which settles a cell that has two nodes at one place.
			k := i % len(others)
			for tried := 1; tried < len(others) && m.placesB[others[k]] != m.placesA[p]; tried++ {
				k = (k + 1) % len(others)
			}
			if !yield(pair{m.a.Offsets[cell.a] + int32(i), m.b.Offsets[cell.b] + int32(k)}) {
				return
			}
		}
	}
}

// matchPoints gives each point its partners in the cells. One that is in no cell takes the point at its place.
func (m *matching) matchPoints() {
	partners, further := slices.Repeat([]int32{none}, m.a.NumPoints()), map[pair]bool{}
	isShared := false
	for p, place := range m.placesB {
		isShared = isShared || int(place) != p
	}
	for corner := range m.corners {
		if !isShared {
			break
		}
		p := pair{m.a.Nodes[corner.a], m.b.Nodes[corner.b]}
		if partners[p.a] == none {
			partners[p.a] = p.b
		} else if partners[p.a] != p.b && !further[p] {
			further[p], m.points = true, append(m.points, p)
		}
	}
	m.points = slices.Grow(m.points, len(partners)+1)
	for p, partner := range partners {
		if partner == none {
			partner = m.placesA[p]
		}
		if partner != none {
			m.points = append(m.points, pair{int32(p), partner})
		}
	}
}

// sameMembers reports whether the groups of a name have the same cells or, if either has none, the same points.
func (m *matching) sameMembers(name string) bool {
	named := func(of *mesh.Mesh) (cells, points []int32) {
		for _, g := range of.Groups {
			if g.Name == name {
				cells, points = append(cells, g.Cells...), append(points, g.Points...)
			}
		}
		return cells, points
	}
	cellsA, pointsA := named(m.a)
	cellsB, pointsB := named(m.b)
	if m.cells == nil && slices.Equal(cellsA, cellsB) && slices.Equal(pointsA, pointsB) {
		return true
	}
	byCells := len(cellsA) > 0 && len(cellsB) > 0
	members := func(of *mesh.Mesh, places, cells, points []int32) (keys []uint64) {
		for _, c := range cells {
			if byCells {
				keys = append(keys, sign(of, places, c).hash)
			} else {
				points = append(points, of.Cell(int(c))...)
			}
		}
		for i := 0; i < len(points) && !byCells; i++ {
			keys = append(keys, uint64(placeOf(places, points[i])))
		}
		slices.Sort(keys)
		return slices.Compact(keys)
	}
	return slices.Equal(members(m.a, m.placesA, cellsA, pointsA), members(m.b, m.placesB, cellsB, pointsB))
}
