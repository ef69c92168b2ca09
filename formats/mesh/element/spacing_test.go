package element_test

import (
	"math"
	"testing"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
)

func TestLobattoNodesHaveTheirClosedForms(t *testing.T) {
	for order, x := range map[int]float64{
		3: 1 / math.Sqrt(5), 4: math.Sqrt(3.0 / 7), 5: math.Sqrt(1.0/3 + 2*math.Sqrt(7)/21),
	} {
		for shape := mesh.Line; shape < mesh.Pyramid; shape++ {
			basis := element.Lobatto.Of(element.Complete(shape, order).Type)
			got, want := basis.Nodes[shape.NumNodes()], element.Point{(1 - x) / 2}
			if vec.Norm(vec.AddScaled(got, -1, want)) > 1e-15 {
				t.Errorf("%v: the node next to corner 0 is at %v, want %v", basis.Type, got, want)
			}
		}
	}
}

func TestSpacingIsToldOnBentEdges(t *testing.T) {
	quarterCircle := func(s float64) (x, y float64) { return math.Sincos(s * math.Pi / 2) }
	graded := func(s float64) (x, y float64) { return s * (0.75 + 0.25*s), 0 }
	for order := 3; order <= 10; order++ {
		kind := element.Complete(mesh.Line, order).Type
		for _, c := range []struct {
			curve       func(float64) (x, y float64)
			nodes, want element.Spacing
		}{
			{quarterCircle, element.Even, element.Even},
			{quarterCircle, element.Lobatto, element.Lobatto},
			{graded, element.Even, element.Even},
		} {
			m := new(mesh.Mesh)
			var nodes []int32
			for a, xi := range c.nodes.Of(kind).Nodes {
				x, y := c.curve(xi[0])
				m.Points, nodes = append(m.Points, x, y, 0), append(nodes, int32(a))
			}
			m.AddCell(kind, nodes...)
			if got := element.SpacingOf(m); got != c.want {
				t.Errorf("%v through %v has the spacing %d, want %d", kind, m.Points, got, c.want)
			}
		}
	}
}
