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
