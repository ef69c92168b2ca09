package edit

import (
	"maps"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/codec/submesh"
)

// Rewind returns m with some cells wound the other way: a solid changes its sign, a surface cell its
// side and a line its direction. Corner fields follow their nodes.
func Rewind(m *mesh.Mesh, chosen func(cell int) bool) *mesh.Mesh {
	out := *m
	m = &out
	var store mesh.FaceStore
	var mirrors [256][]int
	// source has, for each entry of the new Nodes, its place in the old.
	source := count(len(m.Nodes))
	m.Faces = maps.Clone(m.Faces)
	for c, t := range m.Types {
		if !chosen(c) {
			continue
		}
		first, corners := m.Offsets[c], source[m.Offsets[c]:m.Offsets[c+1]]
		switch t {
		case mesh.Polygon:
			slices.Reverse(corners[1:])
		case mesh.Polyhedron:
			faces := store.Copy(m.Faces[c], nil)
			for _, face := range faces {
				slices.Reverse(face[1:])
			}
			m.Faces[c] = faces
		default:
			if mirrors[t] == nil {
				mirrors[t] = element.Mirror(t)
			}
			for k, image := range mirrors[t] {
				corners[k] = first + int32(image)
			}
		}
	}
	m.Nodes, m.CornerFields = submesh.Rows(m.Nodes, 1, source), submesh.Fields(m.CornerFields, source)
	return m
}

// count returns 0, 1, …, n − 1.
func count(n int) []int32 {
	list := make([]int32, n)
	for i := range list {
		list[i] = int32(i)
	}
	return list
}
