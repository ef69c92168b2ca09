package locate_test

import (
	"fmt"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/locate"
)

func Example() {
	m := &mesh.Mesh{Points: []float64{0, 0, 0, 2, 0, 0, 2, 2, 0, 0, 2, 0}}
	m.AddCell(mesh.Triangle, 0, 1, 2)
	m.AddCell(mesh.Triangle, 0, 2, 3)
	l := locate.New(m, nil)
	for _, x := range [][3]float64{{1.5, 0.5}, {2.25, 1}, {9, 9}} {
		for _, p := range l.Find(nil, x, 0.1) {
			fmt.Printf("%v: cell %d at %.2f, %.2f away\n", x, p.Cell, p.Local, p.Distance)
		}
	}
	// Output:
	// [1.5 0.5 0]: cell 0 at [0.50 0.25 0.00], 0.00 away
	// [2.25 1 0]: cell 0 at [0.50 0.50 0.00], 0.25 away
}

func ExamplePoints() {
	points := locate.NewPoints([]float64{0, 0, 0, 3, 4, 0, 6, 8, 0})
	fmt.Println(points.Nearest([3]float64{3, 4, 2}, 10))
	// Output: 1 2
}
