package exodus

import (
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/formats/mesh"
	"github.com/dvb/dvb/internal/codec/submesh"
)

// samples is about the number of elements of a block whose nodes are looked at.
const samples = 8

// orderSeen returns the place in a quadratic cell of each node of a block's elements, going by where the nodes lie,
// or nil if that is not plain. Writers disagree: meshio keeps the order of VTK, and the nodes inside faces and cells
// have moved between releases of the standard.
func orderSeen(points []float64, t mesh.CellType, nodes []int32, width int) (to []int) {
	if t.Order() != 2 || t.Dimension() < 2 {
		return nil
	}
	count, reference := len(nodes)/width, t.ReferenceNodes()
	for c := 0; c < count; c += 1 + count/samples {
		seen := placesOf(points, t.Linear(), reference, nodes[c*width:][:t.NumNodes()])
		if seen == nil || to != nil && !slices.Equal(seen, to) {
			return nil
		}
		to = seen
	}
	return to
}

// placesOf gives each node after the corners the place that is nearest to it in the straight cell.
// It returns nil unless that is much nearer than any other, and each place is taken once.
func placesOf(points []float64, shape mesh.CellType, reference []float64, nodes []int32) (to []int) {
	corners := shape.NumNodes()
	straight := make([]r3.Vec, len(nodes))
	for place := range straight {
		for k, weight := range cornerWeights(shape, reference[3*place:]) {
			straight[place] = r3.Add(straight[place], r3.Scale(weight, submesh.Point(points, nodes[k])))
		}
	}
	for k, node := range nodes {
		distances := make([]float64, len(straight))
		for place, at := range straight {
			distances[place] = r3.Norm(r3.Sub(at, submesh.Point(points, node)))
		}
		nearest := slices.Index(distances, slices.Min(distances))
		slices.Sort(distances)
		if !(2*distances[0] < distances[1]) || slices.Contains(to, nearest) || k < corners && nearest != k {
			return nil
		}
		to = append(to, nearest)
	}
	return to
}

// cornerWeights returns the values of the linear shape functions at a point of the reference cell.
func cornerWeights(shape mesh.CellType, at []float64) []float64 {
	u, v, w := at[0], at[1], at[2]
	if shape == mesh.Tetra {
		return []float64{1 - u - v - w, u, v, w}
	}
	if shape == mesh.Pyramid && w < 1 {
		u, v = (u-w/2)/(1-w), (v-w/2)/(1-w)
	}
	base := []float64{(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v}
	if shape == mesh.Triangle || shape == mesh.Wedge {
		base = []float64{1 - u - v, u, v}
	}
	weights := make([]float64, 2*len(base))
	for k, weight := range base {
		weights[k], weights[len(base)+k] = (1-w)*weight, w*weight
	}
	if shape == mesh.Pyramid {
		weights[4] = w
	}
	return weights[:shape.NumNodes()]
}
