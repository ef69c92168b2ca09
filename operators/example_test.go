package operators_test

import (
	"fmt"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/operators"
)

// The second derivative of a section is the curvature applied to it.
func ExampleD() {
	x, _ := simplicial.Of([]int32{0, 1, 2})
	e, _ := bundle.New(x, 2, []float64{
		0, -1, 1, 0, // U_01, a quarter turn
		1, 0, 0, 1, // U_02
		2, 0, 0, 1, // U_12, a stretch
	})
	s, _ := bundle.NewVector(e, 0, []float64{1, 0, 1, 0, 1, 0})

	ds := operators.D(s)
	fs, _ := operators.Cup(operators.Curvature(e), s)
	fmt.Println("ds  =", ds.Values())
	fmt.Println("dds =", operators.D(ds).Values())
	fmt.Println("F⌣s =", fs.Values())
	// Output:
	// ds  = [-1 1 0 0 1 0]
	// dds = [-1 2]
	// F⌣s = [-1 2]
}

// The Möbius band is a line bundle on a circle. Here the circle is ordered 0<1, 1<2, 2<0.
func ExampleHolonomy() {
	circle, _ := simplicial.Of([]int32{0, 1}, []int32{1, 2}, []int32{2, 0})
	band, _ := bundle.New(circle, 1, []float64{1, 1, -1})

	once, _ := operators.Holonomy(band, 0, 1, 2)
	twice, _ := operators.Holonomy(band, 0, 1, 2, 0, 1, 2)
	fmt.Println(once, twice)
	// Output: [-1] [1]
}

// A gauge can make every transport of a tree the identity. What is left is the holonomy.
func ExampleNewGauge() {
	x, _ := simplicial.Of([]int32{0, 1, 2})
	e, _ := bundle.New(x, 1, []float64{2, 4, 6}) // U_01, U_02, U_12
	g, _ := bundle.NewHom(e, 0, []float64{1, 2, 4})

	gauge, _ := operators.NewGauge(g)
	fmt.Println(gauge.Bundle().Transports())
	// Output: [1 1 3]
}

// Pull a bundle and a cochain on an edge back to a triangle, whose edge [0 1] collapses.
func ExampleNewPullback() {
	edge, _ := simplicial.Of([]int32{0, 1})
	e, _ := bundle.New(edge, 1, []float64{5})
	alpha, _ := bundle.NewVector(e, 1, []float64{7})

	triangle, _ := simplicial.Of([]int32{0, 1, 2})
	f, _ := simplicial.NewMap(triangle, edge, []int32{0, 0, 1})
	pullback, _ := operators.NewPullback(f, e)
	pulled, _ := pullback.Cochain(alpha)
	fmt.Println(pullback.Bundle().Transports(), pulled.Values())
	// Output: [1 5 5] [0 7 7]
}

// On the triangle (0,0), (1,0), (0,1), the wedge of dx and dy is the area. Their cup is not.
func ExampleWedge() {
	x, _ := simplicial.Of([]int32{0, 1, 2})
	dx, _ := bundle.NewScalar(x, 1, []float64{1, 0, -1})
	dy, _ := bundle.NewScalar(x, 1, []float64{0, 1, 1})

	cup, _ := operators.Cup(dx, dy)
	wedge, _ := operators.Wedge(dx, dy)
	fmt.Printf("cup %.3g, wedge %.3g\n", cup.At(0), wedge.At(0))
	// Output: cup [1], wedge [0.5]
}
