package adjacency

import (
	"cmp"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
)

// An end is a facet where a region ends, with its multiplicity in the winding of the member that has it.
type end struct {
	name
	side
	count int8
}

// Boundary returns the facets that lie in just one cell of the region, with no signs. Its mesh
// is a copy that has them all as cells: those that the mesh had, and new ones after the rest.
func (r *Region) Boundary() *Region {
	var ends []end
	match(r.Mesh, r.Cells).each(func(n name, sides []side) {
		if len(sides) == 1 {
			ends = append(ends, end{n, sides[0], 1})
		}
	})
	b := r.withEnds(ends)
	b.Signs = nil
	return b
}

// Chain returns the boundary of the oriented region in the sense of Stokes, with a mesh as for [Region.Boundary].
// A sign is the facet's multiplicity, which is 2 along a seam of a region that has no orientation.
func (r *Region) Chain() *Region {
	var ends []end
	match(r.Mesh, r.Cells).each(func(n name, sides []side) {
		var net int8
		for _, s := range sides {
			net += r.Signs[s.member] * s.sign()
		}
		if net != 0 {
			ends = append(ends, end{n, sides[0], net * sides[0].sign()})
		}
	})
	return r.withEnds(ends)
}

// withEnds returns the region of the ends, with their multiplicities as signs.
func (r *Region) withEnds(ends []end) *Region {
	m, dim := r.Mesh, r.Dim-1
	existing := map[name]int32{}
	for _, c := range OfDimension(m, nil, dim) {
		n, direction := nameOf(dim, corners(m, c))
		if _, ok := existing[n]; !ok && direction != 0 {
			existing[n] = c
		}
	}
	slices.SortFunc(ends, func(a, b end) int {
		return cmp.Or(cmp.Compare(a.member, b.member), cmp.Compare(a.facet, b.facet))
	})
	grown := newGrowth(m)
	cells, signs := make([]int32, len(ends)), make([]int8, len(ends))
	for i, e := range ends {
		// A triangle on a corner of a quadrilateral has its name, but not its extent.
		t, nodes, sign := facetOf(m, r.Cells[e.member], int(e.facet/2))
		c, ok := existing[e.name]
		if ok && distinct(corners(m, c)) == distinct(nodes[:cmp.Or(t.Linear().NumNodes(), len(nodes))]) {
			_, direction := nameOf(dim, corners(m, c))
			cells[i], signs[i] = c, e.count*e.sign()*direction
			continue
		}
		cells[i], signs[i] = grown.add(t, nodes, r.Cells[e.member]), e.count*sign
	}
	b := New(grown.finish(), dim, cells)
	b.Signs = signs
	return b
}

func distinct(points []int32) int { return len(slices.Compact(slices.Sorted(slices.Values(points)))) }

// facetOf returns a facet of a cell with all its nodes, and the sign that [eachFacet] gives it.
func facetOf(m *mesh.Mesh, cell int32, facet int) (t mesh.CellType, nodes []int32, sign int8) {
	var scratch []int32
	eachFacet(m, cell, &scratch, func(loop []int32, end int8) {
		if facet == 0 {
			nodes, sign = slices.Clone(loop), end
		}
		facet--
	})
	t = mesh.Polygon
	if len(nodes) <= 4 {
		t = [...]mesh.CellType{1: mesh.Vertex, mesh.Line, mesh.Triangle, mesh.Quad}[len(nodes)]
	}
	if m.Types[cell].Order() == 1 || t == mesh.Vertex {
		return t, nodes, sign
	}
	var places [4]int
	for i, p := range nodes {
		places[i] = slices.Index(m.Cell(int(cell)), p)
	}
	face := element.Of(m.Types[cell]).Face(t, places)
	nodes = nodes[:0]
	for _, a := range face.Of {
		nodes = append(nodes, m.Cell(int(cell))[a])
	}
	return face.Type, nodes, sign
}

// Vertices returns the region of a vertex cell at each of the points, in a copy of m that has those cells.
func Vertices(m *mesh.Mesh, points []int32) *Region {
	grown, cells := newGrowth(m), make([]int32, len(points))
	for i, p := range points {
		cells[i] = grown.add(mesh.Vertex, []int32{p}, -1)
	}
	return New(grown.finish(), 0, cells)
}

// A growth adds cells to a copy of a mesh. Each takes its fields and its entity from a parent cell, if it has one.
type growth struct {
	mesh.Mesh
	// parents has the parent of each new cell, and corners the parent's entry of Nodes for each new entry, or −1.
	parents, corners []int32
}

func newGrowth(m *mesh.Mesh) *growth {
	g := &growth{Mesh: *m}
	g.Types, g.Offsets, g.Nodes = slices.Clip(m.Types), slices.Clip(m.Offsets), slices.Clip(m.Nodes)
	return g
}

func (g *growth) add(t mesh.CellType, nodes []int32, parent int32) int32 {
	g.parents = append(g.parents, parent)
	for _, p := range nodes {
		corner := int32(-1)
		if parent >= 0 {
			corner = g.Offsets[parent] + int32(slices.Index(g.Cell(int(parent)), p))
		}
		g.corners = append(g.corners, corner)
	}
	g.AddCell(t, nodes...)
	return int32(g.NumCells() - 1)
}

func (g *growth) finish() *mesh.Mesh {
	if len(g.parents) == 0 {
		return &g.Mesh
	}
	g.CellFields, g.CornerFields = extended(g.CellFields, g.parents), extended(g.CornerFields, g.corners)
	g.Entities = withRows(g.Entities, 1, g.parents, 0)
	if len(g.CellIDs) > 0 {
		last := slices.Max(g.CellIDs)
		g.CellIDs = slices.Clip(g.CellIDs)
		for i := range g.parents {
			g.CellIDs = append(g.CellIDs, last+1+int64(i))
		}
	}
	return &g.Mesh
}

func extended(fields []mesh.Field, rows []int32) []mesh.Field {
	fields = slices.Clone(fields)
	for i := range fields {
		f := &fields[i]
		f.Values, f.Ints = withRows(f.Values, f.Components, rows, math.NaN()), withRows(f.Ints, f.Components, rows, 0)
	}
	return fields
}

// withRows returns a table with copies of some of its rows at the end. Row −1 is blank. A nil table stays nil.
func withRows[T any](table []T, width int, rows []int32, blank T) []T {
	if table == nil {
		return nil
	}
	table = slices.Grow(slices.Clip(table), len(rows)*width)
	for _, row := range rows {
		if row < 0 {
			table = append(table, slices.Repeat([]T{blank}, width)...)
		} else {
			table = append(table, table[int(row)*width:][:width]...)
		}
	}
	return table
}
