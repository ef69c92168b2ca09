package affine

import (
	"gonum.org/v1/gonum/mat"

	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/linalg/vec"
)

// A Pairing lists points, and beside each the place that a map should take it to.
type Pairing struct{ From, To []vec.Point }

// Worst returns the pair that g misses by most, and by how much.
func (p Pairing) Worst(g Map) (pair int, miss float64) {
	for i := range p.From {
		distance := vec.Distance(g.Move(p.From[i]), p.To[i])
		if !(distance <= miss) {
			pair, miss = i, distance
		}
	}
	return pair, miss
}

// Fits reports whether g misses no pair by more than the tolerance.
func (p Pairing) Fits(g Map, tolerance float64) bool {
	_, miss := p.Worst(g)
	return miss <= tolerance
}

// Fit returns a map for the pairs: one that turns as hint does, or else a translation,
// or else the nearest rigid motion, which may miss.
func (p Pairing) Fit(hint Map, tolerance float64) Map {
	from, to := vec.Mean(p.From), vec.Mean(p.To)
	for _, g := range []Map{hint, hint.pinned(from, to), Identity.pinned(from, to)} {
		if p.Fits(g, tolerance) {
			return g
		}
	}
	return p.rotation(from, to).pinned(from, to)
}

// rotation is Kabsch's: the rotation nearest to Σ (q − to)(p − from)ᵀ.
func (p Pairing) rotation(from, to vec.Point) (g Map) {
	var covariance [9]float64
	for i := range p.From {
		a, b := vec.Sub(p.From[i], from), vec.Sub(p.To[i], to)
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
		return Identity
	}
	var u, v mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	handedness := mat.NewDiagDense(3, []float64{1, 1, mat.Det(&u) * mat.Det(&v)})
	mat.NewDense(3, 3, g.Linear[:]).Product(&u, handedness, v.T())
	return g
}
