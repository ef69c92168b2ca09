package parts

import (
	"maps"
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
)

// attach gives m the cells of another mesh, whose point q is point same[q] of m,
// or is new if that is negative. It replaces the arrays of m, and changes none.
func attach(m, other *mesh.Mesh, same []int32) {
	points, cells, corners := m.NumPoints(), m.NumCells(), len(m.Nodes)
	var fresh []int32
	for q, p := range same {
		if p < 0 {
			same[q], fresh = int32(points+len(fresh)), append(fresh, int32(q))
		}
	}
	m.Points = slices.Concat(m.Points, submesh.Rows(other.Points, 3, fresh))
	m.PointIDs = joinedLabels(m.PointIDs, submesh.Rows(other.PointIDs, 1, fresh), len(fresh))
	m.PointFields = joinedFields(m.PointFields, submesh.Fields(other.PointFields, fresh), points, len(fresh))

	m.Types, m.Offsets, m.Nodes = slices.Clip(m.Types), slices.Clip(m.Offsets), slices.Clip(m.Nodes)
	faces := map[int][][]int32{}
	var store mesh.FaceStore
	maps.Copy(faces, m.Faces)
	for c, t := range other.Types {
		m.AddCell(t, submesh.Rows(same, 1, other.Cell(c))...)
		if t == mesh.Polyhedron {
			faces[cells+c] = store.Copy(other.Faces[c], same)
		}
	}
	m.Faces = faces
	m.CellIDs = joinedLabels(m.CellIDs, other.CellIDs, other.NumCells())
	m.Entities = joinedLabels(m.Entities, other.Entities, other.NumCells())
	m.CellFields = joinedFields(m.CellFields, other.CellFields, cells, other.NumCells())
	m.CornerFields = joinedFields(m.CornerFields, other.CornerFields, corners, len(other.Nodes))

	m.Groups = slices.Clone(m.Groups)
	for _, g := range other.Groups {
		i := slices.IndexFunc(m.Groups, func(h mesh.Group) bool {
			return h.Name == g.Name && h.Dimension == g.Dimension
		})
		if i < 0 {
			i, m.Groups = len(m.Groups), append(m.Groups, mesh.Group{Name: g.Name, Dimension: g.Dimension, Tag: g.Tag})
		}
		own := &m.Groups[i]
		own.Cells = slices.Clip(own.Cells)
		for _, c := range g.Cells {
			own.Cells = append(own.Cells, int32(cells)+c)
		}
		own.Points = slices.Concat(own.Points, submesh.Rows(same, 1, g.Points))
		slices.Sort(own.Points)
		own.Points = slices.Compact(own.Points)
	}
}

// joinedLabels continues ids or entities by n more, which are 0 if the other mesh has none.
func joinedLabels[T int32 | int64](own, other []T, n int) []T {
	if own == nil {
		return nil
	}
	return slices.Concat(own, other, make([]T, n-len(other)))
}

// joinedFields continues fields of have tuples by n more. They are NaN where the other mesh lacks the field.
func joinedFields(own, others []mesh.Field, have, n int) []mesh.Field {
	joined := slices.Clone(own)
	for i, f := range own {
		k := slices.IndexFunc(others, func(g mesh.Field) bool {
			return g.Name == f.Name && g.Components == f.Components
		})
		if k >= 0 && (f.Ints == nil) == (others[k].Ints == nil) {
			joined[i].Values, joined[i].Ints = appended(f.Values, others[k].Values), appended(f.Ints, others[k].Ints)
			continue
		}
		values := make([]float64, (have+n)*f.Components)
		for at := range values {
			tuple, j := at/f.Components, at%f.Components
			switch {
			case tuple < have:
				values[at] = f.At(tuple, j)
			case k >= 0:
				values[at] = others[k].At(tuple-have, j)
			default:
				values[at] = math.NaN()
			}
		}
		joined[i].Values, joined[i].Ints = values, nil
	}
	return joined
}

// appended leaves a nil table nil.
func appended[T any](own, other []T) []T { return append(slices.Clip(own), other...) }
