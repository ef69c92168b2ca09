package cgns

import (
	"cmp"
	"slices"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/sids"
	"github.com/dvb/dvb/internal/limits"
	"github.com/dvb/dvb/internal/par"
)

// A section is the elements that are numbered from first to last. They are the
// cells from row on or, if they only bound polyhedra, the zone's faces from row on.
type section struct {
	first, last, row int
	isFaces          bool
}

// maxSharing bounds how often the polyhedra use a face on average, with room for repeated cells.
const maxSharing = 8

// addElements reads the sections of an unstructured zone.
func (g *geometry) addElements(n *node, z *zone) {
	nodes := n.all("Elements_t")
	ranges := map[*node][]int32{}
	for _, e := range nodes {
		ranges[e] = e.exactly("ElementRange", 2)
	}
	nodes = slices.DeleteFunc(nodes, func(e *node) bool { return ranges[e][1] < ranges[e][0] })
	slices.SortStableFunc(nodes, func(a, b *node) int { return cmp.Compare(ranges[a][0], ranges[b][0]) })
	var polyhedra []int
	for i, e := range nodes {
		z.sections = append(z.sections, section{first: int(ranges[e][0]), last: int(ranges[e][1]), row: g.NumCells()})
		s := &z.sections[i]
		switch kind := g.typeOf(append(e.integers(), 0)[0]); {
		case e.err != nil:
			return
		case slices.ContainsFunc(e.first("Rind_t").integers(), func(layers int32) bool { return layers != 0 }):
			e.check(source.Unsupportedf("elements with a Rind of ghosts are not read"))
		case kind == sids.NFace:
			polyhedra = append(polyhedra, i)
		case kind == sids.NGon:
			g.addPolygons(e, z, s)
		case kind == sids.Mixed:
			g.addMixed(e, z, s.last-s.first+1)
		default:
			g.addBlock(e, z, g.layout(e, kind), s.last-s.first+1)
		}
	}
	for _, i := range polyhedra {
		z.sections[i].row = g.NumCells()
		g.addPolyhedra(nodes[i], z, lists(nodes[i], &z.sections[i]))
	}
	if n.err == nil {
		g.sortOut(z, nodes)
	}
	if len(z.order) == 0 && z.faces.Len() > 0 && n.err == nil {
		g.addFromParents(n, z, nodes)
	}
}

// typeOf undoes the numbering of version 3.0, which had PYRA_13 before PYRA_14.
func (g *geometry) typeOf(number int32) int {
	const pyra13, pyra14 = 21, 13
	switch {
	case g.version < 2.995 || g.version > 3.095 || number < pyra14 || number > pyra13:
		return int(number)
	case number == pyra14:
		return pyra13
	}
	return int(number) - 1
}

// sortOut finds the cells of the zone among its elements, and makes groups of the sections that are not all of those.
func (g *geometry) sortOut(z *zone, nodes []*node) {
	var members [][]int32
	for _, s := range z.sections {
		var cells []int32
		if !s.isFaces {
			cells = assemble.Range(s.row, s.last-s.first+1)
		}
		members, z.order = append(members, cells), slices.Grow(z.order, len(cells))
		for _, c := range cells {
			if g.Types[c].Dimension() == g.dimension {
				z.order = append(z.order, c)
			} else {
				z.lower = append(z.lower, c)
			}
		}
	}
	for i, cells := range members {
		if !slices.Equal(cells, z.order) {
			g.groups.AddCells(nodes[i].name, cells)
		}
	}
}

func (g *geometry) layout(e *node, number int) sids.Layout {
	l, known := sids.Of(number)
	if !known {
		e.check(source.Unsupportedf("elements of the type %d are not read", number))
	} else if l.Nodes > l.Type.NumNodes() {
		assemble.Notef(g.Mesh, "elements with %d nodes are read as %v, without those in their faces", l.Nodes, l.Type)
	}
	return l
}

// addBlock reads a section of one type, straight into the mesh if that keeps all its nodes.
func (g *geometry) addBlock(e *node, z *zone, l sids.Layout, n int) {
	if e.err != nil {
		return
	}
	var nodes []int32
	var err error
	listed := e.child("ElementConnectivity").integersInto(func(count int) []int32 {
		if count/l.Nodes >= n {
			nodes, err = assemble.Extend(g.Mesh, l.Type, n)
		}
		if count == len(nodes) {
			return nodes
		}
		return make([]int32, count)
	})
	if e.check(err) && nodes == nil {
		e.failf("its connectivity is too short for %d elements", n)
	}
	if e.err != nil {
		return
	}
	width := l.Type.NumNodes()
	e.check(par.For(e.ctx, n, 1<<14, func(lo, hi int) error {
		for i := lo; i < hi && len(listed) > len(nodes); i++ {
			copy(nodes[i*width:][:width], listed[i*l.Nodes:])
		}
		assemble.PermuteEach(nodes[lo*width:hi*width], l.To)
		return assemble.Rebase(nodes[lo*width:hi*width], z.vertices.First, z.vertices.Len())
	}))
}

// addMixed reads a section in which each element begins with its type.
func (g *geometry) addMixed(e *node, z *zone, n int) {
	rest := e.child("ElementConnectivity").integers()
	assemble.Reserve(g.Mesh, min(n, len(rest)), len(rest))
	var l sids.Layout
	layouts, latest := map[int32]sids.Layout{}, int32(-1)
	for i := 0; i < n && e.err == nil; i++ {
		if len(rest) > 0 && (i == 0 || rest[0] != latest) {
			if latest = rest[0]; layouts[latest].Nodes == 0 {
				layouts[latest] = g.layout(e, g.typeOf(latest))
			}
			l = layouts[latest]
		}
		if len(rest) <= l.Nodes || e.err != nil {
			e.failf("its connectivity is too short for %d elements", n)
			return
		}
		nodes := rest[1:][:l.Type.NumNodes()]
		assemble.PermuteEach(nodes, l.To)
		e.check(assemble.Rebase(nodes, z.vertices.First, z.vertices.Len()))
		g.AddCell(l.Type, nodes...)
		rest = rest[1+l.Nodes:]
	}
}

// lists reads polygons or polyhedra. Before version 4 they have no offsets, and each begins with its length.
func lists(e *node, s *section) (table assemble.Table) {
	values, n := e.child("ElementConnectivity").integers(), s.last-s.first+1
	if e.child("ElementStartOffset") != nil {
		offsets := e.child("ElementStartOffset").integers()
		if len(offsets) != n+1 || offsets[0] != 0 || !slices.IsSorted(offsets) || int(offsets[n]) > len(values) {
			e.failf("its offsets do not suit %d elements with %d entries", n, len(values))
			return table
		}
		return assemble.Table{Offsets: offsets, Values: values[:offsets[n]]}
	}
	for range n {
		if len(values) == 0 || values[0] < 0 || int(values[0]) >= len(values) {
			e.failf("its connectivity is too short for %d elements", n)
			return assemble.Table{}
		}
		table.Add(values[1 : 1+values[0]]...)
		values = values[1+values[0]:]
	}
	return table
}

// addPolygons reads cells in a base of two dimensions, and the faces of cells in one of three.
func (g *geometry) addPolygons(e *node, z *zone, s *section) {
	loops := lists(e, s)
	if s.isFaces = g.dimension == 3; s.isFaces {
		s.row = z.faces.Len()
	}
	e.check(assemble.Rebase(loops.Values, z.vertices.First, z.vertices.Len()))
	e.check(limits.Count("nodes of faces", len(z.faces.Values)+len(loops.Values)))
	for i := 0; i < loops.Len() && e.err == nil; i++ {
		switch loop := loops.Row(i); {
		case len(loop) < g.dimension:
			e.failf("element %d has %d nodes", s.first+i, len(loop))
		case s.isFaces:
			z.faces.Add(loop...)
		default:
			assemble.AddLoop(g.Mesh, loop)
		}
	}
}

// sectionOf returns that of an element, or nil.
func (z *zone) sectionOf(element int) *section {
	i, _ := slices.BinarySearchFunc(z.sections, element, func(s section, e int) int { return cmp.Compare(s.last, e) })
	if i == len(z.sections) || element < z.sections[i].first {
		return nil
	}
	return &z.sections[i]
}

// addPolyhedra takes the numbers of each cell's faces, which are negative for those that point into it.
func (g *geometry) addPolyhedra(e *node, z *zone, sides assemble.Table) {
	nodes := 0
	for i, number := range sides.Values {
		element := max(int(number), -int(number))
		s := z.sectionOf(element)
		if s == nil || !s.isFaces {
			e.failf("it names the face %d, which is in no NGON_n section", element)
			return
		}
		face := s.row + element - s.first
		sides.Values[i], nodes = int32(face)^number>>31, nodes+len(z.faces.Row(face))
	}
	if nodes > maxSharing*len(z.faces.Values) {
		e.failf("it uses its faces over and over, though a face bounds two cells at most")
	}
	if e.err == nil {
		e.check(assemble.AddSolids(e.ctx, g.Mesh, z.faces, sides, assemble.Doubtful))
	}
}

// addFromParents makes the cells of a zone whose faces name the cells on their two sides.
func (g *geometry) addFromParents(n *node, z *zone, nodes []*node) {
	var behind, before []int32
	for i, s := range z.sections {
		if count := s.last - s.first + 1; s.isFaces {
			parents := nodes[i].exactly("ParentElements", 2*count)
			behind, before = append(behind, parents[:count]...), append(before, parents[count:]...)
		}
	}
	// The cells are numbered from 1, or after the faces.
	highest, cells := max(slices.Max(behind), slices.Max(before)), int(n.integers()[1])
	if cells < 1 || cells > len(behind) || int(highest) < cells {
		n.failf("its faces do not name %d cells", cells)
	}
	if n.err != nil {
		return
	}
	first := int(highest) - cells + 1
	for _, side := range [][]int32{behind, before} {
		for f, cell := range side {
			side[f] = int32(max(int(cell)-first, -1))
		}
	}
	z.order = assemble.Range(g.NumCells(), cells)
	n.check(assemble.AddSolids(n.ctx, g.Mesh, z.faces, assemble.SidesOf(cells, behind, before), assemble.Doubtful))
}

// cellOf returns the cell that an element is, or −1. A face of polyhedra becomes one when it is first asked for.
func (z *zone) cellOf(m *mesh.Mesh, element int) int32 {
	s := z.sectionOf(element)
	if s == nil {
		return -1
	}
	row := s.row + element - s.first
	if !s.isFaces {
		return int32(row)
	}
	if _, known := z.faceCells[row]; !known {
		z.faceCells[row] = int32(m.NumCells())
		assemble.AddLoop(m, z.faces.Row(row))
	}
	return z.faceCells[row]
}
