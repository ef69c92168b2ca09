package hodge

import (
	"context"
	"fmt"
	"math"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/operators/cohomology"
	"github.com/dvb/dvb/operators/internal/eigen"
	"github.com/dvb/dvb/operators/internal/simd"
	"github.com/dvb/dvb/operators/internal/sparse"
)

// maxHarmonic bounds the real numbers in a harmonic basis.
const maxHarmonic = 1 << 29

// A projector takes the exact and harmonic parts out of the k-forms on a piece with a flat bundle.
type projector struct {
	mass *sparse.Matrix
	// The exact part of α is dβ, where dᵀMd·β = dᵀM·α. In degree 0 these are nil.
	d, dt   *sparse.Matrix
	poisson *sparse.Conjugate
	// harmonic has panels of real vectors that are orthonormal or 0. A complex h is there as h and then ih.
	harmonic [][]simd.Lane
	scratch  sparse.Scratch
}

// tolerance is the error of a projection. It can be no better than dd = 0 holds.
func (p *piece[T]) tolerance() float64 {
	return max(accurate, (10*epsilon+p.metric.flatness().Curvature)*p.sharpness)
}

// projector returns the one for the given mass of degree k, which has the weight w. It knows no harmonic forms yet.
func (p *piece[T]) projector(ctx context.Context, k int, w coefficient, mass *sparse.Matrix) (*projector, error) {
	if k == 0 || p.size(k-1) == 0 {
		return &projector{mass: mass}, nil
	}
	d := p.derivative(k - 1)
	dt := d.Transpose()
	laplacian := sparse.Product(dt, mass, d)
	rough, err := p.rough(ctx, energy{k - 1, w, w}, sparse.Sum(laplacian, 1, p.mass(k-1, w)))
	poisson := &sparse.Conjugate{Matrix: laplacian, Rough: rough, Tolerance: p.tolerance()}
	return &projector{mass: mass, d: d, dt: dt, poisson: poisson}, err
}

// remove takes the exact part and the known harmonic forms out of x.
func (j *projector) remove(ctx context.Context, x []simd.Lane) error {
	lower := 0
	if j.d != nil {
		lower = j.d.Columns
	}
	var image, potential []simd.Lane
	defer j.scratch.Borrow([]int{len(x), lower}, &image, &potential)()
	j.mass.Mul(image, x)
	// The error of a pass is small beside what x was. So where little is left, it needs another.
	const passes, little = 4, 1e-3
	for range passes {
		before := simd.Dots(x, image)
		if j.d != nil {
			j.dt.Mul(potential, image)
			if err := j.poisson.SolveBeside(ctx, potential, before); err != nil {
				return err
			}
			j.d.MulAdd(x, 0, -1, potential)
		}
		for _, h := range j.harmonic {
			subtractAlong(x, h, image)
		}
		j.mass.Mul(image, x)
		enough := true
		for c, after := range simd.Dots(x, image) {
			enough = enough && after >= little*before[c]
		}
		if enough {
			break
		}
	}
	return nil
}

// subtractAlong sets x ← x − h·hᵀ·image.
func subtractAlong(x, h, image []simd.Lane) {
	const w = simd.Width
	var overlaps [w]simd.Lane
	simd.MulAdd(w, len(x), w, simd.Of(overlaps[:]), 1, simd.Of(h).T(), simd.Of(image))
	simd.MulAdd(len(x), w, w, simd.Of(x), -1, simd.Of(h), simd.Of(overlaps[:]))
}

// orthonormalise applies Gram–Schmidt to the first count vectors of x.
func (j *projector) orthonormalise(x []simd.Lane, count int) {
	const w = simd.Width
	image := make([]simd.Lane, len(x))
	j.mass.Mul(image, x)
	var gram, change [w]simd.Lane
	simd.MulAdd(w, len(x), w, simd.Of(gram[:]), 1, simd.Of(x).T(), simd.Of(image))
	// Row operations that make gram triangular turn the identity into the inverse of its Cholesky factor.
	for c := range count {
		change[c][c] = 1
		for earlier := range c {
			overlap := -gram[c][earlier] / gram[earlier][earlier]
			simd.AddScaled(&gram[c], overlap, &gram[earlier])
			simd.AddScaled(&change[c], overlap, &change[earlier])
		}
	}
	copy(image, x)
	clear(x)
	var transposed [w]simd.Lane
	for c := range count {
		for row, value := range change[c] {
			transposed[row][c] = value / math.Sqrt(math.Abs(gram[c][c]))
		}
	}
	simd.MulAdd(len(x), w, w, simd.Of(x), 1, simd.Of(image), simd.Of(transposed[:]))
}

// cohomology returns that of the piece, relative to what is fixed.
func (p *piece[T]) cohomology(ctx context.Context) (*cohomology.Cohomology[T], error) {
	e, err := bundle.New(p.complex, p.rank, p.transports)
	if err != nil {
		return nil, err
	}
	return cohomology.ComputeRelative(ctx, e, p.fixed, cohomology.Options{Tolerance: p.metric.tol})
}

// findHarmonic teaches a projector the first count harmonic k-forms. Each is a cocycle without its exact part.
func (p *piece[T]) findHarmonic(ctx context.Context, j *projector, h *cohomology.Cohomology[T], k, count int) error {
	copies, rows := realSize[T](1), p.rows(k)
	if count*copies > maxHarmonic/max(1, rows) {
		return fmt.Errorf("%d harmonic forms of %d unknowns each would take more than 4 GiB", count, p.size(k))
	}
	for first := 0; first < count*copies; first += simd.Width {
		x, columns := make([]simd.Lane, rows), min(simd.Width, count*copies-first)
		for c := 0; c < columns; c += copies {
			cocycle, err := h.Representative(k, (first+c)/copies)
			if err != nil {
				return err
			}
			v := p.load(k, func(simplex int32) []T { return cocycle.At(int(simplex)) })
			linalg.Scale(v, 1/linalg.Norm(v))
			for turn := range copies {
				eigen.SetColumn(x, c+turn, v)
				for i := range v {
					v[i] *= linalg.FromComplex[T](1i)
				}
			}
		}
		// Gram–Schmidt magnifies the errors of the first round, and the second takes them out.
		for range 2 {
			if err := j.remove(ctx, x); err != nil {
				return err
			}
			j.orthonormalise(x, columns)
		}
		j.harmonic = append(j.harmonic, x)
	}
	return nil
}
