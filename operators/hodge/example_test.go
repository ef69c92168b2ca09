package hodge_test

import (
	"context"
	"fmt"
	"log"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/operators/hodge"
)

// The smoothest vector fields on the unit sphere are its three rotations and three gradients.
func ExampleLaplacian_Spectrum() {
	ctx := context.Background()
	sphere, err := discretize.Triangulate(shapes.Icosphere(3))
	if err != nil {
		log.Fatal(err)
	}
	tangents, _, err := discretize.LeviCivita(sphere)
	if err != nil {
		log.Fatal(err)
	}
	metric, err := hodge.New(ctx, sphere, tangents, 0)
	if err != nil {
		log.Fatal(err)
	}
	spectrum, err := metric.Laplacian().Spectrum(ctx, 7, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f\n", spectrum.Values)
	// Output: [1.0 1.0 1.0 1.0 1.0 1.0 5.0]
}
