package coarse_test

import (
	"fmt"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/operators"
	"github.com/dvb/dvb/operators/coarse"
)

// Coarsening commutes with d. The subdivided edge has its centre first, then its two ends.
func ExampleNewCoarsening() {
	edge, _ := simplicial.Of([]int32{0, 1})
	sd, _ := simplicial.Subdivide(edge)
	e, _ := bundle.New(sd.Complex(), 1, []float64{2, 3}) // from each end to the centre
	s, _ := bundle.NewVector(e, 0, []float64{100, 1, 10})

	c, _ := coarse.NewCoarsening(sd, e)
	cs, _ := c.Vector(s)
	cds, _ := c.Vector(operators.D(s))
	fmt.Println(cs.Values(), coarse.D(cs).Values(), cds.Values())
	// Output: [1 10] [28] [28]
}
