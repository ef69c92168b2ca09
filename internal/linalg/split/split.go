// Package split holds the rules by which one cell becomes several: into simplices, and by halving its edges.
package split

import (
	"math"
	"slices"

	"github.com/dvb/dvb/formats/mesh"
)

// Simplex has the linear simplex of each dimension.
var Simplex = [...]mesh.CellType{mesh.Vertex, mesh.Line, mesh.Triangle, mesh.Tetra}

// Fan appends to rows the triangles from the lowest vertex of a loop, each after the apex if there is one. It adds none
// if the loop holds the apex. So the fans over the faces of a convex solid, from its lowest vertex, fill it, and
// two cells cut the face between them alike. Where the loop repeats a vertex, a row may too.
func Fan(rows, loop []int32, apex ...int32) []int32 {
	n := len(loop)
	if n < 3 || len(apex) > 0 && slices.Contains(loop, apex[0]) {
		return rows
	}
	low := slices.Index(loop, slices.Min(loop))
	for j := 1; j < n-1; j++ {
		rows = append(append(rows, apex...), loop[low], loop[(low+j)%n], loop[(low+j+1)%n])
	}
	return rows
}

// A Part is a piece of a cell, wound as that is. Each corner is the mean of some corners of the cell, given as bits.
type Part struct {
	Shape   mesh.CellType
	Corners []int
}

// Halves returns the parts of a linear shape whose edges are halved: a copy at half the size in each corner, and what
// lies between those. For a tetrahedron that is left to [Octahedron]. The table must not be changed.
func Halves(shape mesh.CellType) []Part { return halves[shape] }

var halves = func() (all [mesh.Pyramid + 1][]Part) {
	for shape := mesh.Vertex; shape <= mesh.Pyramid; shape++ {
		for a := range shape.NumNodes() {
			part := Part{Shape: shape}
			for b := range shape.NumNodes() {
				part.Corners = append(part.Corners, 1<<a|1<<b)
			}
			all[shape] = append(all[shape], part)
		}
		all[shape] = append(all[shape], between[shape]...)
	}
	return all
}()

var between = map[mesh.CellType][]Part{
	mesh.Triangle: {{mesh.Triangle, []int{3, 6, 5}}},
	mesh.Wedge:    {{mesh.Wedge, []int{3, 6, 5, 17, 34, 12}}, {mesh.Wedge, []int{17, 34, 12, 24, 48, 40}}},
	// A pyramid stands on its head in the middle, with a tetrahedron on each side.
	mesh.Pyramid: append([]Part{{mesh.Pyramid, []int{17, 24, 20, 18, 5}}},
		tetrahedra([][]int{{3, 5, 17, 18}, {6, 5, 18, 20}, {12, 5, 20, 24}, {9, 5, 24, 17}})...),
}

// Octahedra lists the three ways to cut the inside of a halved tetrahedron into four.
// The parts of each lie around the diagonal between their first two corners.
var Octahedra = [3][]Part{
	tetrahedra([][]int{{3, 12, 5, 9}, {3, 12, 9, 10}, {3, 12, 10, 6}, {3, 12, 6, 5}}),
	tetrahedra([][]int{{5, 10, 3, 6}, {5, 10, 6, 12}, {5, 10, 12, 9}, {5, 10, 9, 3}}),
	tetrahedra([][]int{{9, 6, 3, 5}, {9, 6, 5, 12}, {9, 6, 12, 10}, {9, 6, 10, 3}}),
}

// Octahedron chooses among [Octahedra] the one with the shortest diagonal, which keeps shapes bounded under repetition.
// It is given the distance between two corners of parts.
func Octahedron(distance func(a, b int) float64) (best int) {
	shortest := math.Inf(1)
	for i, parts := range Octahedra {
		if length := distance(parts[0].Corners[0], parts[0].Corners[1]); length < shortest {
			best, shortest = i, length
		}
	}
	return best
}

func tetrahedra(corners [][]int) (parts []Part) {
	for _, c := range corners {
		parts = append(parts, Part{mesh.Tetra, c})
	}
	return parts
}
