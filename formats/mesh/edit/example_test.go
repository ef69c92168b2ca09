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
