package element

import (
	"slices"

	"github.com/dvb/dvb/formats/mesh"
)

func hasRepeats(points []int32) bool {
	for i, p := range points {
		if slices.Contains(points[:i], p) {
			return true
		}
	}
	return false
}

// uncollapse returns the shape that a cell with repeated corners has become, with its corners in the same winding
// and its faces. What is no simpler shape, as a hexahedron with one edge collapsed, is a polyhedron.
func uncollapse(shape mesh.CellType, corners []int32) (mesh.CellType, []int32, [][]int32) {
	compact := func(loop []int32) []int32 {
		if loop = slices.Compact(loop); len(loop) > 1 && loop[0] == loop[len(loop)-1] {
			return loop[1:]
		}
		return loop
	}
	if shape == mesh.Quad {
		if loop := compact(slices.Clone(corners)); len(loop) == 3 {
			return mesh.Triangle, loop, nil
		}
		return shape, corners, nil
	}
	var bySize [5][][]int32
	for _, face := range shape.Faces() {
		var loop []int32
		for _, a := range face {
			loop = append(loop, corners[a])
		}
		loop = compact(loop)
		bySize[len(loop)] = append(bySize[len(loop)], loop)
	}
	faces := slices.Concat(bySize[3], bySize[4])
	var base []int32
	switch [2]int{len(bySize[3]), len(bySize[4])} {
	case [2]int{4, 0}:
		shape, base = mesh.Tetra, bySize[3][0]
	case [2]int{4, 1}:
		shape, base = mesh.Pyramid, bySize[4][0]
	case [2]int{2, 3}:
		shape, base = mesh.Wedge, bySize[3][0]
	default:
		return mesh.Polyhedron, nil, faces
	}
	// The base runs against its face. Above each of its corners is the one that an edge leads to.
	simple := slices.Clone(base)
	slices.Reverse(simple)
	for _, p := range simple[:shape.NumNodes()-len(base)] {
		for _, face := range faces {
			if at := slices.Index(face, p); at >= 0 && !slices.Contains(base, face[(at+1)%len(face)]) {
				simple = append(simple, face[(at+1)%len(face)])
				break
			}
		}
	}
	if len(simple) != shape.NumNodes() {
		return mesh.Polyhedron, nil, faces
	}
	return shape, simple, shape.Faces()
}
