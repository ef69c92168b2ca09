package gmsh

import (
	"math"
	"slices"

	"github.com/dvb/dvb/exporters/internal/fit"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/msh"
)

// Holds reports whether Gmsh reads cells of type t. It has numbers for serendipity
// hexahedra above order 3 and pyramids above order 2, but refuses a file that uses them.
func Holds(t mesh.CellType) bool {
	n := msh.Number(t)
	return n != 0 && (n < 100 || n > 105) && (n < 125 || n > 131)
}

// fit replaces the mesh by one with Gmsh's cell types only, and with groups of cells only.
func (w *writer) fit() error {
	m := w.m
	notes := &fit.Notes{Format: "msh"}
	var err error
	if w.m, err = fit.Cells(notes, m, Holds); err != nil {
		return err
	}
	for _, note := range notes.List {
		w.note("%s", note)
	}
	w.dataCells = w.m.NumCells()
	if slices.ContainsFunc(m.Groups, func(g mesh.Group) bool { return len(g.Points) > 0 }) {
		w.m = withVertices(w.m)
		added := w.m.NumCells() - w.dataCells
		w.note("msh has no groups of points, so %d vertex cells are added to stand for them", added)
	}
	return nil
}

// withVertices returns m with a vertex cell at each point of a group. The cell fields are not extended.
func withVertices(m *mesh.Mesh) *mesh.Mesh {
	out := *m
	out.Types, out.Offsets, out.Nodes = slices.Clip(m.Types), slices.Clip(m.Offsets), slices.Clip(m.Nodes)
	out.Groups = slices.Clone(m.Groups)
	vertex := map[int32]int32{}
	for i, g := range m.Groups {
		cells := slices.Clone(g.Cells)
		for _, p := range g.Points {
			if _, ok := vertex[p]; !ok {
				vertex[p] = int32(out.NumCells())
				out.AddCell(mesh.Vertex, p)
			}
			cells = append(cells, vertex[p])
		}
		out.Groups[i].Cells = cells
	}
	return &out
}

// tags returns n node or element tags and the highest: the ids, continued upward, or else 1 to n.
func (w *writer) tags(kind string, ids []int64, n int) (tags []int64, last int64) {
	// Data sections and version 2.2 have 32-bit tags, and the latter needs more for its repeats.
	const highest = math.MaxInt32 / 2
	if len(ids) > 0 {
		sorted := slices.Clone(ids)
		slices.Sort(sorted)
		last = sorted[len(ids)-1]
		if sorted[0] < 1 || last > highest || len(slices.Compact(sorted)) < len(ids) {
			w.note("the %s ids are not distinct numbers from 1 to %d, so the %[1]ss are numbered anew", kind, highest)
			ids, last = nil, 0
		}
	}
	tags = slices.Grow(slices.Clip(ids), n-len(ids))
	for len(tags) < n {
		last++
		tags = append(tags, last)
	}
	return tags, last
}
