package fit

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/dvb/dvb/exporters/internal/polygon"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/edit"
)

// A piece is a cell of a surface: a face of the solid owner or, if face is whole, the cell owner itself.
type piece struct {
	owner, face int32
	// covers lists the surface cells that lie on the face.
	covers []int32
}

const whole = -1

// Linear reports whether t has no nodes but its corners.
func Linear(t mesh.CellType) bool { return t == t.Linear() }

// Surface returns m with linear cells only. Solids give way to their outward boundary, and their inner points go.
// A face has the groups and the values of its solid, and of any surface cell that lies on it.
func Surface(ctx context.Context, n *Notes, m *mesh.Mesh) (*mesh.Mesh, error) {
	if m.Dimension() < 3 {
		return Cells(n, m, Linear)
	}
	n.Addf("%s holds surfaces, so only the boundary of the volume is written", n.Format)
	pieces, err := exposed(ctx, m)
	if err != nil {
		return nil, err
	}
	r := newRemake(m)
	for _, p := range pieces {
		r.addPiece(n, p)
	}
	r.carry(false)
	r.cover(pieces)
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

// exposed lists, in the order of the cells, the faces of one solid only, and the other cells that are on no solid.
func exposed(ctx context.Context, m *mesh.Mesh) (pieces []piece, err error) {
	for c, t := range m.Types {
		if t.Dimension() < 2 {
			pieces = append(pieces, piece{owner: int32(c), face: whole})
		}
	}
	err = polygon.MatchFaces(ctx, m, func(equal []polygon.Side) {
		var p piece
		solids := 0
		for _, side := range equal {
			if m.Types[side.Owner].Dimension() == 3 {
				solids, p.owner, p.face = solids+1, side.Owner, side.Index
			} else {
				p.covers = append(p.covers, side.Owner)
			}
		}
		switch solids {
		case 0:
			for _, c := range p.covers {
				pieces = append(pieces, piece{owner: c, face: whole})
			}
		case 1:
			pieces = append(pieces, p)
		}
	})
	slices.SortFunc(pieces, func(a, b piece) int {
		return cmp.Or(cmp.Compare(a.owner, b.owner), cmp.Compare(a.face, b.face))
	})
	return pieces, err
}

func (r *remake) addPiece(n *Notes, p piece) {
	c := int(p.owner)
	if p.face == whole {
		r.add(r.old.Types[c], c, nil)
		return
	}
	if t := r.old.Types[c]; t.Order() > 1 && (len(r.sources) == 0 || r.old.Types[r.sources[len(r.sources)-1]] != t) {
		n.Addf("%s has flat faces only, so those of %v cells keep their corners", n.Format, t)
	}
	loop := polygon.Compact(polygon.Face(nil, r.old, c, int(p.face)))
	if polygon.Inverted(r.old, c) {
		slices.Reverse(loop)
	}
	for i, point := range loop {
		loop[i] = int32(max(slices.Index(r.old.Cell(c), point), 0))
	}
	r.add([]mesh.CellType{mesh.Triangle, mesh.Quad, mesh.Polygon}[min(len(loop), 5)-3], c, loop)
}

// cover puts each face into the groups of the cells that lie on it, and takes their values where its solid has none.
func (r *remake) cover(pieces []piece) {
	faceOf := map[int32]int32{}
	for face, p := range pieces {
		for _, c := range p.covers {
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
