package xdmf

import (
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/vtkcell"
	"github.com/dvb/dvb/internal/codec/xdmfcell"
)

// A layout is how XDMF stores one of the mesh's types of cell.
type layout struct {
	xdmfcell.Type
	// from lists the cell's nodes that are stored. It is nil where all are, in their own order.
	from []int
}

// layout falls back on the corners of a type that XDMF lacks.
func (w *writer) layout(t mesh.CellType) *layout {
	l := w.order.Layout(t)
	if _, known := xdmfcell.FromVTK(l.Number); !known {
		l = w.order.Layout(t.Linear())
	}
	if l.Type != t {
		w.notes = append(w.notes, fmt.Sprintf("XDMF has no %v cell: these are written as %v", t, l.Type))
		for k := len(l.Nodes); k < l.Type.NumNodes(); k++ {
			l.Nodes = append(l.Nodes, k)
		}
	}
	stored, _ := xdmfcell.FromVTK(l.Number)
	return &layout{stored, l.Nodes}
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

// plan returns the layout of each type among some cells, and whether they differ.
func (w *writer) plan(m *mesh.Mesh, cells []int32) (layouts [256]*layout, mixed bool) {
	for _, c := range cells {
		if t := m.Types[c]; layouts[t] == nil {
			layouts[t] = w.layout(t)
		}
	}
	common := layouts[m.Types[cells[0]]]
	width := common.width(m.Cell(int(cells[0])))
	mixed = slices.ContainsFunc(cells, func(c int32) bool {
		l := layouts[m.Types[c]]
		return l.Code != common.Code || l.VTK == vtkcell.Polyhedron || l.width(m.Cell(int(c))) != width
	})
	if full, _ := mesh.TypeOf(mesh.Hexahedron, 2, 27); mixed && layouts[full] != nil {
		edgesOnly, _ := mesh.TypeOf(mesh.Hexahedron, 2, 20)
		layouts[full] = w.layout(edgesOnly)
		w.notes = append(w.notes, fmt.Sprintf("a %v among other cells crashes ParaView's XDMF reader, so these are written as %v", full, edgesOnly))
	}
	return layouts, mixed
}

// topology stores some cells: as a table if they are all alike, which solvers need, and otherwise as Mixed.
func (w *writer) topology(name string, m *mesh.Mesh, cells []int32) *topology {
	if len(cells) == 0 {
		return &topology{"Polyvertex", 0, 1, w.put(name, []int32{})}
	}
	layouts, mixed := w.plan(m, cells)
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
