package adjacency

import (
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/par"
)

// A Region is a set of cells of one dimension. Cells[i] is its member i.
type Region struct {
	Mesh *mesh.Mesh
	Dim  int
	// Space is 1 if the mesh lies along the x axis, 2 if it lies in a plane z = const, and otherwise 3.
	Space int
	Cells []int32
	// Signs has +1 for each cell that is wound in the region's orientation, and −1 for
	// one wound against it. It is nil until [Region.Orient], and then counts as +1.
	Signs []int8

	// hosts has the hosts of each cell. It is nil for cells of the mesh's dimension.
	hosts [][]int32
}

// OfDimension lists those of the cells that have a dimension. Nil stands for all cells of the mesh.
func OfDimension(m *mesh.Mesh, cells []int32, dim int) []int32 {
	if cells != nil {
		return slices.DeleteFunc(slices.Clone(cells), func(c int32) bool { return m.Types[c].Dimension() != dim })
	}
	cells = make([]int32, 0, len(m.Types))
	for c, t := range m.Types {
		if t.Dimension() == dim {
			cells = append(cells, int32(c))
		}
	}
	return cells
}

// New returns the region of cells that all have the given dimension.
func New(m *mesh.Mesh, dim int, cells []int32) *Region {
	r := &Region{Mesh: m, Dim: dim, Space: Space(m), Cells: cells}
	if dim < m.Dimension() {
		r.findHosts()
	}
	return r
}

// Top returns the region of all cells of the highest dimension.
func Top(m *mesh.Mesh) *Region {
	dim := m.Dimension()
	return New(m, dim, OfDimension(m, nil, dim))
}

// Space returns what [Region].Space is for m.
func Space(m *mesh.Mesh) int { return SpaceOf(m.Dimension(), m.Points, m.Nodes) }

// SpaceOf is [Space] for cells of a dimension that use the given nodes. Flatness allows for some rounding.
func SpaceOf(dim int, points []float64, nodes []int32) int {
	if dim >= 3 || len(nodes) == 0 || len(points) == 0 {
		return 3
	}
	low := element.Point(points[3*int(nodes[0]):])
	high := low
	for _, p := range nodes {
		for d, x := range points[3*int(p):][:3] {
			if x < low[d] {
				low[d] = x
			} else if x > high[d] {
				high[d] = x
			}
		}
	}
	extent := vec.AddScaled(high, -1, low)
	isFlat := func(d int) bool { return extent[d] <= 1e-7*vec.Norm(extent)+1e-15*math.Abs(high[d]) }
	switch {
	case !isFlat(2):
		return 3
	case !isFlat(1) || dim == 2:
		return 2
	}
	return 1
}

// A holding says that a host has all the corners of a member of some list of cells.
type holding struct{ member, host int32 }

// holdings finds the hosts of some cells among those that isHost accepts, in the order of the hosts.
// A collapsed host may come more than once.
func holdings(m *mesh.Mesh, cells []int32, isHost func(cell int) bool) []holding {
	if len(cells) == 0 {
		return nil
	}
	// The members whose corner 0 is point p form a chain from first[p] through next. Both count from 1.
	first, next := make([]int32, m.NumPoints()), make([]int32, len(cells))
	for i, c := range cells {
		p := m.Cell(int(c))[0]
		next[i], first[p] = first[p], int32(i+1)
	}
	found := make([][]holding, par.Chunks(m.NumCells(), chunk))
	par.Each(m.NumCells(), chunk, func(lo, hi int) {
		for host := lo; host < hi; host++ {
			if !isHost(host) {
				continue
			}
			nodes := m.Cell(host)
			isOutside := func(p int32) bool { return !slices.Contains(nodes, p) }
			for _, p := range nodes {
				for i := first[p] - 1; i >= 0; i = next[i] - 1 {
					if !slices.ContainsFunc(corners(m, cells[i]), isOutside) {
						found[lo/chunk] = append(found[lo/chunk], holding{i, int32(host)})
					}
				}
			}
		}
	})
	return slices.Concat(found...)
}

// findHosts gives each cell the cells of the highest dimension that hold all its corners, or that it cuts.
func (r *Region) findHosts() {
	m := r.Mesh
	r.hosts = make([][]int32, len(r.Cells))
	found := 0
	for i := 0; i < len(r.Cells) && len(m.Hosts) > 0; i++ {
		if r.hosts[i] = m.Hosts[int(r.Cells[i])]; r.hosts[i] != nil {
			found++
		}
	}
	if found == len(r.Cells) {
		return
	}
	for _, p := range holdings(m, r.Cells, func(host int) bool { return m.Types[host].Dimension() > r.Dim }) {
		hosts := r.hosts[p.member]
		if r.isCut(int(p.member)) {
			continue
		}
		if len(hosts) > 0 {
			last := hosts[len(hosts)-1]
			higher := m.Types[p.host].Dimension() - m.Types[last].Dimension()
			if higher < 0 || last == p.host {
				continue
			}
			if higher > 0 {
				hosts = hosts[:0]
			}
		}
		r.hosts[p.member] = append(hosts, p.host)
	}
}

// isCut reports whether member i passes through its hosts.
func (r *Region) isCut(i int) bool { return r.Mesh.Hosts[int(r.Cells[i])] != nil }

// only returns the region of the members that it keeps.
func (r *Region) only(keeps func(i int) bool) *Region {
	kept := &Region{Mesh: r.Mesh, Dim: r.Dim, Space: r.Space, Cells: []int32{}}
	for i, c := range r.Cells {
		if !keeps(i) {
			continue
		}
		kept.Cells = append(kept.Cells, c)
		if r.Signs != nil {
			kept.Signs = append(kept.Signs, r.Signs[i])
		}
		if r.hosts != nil {
			kept.hosts = append(kept.hosts, r.hosts[i])
		}
	}
	return kept
}

// Hosts returns the cells of the highest dimension that hold member i, if that is above its own.
func (r *Region) Hosts(i int) []int32 {
	if r.hosts == nil {
		return nil
	}
	return r.hosts[i]
}

// Induced returns the sign of [FacetOf] for a member that has a single host, and otherwise 0.
func (r *Region) Induced(i int) (sign int8) {
	if hosts := r.Hosts(i); len(hosts) == 1 {
		_, sign = FacetOf(r.Mesh, r.Cells[i], hosts[0])
	}
	return sign
}

// sign returns the sign of member i.
func (r *Region) sign(i int) int8 {
	if r.Signs == nil {
		return 1
	}
	return r.Signs[i]
}
