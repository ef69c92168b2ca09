package cgns

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/limits"
	"github.com/dvb/dvb/internal/par"
)

// A geometry is the zones of a base as one mesh. It holds no node, so it outlives the visit that read it.
type geometry struct {
	*mesh.Mesh
	version float64
	// dimension is that of the cells.
	dimension int
	zones     []*zone
	groups    assemble.Sets
	// vertices counts those of all zones, which numbering takes to the points of the mesh.
	vertices  int
	numbering assemble.Numbering
}

// A zone has its own vertices.
type zone struct {
	name string
	// axes is the number of indices, which is 1 for an unstructured zone.
	axes         int
	isStructured bool
	// vertices and cells place those of the zone in the mesh. The cells of an unstructured one are in order instead.
	vertices, cells assemble.Lattice
	order           []int32
	sections        []section
	// faces has those of the NGON_n sections, and faceCells the ones that have become cells.
	faces     assemble.Table
	faceCells map[int]int32
	// lower lists the elements below the dimension of the cells.
	lower []int32
	// added counts the vertices of the ranges that have been made into cells.
	added int
	// regions has the subset that a node of the zone is given on, by its path below the zone.
	regions map[string]subset
}

func readGeometry(base *node, zones, grids []*node, version float64) *geometry {
	g := &geometry{Mesh: &mesh.Mesh{Format: fmt.Sprintf("CGNS %.3g", version)}, version: version}
	if g.dimension = int(append(base.integers(), 0)[0]); g.dimension < 1 || g.dimension > 3 {
		base.failf("its cells have the dimension %d", g.dimension)
	}
	for i := 0; i < len(zones) && base.err == nil; i++ {
		n := zones[i]
		z := g.addVertices(n, grids[i])
		if first := g.NumCells(); z.isStructured && n.err == nil && n.check(z.vertices.AddCells(g.Mesh)) {
			z.cells = assemble.NewLattice(first, z.vertices.Cells())
			z.order = assemble.Range(first, g.NumCells()-first)
		} else if n.err == nil {
			g.addElements(n, z)
		}
		g.name(n, subset{cells: z.order})
		g.zones = append(g.zones, z)
	}
	for i := 0; i < len(zones) && base.err == nil; i++ {
		g.addRegions(zones[i], g.zones[i])
	}
	if base.err == nil {
		g.groups.AddTo(g.Mesh)
		g.groups = assemble.Sets{}
		g.join(zones)
	}
	return g
}

// name puts a subset into the groups of a node's name and of its families.
func (g *geometry) name(n *node, s subset) {
	names := []string{n.name}
	for _, family := range n.all("FamilyName_t", "AdditionalFamilyName_t") {
		names = append(names, cmp.Or(family.text(), family.name))
	}
	for i, name := range names {
		if !slices.Contains(names[:i], name) {
			g.groups.AddCells(name, s.cells)
			g.groups.AddPoints(name, s.points)
		}
	}
}

func (g *geometry) addVertices(n, grid *node) *zone {
	z := &zone{name: n.name, axes: 1, faceCells: map[int]int32{}, regions: map[string]subset{}}
	if z.isStructured = n.first("ZoneType_t").text() != "Unstructured"; z.isStructured {
		z.axes = g.dimension
	}
	sizes, size := n.integers(), [3]int{1, 1, 1}
	if len(sizes) < 2*z.axes {
		n.failf("it has %d sizes, not %d", len(sizes), 3*z.axes)
		return z
	}
	for k := range z.axes {
		size[k] = int(sizes[k])
	}
	count, err := limits.Product("vertices", size[:]...)
	if !n.check(cmp.Or(err, limits.Count("points", g.vertices+count))) {
		return z
	}
	z.vertices = assemble.NewLattice(g.vertices, size)
	if grid.child("CoordinateX") == nil || grid.child("CoordinateTheta") != nil {
		grid.check(source.Unsupportedf("only Cartesian coordinates, from CoordinateX on, are read"))
	}
	for k, axis := range "XYZ" {
		array := grid.child("Coordinate" + string(axis))
		values := z.core(grid, array, size)
		if array == nil || n.err != nil {
			continue
		} else if k == 0 {
			g.Points = assemble.Grow(g.Points, 3*count)[:3*(g.vertices+count)]
		}
		setComponent(g.Points[3*g.vertices:], 3, k, nil, values)
	}
	g.vertices += count
	return z
}

// setComponent sets component k of the given rows of a table, or of its leading ones if they are nil.
func setComponent(table []float64, width, k int, rows []int32, values []float64) {
	par.Each(len(values), 1<<16, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			row := i
			if rows != nil {
				row = int(rows[i])
			}
			table[row*width+k] = values[i]
		}
	})
}

// core lends an array of the given size, less any layers of ghosts that its parent declares in a Rind.
func (z *zone) core(parent, array *node, size [3]int) []float64 {
	if array == nil {
		return nil
	}
	values, padded := array.lentReals(), size
	var low, high [3]int
	rind := parent.first("Rind_t").integers()
	for k := range size {
		if k < z.axes && len(rind) == 2*z.axes {
			low[k] = max(int(rind[2*k]), 0)
			padded[k] += low[k] + max(int(rind[2*k+1]), 0)
		}
		high[k] = low[k] + size[k] - 1
	}
	if count, err := limits.Product("values", padded[:]...); array.check(err) && count != len(values) {
		array.failf("it has %d values, where its zone needs %d", len(values), count)
	}
	if array.err != nil {
		return nil
	} else if padded == size {
		return values
	}
	return submesh.Rows(values, 1, assemble.NewLattice(0, padded).Box(low, high).Points())
}
