package locate

import (
	"math"
	"sync"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// A shape is what the search needs to know of a cell type.
//
// A cell is the straight cell of its corners, plus Σ Nₐ·liftₐ over the other nodes, where a node's lift is its offset
// from its place in the straight cell. The straight cell lies in the hull of the corners. So along any direction a
// cell passes that hull by at most the greatest lift, times the Lebesgue constant max Σ|Nₐ|.
type shape struct {
	basis, linear *element.Basis
	walls         []wall
	// atCentre has the straight cell's shape functions at the centre.
	atCentre []element.Jet
	// straight has, for each node after the corners, the weights of the corners at its place.
	straight [][]share
	lebesgue float64
}

// A share is the weight of a corner.
type share struct {
	corner int
	weight float64
}

// A wall is the function offset + slope·ξ, which is 0 on a facet of the reference cell and positive inside.
type wall struct {
	offset float64
	slope  element.Point
}

func (w *wall) at(xi *element.Point) float64 {
	return w.offset + w.slope[0]*xi[0] + w.slope[1]*xi[1] + w.slope[2]*xi[2]
}

var shapes [element.Lobatto + 1][256]struct {
	once  sync.Once
	shape *shape
}

func shapeOf(spacing element.Spacing, t mesh.CellType) *shape {
	entry := &shapes[spacing][t]
	entry.once.Do(func() { entry.shape = newShape(spacing.Of(t)) })
	return entry.shape
}

func newShape(b *element.Basis) *shape {
	s := &shape{basis: b, linear: element.Of(b.Type.Linear())}
	s.atCentre = s.linear.Eval(nil, b.Centre, 1)
	for offset, slope := range b.Walls(element.Point{}) {
		s.walls = append(s.walls, wall{offset, slope})
	}
	corners := len(s.linear.Nodes)
	for _, node := range b.Nodes[corners:] {
		var shares []share
		for c, jet := range s.linear.Eval(nil, node, 0) {
			if jet.Value != 0 {
				shares = append(shares, share{c, jet.Value})
			}
		}
		s.straight = append(s.straight, shares)
	}
	if len(s.straight) == 0 {
		return s
	}
	// The sum peaks between nodes, most of all near the corners. The factor allows for what the samples miss.
	var jets []element.Jet
	for _, corner := range b.Nodes[:corners] {
		for _, part := range []float64{0.25, 0.5, 0.75, 1} {
			for _, node := range nearestNodes(b, corner) {
				xi := vec.AddScaled(corner, part, vec.AddScaled(node, -1, corner))
				jets = b.Eval(jets[:0], xi, 0)
				sum := 0.0
				for _, jet := range jets[corners:] {
					sum += math.Abs(jet.Value)
				}
				s.lebesgue = max(s.lebesgue, 1.25*sum)
			}
		}
	}
	return s
}

// nearestNodes returns the centre, and the nodes that are within two steps of a corner along every axis.
func nearestNodes(b *element.Basis, corner element.Point) []element.Point {
	nodes := []element.Point{b.Centre}
	for _, node := range b.Nodes {
		d := vec.AddScaled(node, -1, corner)
		if max(math.Abs(d[0]), math.Abs(d[1]), math.Abs(d[2])) < 2.1/float64(b.Type.Order()) {
			nodes = append(nodes, node)
		}
	}
	return nodes
}
