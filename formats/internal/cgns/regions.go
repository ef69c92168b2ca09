package cgns

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/internal/limits"
)

// A subset is some vertices or cells of a zone, in the order in which the file gives values for them.
type subset struct{ points, cells []int32 }

// locationOf returns where the indices and values of a node lie.
func locationOf(n *node) string {
	if n.child("ElementRange") != nil || n.child("ElementList") != nil {
		return "FaceCenter"
	}
	return cmp.Or(n.first("GridLocation_t").text(), "Vertex")
}

// addRegions makes groups of the boundary conditions and subregions, and finds the subsets that solutions are given on.
func (g *geometry) addRegions(n *node, z *zone) {
	for _, bc := range n.first("ZoneBC_t").all("BC_t") {
		s := g.subsetOf(bc, z)
		z.regions["ZoneBC/"+bc.name] = s
		g.name(bc, g.withFacets(bc, z, s))
	}
	for _, region := range n.all("ZoneSubRegion_t", "FlowSolution_t", "DiscreteData_t") {
		s, isOfBC := z.regions["ZoneBC/"+region.child("BCRegionName").text()]
		if !isOfBC {
			s = g.subsetOf(region, z)
		}
		z.regions[region.name] = s
		if region.label == "ZoneSubRegion_t" && !isOfBC {
			g.name(region, g.withFacets(region, z, s))
		}
	}
	z.faces, z.faceCells, z.lower = assemble.Table{}, nil, nil
}

// withFacets returns what a set of vertices stands for. A range in a structured zone is the facets that it spans.
// A list stays, and brings the elements of lower dimension that have all their nodes in it.
func (g *geometry) withFacets(n *node, z *zone, s subset) subset {
	if s.points == nil || n.err != nil {
		return s
	}
	if corners := n.child("PointRange"); z.isStructured && corners != nil {
		low, high := z.box(corners, z.vertices)
		return subset{cells: g.addBox(n, z, low, high)}
	}
	points := assemble.Set(slices.Clone(s.points))
	isOutside := func(p int32) bool {
		_, found := slices.BinarySearch(points, p)
		return !found
	}
	for _, c := range z.lower {
		if !slices.ContainsFunc(g.Cell(int(c)), isOutside) {
			s.cells = append(s.cells, c)
		}
	}
	return s
}

// addBox returns the cells between two vertices of a structured zone. It adds them if they are facets or lower.
func (g *geometry) addBox(n *node, z *zone, low, high [3]int) []int32 {
	box, first := z.vertices.Box(low, high), g.NumCells()
	isFlat := false
	for k := range z.axes {
		isFlat, high[k] = isFlat || low[k] == high[k], high[k]-1
	}
	// Conditions may repeat a face, but not without end.
	z.added += box.Len()
	if !n.check(limits.AtMost("vertices in the ranges of a zone", z.added, int64(maxRepeats*z.vertices.Len()))) {
		return nil
	} else if !isFlat {
		return z.cells.Box(low, high).Points()
	}
	n.check(box.AddCells(g.Mesh))
	return assemble.Range(first, g.NumCells()-first)
}

// maxRepeats bounds how often the ranges of a structured zone cover it.
const maxRepeats = 64

// indexOf returns the indices from 0 of an item of a lattice, given those from 1.
func indexOf(n *node, numbers []int32, in assemble.Lattice) (index [3]int) {
	for k, number := range numbers {
		if index[k] = int(number) - 1; index[k] < 0 || index[k] >= in.Size[k] {
			n.failf("the index %v lies outside its zone, of the size %v", numbers, in.Size[:len(numbers)])
			return [3]int{}
		}
	}
	return index
}

// ends returns the two ends of a range in a lattice.
func (z *zone) ends(n *node, in assemble.Lattice) (from, to [3]int) {
	numbers := n.integers()
	if len(numbers) != 2*z.axes {
		n.failf("it has %d integers, not %d", len(numbers), 2*z.axes)
		return from, to
	}
	return indexOf(n, numbers[:z.axes], in), indexOf(n, numbers[z.axes:], in)
}

// box is [zone.ends] in rising order.
func (z *zone) box(n *node, in assemble.Lattice) (low, high [3]int) {
	from, to := z.ends(n, in)
	for k := range from {
		low[k], high[k] = min(from[k], to[k]), max(from[k], to[k])
	}
	return low, high
}

// itemsOf returns those of a lattice that a range or a list names.
func (z *zone) itemsOf(corners, list *node, in assemble.Lattice) (items []int32) {
	if corners != nil {
		if low, high := z.box(corners, in); corners.err == nil {
			return in.Box(low, high).Points()
		}
	}
	for numbers := range slices.Chunk(list.integers(), z.axes) {
		items = append(items, int32(in.At(indexOf(list, numbers, in))))
	}
	return items
}

// subsetOf returns what the range or the list of a node names. It is empty if there is neither.
func (g *geometry) subsetOf(n *node, z *zone) (s subset) {
	corners := cmp.Or(n.child("PointRange"), n.child("ElementRange"))
	list, location := cmp.Or(n.child("PointList"), n.child("ElementList")), locationOf(n)
	switch {
	case corners == nil && list == nil || n.err != nil:
	case location == "Vertex":
		s.points = z.itemsOf(corners, list, z.vertices)
	case !z.isStructured:
		s.cells = g.elementsOf(corners, list, z)
	case location == "CellCenter":
		s.cells = z.itemsOf(corners, list, z.cells)
	case corners != nil && (strings.HasSuffix(location, "FaceCenter") || location == "EdgeCenter" && z.axes == 2):
		s.cells = g.addFaceRange(corners, z, strings.IndexByte("IJK", location[0]))
	default:
		assemble.Notef(g.Mesh, "%q is left out, since it lists items at %s in a structured zone", n.name, location)
	}
	return s
}

// addFaceRange adds faces of a structured zone. They have the indices of vertices along
// the axis that is normal to them, and of cells along the others. That axis is −1 if it is not given.
func (g *geometry) addFaceRange(corners *node, z *zone, normal int) []int32 {
	low, high := z.box(corners, z.vertices)
	for k := range z.axes {
		if normal < 0 && low[k] == high[k] && low[k] == z.vertices.Size[k]-1 {
			normal = k
		}
	}
	for k := range z.axes {
		if normal < 0 && high[k] == 0 && z.vertices.Size[k] > 2 {
			normal = k
		}
	}
	if normal < 0 {
		normal = slices.Index(high[:z.axes], 0)
	}
	if normal < 0 || low[normal] != high[normal] {
		assemble.Notef(g.Mesh, "%s is left out, since its faces do not lie in one side of their zone", corners.path)
		return nil
	}
	for k := range z.axes {
		if k != normal {
			high[k] = min(high[k]+1, z.vertices.Size[k]-1)
		}
	}
	return g.addBox(corners, z, low, high)
}

// elementsOf returns the cells that a range or a list of elements names.
func (g *geometry) elementsOf(corners, list *node, z *zone) (cells []int32) {
	add := func(n *node, element int) bool {
		cells = append(cells, z.cellOf(g.Mesh, element))
		if cells[len(cells)-1] < 0 {
			n.failf("it names element %d, which no section has", element)
		}
		return n.err == nil
	}
	if ends := corners.integers(); len(ends) == 2 {
		for element := int(ends[0]); element <= int(ends[1]) && add(corners, element); element++ {
			continue
		}
	} else if corners != nil {
		corners.failf("it has %d integers, not 2", len(ends))
	}
	for _, element := range list.integers() {
		add(list, int(element))
	}
	return cells
}
