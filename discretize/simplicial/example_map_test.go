package simplicial_test

import (
	"fmt"

	"github.com/dvb/dvb/discretize/simplicial"
)

// Reversing an edge breaks its order, but the subdivided map keeps the order of the subdivision.
func ExampleSubdivision_Map() {
	edge, _ := simplicial.Of([]int32{0, 1})
	_, err := simplicial.NewMap(edge, edge, []int32{1, 0})
	fmt.Println(err)

	sd, _ := simplicial.Subdivide(edge)
	f, _ := sd.Map(sd, []int32{1, 0})
	fmt.Println(f.Images(0))
	// Output:
	// the map does not preserve order: simplex [0 1] goes to [1 0]
	// [0 2 1]
}
