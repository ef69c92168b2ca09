package surface_test

import (
	"fmt"
	"log"
	"math"

	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/discretize/surface"
)

// The curvature of a tetrahedron's skin totals 4π, as that of any sphere does.
func ExampleLeviCivita() {
	skin, _, err := simplicial.New(4, [][]int32{2: {0, 1, 2, 0, 1, 3, 0, 2, 3, 1, 2, 3}})
	if err != nil {
		log.Fatal(err)
	}
	points := []float64{0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1}
	tangent, curvature, err := surface.LeviCivita(&surface.Surface{Complex: skin, Points: points})
	if err != nil {
		log.Fatal(err)
	}
	total := 0.0
	for _, angle := range curvature {
		total += angle
	}
	fmt.Printf("rank %d, total curvature %.6fπ\n", tangent.Rank(), total/math.Pi)
	// Output: rank 2, total curvature 4.000000π
}
