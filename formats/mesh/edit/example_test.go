package edit_test

import (
	"context"
	"fmt"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/edit"
)

// Two triangles that share no points become a square, and lose a stray point.
func Example() {
	m := &mesh.Mesh{Points: []float64{0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 9, 9, 0}}
	m.AddCell(mesh.Triangle, 0, 1, 2)
	m.AddCell(mesh.Triangle, 3, 4, 5)

	welded, err := edit.Weld(context.Background(), m, 1e-9)
	if err != nil {
		panic(err)
	}
	square := edit.Prune(welded)
	fmt.Println(square.Cell(0), square.Cell(1))
	for _, note := range square.Notes {
		fmt.Println(note)
	}
	// Output:
	// [0 1 2] [1 3 2]
	// welding within 1e-09 left 5 of 7 points
	// pruning left 4 of 5 points
}

// A solver's brick in millimeters becomes eight of second order in meters.
func ExampleRefine() {
	m := &mesh.Mesh{Points: mesh.Hexahedron.ReferenceNodes()}
	m.AddCell(mesh.Hexahedron, 0, 1, 2, 3, 4, 5, 6, 7)
	m.Entities, m.ElementTypes = []int32{1}, map[int32]string{1: "C3D8R"}

	ctx := context.Background()
	m, err := edit.Scale(m, 0.001)
	if err == nil {
		m, err = edit.Refine(ctx, m, 1)
	}
	if err == nil {
		m, err = edit.Order(ctx, m, 2)
	}
	if err != nil {
		panic(err)
	}
	fmt.Println(m.NumCells(), m.Types[0], m.ElementTypes[1], m.NumPoints())
	// Output: 8 hexahedron20 C3D20R 81
}
