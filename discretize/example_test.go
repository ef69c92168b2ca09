package discretize_test

import (
	"context"
	"fmt"
	"math/cmplx"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/operators"
	"github.com/dvb/dvb/smoothconn"
)

// A connection of one's own, as a Go function: A = −i x dy has unit field
// strength, so the phase around a triangle is minus its area.
func ExampleNew() {
	m := &mesh.Mesh{Points: []float64{0, 0, 0, 2, 0, 0, 0, 1.5, 0}}
	m.AddCell(mesh.Triangle, 0, 1, 2)
	t, _ := discretize.Triangulate(m)

	a, _ := smoothconn.FormFunc(
		"A",
		smoothconn.Endomorphism,
		1,
		1,
		func(x [3]float64, a []complex128) { a[1] = complex(0, -x[0]) },
	)
	connection, _ := smoothconn.FromPotential(a)
	d, _ := discretize.New[complex128](context.Background(), t, connection, discretize.Options{})

	holonomy, _ := operators.Holonomy(d.Bundle(), 0, 1, 2)
	fmt.Printf("%.9f\n", cmplx.Phase(holonomy[0]))
	// Output: -1.500000000
}
