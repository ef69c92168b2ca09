package periodic_test

import (
	"fmt"
	"log"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/periodic"
	"github.com/dvb/dvb/formats/mesh"
)

// A square of three by three cells becomes a torus, whose Euler characteristic is 0.
func ExampleOppositeSides() {
	square := new(mesh.Mesh)
	for p := range int32(16) {
		square.Points = append(square.Points, float64(p%4), float64(p/4), 0)
		if p%4 < 3 && p/4 < 3 {
			square.AddCell(mesh.Quad, p, p+1, p+5, p+4)
		}
	}
	links, err := periodic.OppositeSides(square, 0, 1)
	if err != nil {
		log.Fatal(err)
	}
	torus, err := discretize.TriangulatePeriodic(square, links)
	if err != nil {
		log.Fatal(err)
	}
	x := torus.Complex
	fmt.Println(x.Len(0), "vertices,", x.Len(1), "edges,", x.Len(2), "triangles")
	// Output: 9 vertices, 27 edges, 18 triangles
}
