package eigen

import (
	"context"
	"fmt"
	"math"

	"github.com/dvb/dvb/internal/par"
	"github.com/dvb/dvb/operators/internal/simd"
	"github.com/dvb/dvb/operators/internal/sparse"
)

// roundings is the error allowed in an entry of Ax, in units of its last place.
const roundings = 16

// An estimate tells how good a pair (ν, x) is.
type estimate struct {
	// residual is |Ax − νMx|/ν.
	residual float64
	// blur is the relative change in ν that rounding the matrix can make.
	blur float64
	// excess is the residual over what is allowed: the tolerance and the blur, and in
	// each row its own rounding error, so that a sliver excuses no other row.
	excess float64
}

// rowErrors returns the rounding error of each row of Ax, relative to x.
func rowErrors(a *sparse.Matrix) []float64 {
	errors := make([]float64, a.Rows())
	for i := range errors {
		_, values := a.Row(i)
		for _, v := range values {
			errors[i] += roundings * epsilon * math.Abs(v)
		}
	}
	return errors
}

// measure sets w to the residuals of x, and estimates the errors.
func (b *block[T]) measure(ctx context.Context) error {
	b.errors = make([]estimate, width*len(b.x))
	for p := range b.x {
		var values simd.Lane
		known := copy(values[:], b.values[min(p*width, len(b.values)):])
		sums, err := b.residuals(ctx, b.w[p], b.x[p], values)
		if err != nil {
			return err
		}
		for j, value := range values {
			e := estimate{residual: math.Inf(1), excess: math.Inf(1)}
			if j < known {
				e.residual, e.blur = math.Sqrt(sums.plain[j])/value, sums.blur[j]/value
				e.excess = math.Sqrt(sums.weighted[j]) * (b.tolerance() / (b.tolerance() + e.blur))
			}
			b.errors[p*width+j] = e
		}
	}
	if b.Signed || len(b.values) == 0 {
		return nil
	}
	// A nearly dependent basis can put ν below the spectrum. The Rayleigh quotient ν + xᴴr never is.
	quotient := b.values[0] + simd.Dots(b.x[0], b.w[0])[0]
	if quotient < 1-b.tolerance()-b.errors[0].blur {
		return sparse.ErrIndefinite
	}
	return nil
}

type residualSums struct{ plain, weighted, blur simd.Lane }

// residuals sets r ← Ax − νMx. It leaves the auxiliary rows at 0.
func (b *block[T]) residuals(ctx context.Context, r, x panel, values simd.Lane) (total residualSums, err error) {
	const chunk = 8 * strip
	var minus, allowed simd.Lane
	simd.AddScaled(&minus, -1, &values)
	simd.AddScaled(&allowed, b.tolerance(), &values)
	n := b.unknowns()
	clear(r[n:])
	sums := make([]residualSums, par.Chunks(n, chunk))
	err = par.For(ctx, n, chunk, func(lo, hi int) error {
		own := r[lo:hi]
		simd.Blend(own, simd.Lane{}, minus, b.weigh(own, lo, x))
		b.Matrix.MulAdd(own, lo, 1, x)
		sum := residualSums{plain: simd.Dots(own, own)}
		for i, noise := range b.rounding[lo:hi] {
			ri, xi := &own[i], &x[lo+i]
			for j := range ri {
				share := ri[j] / (allowed[j] + noise)
				sum.weighted[j] += share * share
				sum.blur[j] += noise * xi[j] * xi[j]
			}
		}
		sums[lo/chunk] = sum
		return nil
	})
	for _, sum := range sums {
		simd.AddScaled(&total.plain, 1, &sum.plain)
		simd.AddScaled(&total.weighted, 1, &sum.weighted)
		simd.AddScaled(&total.blur, 1, &sum.blur)
	}
	return total, err
}

// largestExcess is at most 1 once all the pairs have converged.
func largestExcess(errors []estimate) (excess float64) {
	for _, e := range errors {
		excess = max(excess, e.excess)
	}
	return excess
}

func (b *block[T]) worst() float64 { return largestExcess(b.errors[:b.count]) }

func (b *block[T]) failure(when string) error {
	left, residual := 0, 0.0
	for _, e := range b.errors[:b.count] {
		if !(e.excess <= 1) {
			left, residual = left+1, max(residual, e.residual)
		}
	}
	return fmt.Errorf("%d of %d eigenpairs did not converge %s: the largest residual is %.2g and the goal is %g",
		left, b.count, when, residual, b.tolerance())
}
