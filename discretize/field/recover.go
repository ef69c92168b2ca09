package field

import (
	"context"
	"slices"
	"sync"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/measure"
	"github.com/dvb/dvb/internal/par"
	"github.com/dvb/dvb/internal/sample"
)

// The recovery is that of Zienkiewicz and Zhu (Int. J. Numer. Meth. Engng 33, 1331). At each corner, a polynomial
// of the cells' order is fitted to samples from the cells around it. A node between corners blends their polynomials.

// chunk is the number of points or cells in one parallel task.
const chunk = 1 << 9

// recovered returns the point field that is recovered from expressions on some cells, or with nil on all.
// A point takes its value from the cells of the highest dimension that have one there.
func recovered(m *mesh.Mesh, nodes []*symbolic.Node, cells []int32) *mesh.Field {
	out := blank(m.NumPoints(), len(nodes))
	isOpen := func(p int32) bool { return !linalg.Finite(out.Values[int(p)*len(nodes):][:len(nodes)]) }
	for dim := m.Dimension(); dim > 0; dim-- {
		own := adjacency.OfDimension(m, cells, dim)
		if !slices.ContainsFunc(own, func(c int32) bool { return slices.ContainsFunc(m.Cell(int(c)), isOpen) }) {
			continue
		}
		r := newRecovery(m, dim, own, nodes)
		if r == nil {
			return nil
		}
		r.fill(out, isOpen)
	}
	return out
}

// recoveredApart returns the corner field that is recovered on each group apart, and on the remaining cells.
// A cell of several groups counts in the earliest. Cells below the highest dimension are left to their hosts.
func recoveredApart(m *mesh.Mesh, nodes []*symbolic.Node, groups []string) *mesh.Field {
	out, n, top := blank(len(m.Nodes), len(nodes)), len(nodes), m.Dimension()
	taken := make([]bool, m.NumCells())
	for g := range len(groups) + 1 {
		cells := adjacency.OfDimension(m, nil, top)
		if g < len(groups) {
			cells, _ = members(m, groups[g])
			slices.Sort(cells)
		}
		isSpent := func(c int32) bool { return taken[c] || m.Types[c].Dimension() < top }
		if cells = slices.DeleteFunc(slices.Compact(cells), isSpent); len(cells) == 0 {
			continue
		}
		onPoints := recovered(m, nodes, cells)
		if onPoints == nil {
			return nil
		}
		for _, c := range cells {
			taken[c] = true
			for a, p := range m.Cell(int(c)) {
				copy(out.Values[(int(m.Offsets[c])+a)*n:][:n], onPoints.Values[int(p)*n:])
			}
		}
	}
	return out
}

// A recovery has the samples of cells of one dimension, and how those cells meet.
type recovery struct {
	*adjacency.Region
	best *samples
	// everywhere returns samples that fill each cell, for patches that the best ones do not settle.
	everywhere func() *samples
	// isPlain tells that the values are constant in each cell, so that they fix no more than a linear fit.
	isPlain bool

	// The members that have point p as a corner are around[starts[p]:starts[p+1]].
	around, starts []int32
	onBoundary     []bool
}

// newRecovery samples the cells, and leaves out those with no value. It returns nil if the mesh lacks a field.
func newRecovery(m *mesh.Mesh, dim int, cells []int32, nodes []*symbolic.Node) *recovery {
	r := &recovery{isPlain: !measure.Reads(nodes, func(v symbolic.Variable) bool {
		return v.Field == "" || sample.PlaceOf(m, v) != sample.OnCells
	})}
	if r.isPlain {
		r.best = centroidSamples(m, cells, nodes)
	} else {
		r.best = sampleAt(m, cells, nodes, barlowPoints, false)
	}
	if r.best == nil {
		return nil
	}
	valued := make([]int32, 0, len(cells))
	for i, c := range cells {
		if linalg.Finite(r.best.of(int32(i))) {
			valued = append(valued, c)
		}
	}
	if len(valued) < len(cells) {
		return newRecovery(m, dim, valued, nodes)
	}
	r.Region = &adjacency.Region{Mesh: m, Dim: dim, Space: adjacency.Space(m), Cells: cells}
	r.everywhere = sync.OnceValue(func() *samples { return sampleAt(m, cells, nodes, latticePoints, true) })
	r.findStars()
	return r
}

func (r *recovery) corners(member int32) []int32 {
	c := r.Cells[member]
	nodes := r.Mesh.Cell(int(c))
	if t := r.Mesh.Types[c]; t.Order() > 1 {
		return nodes[:t.Linear().NumNodes()]
	}
	return nodes
}

func (r *recovery) star(p int32) []int32 { return r.around[r.starts[p]:r.starts[p+1]] }

func (r *recovery) findStars() {
	m := r.Mesh
	// A collapsed cell names a corner twice, and counts once.
	eachCorner := func(visit func(member, p int32)) {
		for i := range int32(len(r.Cells)) {
			corners := r.corners(i)
			for a, p := range corners {
				if !slices.Contains(corners[:a], p) {
					visit(i, p)
				}
			}
		}
	}
	r.starts = make([]int32, m.NumPoints()+2)
	eachCorner(func(_, p int32) { r.starts[p+2]++ })
	for p := 2; p < len(r.starts); p++ {
		r.starts[p] += r.starts[p-1]
	}
	r.around = make([]int32, r.starts[len(r.starts)-1])
	eachCorner(func(member, p int32) {
		r.around[r.starts[p+1]] = member
		r.starts[p+1]++
	})
	r.onBoundary = make([]bool, m.NumPoints())
	var loop []int32
	for _, facet := range r.FreeFacets() {
		loop = adjacency.AppendFacet(loop[:0], m, facet.Cell, int(facet.Index))
		for _, p := range loop {
			r.onBoundary[p] = true
		}
	}
}

// fill gives a value to the points of the cells that are open.
func (r *recovery) fill(out *mesh.Field, isOpen func(int32) bool) {
	m, n := r.Mesh, out.Components
	var fits []polynomial
	if slices.ContainsFunc(r.Cells, func(c int32) bool { return m.Types[c].Order() > 1 }) {
		fits = make([]polynomial, m.NumPoints())
	}
	_ = par.Workers(context.Background(), m.NumPoints(), chunk, func() func(lo, hi int) error {
		f := &patchFitter{recovery: r}
		return func(lo, hi int) error {
			for p := int32(lo); p < int32(hi); p++ {
				if len(r.star(p)) == 0 || !f.fit(p) {
					continue
				}
				if isOpen(p) {
					row := out.Values[int(p)*n:][:n]
					clear(row)
					f.addAt(row, 1, f.origin)
				}
				if fits != nil {
					fits[p] = f.clone()
				}
			}
			return nil
		}
	})
	if fits != nil {
		r.blend(out, fits, isOpen)
	}
}

// blend gives each node between corners their polynomials, weighed by the linear shape functions there.
// Those agree from both sides of a facet.
func (r *recovery) blend(out *mesh.Field, fits []polynomial, isOpen func(int32) bool) {
	m, n := r.Mesh, out.Components
	spacing := element.SpacingOf(m)
	var shapes []element.Jet
	for member, c := range r.Cells {
		t, corners := m.Types[c], r.corners(int32(member))
		if slices.ContainsFunc(corners, func(p int32) bool { return fits[p].coefficients == nil }) {
			continue
		}
		for a, p := range m.Cell(int(c)) {
			if a < len(corners) || !isOpen(p) {
				continue
			}
			row := out.Values[int(p)*n:][:n]
			clear(row)
			shapes = element.Of(t.Linear()).Eval(shapes[:0], spacing.Of(t).Nodes[a], 0)
			for k, shape := range shapes {
				if shape.Value != 0 {
					fits[corners[k]].addAt(row, shape.Value, pointOf(m, p))
				}
			}
		}
	}
}

func pointOf(m *mesh.Mesh, p int32) element.Point { return element.Point(m.Points[3*int(p):]) }
