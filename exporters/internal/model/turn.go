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
	par.Each(d.NumCells(), turnChunk, func(lo, hi int) {
		for c := lo; c < hi; c++ {
			if d.size(c) < 0 && d.Listed(c) == "" {
				found[lo/turnChunk] = append(found[lo/turnChunk], c)
			}
		}
	})
	inverted := slices.Concat(found...)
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

// size returns a positive multiple of the signed volume of a solid, or of the signed area of a plane cell, and else 0.
func (d *Model) size(c int) (sum float64) {
	t, nodes := d.Types[c].Linear(), d.Cell(c)
	origin := submesh.Point(d.Points, nodes[0])
	arm := func(k int32) r3.Vec { return r3.Sub(submesh.Point(d.Points, nodes[k]), origin) }
	switch {
	case t == mesh.Tetra:
		return r3.Dot(arm(1), r3.Cross(arm(2), arm(3)))
	case t == mesh.Triangle && d.Plane:
		return r3.Cross(arm(1), arm(2)).Z
	case t == mesh.Quad && d.Plane:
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
