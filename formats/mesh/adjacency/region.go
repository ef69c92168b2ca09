package adjacency

import (
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/sample"
)

// A Region is a set of cells of one dimension.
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

// findHosts gives each cell the cells of the highest dimension that hold all its corners.
func (r *Region) findHosts() {
	m := r.Mesh
	// around lists the cells of higher dimension at each point that is corner 0 of a cell of the region.
	around, wanted := map[int32][]int32{}, make([]bool, m.NumPoints())
	for _, c := range r.Cells {
		wanted[m.Cell(int(c))[0]] = true
	}
	for c, t := range m.Types {
		if t.Dimension() <= r.Dim {
			continue
		}
		for _, p := range m.Cell(c) {
			if wanted[p] {
				around[p] = append(around[p], int32(c))
			}
		}
	}
	r.hosts = make([][]int32, len(r.Cells))
	for i, c := range r.Cells {
		own, highest := corners(m, c), 0
		for _, host := range around[own[0]] {
			nodes, dim := m.Cell(int(host)), m.Types[host].Dimension()
			if dim < highest || slices.ContainsFunc(own, func(p int32) bool { return !slices.Contains(nodes, p) }) {
				continue
			}
			if dim > highest {
				highest, r.hosts[i] = dim, r.hosts[i][:0]
			}
			r.hosts[i] = append(r.hosts[i], host)
		}
		r.hosts[i] = slices.Compact(r.hosts[i])
	}
}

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

// Site returns member i in its surroundings.
func (r *Region) Site(i int) sample.Site {
	site := sample.Site{Cell: int(r.Cells[i]), Hosts: r.Hosts(i), Sign: 1}
	if r.Signs != nil {
		site.Sign = float64(r.Signs[i])
	}
	if r.Dim == 1 && r.Space == 3 && len(site.Hosts) == 1 {
		site.Induced = float64(induced(r.Mesh, r.Cells[i], site.Hosts[0]))
	}
	return site
}
