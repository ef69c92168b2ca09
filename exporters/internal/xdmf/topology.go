package xdmf

import (
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/codec/xdmfcell"
)

// A layout is how XDMF stores one of the mesh's types of cell.
type layout struct {
	xdmfcell.Type
	// from lists the cell's nodes that are stored. It is nil where all are, in their own order.
	from []int
}

// storedTypes returns the type in which each type of cell in m is written, and notes on those that lose nodes.
func storedTypes(m *mesh.Mesh) (stored map[mesh.CellType]mesh.CellType, notes []string) {
	stored = map[mesh.CellType]mesh.CellType{}
	solids := 0
	for c, t := range m.Types {
		if c > 0 && t == m.Types[c-1] {
			continue
		}
		if _, known := stored[t]; known {
			continue
		}
		l := vtkcell.Order{}.Layout(t)
		stored[t] = l.Type
		if _, known := xdmfcell.FromVTK(l.Number); !known {
			stored[t] = t.Linear()
		}
		if stored[t] != t {
			notes = append(notes, fmt.Sprintf("XDMF has no %v cell: these are written as %v", t, stored[t]))
		}
		if t.Dimension() == 3 {
			solids++
		}
	}
	full, _ := mesh.TypeOf(mesh.Hexahedron, 2, 27)
	if stored[full] == full && solids > 1 {
		stored[full], _ = mesh.TypeOf(mesh.Hexahedron, 2, 20)
		notes = append(notes, fmt.Sprintf(
			"a %v among other cells crashes ParaView's XDMF reader, so these are written as %v", full, stored[full]))
	}
	return stored, notes
}

// Pruned returns m with the cells that [Write] would make of it, and without the points that they lose.
func Pruned(m *mesh.Mesh) (*mesh.Mesh, []string) {
	stored, notes := storedTypes(m)
	return submesh.Lower(m, func(t mesh.CellType) mesh.CellType { return stored[t] }), notes
}

// layouts returns the layout of each type of cell in m.
func (w *writer) layouts(m *mesh.Mesh) *[256]*layout {
	var layouts [256]*layout
	stored, notes := storedTypes(m)
	w.notes = append(w.notes, notes...)
	for t, as := range stored {
		l := w.order.Layout(as)
		for k := len(l.Nodes); as != t && k < as.NumNodes(); k++ {
			l.Nodes = append(l.Nodes, k)
		}
		kind, _ := xdmfcell.FromVTK(l.Number)
		layouts[t] = &layout{kind, l.Nodes}
	}
	return &layouts
}

func (l *layout) width(cell []int32) int {
	if l.from == nil {
		return len(cell)
	}
	return len(l.from)
}

func (l *layout) append(list, cell []int32) []int32 {
	if l.from == nil {
		return append(list, cell...)
	}
	for _, k := range l.from {
		list = append(list, cell[k])
	}
	return list
}

// isMixed reports whether some cells differ too much to make one table.
func isMixed(m *mesh.Mesh, cells []int32, layouts *[256]*layout) bool {
	common := layouts[m.Types[cells[0]]]
	width := common.width(m.Cell(int(cells[0])))
	return slices.ContainsFunc(cells, func(c int32) bool {
		l := layouts[m.Types[c]]
		return l.Code != common.Code || l.VTK == vtkcell.Polyhedron || l.width(m.Cell(int(c))) != width
	})
}

// topology stores some cells: as a table if they are all alike, which solvers need, and otherwise as Mixed.
func (w *writer) topology(name string, m *mesh.Mesh, cells []int32, layouts *[256]*layout) *topology {
	if len(cells) == 0 {
		return &topology{"Polyvertex", 0, 1, w.put(name, []int32{})}
	}
	mixed := isMixed(m, cells, layouts)
	list := make([]int32, 0, min(len(cells)*len(m.Cell(int(cells[0]))), len(m.Nodes)))
	for _, c := range cells {
		l, cell := layouts[m.Types[c]], m.Cell(int(c))
		switch {
		case !mixed:
			list = l.append(list, cell)
		case l.VTK == vtkcell.Polyhedron:
			list = vtkcell.AppendFaces(append(list, l.Code), m.Faces[int(c)])
		case l.Nodes == 0:
			list = l.append(append(list, l.Code, int32(l.width(cell))), cell)
		default:
			list = l.append(append(list, l.Code), cell)
		}
	}
	if mixed {
		return &topology{"Mixed", len(cells), 0, w.put(name, list)}
	}
	width := len(list) / len(cells)
	return &topology{layouts[m.Types[cells[0]]].Name, len(cells), width, w.put(name, list, width)}
}
