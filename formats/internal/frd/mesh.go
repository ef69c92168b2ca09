package frd

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/internal/source"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/deck"
	"github.com/dvb/dvb/internal/codec/text"
	"github.com/dvb/dvb/internal/limits"
)

func (r *reader) readNodes(opening []byte) {
	m := r.m
	if m.PointIDs != nil {
		r.Check(source.Unsupportedf("the file has a second block of nodes"))
		return
	}
	t := r.table(r.layout(opening), whole(opening, 6, 36), 3)
	if r.Err() != nil {
		return
	}
	pieces, err := t.read(r.ctx, r.Data)
	if r.keep(err) {
		for _, p := range pieces {
			m.PointIDs, m.Points = append(m.PointIDs, p.ids...), append(m.Points, p.values...)
		}
	}
	var repeated int
	r.points, repeated = assemble.NewIndex(m.PointIDs)
	if repeated >= 0 {
		r.keep(fmt.Errorf("node %d is there twice", m.PointIDs[repeated]))
	}
	i := slices.IndexFunc(m.Points, func(x float64) bool { return !(math.Abs(x) <= math.MaxFloat64) })
	if i >= 0 {
		r.keep(fmt.Errorf("node %d has a coordinate that is not finite", m.PointIDs[i/3]))
	}
}

// An elementType has the name that CalculiX GraphiX gives it. Its node k is node to[k] of the cell.
type elementType struct {
	name string
	cell mesh.CellType
	to   []int
}

func elementOf(name string, shape mesh.CellType, between string) elementType {
	cell, to := deck.Order(shape, between)
	return elementType{name, cell, to}
}

// elementTypes is by the file's numbers. Unlike in an input file, the upright edges come before those at the top.
var elementTypes = []elementType{
	1:  elementOf("he8", mesh.Hexahedron, ""),
	2:  elementOf("pe6", mesh.Wedge, ""),
	3:  elementOf("te4", mesh.Tetra, ""),
	4:  elementOf("he20", mesh.Hexahedron, "01 12 23 30 04 15 26 37 45 56 67 74"),
	5:  elementOf("pe15", mesh.Wedge, "01 12 20 03 14 25 34 45 53"),
	6:  elementOf("te10", mesh.Tetra, "01 12 20 03 13 23"),
	7:  elementOf("tr3", mesh.Triangle, ""),
	8:  elementOf("tr6", mesh.Triangle, "01 12 20"),
	9:  elementOf("qu4", mesh.Quad, ""),
	10: elementOf("qu8", mesh.Quad, "01 12 23 30"),
	11: elementOf("be2", mesh.Line, ""),
	12: elementOf("be3", mesh.Line, "01"),
}

// elements is some records of the block of elements, with their nodes in the order of cells.
type elements struct {
	ids                     []int64
	types, materials, nodes []int32
}

// add appends an element, whose nodes next gives in turn.
func (e *elements) add(points *assemble.Index, id, kind, material int64, next func() int64) error {
	if kind < 1 || kind >= int64(len(elementTypes)) {
		return source.Unsupportedf("element %d has the type %d, which is not one of 1 to 12", id, kind)
	}
	e.ids, e.types, e.materials = append(e.ids, id), append(e.types, int32(kind)), append(e.materials, int32(material))
	to, start := elementTypes[kind].to, len(e.nodes)
	e.nodes = append(e.nodes, make([]int32, len(to))...)
	for _, place := range to {
		node := next()
		e.nodes[start+place] = points.Find(node)
		if e.nodes[start+place] < 0 {
			return fmt.Errorf("element %d names node %d, which is not in the file", id, node)
		}
	}
	return nil
}

func (r *reader) readElements(opening []byte) {
	l := r.layout(opening)
	if l >= binaryFloats {
		r.addCells(r.binaryElements(whole(opening, 6, 36)))
		return
	}
	from, to := r.textRecords()
	pieces, err := inPieces(r.ctx, r.Data, from, to, func(s *text.Scanner) elements { return r.textElements(s, l) })
	if r.keep(err) {
		r.addCells(pieces...)
	}
}

func (r *reader) textElements(s *text.Scanner, l layout) (e elements) {
	c := cursor{Scanner: s}
	node := func() int64 {
		if len(c.rest) == 0 {
			c.begin(" -2")
		}
		return c.int(l.idWidth())
	}
	for c.more() {
		c.begin(" -1")
		id, kind := c.int(l.idWidth()), c.int(5)
		c.take(5) // A group number, which is always 0.
		material, _ := text.ParseInt(c.take(5))
		c.rest = nil
		s.Check(e.add(&r.points, id, kind, material, node))
	}
	return e
}

// binaryElements reads at least count elements. CalculiX does not count the layers of composite shells.
func (r *reader) binaryElements(count int) (e elements) {
	next := func() int64 {
		if b := r.Take(4); b != nil {
			return int64(int32(binary.LittleEndian.Uint32(b)))
		}
		return 0
	}
	// No text has the zeros in the number of a type.
	follows := func() bool { return r.Remaining() >= 8 && r.Data[r.Pos+7] == 0 }
	for r.Err() == nil && (len(e.ids) < count || follows()) {
		id, kind, _, material := next(), next(), next(), next()
		r.Check(e.add(&r.points, id, kind, material, next))
	}
	return e
}

// addCells appends elements to the mesh. The entity of each is the number of its type.
func (r *reader) addCells(pieces ...elements) {
	m, cells, nodes := r.m, 0, 0
	for _, e := range pieces {
		cells, nodes = cells+len(e.ids), nodes+len(e.nodes)
	}
	if cells == 0 || !r.Check(limits.Count("nodes of elements", len(m.Nodes)+nodes)) {
		return
	}
	if m.NumCells() == 0 {
		m.Offsets, m.ElementTypes = []int32{0}, map[int32]string{}
	}
	m.Nodes, m.CellIDs = slices.Grow(m.Nodes, nodes), slices.Grow(m.CellIDs, cells)
	m.Types, m.Offsets = slices.Grow(m.Types, cells), slices.Grow(m.Offsets, cells)
	m.Entities, r.material = slices.Grow(m.Entities, cells), slices.Grow(r.material, cells)
	for _, e := range pieces {
		for i, kind := range e.types {
			t := &elementTypes[kind]
			if i == 0 || kind != e.types[i-1] {
				m.ElementTypes[kind] = t.name
			}
			m.Types, m.Offsets = append(m.Types, t.cell), append(m.Offsets, m.Offsets[m.NumCells()]+int32(len(t.to)))
		}
		m.Nodes, m.CellIDs = append(m.Nodes, e.nodes...), append(m.CellIDs, e.ids...)
		m.Entities, r.material = append(m.Entities, e.types...), append(r.material, e.materials...)
	}
}
