package unv

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/facet"
	"github.com/dvb/dvb/internal/limits"
)

// A layout is a cell type with the order of its nodes in the file: cell[to[k]] is node k.
type layout struct {
	cell mesh.CellType
	to   []int
}

// inTurn returns the layout whose nodes are each given as the corners that they are the mean of.
// A universal file goes round each layer of a cell, taking corners and the nodes between them as they come.
func inTurn(shape mesh.CellType, order int, nodes string) layout {
	means := strings.Fields(nodes)
	t, _ := mesh.TypeOf(shape, order, len(means))
	l, reference := layout{cell: t}, t.ReferenceNodes()
	for _, corners := range means {
		var at [3]float64
		for _, corner := range corners {
			for k := range at {
				at[k] += reference[3*int(corner-'0')+k] / float64(len(corners))
			}
		}
		l.to = append(l.to, facet.NodeAt(reference, at))
	}
	return l
}

// asGmsh returns the layout in which Gmsh writes a type that the format lacks.
func asGmsh(shape mesh.CellType, order, nodes int) layout {
	t, _ := mesh.TypeOf(shape, order, nodes)
	l := layout{cell: t}
	for k := range nodes {
		l.to = append(l.to, k)
	}
	return l
}

// The layouts of each dimension, which the number of nodes tells apart.
var (
	lines = []layout{inTurn(mesh.Line, 1, "0 1"), inTurn(mesh.Line, 2, "0 01 1"), inTurn(mesh.Line, 3, "0 001 011 1")}
	faces = []layout{
		inTurn(mesh.Triangle, 1, "0 1 2"),
		inTurn(mesh.Triangle, 2, "0 01 1 12 2 20"),
		inTurn(mesh.Triangle, 2, "0 01 1 12 2 20 012"),
		inTurn(mesh.Quad, 1, "0 1 2 3"),
		inTurn(mesh.Quad, 2, "0 01 1 12 2 23 3 30"),
		inTurn(mesh.Quad, 2, "0 01 1 12 2 23 3 30 0123"),
		inTurn(mesh.Quad, 3, "0 001 011 1 112 122 2 223 233 3 330 300"),
	}
	solids = []layout{
		inTurn(mesh.Tetra, 1, "0 1 2 3"),
		inTurn(mesh.Tetra, 2, "0 01 1 12 2 20  03 13 23  3"),
		inTurn(mesh.Pyramid, 1, "0 1 2 3 4"),
		inTurn(mesh.Pyramid, 2, "0 01 1 12 2 23 3 30  04 14 24 34  4"),
		inTurn(mesh.Wedge, 1, "0 1 2 3 4 5"),
		inTurn(mesh.Wedge, 2, "0 01 1 12 2 20  3 34 4 45 5 53"),
		inTurn(mesh.Wedge, 2, "0 01 1 12 2 20  03 14 25  3 34 4 45 5 53"),
		inTurn(mesh.Wedge, 3, "0 001 011 1 112 122 2 220 200  003 114 225  033 144 255  3 334 344 4 445 455 5 553 533"),
		inTurn(mesh.Hexahedron, 1, "0 1 2 3 4 5 6 7"),
		inTurn(mesh.Hexahedron, 2, "0 01 1 12 2 23 3 30  04 15 26 37  4 45 5 56 6 67 7 74"),
		inTurn(mesh.Hexahedron, 3, "0 001 011 1 112 122 2 223 233 3 330 300  004 115 226 337  044 155 266 377  "+
			"4 445 455 5 556 566 6 667 677 7 774 744"),
	}
	cubicTriangle = []layout{inTurn(mesh.Triangle, 3, "0 001 011 1 112 122 2 220 200")}
	// ofGmsh gives Gmsh's complete quadratic cells, which it files under the linear types.
	ofGmsh = map[int64]layout{
		94: asGmsh(mesh.Quad, 2, 9), 112: asGmsh(mesh.Wedge, 2, 18), 115: asGmsh(mesh.Hexahedron, 2, 27),
	}
)

// maxNodes is the most that a layout has.
const maxNodes = 32

func isBeam(descriptor int64) bool { return 11 <= descriptor && descriptor <= 32 }

// layoutOf has no layout for springs, masses, rigid elements and the like.
func layoutOf(descriptor int64, nodes int) (layout, bool) {
	var among []layout
	switch {
	case len(ofGmsh[descriptor].to) == nodes && nodes > 0:
		return ofGmsh[descriptor], true
	case isBeam(descriptor):
		among = lines
	case slices.Contains([]int64{43, 53, 63, 73, 93}, descriptor):
		among = cubicTriangle
	case 41 <= descriptor && descriptor <= 96 || descriptor == 300:
		among = faces
	case 101 <= descriptor && descriptor <= 119 && descriptor != 103 && descriptor != 106 ||
		312 <= descriptor && descriptor <= 313:
		among = solids
	}
	for _, l := range among {
		if len(l.to) == nodes {
			return l, true
		}
	}
	return layout{}, false
}

// readElement reads a line that has the label first and the number of nodes last, and then the nodes.
// Until the file is finished, a cell's nodes are their labels.
func (r *reader) readElement(dataset int64) {
	// The line has so many integers, with the descriptor and the physical property at these places.
	// A beam has a further line, of its orientation and its sections.
	length, descriptorAt, propertyAt, ofBeam := 6, 1, 2, 3
	switch dataset {
	case 780:
		length, propertyAt, ofBeam = 8, 3, 5
	case 71:
		length, descriptorAt, propertyAt, ofBeam = 7, 2, 3, 0
	}
	var storage [maxNodes]int64
	r.header("an element", storage[:length])
	label, descriptor, property, n := storage[0], storage[descriptorAt], storage[propertyAt], storage[length-1]
	if !r.Check(limits.Fits("nodes", n, 2, r.Remaining())) {
		return
	}
	if isBeam(descriptor) && (n != 2 || r.wordsOnNextLine() != 2) {
		r.Ints(storage[:ofBeam])
	}
	l, known := layoutOf(descriptor, int(n))
	if !known {
		r.leaveOut(descriptor, n)
		return
	}
	r.Ints(storage[:n])
	var nodes [len(storage)]int32
	for k, node := range storage[:n] {
		if uint64(node) > math.MaxInt32 {
			r.Check(fmt.Errorf("the node label %d is not from 0 to %d", node, math.MaxInt32))
		}
		nodes[l.to[k]] = int32(node)
	}
	r.Check(limits.Count("cell nodes", len(r.Nodes)+int(n)))
	r.AddCell(l.cell, nodes[:n]...)
	r.orders[l.cell] = l.to
	r.CellIDs, r.Entities = append(r.CellIDs, label), append(r.Entities, int32(property))
}

func (r *reader) wordsOnNextLine() (n int) {
	ahead := *r.Scanner
	for ahead.More(); ahead.MoreOnLine(); n++ {
		ahead.Word()
	}
	return n
}

func (r *reader) leaveOut(descriptor, nodes int64) {
	for i := int64(0); i < nodes && r.Err() == nil; i++ {
		r.Int()
	}
	r.leftOut++
	if !slices.Contains(r.descriptors, descriptor) {
		r.descriptors = append(r.descriptors, descriptor)
		r.Check(limitKinds(r.descriptors))
	}
}
