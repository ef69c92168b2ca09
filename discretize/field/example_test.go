package field_test

import (
	"context"
	"fmt"
	"log"

	"github.com/dvb/dvb/discretize/field"
	"github.com/dvb/dvb/formats/mesh"
)

// A solver's own mesh, with the temperature T = xy on a rectangle: the heat that leaves, and a value inside.
func Example() {
	m := &mesh.Mesh{Points: []float64{0, 0, 0, 2, 0, 0, 2, 1, 0, 0, 1, 0}}
	m.AddCell(mesh.Quad, 0, 1, 2, 3)
	m.PointFields = []mesh.Field{{Name: "T", Components: 1, Values: []float64{0, 0, 2, 0}}}

	ctx, on := context.Background(), field.On(m)
	carried, err := on.Flux(ctx, "T*[1, 0]", nil)
	if err != nil {
		log.Fatal(err)
	}
	probe, err := on.At(ctx, "T", [3]float64{1.5, 0.5}, [3]float64{3, 0})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("flux %.4g, T %.4g, outside %v\n", carried.Value, probe.Values, probe.Outside)
	// Output: flux [1], T [0.75 NaN], outside [1]
}
