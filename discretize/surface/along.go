package surface

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"

	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/discretize/topology"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// Along returns the section of the n-th power of the tangent bundle that follows the listed edges, as the two
// components of each vertex in turn. frames are those of the tangent bundle on t.
//
// At the end of a listed edge it is the mean of the n-th powers of the edges' directions, with the length 1. It is 0
// at other vertices, and at a corner where those cancel. For an odd n the sense of a curve matters: a boundary runs
// with the surface on its left, and another curve toward rising x, y and z or, if it is closed, anticlockwise.
func Along(t *Surface, frames []float64, n int, edges []int32) ([]float64, error) {
	x := t.Complex
	edges = slices.Compact(slices.Sorted(slices.Values(edges)))
	switch {
	case x.Dim() != 2 || len(frames) != 6*x.Len(0) || t.Points == nil:
		return nil, errors.New("a direction field needs a surface in space, with a frame at each vertex")
	case len(edges) == 0 || edges[0] < 0 || int(edges[len(edges)-1]) >= x.Len(1):
		return nil, errors.New("a direction field needs edges of the surface to follow")
	}
	senses, err := t.senses(edges)
	if err != nil {
		return nil, err
	}
	sums := make([]complex128, x.Len(0))
	for i, edge := range edges {
		for end, v := range x.Simplex(1, int(edge)) {
			p, frame := t.cornersAround(1, int(edge), end), frames[6*v:]
			var z complex128
			for d, step := range vec.Scale(senses[i], vec.Sub(p[1], p[0])) {
				z += complex(step*frame[2*d], step*frame[2*d+1])
			}
			if z != 0 {
				sums[v] += cmplx.Rect(1, float64(n)*cmplx.Phase(z))
			}
		}
	}
	section := make([]float64, 2*len(sums))
	for v, z := range sums {
		if size := cmplx.Abs(z); size > 1e-6 {
			section[2*v], section[2*v+1] = real(z)/size, imag(z)/size
		}
	}
	return section, nil
}

// rising is a direction to which no curve of a usual drawing is level.
var rising = vec.Point{1, 0.7548776662466927, 0.5698402909980532}

// senses returns +1 for each listed edge that its curve follows in local order, and −1 for the others.
func (t *Surface) senses(edges []int32) ([]float64, error) {
	x := t.Complex
	gluing, rim := topology.Glue(x), make([]float64, x.Len(1))
	winding, _ := gluing.Orient(t.Orientation)
	for c, edge := range x.Facets(2) {
		if gluing.Across(int32(c)) == topology.Free {
			rim[edge] = float64(winding[c/3]) * float64(1-2*(c%3&1))
		}
	}
	senses := submesh.Rows(rim, 1, edges)
	inner := slices.DeleteFunc(slices.Clone(edges), func(edge int32) bool { return rim[edge] != 0 })
	if len(inner) == 0 {
		return senses, nil
	}
	curves, index, err := simplicial.New(x.Len(0), [][]int32{1: submesh.Rows(x.Simplices(1), 2, inner)})
	if err != nil {
		return nil, err
	}
	signs, _ := topology.Glue(curves).Orient(nil)
	piece, count := topology.Components(curves)
	length, rise, area := make([]float64, count), make([]float64, count), make([]float64, count)
	for i, edge := range inner {
		p, c, sign := t.corners(1, int(edge)), piece[x.Simplex(1, int(edge))[0]], float64(signs[index[1][i]])
		step := vec.Scale(sign, vec.Sub(p[1], p[0]))
		length[c] += vec.Norm(step)
		rise[c] += vec.Dot(rising, step)
		area[c] += vec.Dot(rising, vec.Cross(p[0], step))
	}
	for i, edge := range inner {
		c := piece[x.Simplex(1, int(edge))[0]]
		forward := rise[c]
		if math.Abs(forward) < 1e-9*length[c] {
			forward = area[c]
		}
		at, _ := slices.BinarySearch(edges, edge)
		senses[at] = float64(signs[index[1][i]]) * math.Copysign(1, forward)
	}
	return senses, nil
}
