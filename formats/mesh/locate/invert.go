package locate

import (
	"math"

	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// Invert returns the local point that a cell with the given nodes takes nearest to nodes[0] + offset, by Newton's
// method from a guess. That point may lie outside the reference cell. Where the method fails, as in a folded cell,
// it returns the guess and false.
func Invert(b *element.Basis, nodes []element.Point, offset, guess element.Point) (element.Point, bool) {
	// These hold any cell up to order 2 without allocating.
	jets, offsets := make([]element.Jet, 0, 27), make([]element.Point, 0, 27)
	for _, node := range nodes[:len(b.Nodes)] {
		offsets = append(offsets, vec.AddScaled(node, -1, nodes[0]))
	}
	l := linearization{xi: guess}
	for range 12 {
		jets = b.Eval(jets[:0], l.xi, 1)
		l.set(l.xi, jets, offsets, &offset)
		step, _, ok := solve(b.Dim, l.tangents, l.miss, 0)
		length := vec.Norm(step)
		if !ok || !(length <= 2) {
			break
		}
		l.xi = vec.AddScaled(l.xi, 1, step)
		if length < 1e-8 {
			return l.xi, true
		}
	}
	return guess, false
}

// solve returns the s that brings Σ sᵢ·t[i] nearest to v, over k tangents, and the distance that is left. It fails
// if the tangents are dependent, to the rounding of a cell with the given extent. The modified method of Gram and
// Schmidt loses digits as the aspect ratio, where Cramer's rule loses them as its square.
func solve(k int, t [3]element.Point, v element.Point, extent float64) (s element.Point, off float64, ok bool) {
	var shear [3][3]float64
	noise := 4 * double * extent
	for i := range k {
		x, y, z := t[i][0], t[i][1], t[i][2]
		square := x*x + y*y + z*z
		if !(square > noise*noise) {
			return element.Point{}, 0, false
		}
		inverse := 1 / square
		for j := i + 1; j < k; j++ {
			u := &t[j]
			r := (x*u[0] + y*u[1] + z*u[2]) * inverse
			shear[i][j], u[0], u[1], u[2] = r, u[0]-r*x, u[1]-r*y, u[2]-r*z
		}
		r := (x*v[0] + y*v[1] + z*v[2]) * inverse
		s[i], v[0], v[1], v[2] = r, v[0]-r*x, v[1]-r*y, v[2]-r*z
	}
	s[1] -= shear[1][2] * s[2]
	s[0] -= shear[0][1]*s[1] + shear[0][2]*s[2]
	return s, math.Sqrt(v[0]*v[0] + v[1]*v[1] + v[2]*v[2]), true
}
