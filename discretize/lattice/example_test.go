package lattice_test

import (
	"fmt"
	"log"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/lattice"
	"github.com/dvb/dvb/formats/mesh"
)

// A lattice that turns about z as x grows holds edge dislocations, with lines along z and Burgers vectors along x.
func ExampleAtVertices() {
	m := &mesh.Mesh{Points: []float64{0, 0, 0, 0.1, 0, 0, 0, 0.1, 0}}
	m.AddCell(mesh.Triangle, 0, 1, 2)
	t, err := discretize.Triangulate(m)
	if err != nil {
		log.Fatal(err)
	}
	var orientations []lattice.Orientation
	for v := range int32(3) {
		orientations = append(orientations, lattice.FromEuler(0.3*t.Point(v)[0], 0, 0))
	}
	crystal, err := lattice.AtVertices(t, orientations, lattice.Options{Symmetry: lattice.Cubic})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("α_xz = %.6f\n", crystal.Nye[2])
	// Output: α_xz = 0.300000
}
