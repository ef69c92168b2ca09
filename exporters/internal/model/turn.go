package model

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/exporters/internal/fit"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/facet"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/par"
)

const turnChunk = 1 << 14

// turnInverted mirrors the node order of solids and plane cells of negative size, which solvers refuse.
// Elements from a solver's own file stay as they are.
func (d *Model) turnInverted(notes *fit.Notes) {
	found := make([][]int, par.Chunks(d.NumCells(), turnChunk))
	par.Each(d.NumCells(), turnChunk, func(lo, hi int) { found[lo/turnChunk] = d.findInverted(lo, hi) })
	inverted := slices.DeleteFunc(slices.Concat(found...), func(c int) bool { return d.Listed(c) != "" })
	if len(inverted) == 0 {
		return
	}
	notes.Addf("%d cells are inverted or run clockwise, which solvers refuse; their node order is mirrored",
		len(inverted))
	old := d.Nodes
	d.Nodes = slices.Clone(old)
	var mirrors [256][]int
	for _, c := range inverted {
		t := d.Types[c]
		if mirrors[t] == nil {
			mirrors[t] = mirror(t)
		}
		for k, image := range mirrors[t] {
			d.Cell(c)[k] = old[int(d.Offsets[c])+image]
		}
	}
}

// batch is the number of tetrahedra whose corners are fetched together.
const batch = 64

// findInverted lists the cells in [lo, hi) whose size is negative.
func (d *Model) findInverted(lo, hi int) (inverted []int) {
	for c := lo; c < hi; {
		n := 0
		for n < min(batch, hi-c) && d.Types[c+n] == mesh.Tetra {
			n++
		}
		dimension := d.Types[c].Dimension()
		if n > 0 {
			inverted = d.appendInvertedTetrahedra(inverted, c, n)
		} else if (dimension == 3 || dimension == 2 && d.Plane) && d.size(c) < 0 {
			inverted = append(inverted, c)
		}
		c += max(n, 1)
	}
	return inverted
}

// appendInvertedTetrahedra looks at the n cells from first on. Most large meshes are tetrahedra, whose corners lie
// all over memory. Fetched in a loop of their own, many are on their way at once.
func (d *Model) appendInvertedTetrahedra(inverted []int, first, n int) []int {
	var corners [4 * batch][3]float64
	points := d.Points
	for i, p := range d.Nodes[d.Offsets[first]:][:4*n] {
		from, to := points[3*int(p):][:3], &corners[i]
		to[0], to[1], to[2] = from[0], from[1], from[2]
	}
	for i := range n {
		o, p, q, r := &corners[4*i], &corners[4*i+1], &corners[4*i+2], &corners[4*i+3]
		qx, qy, qz := q[0]-o[0], q[1]-o[1], q[2]-o[2]
		rx, ry, rz := r[0]-o[0], r[1]-o[1], r[2]-o[2]
		if (p[0]-o[0])*(qy*rz-qz*ry)+(p[1]-o[1])*(qz*rx-qx*rz)+(p[2]-o[2])*(qx*ry-qy*rx) < 0 {
			inverted = append(inverted, first+i)
		}
	}
	return inverted
}

// size returns a positive multiple of the signed volume of a solid, or of the signed area of a plane cell.
func (d *Model) size(c int) (sum float64) {
	t, nodes := d.Types[c].Linear(), d.Cell(c)
	origin := submesh.Point(d.Points, nodes[0])
	arm := func(k int32) r3.Vec { return r3.Sub(submesh.Point(d.Points, nodes[k]), origin) }
	switch t {
	case mesh.Triangle:
		return r3.Cross(arm(1), arm(2)).Z
	case mesh.Quad:
		return r3.Cross(arm(2), r3.Sub(arm(3), arm(1))).Z
	}
	// By the divergence theorem: each face's centre, dotted with its vector area, which the diagonals give.
	for _, f := range t.Faces() {
		var centre r3.Vec
		for _, k := range f {
			centre = r3.Add(centre, r3.Scale(1/float64(len(f)), arm(k)))
		}
		sum += r3.Dot(centre, r3.Cross(r3.Sub(arm(f[2]), arm(f[0])), r3.Sub(arm(f[3%len(f)]), arm(f[1]))))
	}
	return sum
}

// mirror returns the image of each node under a reflection of the reference cell.
func mirror(t mesh.CellType) (images []int) {
	reference := t.ReferenceNodes()
	for p := range slices.Chunk(reference, 3) {
		image := [3]float64{p[1], p[0], p[2]}
		if t.Linear() == mesh.Quad && t.NumNodes() == 6 { // Its nodes are on two edges only.
			image = [3]float64{1 - p[0], p[1], 0}
		}
		images = append(images, facet.NodeAt(reference, image))
	}
	return images
}
