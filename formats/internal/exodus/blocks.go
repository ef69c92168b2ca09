package exodus

import (
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/exo"
	"github.com/dvb/dvb/internal/limits"
)

// A block is the cells [first, first+count), which have one element type.
type block struct {
	label
	// element is the file's name for the type, in capitals.
	element      string
	first, count int
	// shell tells that sides 1 and 2 are the element itself, from the front and from the back.
	shell bool
}

// shapes gives the shape of an element by how its name starts. The rest of the name often leaves out or misstates
// the number of nodes.
var shapes = []struct {
	prefix string
	shape  mesh.CellType
}{
	{"HEX", mesh.Hexahedron}, {"TET", mesh.Tetra}, {"WEDGE", mesh.Wedge}, {"PRISM", mesh.Wedge},
	{"PYR", mesh.Pyramid}, {"QUA", mesh.Quad}, {"TRI", mesh.Triangle}, {"SHELL", mesh.Quad},
	{"BAR", mesh.Line}, {"BEAM", mesh.Line}, {"TRUSS", mesh.Line}, {"EDGE", mesh.Line}, {"ROD", mesh.Line},
	{"LINE", mesh.Line}, {"SPRING", mesh.Line}, {"STRAIGHT", mesh.Line},
	{"SPH", mesh.Vertex}, {"CIRCLE", mesh.Vertex}, {"POINT", mesh.Vertex}, {"PARTICLE", mesh.Vertex},
	{"NODE", mesh.Vertex}, {"MASS", mesh.Vertex},
}

// shapeOf returns the shape of an element of n nodes.
func (r *reader) shapeOf(element string, n int) (shape mesh.CellType, ok bool) {
	if strings.HasPrefix(element, "SHELL") {
		switch {
		case n == 2, n == 3 && r.axes == 2, strings.HasPrefix(element, "SHELLLINE"):
			return mesh.Line, n >= 2
		case n == 3, n == 6, n == 7:
			return mesh.Triangle, true
		}
	}
	for _, s := range shapes {
		if strings.HasPrefix(element, s.prefix) {
			return s.shape, n >= s.shape.NumNodes()
		}
	}
	return 0, false
}

// typeOf returns the cell type that takes the leading nodes of an element of n nodes.
func typeOf(shape mesh.CellType, n int) mesh.CellType {
	// TETRA11 and WEDGE16 add a centre to the quadratic type. Other types without a match here keep their corners.
	if shape == mesh.Tetra && n == 11 || shape == mesh.Wedge && n == 16 {
		n--
	}
	for order := 2; order <= 3; order++ {
		if t, ok := mesh.TypeOf(shape, order, n); ok && exo.Order(t) != nil {
			return t
		}
	}
	return shape
}

func (r *reader) readBlocks() {
	m := r.m
	var faces [][]int32
	for i, l := range r.labels("eb", "block") {
		b := block{label: l, first: m.NumCells()}
		v := r.find(numbered("connect", i))
		if v != nil {
			b.element = strings.ToUpper(v.Attribute("elem_type"))
			r.readElements(i, &b)
		} else if r.find(numbered("facconn", i)) != nil {
			b.element = "NFACED"
			if faces == nil {
				faces = r.readFaces()
			}
			r.readPolyhedra(i, faces)
		}
		b.count = m.NumCells() - b.first
		r.blocks = append(r.blocks, b)
	}
	if r.find(numbered("connect", len(r.blocks))) != nil {
		r.failf("the file has more blocks than the %d ids in variable eb_prop1", len(r.blocks))
	}
	r.elements, r.dimension = m.NumCells(), m.Dimension()
	if r.elements == 0 {
		r.dimension = r.axes
	}
	m.CellIDs, m.Entities = r.ids("elem_num_map", r.elements), make([]int32, r.elements)
	for i, b := range r.blocks {
		g := mesh.Group{Name: b.name, Dimension: r.dimension, Tag: b.id}
		if b.count > 0 {
			g.Dimension, g.Cells = m.Types[b.first].Dimension(), assemble.Range(b.first, b.count)
			m.ElementTypes[int32(i+1)] = b.element
		}
		for _, c := range g.Cells {
			m.Entities[c] = int32(i + 1)
		}
		m.Groups = append(m.Groups, g)
	}
}

// readElements appends the cells of block i.
func (r *reader) readElements(i int, b *block) {
	name := numbered("connect", i)
	if b.element == "NSIDED" {
		for _, loop := range r.readLoops(name, numbered("ebepecnt", i)) {
			r.m.AddCell(mesh.Polygon, loop...)
		}
		return
	}
	if strings.HasPrefix(b.element, "BEX_") {
		r.check(source.Unsupportedf("block %d has the Bézier extraction elements %q of an isogeometric mesh, "+
			"which are not read; export a mesh of ordinary elements", b.id, b.element))
		return
	}
	extent := r.shape(name, 2)
	nodes := r.positions(name, "node", r.m.NumPoints())
	if len(nodes) == 0 || !r.check(limits.Count("nodes of cells", len(r.m.Nodes)+len(nodes))) {
		return
	}
	width := extent[1]
	shape, ok := r.shapeOf(b.element, width)
	if !ok {
		r.check(source.Unsupportedf("block %d has elements of type %q with %d nodes, whose shape is unknown",
			b.id, b.element, width))
		return
	}
	t := typeOf(shape, width)
	if t.NumNodes() < width {
		assemble.Notef(r.m, "%s elements of %d nodes are read as %v, without the other nodes", b.element, width, t)
	}
	b.shell = strings.Contains(b.element, "SHELL")
	to := exo.Order(t)
	if seen := orderSeen(r.m.Points, t, nodes, width); seen != nil && !slices.Equal(seen, to) {
		assemble.Notef(r.m, "the nodes of the %s elements are not in the order of Exodus; "+
			"they are taken by where they lie", b.element)
		to = seen
	}
	appendCells(r.m, t, reordered(nodes, width, to))
}

// reordered returns rows in which place to[k] has node k of the given rows, in their storage.
func reordered(nodes []int32, width int, to []int) []int32 {
	if len(to) == width && slices.IsSorted(to) {
		return nodes
	}
	row, count := make([]int32, len(to)), len(nodes)/width
	for c := range count {
		for k, place := range to {
			row[place] = nodes[c*width+k]
		}
		copy(nodes[c*len(to):], row)
	}
	return nodes[:count*len(to)]
}

// appendCells appends cells of one type, and may keep their list of nodes.
func appendCells(m *mesh.Mesh, t mesh.CellType, nodes []int32) {
	width, count, at := t.NumNodes(), len(nodes)/t.NumNodes(), len(m.Nodes)
	if m.NumCells() == 0 {
		m.Offsets, m.Nodes = []int32{0}, nodes
	} else {
		m.Nodes = append(m.Nodes, nodes...)
	}
	m.Types = append(m.Types, slices.Repeat([]mesh.CellType{t}, count)...)
	m.Offsets = slices.Grow(m.Offsets, count)
	for range count {
		at += width
		m.Offsets = append(m.Offsets, int32(at))
	}
}
