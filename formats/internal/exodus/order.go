package exodus

import (
	"slices"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/codec/exo"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// samples is about the number of elements of a block whose nodes are looked at.
const samples = 8

// withEdges counts the corners and edges of each solid.
var withEdges = map[mesh.CellType]int{mesh.Tetra: 10, mesh.Pyramid: 13, mesh.Wedge: 15, mesh.Hexahedron: 20}

// orderSeen returns the place in a quadratic cell of each node of a block's elements, going by where the nodes lie,
// or nil if that is not plain. Writers disagree: meshio keeps the order of VTK, and the nodes inside faces and cells
// have moved between releases of the standard.
func orderSeen(points []float64, t mesh.CellType, nodes []int32, width int) (to []int) {
	if t.Order() != 2 || t.Dimension() < 2 {
		return nil
	}
	// The corners tell where the other nodes of a straight cell lie. In a curved one, the edges must help.
	bases := []mesh.CellType{t.Linear()}
	if edges, ok := mesh.TypeOf(t.Linear(), 2, withEdges[t.Linear()]); ok && edges.NumNodes() < t.NumNodes() {
		bases = append(bases, edges)
	}
	count := len(nodes) / width
	for c := 0; c < count; c += 1 + count/samples {
		var seen []int
		for i := 0; i < len(bases) && seen == nil; i++ {
			seen = placesOf(points, bases[i], t, nodes[c*width:][:t.NumNodes()])
		}
		if seen == nil || to != nil && !slices.Equal(seen, to) {
			return nil
		}
		to = seen
	}
	return to
}

// placesOf gives each node of an element of type t the place that is nearest to it in the cell that its leading
// nodes make, whose type is base. It returns nil unless that is much nearer than any other, and each is taken once.
func placesOf(points []float64, base, t mesh.CellType, nodes []int32) (to []int) {
	at := func(k int) element.Point { return element.Point(points[3*int(nodes[k]):]) }
	expected := make([]element.Point, len(nodes))
	for place, xi := range element.Of(t).Nodes {
		shapes := element.Of(base).Eval(nil, xi, 0)
		for k, a := range exo.Order(base) {
			expected[place] = vec.AddScaled(expected[place], shapes[a].Value, at(k))
		}
	}
	for k := range nodes {
		distances := make([]float64, len(expected))
		for place, x := range expected {
			distances[place] = vec.Distance(x, at(k))
		}
		nearest := slices.Index(distances, slices.Min(distances))
		slices.Sort(distances)
		isCorner := k < t.Linear().NumNodes()
		if !(2*distances[0] < distances[1]) || slices.Contains(to, nearest) || isCorner && nearest != k {
			return nil
		}
		to = append(to, nearest)
	}
	return to
}
