package med

import (
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
)

func (w *writer) writeCells(root string, families []int32) {
	if w.blocks == nil {
		return
	}
	var numbers []int32
	if w.m.CellIDs != nil {
		numbers = w.numbers("cell", w.m.CellIDs)
	}
	w.group(root, "CGT", 1)
	for _, b := range w.blocks {
		at, n := root+"/"+b.Name, len(b.cells)
		w.group(at, "CGT", 1, "CGS", 1, "GEO", b.Geometry, "PFL", noProfile)
		switch b.Cell {
		case mesh.Polygon:
			w.writePolygons(at, b.cells)
		case mesh.Polyhedron:
			w.writePolyhedra(at, b.cells)
		default:
			w.table(at+"/NOD", w.connectivity(b), n)
		}
		w.table(at+"/FAM", submesh.Rows(families, 1, b.cells), n)
		if numbers != nil {
			w.table(at+"/NUM", submesh.Rows(numbers, 1, b.cells), n)
		}
	}
}

// connectivity counts points from 1, and has every cell's node 0 before any node 1.
func (w *writer) connectivity(b block) []int32 {
	n := len(b.cells)
	nodes := make([]int32, 0, n*b.Cell.NumNodes())
	for k := range b.Cell.NumNodes() {
		place := int32(b.Place(k))
		for _, c := range b.cells {
			nodes = append(nodes, w.m.Nodes[w.m.Offsets[c]+place]+1)
		}
	}
	return nodes
}

// loops is some loops of points end to end, with the start of each and the end of the last. All count from 1.
type loops struct{ nodes, starts []int32 }

func (l *loops) add(loop []int32) {
	for _, p := range loop {
		l.nodes = append(l.nodes, p+1)
	}
	l.starts = append(l.starts, int32(len(l.nodes)+1))
}

func (w *writer) writeLoops(at string, l loops) {
	w.table(at+"/NOD", l.nodes, len(l.nodes))
	w.table(at+"/INN", l.starts, len(l.starts))
}

func (w *writer) writePolygons(at string, cells []int32) {
	l := loops{starts: []int32{1}}
	for _, c := range cells {
		l.add(w.m.Cell(int(c)))
	}
	w.writeLoops(at, l)
}

func (w *writer) writePolyhedra(at string, cells []int32) {
	l, firstFaces := loops{starts: []int32{1}}, []int32{1}
	for _, c := range cells {
		for _, face := range w.m.Faces[int(c)] {
			l.add(face)
		}
		firstFaces = append(firstFaces, int32(len(l.starts)))
	}
	w.writeLoops(at, l)
	w.table(at+"/IFN", firstFaces, len(firstFaces))
}
