package sample_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/linalg/quadrature"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/sample"
	"github.com/dvb/dvb/internal/testing/shapes"
	"github.com/dvb/dvb/internal/testing/testenv"
)

// held returns the degree of the polynomials that a type holds, all of them, on a cell that is an affine image.
func held(t mesh.CellType) int {
	switch {
	case t.String() == "quad6" || t.String() == "wedge12":
		return 1
	case t.Order() > 2 && t.NumNodes() < len(element.Complete(t.Linear(), t.Order()).Nodes):
		return 2
	}
	return t.Order()
}

// oneCell returns a mesh of one cell whose nodes are where place puts them, with the field f at them.
func oneCell(t mesh.CellType, place func(element.Point) element.Point, f func(element.Point) float64) *mesh.Mesh {
	m := &mesh.Mesh{PointFields: []mesh.Field{{Name: "f", Components: 1}}}
	var nodes []int32
	for a, xi := range element.Of(t).Nodes {
		x := place(xi)
		m.Points, nodes = append(m.Points, x[:]...), append(nodes, int32(a))
		m.PointFields[0].Values = append(m.PointFields[0].Values, f(x))
	}
	m.AddCell(t, nodes...)
	return m
}

var derivatives = []symbolic.Variable{
	{Field: "f"}, {Field: "f", By: [3]uint8{1}}, {Field: "f", By: [3]uint8{0, 1}}, {Field: "f", By: [3]uint8{0, 0, 1}},
	{Field: "f", By: [3]uint8{2}}, {Field: "f", By: [3]uint8{1, 1}}, {Field: "f", By: [3]uint8{0, 1, 1}},
}

// checkPower compares the field (c + slope·x)^p on a cell, and its derivatives, with their closed forms.
func checkPower(t *testing.T, kind mesh.CellType, p float64, place func(element.Point) element.Point) {
	t.Helper()
	rng := rand.New(rand.NewPCG(1, uint64(kind)))
	var slope element.Point
	for d := range kind.Dimension() {
		slope[d] = 0.3 * (rng.Float64() - 0.5)
	}
	power := func(x element.Point, p float64) float64 { return math.Pow(1+vec.Dot(slope, x), p) }
	m := oneCell(kind, place, func(x element.Point) float64 { return power(x, p) })
	cell := sample.NewCell(testenv.Must(sample.Bind(m, derivatives)))
	cell.Load(0)
	var s sample.Sample
	for _, xi := range quadrature.Gauss(kind.Linear(), 2).Points {
		cell.At(xi, &s)
		first, second := p*power(s.X, p-1), p*(p-1)*power(s.X, p-2)
		for i, want := range []float64{
			power(s.X, p), first * slope[0], first * slope[1], first * slope[2],
			second * slope[0] * slope[0], second * slope[0] * slope[1], second * slope[1] * slope[2],
		} {
			// Each derivative of a polynomial of order p magnifies rounding by up to 2p².
			rounding := 1e-14 * math.Pow(2, p) * math.Pow(2*p*p, float64(derivatives[i].Order()))
			if !(math.Abs(s.Values[i]-want) <= rounding) {
				t.Fatalf("%v: derivative %v is %v, want %v", kind, derivatives[i].By, s.Values[i], want)
			}
		}
	}
}

func TestEveryTypeHoldsItsPolynomials(t *testing.T) {
	types := shapes.CellTypes()
	if len(types) != 7+9*13-2+10 {
		t.Errorf("there are %d types", len(types))
	}
	for _, kind := range types {
		if testing.Short() && kind.Order() > 5 {
			continue
		}
		checkPower(t, kind, float64(held(kind)), func(xi element.Point) element.Point {
			x := element.Point{1.1*xi[0] + 0.3*xi[1] - 0.2*xi[2], 0.9*xi[1] + 0.1*xi[2], 1.2 * xi[2]}
			return vec.AddScaled(x, 0.2*float64(kind.Dimension()/2), element.Point{0, xi[0]})
		})
	}
}

func TestCurvedCellsHoldLinearFields(t *testing.T) {
	for _, kind := range shapes.CellTypes() {
		if kind.Order() > 3 {
			continue
		}
		checkPower(t, kind, 1, func(xi element.Point) (x element.Point) {
			for d := range kind.Dimension() {
				x[d] = xi[d] + 0.1*math.Sin(float64(d+1)*xi[0]+xi[1]*xi[2]+2*xi[0]*xi[1])
			}
			return x
		})
	}
}
