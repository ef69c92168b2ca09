package archived

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/dvb/dvb/formats/internal/hdfmesh"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/hdf5"
)

// FormatName is the Format of a mesh that was read from an archive.
const FormatName = "dvb archive 1"

// Mesh reads the mesh in the group at n. The caller validates it.
func Mesh(n hdf5.Node) (m *mesh.Mesh, err error) {
	m = &mesh.Mesh{Format: FormatName}
	if m.Points, err = hdfmesh.Points(n.Child("points")); err != nil {
		return nil, err
	}
	return m, cmp.Or(
		readTypes(n, m),
		Optional(n.Child("offsets"), &m.Offsets),
		Optional(n.Child("nodes"), &m.Nodes),
		readFaces(n.Child("faces"), m),
		Optional(n.Child("point_ids"), &m.PointIDs),
		Optional(n.Child("cell_ids"), &m.CellIDs),
		Optional(n.Child("entities"), &m.Entities),
		readElementTypes(n.Child("element_types"), m),
		readEach(n.Child("groups"), &m.Groups, readGroup),
		readEach(n.Child("periodic"), &m.Periodic, readLink),
		readEach(n.Child("point_fields"), &m.PointFields, readField),
		readEach(n.Child("cell_fields"), &m.CellFields, readField),
		readEach(n.Child("corner_fields"), &m.CornerFields, readField),
		readEach(n.Child("global_fields"), &m.GlobalFields, readField),
	)
}

// readTypes reads each cell's row in the table of type names and orders.
func readTypes(n hdf5.Node, m *mesh.Mesh) error {
	var rows []uint8
	var orders []int32
	err := cmp.Or(Optional(n.Child("types"), &rows), Optional(n.Child("type_orders"), &orders))
	if err != nil || len(rows) == 0 {
		return err
	}
	names, err := readStrings(n.Child("type_names").Dataset())
	if err != nil {
		return err
	} else if len(names) != len(orders) {
		return n.Errorf("has %d type_names but %d type_orders", len(names), len(orders))
	}
	table := make([]mesh.CellType, len(names))
	for i, name := range names {
		var ok bool
		if table[i], ok = typeNamed(name, int(orders[i])); !ok {
			return n.Child("type_names").Errorf("there is no cell type %q of order %d", name, orders[i])
		}
	}
	m.Types = make([]mesh.CellType, len(rows))
	for c, row := range rows {
		if int(row) >= len(table) {
			return n.Child("types").Errorf("cell %d has type %d, but %d are named", c, row, len(table))
		}
		m.Types[c] = table[row]
	}
	return nil
}

// typeNamed inverts [mesh.CellType.String]. It needs the order, since two triangles have 15 nodes.
func typeNamed(name string, order int) (mesh.CellType, bool) {
	for shape := mesh.Vertex; shape <= mesh.Polyhedron; shape++ {
		if digits, ok := strings.CutPrefix(name, shape.String()); ok && digits == "" {
			return shape, order == 1
		} else if nodes, err := strconv.Atoi(digits); ok && err == nil {
			return mesh.TypeOf(shape, order, nodes)
		}
	}
	return 0, false
}

// readFaces reads the polyhedra's faces. Face f bounds cells[f], and its loop is nodes[offsets[f]:offsets[f+1]].
func readFaces(n hdf5.Node, m *mesh.Mesh) error {
	var cells, offsets, nodes []int32
	err := cmp.Or(
		Optional(n.Child("cells"), &cells),
		Optional(n.Child("offsets"), &offsets),
		Optional(n.Child("nodes"), &nodes))
	if err != nil || len(cells) == 0 {
		return err
	}
	if err := hdfmesh.CheckOffsets(offsets, len(cells), len(nodes)); err != nil {
		return n.Child("offsets").Errorf("%w", err)
	}
	m.Faces = map[int][][]int32{}
	var store mesh.FaceStore
	var run [][]int32
	for f, c := range cells {
		run = append(run, nodes[offsets[f]:offsets[f+1]])
		if f+1 < len(cells) && cells[f+1] == c {
			continue
		}
		faces := store.Copy(run, nil)
		if earlier := m.Faces[int(c)]; earlier != nil { // Another writer may list a cell's faces apart.
			faces = append(earlier, faces...)
		}
		m.Faces[int(c)], run = faces, run[:0]
	}
	return nil
}

func readEach[T any](group hdf5.Node, list *[]T, read func(n hdf5.Node, name string) (T, error)) error {
	members, err := group.Members()
	for _, n := range members {
		name, err := Name(n)
		if err != nil {
			return err
		}
		item, err := read(n, name)
		if err != nil {
			return err
		}
		*list = append(*list, item)
	}
	return err
}

func readGroup(n hdf5.Node, name string) (g mesh.Group, err error) {
	g.Name = name
	if g.Dimension, err = n.Int("dimension"); err != nil {
		return g, err
	} else if g.Dimension < 0 || g.Dimension > 3 {
		return g, n.Errorf("has the dimension %d, not 0 to 3", g.Dimension)
	}
	g.Tag, err = n.Int("tag")
	return g, cmp.Or(err, Optional(n.Child("cells"), &g.Cells), Optional(n.Child("points"), &g.Points))
}

// readElementTypes reads the solver's name for the cells of some entities.
func readElementTypes(n hdf5.Node, m *mesh.Mesh) error {
	var entities []int32
	if err := Optional(n.Child("entities"), &entities); err != nil || len(entities) == 0 {
		return err
	}
	names, err := readStrings(n.Child("names").Dataset())
	if err != nil {
		return err
	}
	if len(names) != len(entities) {
		return n.Errorf("has %d names for %d entities", len(names), len(entities))
	}
	m.ElementTypes = map[int32]string{}
	for i, entity := range entities {
		m.ElementTypes[entity] = names[i]
	}
	return nil
}

// Links reads a group that has a member for each periodic link. The caller validates them.
func Links(group hdf5.Node) (links []mesh.Link, err error) {
	err = readEach(group, &links, readLink)
	return links, err
}

func readLink(n hdf5.Node, _ string) (link mesh.Link, err error) {
	link.Pairs, err = hdf5.Load[int32](n.Child("pairs"))
	if err == nil && n.Child("affine").Exists() {
		link.Affine, err = hdf5.Load[float64](n.Child("affine"))
	}
	if err != nil || !n.Has("dimension") {
		return link, err
	}
	dimension, dimensionErr := n.Int("dimension")
	copied, copyErr := n.Int("copy")
	original, originalErr := n.Int("original")
	link.Dimension, link.Copy, link.Original = dimension, int32(copied), int32(original)
	return link, cmp.Or(dimensionErr, copyErr, originalErr)
}

func readField(n hdf5.Node, name string) (mesh.Field, error) {
	a, err := n.Child("values").Dataset()
	if err != nil {
		return mesh.Field{}, err
	}
	f, err := hdfmesh.Field(name, a, 0, a.Rows())
	if labels := n.Child("labels"); err == nil && labels.Exists() {
		f.Labels, err = readStrings(labels.Dataset())
	}
	if roles := n.Child("roles"); err == nil && roles.Exists() {
		f.Roles, err = readStrings(roles.Dataset())
	}
	if err == nil && n.Has("kind") {
		var kind string
		kind, err = n.Text("kind")
		f.Kind = mesh.Kind(kind)
	}
	f.Nodal = n.Has("nodal")
	f.Type = "" // The dataset has the archive's type, not the source's.
	if err == nil && n.Has("type") {
		f.Type, err = n.Text("type")
	}
	return f, err
}

func readStrings(a *hdf5.Array, err error) ([]string, error) {
	if err != nil {
		return nil, err
	}
	return a.Strings()
}
