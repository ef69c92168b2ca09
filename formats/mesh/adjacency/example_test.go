package adjacency_test

import (
	"fmt"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/adjacency"
)

// Three squares in a row. The last has points of its own, so it meets the second at a seam.
func Example() {
	m := &mesh.Mesh{Points: []float64{
		0, 0, 0, 1, 0, 0, 2, 0, 0, 0, 1, 0, 1, 1, 0, 2, 1, 0,
		2, 0, 0, 3, 0, 0, 3, 1, 0, 2, 1, 0,
	}}
	m.AddCell(mesh.Quad, 0, 1, 4, 3)
	m.AddCell(mesh.Quad, 1, 2, 5, 4)
	m.AddCell(mesh.Quad, 6, 7, 8, 9)

	fmt.Println("beside cell 0:", adjacency.Top(m).Neighbors().Of(0))
	with, _ := adjacency.WithGroups(m, "boundary", "seams")
	for _, g := range with.Groups {
		fmt.Println(g.Name, "has", len(g.Cells), "edges")
	}
	// Output:
	// beside cell 0: [-1 1 -1 -1]
	// seams has 2 edges
	// boundary has 8 edges
}
