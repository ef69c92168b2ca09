package npz

import (
	"archive/zip"
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/codec/vtkcell"
)

const headerName = "dvb_mesh"

// A header tells what the arrays are. Entry k of Blocks is the array cells_k, and so for fields_k and groups_k.
type header struct {
	// Blocks names the type of each table of cells. Polygons have a table for each size, such as polygon5.
	Blocks       []string         `json:"blocks"`
	Fields       []field          `json:"fields"`
	Groups       []group          `json:"groups"`
	ElementTypes map[int32]string `json:"element_types,omitempty"`
}

type field struct {
	Name string `json:"name"`
	// On is point, cell or global.
	On      string    `json:"on"`
	Integer bool      `json:"integer"`
	Labels  []string  `json:"labels,omitempty"`
	Kind    mesh.Kind `json:"kind,omitempty"`
	Nodal   bool      `json:"nodal,omitempty"`
}

type group struct {
	Name string `json:"name"`
	// On is point or cell.
	On  string `json:"on"`
	Tag int    `json:"tag,omitempty"`
}

var places = []string{"point", "cell", "global"}

func fieldLists(m *mesh.Mesh) []*[]mesh.Field {
	return []*[]mesh.Field{&m.PointFields, &m.CellFields, &m.GlobalFields}
}

// nodeOrder returns where a row has each node of a cell, or nil if they are in order.
// Rows follow meshio: VTK's order up to quadratic cells, and Gmsh's above.
func nodeOrder(t mesh.CellType) []int {
	if t.Order() != 2 {
		return nil
	}
	layout := vtkcell.Order{NewWedges: true}.Layout(t)
	if layout.Type != t {
		return nil
	}
	return layout.Nodes
}

// A block is the cells of one type. The nodes of polyhedra are VTK's streams of faces.
type block struct {
	name         string
	width        int
	order        []int
	cells, nodes []int32
}

func blocksOf(m *mesh.Mesh) (blocks []*block) {
	var b *block
	for c, t := range m.Types {
		nodes := m.Cell(c)
		if c == 0 || t != m.Types[c-1] || t == mesh.Polygon {
			name := t.String()
			if t == mesh.Polygon {
				name += fmt.Sprint(len(nodes))
			}
			i := slices.IndexFunc(blocks, func(b *block) bool { return b.name == name })
			if i < 0 {
				i, blocks = len(blocks), append(blocks, &block{name: name, width: len(nodes), order: nodeOrder(t)})
			}
			b = blocks[i]
		}
		b.cells = append(b.cells, int32(c))
		switch {
		case t == mesh.Polyhedron:
			b.width, b.nodes = 1, vtkcell.AppendFaces(b.nodes, m.Faces[c])
		case b.order == nil:
			b.nodes = append(b.nodes, nodes...)
		default:
			for _, a := range b.order {
				b.nodes = append(b.nodes, nodes[a])
			}
		}
	}
	return blocks
}

// inOrder returns m with what belongs to its cells in another order. The cells themselves stay.
func inOrder(m *mesh.Mesh, order []int32) *mesh.Mesh {
	if slices.IsSorted(order) {
		return m
	}
	sorted, place := *m, make([]int32, len(order))
	for i, c := range order {
		place[c] = int32(i)
	}
	sorted.CellFields, sorted.Groups = submesh.Fields(m.CellFields, order), slices.Clone(m.Groups)
	sorted.CellIDs, sorted.Entities = submesh.Rows(m.CellIDs, 1, order), submesh.Rows(m.Entities, 1, order)
	for i, g := range m.Groups {
		sorted.Groups[i].Cells = submesh.Rows(place, 1, g.Cells)
		slices.Sort(sorted.Groups[i].Cells)
	}
	return &sorted
}

// Write writes m with the cells of each type together, and names what it leaves out.
func Write(out io.Writer, m *mesh.Mesh) (notes []string, err error) {
	h := header{Blocks: []string{}, Fields: []field{}, Groups: []group{}, ElementTypes: m.ElementTypes}
	blocks, w := blocksOf(m), &writer{Writer: zip.NewWriter(out)}
	var fields []mesh.Field
	var order []int32
	var members [][]int32
	for _, b := range blocks {
		h.Blocks, order = append(h.Blocks, b.name), append(order, b.cells...)
	}
	m = inOrder(m, order)
	for i, list := range fieldLists(m) {
		for _, f := range *list {
			h.Fields = append(h.Fields, field{f.Name, places[i], f.Ints != nil, f.Labels, f.Kind, f.Nodal})
			fields = append(fields, f)
		}
	}
	for _, g := range m.Groups {
		if len(g.Cells) > 0 || len(g.Points) == 0 {
			h.Groups, members = append(h.Groups, group{g.Name, "cell", g.Tag}), append(members, g.Cells)
		}
		if len(g.Points) > 0 {
			h.Groups, members = append(h.Groups, group{g.Name, "point", g.Tag}), append(members, g.Points)
		}
	}
	text, err := json.Marshal(h)
	if err != nil {
		return nil, err
	}

	put(w, headerName, 1, text)
	put(w, "points", 3, m.Points)
	for k, b := range blocks {
		put(w, fmt.Sprint("cells_", k), b.width, b.nodes)
	}
	for k, f := range fields {
		if f.Ints != nil {
			put(w, fmt.Sprint("fields_", k), f.Components, f.Ints)
		} else {
			put(w, fmt.Sprint("fields_", k), f.Components, f.Values)
		}
	}
	for k, list := range members {
		put(w, fmt.Sprint("groups_", k), 1, list)
	}
	putAny(w, "point_ids", m.PointIDs)
	putAny(w, "cell_ids", m.CellIDs)
	putAny(w, "entities", m.Entities)
	if w.err != nil {
		return nil, w.err
	}
	return leftOut(m), w.Close()
}

// putAny writes a list, unless it is nil.
func putAny[T number](w *writer, name string, values []T) {
	if values != nil {
		put(w, name, 1, values)
	}
}

func leftOut(m *mesh.Mesh) (notes []string) {
	for _, f := range m.CornerFields {
		notes = append(notes, fmt.Sprintf("the corner field %q is left out; cell(…) or point(…) of it is kept", f.Name))
	}
	if len(m.Periodic) > 0 {
		notes = append(notes, "the periodic pairs are left out")
	}
	return notes
}
