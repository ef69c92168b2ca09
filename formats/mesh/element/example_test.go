package element_test

import (
	"fmt"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
)

// The temperature in a quadrilateral, and its derivative along the reference cell's first axis.
func Example() {
	atNodes := []float64{10, 20, 40, 10}
	var temperature element.Jet
	for a, shape := range element.Of(mesh.Quad).Eval(nil, element.Point{0.5, 0.25}, 1) {
		temperature.AddScaled(atNodes[a], &shape, 1)
	}
	fmt.Println(temperature.Value, temperature.First[0])
	// Output: 17.5 15
}
