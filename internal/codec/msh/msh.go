// Package msh holds what the reader and the writer of Gmsh's format must agree on.
package msh

import (
	"strconv"

	"github.com/dvb/dvb/formats/mesh"
)

// families gives Gmsh's element type numbers by order, from 1: those of the complete
// types, and those of the types with nodes on edges only. 0 stands for none.
var families = []struct {
	shape                 mesh.CellType
	complete, serendipity []int
}{
	{mesh.Vertex, []int{15}, nil},
	{mesh.Line, []int{1, 8, 26, 27, 28, 62, 63, 64, 65, 66}, nil},
	{mesh.Triangle, []int{2, 9, 21, 23, 25, 42, 43, 44, 45, 46}, []int{0, 0, 20, 22, 24, 52, 53, 54, 55, 56}},
	{mesh.Quad, []int{3, 10, 36, 37, 38, 47, 48, 49, 50, 51}, []int{0, 16, 39, 40, 41, 57, 58, 59, 60, 61}},
	{mesh.Tetra, []int{4, 11, 29, 30, 31, 71, 72, 73, 74, 75}, []int{0, 0, 137, 32, 33, 79, 80, 81, 82, 83}},
	{mesh.Hexahedron, []int{5, 12, 92, 93, 94, 95, 96, 97, 98}, []int{0, 17, 99, 100, 101, 102, 103, 104, 105}},
	{mesh.Wedge, []int{6, 13, 90, 91, 106, 107, 108, 109, 110}, []int{0, 18, 111, 112, 113, 114, 115, 116, 117}},
	{mesh.Pyramid, []int{7, 14, 118, 119, 120, 121, 122, 123, 124}, []int{0, 19, 125, 126, 127, 128, 129, 130, 131}},
}

var types, numbers = tabulate()

type knownType struct {
	mesh.CellType
	known bool
}

func tabulate() (types [256]knownType, numbers [256]int) {
	add := func(number int, shape mesh.CellType, order, nodes int) {
		if t, ok := mesh.TypeOf(shape, order, nodes); ok && number > 0 {
			types[number], numbers[t] = knownType{t, true}, number
		}
	}
	for _, f := range families {
		for i, number := range f.complete {
			add(number, f.shape, i+1, completeNodes(f.shape, i+2))
		}
		for i, number := range f.serendipity {
			// By Euler's formula a solid has corners + faces − 2 edges, and a polygon as many edges as corners.
			edges := f.shape.NumNodes() + max(len(f.shape.Faces())-2, 0)
			add(number, f.shape, i+1, f.shape.NumNodes()+i*edges)
		}
	}
	return types, numbers
}

// completeNodes counts the nodes of a full lattice with n along each edge.
func completeNodes(shape mesh.CellType, n int) int {
	return map[mesh.CellType]int{
		mesh.Vertex: 1, mesh.Line: n, mesh.Triangle: n * (n + 1) / 2, mesh.Quad: n * n,
		mesh.Tetra: n * (n + 1) * (n + 2) / 6, mesh.Hexahedron: n * n * n,
		mesh.Wedge: n * n * (n + 1) / 2, mesh.Pyramid: n * (n + 1) * (2*n + 1) / 6,
	}[shape]
}

// Type returns the cell type with Gmsh's element type number.
func Type(number int64) (mesh.CellType, bool) {
	if uint64(number) >= uint64(len(types)) {
		return 0, false
	}
	return types[number].CellType, types[number].known
}

// Number returns Gmsh's element type number for t, or 0 if it has none.
func Number(t mesh.CellType) int { return numbers[t] }

// DefaultName returns the name of a physical group that the file gives none, such as "surface_5".
func DefaultName(dimension, tag int) string {
	return [...]string{"point_", "curve_", "surface_", "volume_"}[dimension] + strconv.Itoa(tag)
}

// PartitionField names the cell field that gives each cell of a partitioned mesh its partition.
const PartitionField = "gmsh_partition"

// PartitionCount names the global field that tells into how many parts a mesh was split.
const PartitionCount = "gmsh_partitions"
