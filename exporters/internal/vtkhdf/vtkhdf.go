// Package vtkhdf writes a mesh as an unstructured grid in VTKHDF.
package vtkhdf

import (
	"context"
	"fmt"

	"github.com/dvb/dvb/exporters/internal/hdfarray"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/hdf5"
	"github.com/dvb/dvb/internal/codec/stage"
	"github.com/dvb/dvb/internal/codec/vtkcell"
)

const top = "/VTKHDF/"

// Write adds the file to s. It has version 1.0, which every reader takes, unless polyhedra call for 2.5.
func Write(ctx context.Context, s *stage.Set, path string, m *mesh.Mesh, order vtkcell.Order) ([]string, error) {
	cells, notes := vtkcell.Encode(m, order)
	arrays, arrayNotes := vtkcell.Flatten(m, vtkcell.Target{Forbidden: "/", NoLabels: true})
	notes = append(append(notes, arrayNotes...), hdfarray.LabelNotes("VTKHDF", arrays)...)
	version := []int{1, 0}
	if len(cells.Faces) > 0 {
		version = []int{2, 5}
		notes = append(notes, "polyhedra need a reader of VTKHDF 2.5, which ParaView 5 is not; it reads them from .vtu")
	}
	err := hdf5.Stage(ctx, s, path, func(w *hdf5.Writer) {
		w.Group("/VTKHDF")
		w.Attribute(top, "Version", version)
		w.Attribute(top, "Type", hdf5.Fixed("UnstructuredGrid"))
		w.Dataset(top+"NumberOfPoints", m.NumPoints())
		w.Dataset(top+"NumberOfCells", m.NumCells())
		w.Dataset(top+"NumberOfConnectivityIds", len(cells.Nodes))
		w.Dataset(top+"Points", m.Points, 3)
		w.Dataset(top+"Types", cells.Types)
		w.Dataset(top+"Offsets", cells.Offsets)
		w.Dataset(top+"Connectivity", cells.Nodes)
		if len(cells.Faces) > 0 {
			writeFaces(w, cells)
		}
		notes = append(notes, writeArrays(w, top+"PointData/", arrays.Point)...)
		notes = append(notes, writeArrays(w, top+"CellData/", arrays.Cell)...)
		notes = append(notes, writeArrays(w, top+"FieldData/", arrays.Global)...)
	})
	return notes, err
}

func writeFaces(w *hdf5.Writer, cells vtkcell.Cells) {
	var nodes, faces []int32
	faceOffsets, cellOffsets := []int{0}, []int{0}
	for c := range cells.Types {
		for _, loop := range cells.Faces[c] {
			nodes, faces = append(nodes, loop...), append(faces, int32(len(faces)))
			faceOffsets = append(faceOffsets, len(nodes))
		}
		cellOffsets = append(cellOffsets, len(faces))
	}
	w.Dataset(top+"NumberOfFaces", len(faces))
	w.Dataset(top+"NumberOfFaceConnectivityIds", len(nodes))
	w.Dataset(top+"NumberOfPolyhedronToFaceIds", len(faces))
	w.Dataset(top+"FaceOffsets", faceOffsets)
	w.Dataset(top+"FaceConnectivity", nodes)
	w.Dataset(top+"PolyhedronOffsets", cellOffsets)
	w.Dataset(top+"PolyhedronToFaces", faces)
}

func writeArrays(w *hdf5.Writer, group string, arrays []vtkcell.Array) (notes []string) {
	links := hdf5.Links(arrays, func(a vtkcell.Array) string { return a.Name })
	for i, link := range links {
		a := arrays[i]
		w.Dataset(group+link, hdfarray.Values(a.Field(), a.Type), hdfarray.Row(a.Components)...)
		if link != a.Name {
			notes = append(notes, fmt.Sprintf("field %q is written as %q", a.Name, link))
		}
	}
	roles := make([]string, len(arrays))
	for _, role := range vtkcell.Roles {
		i := role.Active(arrays)
		if i >= 0 && group != top+"FieldData/" {
			// ParaView 5 looks on the group, and VTK 9.7 on the array, which has room for one role.
			w.Attribute(group, role.Name, hdf5.Fixed(links[i]))
			roles[i] = role.Name
		}
	}
	for i, role := range roles {
		if role != "" {
			w.Attribute(group+links[i], "Attribute", hdf5.Fixed(role))
		}
	}
	return notes
}
