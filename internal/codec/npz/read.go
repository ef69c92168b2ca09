package npz

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
	"github.com/dvb/dvb/internal/codec/vtkcell"
)

// Detect reports whether a file begins with the header's member.
func Detect(head []byte) bool {
	const nameAt = 30
	return len(head) > nameAt && bytes.HasPrefix(head, []byte("PK\x03\x04")) &&
		bytes.HasPrefix(head[nameAt:], []byte(headerName+".npy"))
}

// Read returns the valid mesh in a file.
func Read(data []byte) (*mesh.Mesh, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, err
	}
	r := &reader{members: map[string]*zip.File{}, left: uint64(len(data))}
	for _, member := range archive.File {
		r.members[member.Name] = member
	}
	var h header
	text, _ := get[uint8](r, headerName)
	if err := cmp.Or(r.err, json.Unmarshal(text, &h)); err != nil {
		return nil, fmt.Errorf("the header: %w", err)
	}
	m := &mesh.Mesh{Format: "NumPy arrays", ElementTypes: h.ElementTypes}
	var width int
	if m.Points, width = get[float64](r, "points"); width != 3 && r.err == nil {
		return nil, errors.New("the points are no table of three columns")
	}
	for k, name := range h.Blocks {
		nodes, width := get[int32](r, fmt.Sprint("cells_", k))
		if err := addBlock(m, name, nodes, width); err != nil {
			return nil, cmp.Or(r.err, fmt.Errorf("the cells %q: %w", name, err))
		}
	}
	m.PointIDs, _ = get[int64](r, "point_ids")
	m.CellIDs, _ = get[int64](r, "cell_ids")
	m.Entities, _ = get[int32](r, "entities")
	if err := cmp.Or(r.readFields(m, h.Fields), r.err, m.Validate()); err != nil {
		return nil, err
	}
	return m, cmp.Or(r.readGroups(m, h.Groups), r.err)
}

func addBlock(m *mesh.Mesh, name string, nodes []int32, width int) error {
	if name == mesh.Polyhedron.String() {
		return addPolyhedra(m, nodes)
	}
	t, ok := typeNamed(name, width)
	if !ok {
		return fmt.Errorf("there is no such type with %d nodes", width)
	}
	order, cell := nodeOrder(t), make([]int32, min(width, len(nodes)))
	for row := range slices.Chunk(nodes, width) {
		copy(cell, row)
		for i, a := range order {
			cell[a] = row[i]
		}
		m.AddCell(t, cell...)
	}
	return nil
}

func typeNamed(name string, nodes int) (mesh.CellType, bool) {
	if strings.TrimSuffix(name, strconv.Itoa(nodes)) == mesh.Polygon.String() {
		return mesh.Polygon, true
	}
	for shape := mesh.Vertex; shape <= mesh.Pyramid; shape++ {
		for order := 1; order <= 10; order++ {
			if t, ok := mesh.TypeOf(shape, order, nodes); ok && t.String() == name {
				return t, true
			}
		}
	}
	return 0, false
}

func addPolyhedra(m *mesh.Mesh, stream []int32) error {
	var store mesh.FaceStore
	for len(stream) > 0 {
		end := 1
		for face := int32(0); face < stream[0] && end <= len(stream); face++ {
			if end == len(stream) || stream[end] < 0 {
				return errors.New("a polyhedron lacks a face")
			}
			end += 1 + int(stream[end])
		}
		faces, err := vtkcell.SplitFaces(nil, stream[:min(end, len(stream))])
		if err != nil {
			return err
		}
		store.AddPolyhedron(m, faces)
		stream = stream[min(end, len(stream)):]
	}
	return nil
}

func (r *reader) readFields(m *mesh.Mesh, list []field) error {
	for k, entry := range list {
		f, name := mesh.Field{Name: entry.Name, Labels: entry.Labels, Kind: entry.Kind}, fmt.Sprint("fields_", k)
		if f.Nodal = entry.Nodal; entry.Integer {
			f.Ints, f.Components = get[int64](r, name)
		} else {
			f.Values, f.Components = get[float64](r, name)
		}
		place := slices.Index(places, entry.On)
		if place < 0 {
			return fmt.Errorf("the field %q is on %q, which is none of %v", f.Name, entry.On, places)
		}
		fields := fieldLists(m)[place]
		*fields = append(*fields, f)
	}
	return nil
}

func (r *reader) readGroups(m *mesh.Mesh, list []group) error {
	for k, g := range list {
		members, _ := get[int32](r, fmt.Sprint("groups_", k))
		slices.Sort(members)
		members, count := slices.Compact(members), m.NumCells()
		if g.On == "point" {
			count = m.NumPoints()
		}
		switch {
		case len(members) > 0 && (members[0] < 0 || int(members[len(members)-1]) >= count):
			return fmt.Errorf("the group %q names a %s outside 0 to %d", g.Name, g.On, count-1)
		case g.On == "point" || len(members) == 0:
			m.Groups = append(m.Groups, mesh.Group{Name: g.Name, Tag: g.Tag, Points: members})
			continue
		}
		for dim := range 4 {
			if cells := adjacency.OfDimension(m, members, dim); len(cells) > 0 {
				m.Groups = append(m.Groups, mesh.Group{Name: g.Name, Dimension: dim, Tag: g.Tag, Cells: cells})
			}
		}
	}
	return nil
}
