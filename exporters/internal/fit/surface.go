package fit

import (
	"context"
	"math"
	"slices"

	"github.com/dvb/dvb/exporters/internal/polygon"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/edit"
)

// Linear reports whether t has no nodes but its corners.
func Linear(t mesh.CellType) bool { return t == t.Linear() }

// Surface returns m with linear cells only. Solids give way to their outward boundary, and their inner points go.
// A face has the groups and the values of its solid, and of any surface cell that lies on it.
func Surface(ctx context.Context, n *Notes, m *mesh.Mesh) (*mesh.Mesh, error) {
	if m.Dimension() < 3 {
		return Cells(n, m, Linear)
	}
	n.Addf("%s holds surfaces, so only the boundary of the volume is written", n.Format)
	faces := polygon.Visible(m)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	r := newRemake(m)
	for _, f := range faces {
		r.addFace(n, f)
	}
	r.carry(false)
	r.cover(faces)
	all := make([]int32, r.NumCells())
	for c := range all {
		all[c] = int32(c)
	}
	var lost []string
	for _, g := range r.Groups {
		if len(g.Cells)+len(g.Points) == 0 {
			lost = append(lost, g.Name)
		}
	}
	n.LeaveOut("groups off the boundary", lost)
	surface, _ := edit.Subset(&r.Mesh, all)
	return Cells(n, surface, Linear)
}

func (r *remake) addFace(n *Notes, f polygon.Face) {
	c := int(f.Cell)
	if f.Index == polygon.Whole {
		r.add(r.old.Types[c], c, nil)
		return
	}
	if t := r.old.Types[c]; t.Order() > 1 && (len(r.sources) == 0 || r.old.Types[r.sources[len(r.sources)-1]] != t) {
		n.Addf("%s has flat faces only, so those of %v cells keep their corners", n.Format, t)
	}
	loop := f.Loop(nil, r.old)
	for i, point := range loop {
		loop[i] = int32(max(slices.Index(r.old.Cell(c), point), 0))
	}
	r.add([]mesh.CellType{mesh.Triangle, mesh.Quad, mesh.Polygon}[min(len(loop), 5)-3], c, loop)
}

// cover puts each face into the groups of the cells that lie on it, and takes their values where its solid has none.
func (r *remake) cover(faces []polygon.Face) {
	faceOf := map[int32]int32{}
	for face := range faces {
		for _, c := range faces[face].Covers {
			faceOf[c] = int32(face)
			for i, f := range r.CellFields {
				fill(f, face, r.old.CellFields[i], int(c))
			}
		}
	}
	for i, old := range r.old.Groups {
		g := &r.Groups[i]
		g.Dimension = min(g.Dimension, 2)
		for k := 0; k < len(old.Cells) && old.Dimension == 2; k++ {
			if face, ok := faceOf[old.Cells[k]]; ok {
				g.Cells = append(g.Cells, face)
			}
		}
		slices.Sort(g.Cells)
		g.Cells = slices.Compact(g.Cells)
	}
}

// fill gives tuple i of f tuple j of from, if it has no value.
func fill(f mesh.Field, i int, from mesh.Field, j int) {
	width := f.Components
	if f.Ints == nil && math.IsNaN(f.Values[i*width]) {
		copy(f.Values[i*width:][:width], from.Values[j*width:])
	}
}
