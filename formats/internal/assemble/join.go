package assemble

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/limits"
)

// Join puts meshes side by side, each with its own points. Fields and groups of one name
// become one. Ids are kept if every part has them and none repeats.
func Join(parts []*mesh.Mesh) (*mesh.Mesh, error) {
	if len(parts) == 1 {
		return parts[0], nil
	}
	j := joiner{groups: map[groupKey]int{}}
	for i, part := range parts {
		if err := cmp.Or(part.Validate(), limits.Count("points", j.NumPoints()+part.NumPoints()),
			limits.Count("cell nodes", len(j.Nodes)+len(part.Nodes))); err != nil {
			return nil, fmt.Errorf("part %d: %w", i, err)
		}
		j.add(part)
	}
	m := &j.Mesh
	m.PointIDs, m.CellIDs = j.ids(m.PointIDs, m.NumPoints(), "points"), j.ids(m.CellIDs, m.NumCells(), "cells")
	if len(m.Entities) < m.NumCells() {
		m.Entities = nil
	}
	var errs [3]error
	m.PointFields, errs[0] = Fields(m.NumPoints(), j.onPoints)
	m.CellFields, errs[1] = Fields(m.NumCells(), j.onCells)
	m.CornerFields, errs[2] = Fields(len(m.Nodes), j.onCorners)
	return m, cmp.Or(errs[:]...)
}

type groupKey struct {
	name           string
	dimension, tag int
}

type joiner struct {
	mesh.Mesh
	groups                       map[groupKey]int
	onPoints, onCells, onCorners []Patch
}

func (j *joiner) add(part *mesh.Mesh) {
	points, cells := j.NumPoints(), j.NumCells()
	j.onPoints = appendPatches(j.onPoints, part.PointFields, points)
	j.onCells = appendPatches(j.onCells, part.CellFields, cells)
	j.onCorners = appendPatches(j.onCorners, part.CornerFields, len(j.Nodes))
	j.Points = append(j.Points, part.Points...)
	for c := range part.Types {
		copyCell(&j.Mesh, part, c, points)
	}
	j.PointIDs, j.CellIDs = append(j.PointIDs, part.PointIDs...), append(j.CellIDs, part.CellIDs...)
	j.Entities = append(j.Entities, part.Entities...)
	j.Periodic = append(j.Periodic, submesh.Links(part.Periodic, func(p int32) int32 { return p + int32(points) })...)
	for entity, name := range part.ElementTypes {
		if j.ElementTypes == nil {
			j.ElementTypes = map[int32]string{}
		}
		j.ElementTypes[entity] = name
	}
	for _, g := range part.Groups {
		key := groupKey{g.Name, g.Dimension, g.Tag}
		if _, known := j.groups[key]; !known {
			j.groups[key], j.Groups = len(j.Groups), append(j.Groups, mesh.Group{Name: g.Name, Dimension: g.Dimension, Tag: g.Tag})
		}
		whole := &j.Groups[j.groups[key]]
		whole.Cells, whole.Points = union(whole.Cells, g.Cells, cells), union(whole.Points, g.Points, points)
	}
	for _, f := range part.GlobalFields {
		AddGlobal(&j.Mesh, f)
	}
	for _, note := range part.Notes {
		Notef(&j.Mesh, "%s", note)
	}
}

func (j *joiner) ids(ids []int64, n int, what string) []int64 {
	if len(ids) > 0 && len(Set(slices.Clone(ids))) < n {
		Notef(&j.Mesh, "the file's numbers for its %s are left out, since they do not tell those of different parts apart", what)
		return nil
	}
	return ids
}

func appendPatches(patches []Patch, fields []mesh.Field, start int) []Patch {
	for _, f := range fields {
		patches = append(patches, Patch{Field: f, Start: start})
	}
	return patches
}

// union adds to a set of indices some more, each raised by shift.
func union(set, more []int32, shift int) []int32 {
	n := len(set)
	set = append(set, more...)
	raise(set[n:], shift)
	if n > 0 && len(more) > 0 && set[n] <= set[n-1] {
		return Set(set)
	}
	return set
}

func raise(indices []int32, by int) []int32 {
	for i := range indices {
		indices[i] += int32(by)
	}
	return indices
}

// copyCell appends cell c of from to m, with its point indices raised by shift.
func copyCell(m, from *mesh.Mesh, c, shift int) {
	m.AddCell(from.Types[c], from.Cell(c)...)
	last := m.NumCells() - 1
	raise(m.Cell(last), shift)
	if from.Types[c] != mesh.Polyhedron {
		return
	} else if m.Faces == nil {
		m.Faces = map[int][][]int32{}
	}
	for _, face := range from.Faces[c] {
		m.Faces[last] = append(m.Faces[last], raise(slices.Clone(face), shift))
	}
}

// AddPolyhedron appends the cell that faces bound.
func AddPolyhedron(m *mesh.Mesh, faces [][]int32) {
	if m.Faces == nil {
		m.Faces = map[int][][]int32{}
	}
	m.Faces[m.NumCells()] = faces
	m.AddCell(mesh.Polyhedron, Set(slices.Concat(faces...))...)
}

// AddGlobal gives m a global field, unless it has the same one already.
func AddGlobal(m *mesh.Mesh, f mesh.Field) {
	if !slices.ContainsFunc(m.GlobalFields, func(g mesh.Field) bool {
		return g.Name == f.Name && slices.Equal(g.Ints, f.Ints) && slices.Equal(g.Values, f.Values)
	}) {
		m.GlobalFields = append(m.GlobalFields, f)
	}
}

// Notef gives m a note, unless it has the same one already.
func Notef(m *mesh.Mesh, format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(m.Notes, note) {
		m.Notes = append(m.Notes, note)
	}
}
