package gmsh

import (
	"errors"
	"math"
	"slices"

	"github.com/dvb/dvb/exporters/internal/polygon"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/msh"
	"github.com/dvb/dvb/internal/codec/submesh"
)

// A remake is a mesh's cells in types that Gmsh has.
type remake struct {
	*mesh.Mesh
	// The cells of the source's cell c are [first[c], first[c+1]). corners gives each node's position in the source.
	first, corners []int32
}

// loadable reports whether Gmsh reads cells of type t. It has numbers for serendipity
// hexahedra above order 3 and pyramids above order 2, but refuses a file that uses them.
func loadable(t mesh.CellType) bool {
	n := msh.Number(t)
	return n != 0 && (n < 100 || n > 105) && (n < 125 || n > 131)
}

// fit replaces the mesh by one with Gmsh's cell types only, and with groups of cells only.
func (w *writer) fit() error {
	m := w.m
	if slices.ContainsFunc(m.Types, func(t mesh.CellType) bool { return !loadable(t) }) {
		r := w.remakeCells()
		if r.NumCells() == 0 {
			return errors.New("msh has no polyhedra, and the mesh has no other cells")
		}
		r.carry(m)
		w.m = r.Mesh
	}
	w.dataCells = w.m.NumCells()
	if slices.ContainsFunc(m.Groups, func(g mesh.Group) bool { return len(g.Points) > 0 }) {
		w.m = withVertices(w.m)
		w.note("msh has no groups of points, so %d vertex cells are added to stand for them", w.m.NumCells()-w.dataCells)
	}
	return nil
}

func (w *writer) remakeCells() remake {
	m, copied := w.m, *w.m
	copied.Types, copied.Offsets, copied.Nodes, copied.Faces = nil, nil, nil, nil
	r := remake{Mesh: &copied, first: []int32{0}}
	var nearest [256]mesh.CellType
	var triangles [][3]int32
	for c, t := range m.Types {
		if nearest[t] == mesh.Vertex && t != mesh.Vertex {
			nearest[t] = w.nearestType(t)
		}
		switch t {
		case mesh.Polyhedron:
		case mesh.Polygon:
			triangles = polygon.Cut(triangles[:0], m.Points, m.Cell(c))
			for _, triangle := range triangles {
				r.AddCell(mesh.Triangle, m.Cell(c)[triangle[0]], m.Cell(c)[triangle[1]], m.Cell(c)[triangle[2]])
				r.corners = append(r.corners, m.Offsets[c]+triangle[0], m.Offsets[c]+triangle[1], m.Offsets[c]+triangle[2])
			}
		default:
			r.AddCell(nearest[t], m.Cell(c)[:nearest[t].NumNodes()]...)
			for k := range nearest[t].NumNodes() {
				r.corners = append(r.corners, m.Offsets[c]+int32(k))
			}
		}
		r.first = append(r.first, int32(r.NumCells()))
	}
	return r
}

// nearestType returns the largest of Gmsh's types whose nodes are the leading nodes of t.
func (w *writer) nearestType(t mesh.CellType) mesh.CellType {
	switch {
	case loadable(t):
		return t
	case t == mesh.Polyhedron:
		w.note("msh has no polyhedra; they are left out")
		return t
	case t == mesh.Polygon:
		w.note("msh has no polygons; they are cut into triangles")
		return t
	}
	nearest := t.Linear()
	for n := nearest.NumNodes() + 1; n < t.NumNodes(); n++ {
		// Above order 2 only the corners are sure to agree.
		if smaller, ok := mesh.TypeOf(t.Linear(), 2, n); ok && t.Order() == 2 && loadable(smaller) {
			nearest = smaller
		}
	}
	w.note("Gmsh reads no %v cells; they are written as %v", t, nearest)
	return nearest
}

// carry gives the new cells the ids, entities, groups and fields of those they came from.
func (r remake) carry(m *mesh.Mesh) {
	var sources []int32
	for c := range m.Types {
		for range r.first[c+1] - r.first[c] {
			sources = append(sources, int32(c))
		}
	}
	r.CellIDs, r.Entities = submesh.Rows(m.CellIDs, 1, sources), submesh.Rows(m.Entities, 1, sources)
	r.CellFields, r.CornerFields, r.Groups = submesh.Fields(m.CellFields, sources), submesh.Fields(m.CornerFields, r.corners), nil
	for _, g := range m.Groups {
		var cells []int32
		for _, c := range g.Cells {
			for piece := r.first[c]; piece < r.first[c+1]; piece++ {
				cells = append(cells, piece)
			}
		}
		g.Cells = cells
		r.Groups = append(r.Groups, g)
	}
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
		if last = sorted[len(ids)-1]; sorted[0] < 1 || last > highest || len(slices.Compact(sorted)) < len(ids) {
			w.note("the %s ids are not distinct numbers from 1 to %d, so the %ss are numbered anew", kind, highest, kind)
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
