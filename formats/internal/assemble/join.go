package assemble

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/limits"
)

// Join puts meshes side by side, each with its own points. Fields and groups of one name
// become one. Ids are kept if every part has them and no two parts share one.
func Join(parts []*mesh.Mesh) (*mesh.Mesh, error) {
	if len(parts) == 1 {
		return parts[0], nil
	}
	j := newJoiner()
	for i, part := range parts {
		err := part.Validate()
		if err == nil {
			err = j.add(part)
		}
		if err != nil {
			return nil, fmt.Errorf("part %d: %w", i, err)
		}
	}
	j.checkIDs(Range(0, j.NumPoints()), Range(0, j.NumCells()))
	return j.Mesh, j.makeFields()
}

type groupKey struct {
	name           string
	dimension, tag int
}

// A joiner lays valid meshes side by side.
type joiner struct {
	*mesh.Mesh
	// Part i has the points from pointStarts[i] to pointStarts[i+1], and likewise the cells.
	pointStarts, cellStarts      []int
	groups                       map[groupKey]int
	onPoints, onCells, onCorners []Patch
	store                        mesh.FaceStore
}

func newJoiner() *joiner {
	return &joiner{Mesh: &mesh.Mesh{}, pointStarts: []int{0}, cellStarts: []int{0}, groups: map[groupKey]int{}}
}

func (j *joiner) add(part *mesh.Mesh) error {
	points, cells := j.NumPoints(), j.NumCells()
	err := cmp.Or(
		limits.Count("points", points+part.NumPoints()),
		limits.Count("cell nodes", len(j.Nodes)+len(part.Nodes)))
	if err != nil {
		return err
	}
	j.onPoints = appendPatches(j.onPoints, part.PointFields, points)
	j.onCells = appendPatches(j.onCells, part.CellFields, cells)
	j.onCorners = appendPatches(j.onCorners, part.CornerFields, len(j.Nodes))
	j.Points = append(j.Points, part.Points...)
	for c := range part.Types {
		copyCell(j.Mesh, &j.store, part, c, points)
	}
	j.pointStarts, j.cellStarts = append(j.pointStarts, j.NumPoints()), append(j.cellStarts, j.NumCells())
	j.PointIDs, j.CellIDs = append(j.PointIDs, part.PointIDs...), append(j.CellIDs, part.CellIDs...)
	j.Entities = append(j.Entities, part.Entities...)
	j.Periodic = append(j.Periodic, submesh.Links(part.Periodic, func(p int32) int32 { return p + int32(points) })...)
	if j.ElementTypes == nil && part.ElementTypes != nil {
		j.ElementTypes = map[int32]string{}
	}
	maps.Copy(j.ElementTypes, part.ElementTypes)
	for _, g := range part.Groups {
		whole := j.group(groupKey{g.Name, g.Dimension, g.Tag})
		whole.Cells, whole.Points = union(whole.Cells, g.Cells, cells), union(whole.Points, g.Points, points)
	}
	for _, f := range part.GlobalFields {
		AddGlobal(j.Mesh, f)
	}
	for _, note := range part.Notes {
		Notef(j.Mesh, "%s", note)
	}
	return nil
}

func (j *joiner) group(key groupKey) *mesh.Group {
	if _, known := j.groups[key]; !known {
		j.groups[key] = len(j.Groups)
		j.Groups = append(j.Groups, mesh.Group{Name: key.name, Dimension: key.dimension, Tag: key.tag})
	}
	return &j.Groups[j.groups[key]]
}

func (j *joiner) makeFields() error {
	if len(j.Entities) < j.NumCells() {
		j.Entities = nil
	}
	return SetFields(j.Mesh, j.onPoints, j.onCells, j.onCorners)
}

// checkIDs drops ids that some part lacks, or that two parts share. It is given the copy that stands for each item.
func (j *joiner) checkIDs(samePoint, sameCell []int32) {
	const note = "the file's numbers for its %s are left out, since they do not tell those of different parts apart"
	if j.PointIDs != nil && !tellApart(j.PointIDs, j.pointStarts, samePoint) {
		j.PointIDs = nil
		Notef(j.Mesh, note, "points")
	}
	if j.CellIDs != nil && !tellApart(j.CellIDs, j.cellStarts, sameCell) {
		j.CellIDs = nil
		Notef(j.Mesh, note, "cells")
	}
}

// tellApart reports whether every item has an id, and those that stand for themselves share none between parts.
func tellApart(ids []int64, starts []int, same []int32) bool {
	if len(ids) != len(same) {
		return false
	}
	var all []int64
	for part, start := range starts[:len(starts)-1] {
		var own []int64
		for i := start; i < starts[part+1]; i++ {
			if int(same[i]) == i {
				own = append(own, ids[i])
			}
		}
		all = append(all, Set(own)...)
	}
	return len(Set(all)) == len(all)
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
func copyCell(m *mesh.Mesh, store *mesh.FaceStore, from *mesh.Mesh, c, shift int) {
	m.AddCell(from.Types[c], from.Cell(c)...)
	last := m.NumCells() - 1
	raise(m.Cell(last), shift)
	if from.Types[c] != mesh.Polyhedron {
		return
	} else if m.Faces == nil {
		m.Faces = map[int][][]int32{}
	}
	m.Faces[last] = store.Copy(from.Faces[c], nil)
	for _, face := range m.Faces[last] {
		raise(face, shift)
	}
}

// AddGlobal gives m a global field, unless it has the same one already.
func AddGlobal(m *mesh.Mesh, f mesh.Field) {
	isSame := func(g mesh.Field) bool {
		return g.Name == f.Name && slices.Equal(g.Ints, f.Ints) && slices.Compare(g.Values, f.Values) == 0 // NaN too
	}
	if !slices.ContainsFunc(m.GlobalFields, isSame) {
		m.GlobalFields = append(m.GlobalFields, f)
	}
}

// Notef gives m a note, unless it has the same one already.
func Notef(m *mesh.Mesh, format string, args ...any) {
	note := fmt.Sprintf(format, args...)
	if !slices.Contains(m.Notes, note) {
		m.Notes = append(m.Notes, note)
	}
}
