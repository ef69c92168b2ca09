package fluent

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/internal/assemble"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/limits"
)

const (
	// interior is the condition of faces between cells, and inactive the state of cells that are refined.
	interior = 2
	inactive = 32
	// Faces of these types each begin with their number of nodes.
	mixed, polygonal = 0, 5
)

// faceList is all faces. The nodes of each turn about the direction from behind to before, which are cells or −1.
type faceList struct {
	assemble.Table
	before, behind []int32
}

func (r *reader) readFaces() (faces faceList) {
	r.inOrder(r.faces, faceIndex, "faces")
	var loop []int32
	for _, z := range r.faces {
		if !r.holds(z, "faces", 7) || !r.check(r.ctx.Err()) {
			break
		}
		for i := 0; i < z.len() && z.body.Err() == nil; i++ {
			n := z.shape
			if n == mixed || n == polygonal {
				n = integer(z.body)
			}
			if n < 2 || (n == 2) != (r.dimension == 2) || int(n) > z.body.Remaining() {
				_ = z.body.Failf("a face of a mesh of dimension %d has %d nodes", r.dimension, n)
			}
			for loop = loop[:0]; len(loop) < int(n) && z.body.Err() == nil; {
				loop = append(loop, integer(z.body))
			}
			z.body.Check(assemble.Rebase(faces.Add(loop...), 0, r.m.NumPoints()))
			faces.before = append(faces.before, max(integer(z.body), 0)-1)
			faces.behind = append(faces.behind, max(integer(z.body), 0)-1)
		}
		r.finish(z)
	}
	r.check(limits.Count("nodes of faces", len(faces.Values)))
	return faces
}

func (r *reader) name(z zone) string { return cmp.Or(r.names[z.id], fmt.Sprintf("zone_%d", z.id)) }

// build makes the cells, and then the faces of all zones but the insides of cell zones.
func (r *reader) build() {
	faces := r.readFaces()
	if r.err == nil && faces.Len() == 0 {
		r.listedCells()
		return
	}
	n := r.inOrder(r.cells, cellIndex, "cells")
	if n > faces.Len() {
		r.failf("%d faces cannot make %d cells", faces.Len(), n)
	}
	if r.err != nil {
		return
	}
	// rows has the index of each cell that is in use, and starts that of the earliest in each zone.
	rows, starts, used := make([]int32, 0, n), []int{0}, 0
	for _, z := range r.cells {
		for c := range int32(z.len()) {
			if z.kind == inactive || r.unusedCells[z.first+c] {
				rows = append(rows, -1)
			} else {
				rows, used = append(rows, int32(used)), used+1
			}
		}
		starts = append(starts, used)
	}
	for _, cells := range [][]int32{faces.before, faces.behind} {
		for f, c := range cells {
			switch {
			case c < 0 || n == 0 || r.unusedFaces[int32(f+1)]:
				cells[f] = -1
			case int(c) >= n:
				r.failf("face %d names cell %d, but there are %d", f+1, c+1, n)
				return
			default:
				cells[f] = rows[c]
			}
		}
	}
	sides := assemble.SidesOf(used, faces.behind, faces.before)
	if r.dimension == 2 {
		r.addPolygons(faces.Table, sides)
	} else {
		r.check(assemble.AddSolids(r.ctx, r.m, faces.Table, sides, assemble.Doubtful))
	}
	for i := 0; i < len(r.cells) && r.err == nil; i++ {
		cells := assemble.Range(starts[i], starts[i+1]-starts[i])
		assemble.AddSorted(r.m, r.name(r.cells[i]), int(r.cells[i].id), cells)
	}
	for _, z := range r.faces {
		if r.err == nil && !isInside(z, &faces, starts) {
			r.addFaces(z, &faces, n == 0)
		}
	}
}

// isInside reports whether a zone of faces fills one of cells, and is no surface. It then has enough to connect them.
func isInside(z zone, faces *faceList, starts []int) bool {
	cell := faces.before[z.first-1]
	if z.kind != interior || cell < 0 {
		return false
	}
	i, _ := slices.BinarySearch(starts, int(cell)+1)
	within := 0
	for _, c := range faces.behind[z.first-1 : z.last] {
		if starts[i-1] <= int(c) && int(c) < starts[i] {
			within++
		}
	}
	return within > 0 && within >= starts[i]-starts[i-1]-1
}

// addFaces makes a group of the faces of a zone that bound a cell, or of all. They point out of their first cell.
func (r *reader) addFaces(z zone, faces *faceList, all bool) {
	first := r.m.NumCells()
	for f := int(z.first) - 1; f < int(z.last); f++ {
		if all || faces.before[f] >= 0 || faces.behind[f] >= 0 {
			if nodes := assemble.AddLoop(r.m, faces.Row(f)); (faces.before[f] >= 0) == (r.dimension == 3) {
				slices.Reverse(nodes)
			}
		}
	}
	assemble.AddSorted(r.m, r.name(z), int(z.id), assemble.Range(first, r.m.NumCells()-first))
}

// addPolygons chains the edges of each cell into a loop that runs anticlockwise.
func (r *reader) addPolygons(edges, sides assemble.Table) {
	const mostEdges = 1 << 10
	var loop []int32
	for c := range sides.Len() {
		rest := sides.Row(c)
		if len(rest) < 3 || len(rest) > mostEdges {
			r.failf("cell %d has %d edges, and not 3 to %d", c+1, len(rest), mostEdges)
			return
		}
		edge := func(side int32) []int32 { return edges.Row(int(max(side, ^side))) }
		for loop = append(loop[:0], edge(rest[0])[0]); len(rest) > 0; rest = rest[1:] {
			end := loop[len(loop)-1]
			i := slices.IndexFunc(rest, func(side int32) bool { return slices.Contains(edge(side), end) })
			if i < 0 {
				break
			}
			loop = append(loop, edge(rest[i])[0]^edge(rest[i])[1]^end)
			rest[i] = rest[0]
		}
		if len(rest) > 0 || loop[0] != loop[len(loop)-1] {
			r.failf("the edges of cell %d do not make a loop", c+1)
			return
		}
		if nodes := assemble.AddLoop(r.m, loop[:len(loop)-1]); element.Size(r.m, c)[2] < 0 {
			slices.Reverse(nodes[1:])
		}
	}
}

// shapes has Fluent's types of cell.
var shapes = map[int32]mesh.CellType{
	1: mesh.Triangle, 2: mesh.Tetra, 3: mesh.Quad, 4: mesh.Hexahedron, 5: mesh.Pyramid, 6: mesh.Wedge,
}

// listedCells reads a file without faces, in which each cell lists its nodes, as meshio writes it.
func (r *reader) listedCells() {
	if r.cells == nil {
		r.failf("the file has no faces or cells; it may be cut short")
	}
	for _, z := range r.cells {
		shape, known := shapes[z.shape]
		if !known || z.body == nil {
			r.failf("the file has no faces, of which its cells are made; it may be cut short")
		}
		if !r.holds(z, "cells", shape.NumNodes()) {
			return
		}
		nodes, err := assemble.Extend(r.m, shape, z.len())
		isWide := z.body.Binary && z.body.Remaining() >= 8*len(nodes)
		for i := range nodes {
			if nodes[i] = integer(z.body); isWide {
				z.body.Take(4)
			}
		}
		r.finish(z)
		r.check(cmp.Or(err, assemble.Rebase(nodes, 0, r.m.NumPoints())))
	}
}
