package periodic

import (
	"gonum.org/v1/gonum/mat"

	"github.com/dvb/dvb/internal/linalg"
)

// A motion is the map p ↦ linear·p + shift, which lays one side of a periodic mesh on another.
type motion struct {
	linear [9]float64
	shift  [3]float64
}

// standstill moves nothing.
var standstill = motion{linear: [9]float64{0: 1, 4: 1, 8: 1}}

// motionOf reads a 4×4 matrix. Without one, or with a singular one, it gives [standstill].
func motionOf(affine []float64) motion {
	if affine == nil {
		return standstill
	}
	var g motion
	for i := range 3 {
		copy(g.linear[3*i:], affine[4*i:][:3])
		g.shift[i] = affine[4*i+3]
	}
	if !linalg.Invertible(3, g.linear[:]) {
		return standstill
	}
	return g
}

// affine returns the 4×4 matrix of g.
func (g motion) affine() (matrix []float64) {
	for i := range 3 {
		matrix = append(append(matrix, g.linear[3*i:][:3]...), g.shift[i])
	}
	return append(matrix, 0, 0, 0, 1)
}

func (g motion) turn(v [3]float64) (turned [3]float64) {
	linalg.MulVec(3, turned[:], g.linear[:], v[:])
	return turned
}

func (g motion) move(p [3]float64) [3]float64 {
	moved := g.turn(p)
	linalg.AddScaled(moved[:], 1, g.shift[:])
	return moved
}

// after returns g∘h.
func (g motion) after(h motion) (both motion) {
	linalg.Mul(3, both.linear[:], g.linear[:], h.linear[:])
	both.shift = g.move(h.shift)
	return both
}

func (g motion) inverse() (back motion) {
	linalg.Inverse(3, back.linear[:], g.linear[:])
	back.shift = displacement(back.turn(g.shift), [3]float64{})
	return back
}

func (g motion) isTranslation() bool {
	return linalg.Distance(g.linear[:], standstill.linear[:]) < 1e-9
}

// displacement returns to − from.
func displacement(from, to [3]float64) [3]float64 {
	return [3]float64{to[0] - from[0], to[1] - from[1], to[2] - from[2]}
}

func separation(p, q [3]float64) float64 { return linalg.Distance(p[:], q[:]) }

// height orders points by their place alone, so that no choice depends on a file's numbering.
// It rises along x, y and z, in a direction to which no row of a grid is level.
func height(p [3]float64) float64 { return p[0] + 0.7548776662466927*p[1] + 0.5698402909980532*p[2] }

// A pairing lists the places of originals, and beside each that of its copy.
type pairing struct{ from, to [][3]float64 }

// worst returns the pair that g misses by most, and by how much.
func (p pairing) worst(g motion) (pair int, miss float64) {
	for i := range p.from {
		distance := separation(g.move(p.from[i]), p.to[i])
		if !(distance <= miss) {
			pair, miss = i, distance
		}
	}
	return pair, miss
}

func (p pairing) fits(g motion, tolerance float64) bool {
	_, miss := p.worst(g)
	return miss <= tolerance
}

// fit returns a motion that takes the originals to their copies: one that turns as hint does, or else a
// translation, or else the nearest rigid motion, which may miss.
func (p pairing) fit(hint motion, tolerance float64) motion {
	from, to := centroid(p.from), centroid(p.to)
	centred := func(g motion) motion {
		g.shift = displacement(g.turn(from), to)
		return g
	}
	for _, g := range []motion{hint, centred(hint), centred(standstill)} {
		if p.fits(g, tolerance) {
			return g
		}
	}
	return centred(p.rotation(from, to))
}

// rotation is Kabsch's: the rotation nearest to Σ (q − to)(p − from)ᵀ.
func (p pairing) rotation(from, to [3]float64) motion {
	var covariance [9]float64
	for i := range p.from {
		a, b := displacement(from, p.from[i]), displacement(to, p.to[i])
		for j := range b {
			linalg.AddScaled(covariance[3*j:][:3], b[j], a[:])
		}
	}
	// Points on a line leave the turn about it open. A slight pull toward the identity, and more so along z,
	// settles that as the least turn, which keeps a level mesh level.
	pull := 1e-10 * linalg.Norm(covariance[:])
	linalg.AddScaled(covariance[:], pull, []float64{0: 1, 4: 1, 8: 2})
	var svd mat.SVD
	if !linalg.Finite(covariance[:]) || !svd.Factorize(mat.NewDense(3, 3, covariance[:]), mat.SVDFull) {
		return standstill
	}
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	var g motion
	handedness := mat.NewDiagDense(3, []float64{1, 1, mat.Det(&u) * mat.Det(&v)})
	mat.NewDense(3, 3, g.linear[:]).Product(&u, handedness, v.T())
	return g
}

func centroid(points [][3]float64) (mean [3]float64) {
	for _, p := range points {
		linalg.AddScaled(mean[:], 1/float64(len(points)), p[:])
	}
	return mean
}
