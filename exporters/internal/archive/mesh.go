package archive

import (
	"maps"
	"slices"
	"strconv"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/hdf5"
)

func writeMesh(w *hdf5.Writer, m *mesh.Mesh) {
	w.Dataset("/mesh/points", m.Points, 3)
	writeTypes(w, m.Types)
	optional(w, "/mesh/offsets", m.Offsets)
	optional(w, "/mesh/nodes", m.Nodes)
	writeFaces(w, m.Faces)
	optional(w, "/mesh/point_ids", m.PointIDs)
	optional(w, "/mesh/cell_ids", m.CellIDs)
	optional(w, "/mesh/entities", m.Entities)
	writeElementTypes(w, m.ElementTypes)
	writeLinks(w, "/mesh/periodic/", m.Periodic)
	for i, link := range hdf5.Links(m.Groups, func(g mesh.Group) string { return g.Name }) {
		g, at := m.Groups[i], "/mesh/groups/"+link
		w.Group(at)
		w.Attribute(at, "name", g.Name)
		w.Attribute(at, "dimension", g.Dimension)
		w.Attribute(at, "tag", g.Tag)
		optional(w, at+"/cells", g.Cells)
		optional(w, at+"/points", g.Points)
	}
	writeFields(w, "/mesh/point_fields/", m.PointFields)
	writeFields(w, "/mesh/cell_fields/", m.CellFields)
	writeFields(w, "/mesh/corner_fields/", m.CornerFields)
	writeFields(w, "/mesh/global_fields/", m.GlobalFields)
}

// writeTypes writes a table of the types in use and each cell's row in it, since a type's number is not stable.
func writeTypes(w *hdf5.Writer, types []mesh.CellType) {
	var names []string
	var orders []int32
	var seen [256]bool
	var row [256]uint8
	rows := make([]uint8, len(types))
	for c, t := range types {
		if !seen[t] {
			seen[t], row[t] = true, uint8(len(names))
			names, orders = append(names, t.String()), append(orders, int32(t.Order()))
		}
		rows[c] = row[t]
	}
	w.Dataset("/mesh/type_names", names)
	w.Dataset("/mesh/type_orders", orders)
	w.Dataset("/mesh/types", rows)
}

func writeFaces(w *hdf5.Writer, faces map[int][][]int32) {
	if len(faces) == 0 {
		return
	}
	var cells, nodes []int32
	offsets := []int32{0}
	for _, c := range slices.Sorted(maps.Keys(faces)) {
		for _, loop := range faces[c] {
			cells, nodes = append(cells, int32(c)), append(nodes, loop...)
			offsets = append(offsets, int32(len(nodes)))
		}
	}
	w.Dataset("/mesh/faces/cells", cells)
	w.Dataset("/mesh/faces/offsets", offsets)
	w.Dataset("/mesh/faces/nodes", nodes)
}

func writeElementTypes(w *hdf5.Writer, types map[int32]string) {
	entities := slices.Sorted(maps.Keys(types))
	var names []string
	for _, entity := range entities {
		names = append(names, types[entity])
	}
	optional(w, "/mesh/element_types/entities", entities)
	optional(w, "/mesh/element_types/names", names)
}

func writeLinks(w *hdf5.Writer, group string, links []mesh.Link) {
	for i, link := range links {
		at := group + strconv.Itoa(i)
		w.Dataset(at+"/pairs", link.Pairs, 2)
		optional(w, at+"/affine", link.Affine, 4)
		w.Attribute(at, "dimension", link.Dimension)
		w.Attribute(at, "copy", link.Copy)
		w.Attribute(at, "original", link.Original)
	}
}

func writeFields(w *hdf5.Writer, group string, fields []mesh.Field) {
	for i, link := range hdf5.Links(fields, func(f mesh.Field) string { return f.Name }) {
		f, at := fields[i], group+link
		w.Group(at)
		w.Attribute(at, "name", f.Name)
		if f.Ints != nil {
			w.Dataset(at+"/values", f.Ints, f.Components)
		} else {
			w.Dataset(at+"/values", f.Values, f.Components)
		}
		optional(w, at+"/labels", f.Labels)
		optional(w, at+"/roles", f.Roles)
		if f.Kind != "" {
			w.Attribute(at, "kind", string(f.Kind))
		}
		if f.Nodal {
			w.Attribute(at, "nodal", 1)
		}
		if f.Type != "" {
			w.Attribute(at, "type", f.Type)
		}
	}
}
