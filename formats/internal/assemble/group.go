package assemble

import (
	"fmt"
	"maps"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
)

// AddGroup gives m a group of the cells, in any order, for each dimension among them.
func AddGroup(m *mesh.Mesh, name string, tag int, cells []int32) {
	var byDimension [4][]int32
	for _, c := range cells {
		d := m.Types[c].Dimension()
		byDimension[d] = append(byDimension[d], c)
	}
	for d, members := range byDimension {
		if members != nil {
			m.Groups = append(m.Groups, mesh.Group{Name: name, Dimension: d, Tag: tag, Cells: Set(members)})
		}
	}
}

// Label puts every cell of m into groups with the given name.
func Label(m *mesh.Mesh, name string) { AddGroup(m, name, 0, Range(0, m.NumCells())) }

// maxTags is the number of values past which integers on cells are a field and no tags.
const maxTags = 1 << 12

// AddTags gives m the group "name=v" of the cells whose tag is v, for each v.
func AddTags(m *mesh.Mesh, name string, cells []int32, tags []int64) {
	members := map[int64][]int32{}
	for i, tag := range tags {
		members[tag] = append(members[tag], cells[i])
		if len(members) > maxTags {
			return
		}
	}
	for _, tag := range slices.Sorted(maps.Keys(members)) {
		AddGroup(m, fmt.Sprintf("%s=%d", name, tag), int(tag), members[tag])
	}
}

// Set sorts indices in place and drops repeats.
func Set[T int32 | int64](indices []T) []T {
	slices.Sort(indices)
	return slices.Compact(indices)
}

// Range returns the n indices from start on.
func Range(start, n int) []int32 {
	indices := make([]int32, n)
	for i := range indices {
		indices[i] = int32(start + i)
	}
	return indices
}

// PointsOf returns the [Set] of the points of some faces, in the memory of points.
func PointsOf(points []int32, faces [][]int32) []int32 {
	points = points[:0]
	for _, face := range faces {
		points = append(points, face...)
	}
	return Set(points)
}

// Sets gathers the members of groups by their names. The zero value is empty.
type Sets struct {
	names         []string
	cells, points map[string][]int32
}

func (s *Sets) add(name string, cells, points []int32) {
	if s.cells == nil {
		s.cells, s.points = map[string][]int32{}, map[string][]int32{}
	}
	if _, known := s.cells[name]; !known {
		s.names = append(s.names, name)
	}
	s.cells[name], s.points[name] = append(s.cells[name], cells...), append(s.points[name], points...)
}

// AddCells puts cells into the group of a name, in any order and with any repeats.
func (s *Sets) AddCells(name string, cells []int32) { s.add(name, cells, nil) }

// AddPoints is [Sets.AddCells] for points.
func (s *Sets) AddPoints(name string, points []int32) { s.add(name, nil, points) }

// Cells returns those that have been put into a group, and whether it has been named.
func (s *Sets) Cells(name string) (cells []int32, known bool) {
	cells, known = s.cells[name]
	return cells, known
}

// AddTo gives m the groups that have members, in the order in which they were named.
func (s *Sets) AddTo(m *mesh.Mesh) {
	for _, name := range s.names {
		AddSorted(m, name, 0, Set(s.cells[name]))
		if points := Set(s.points[name]); len(points) > 0 {
			m.Groups = append(m.Groups, mesh.Group{Name: name, Points: points})
		}
	}
}
