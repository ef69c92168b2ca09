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
	// residual is |Ax − νx|/ν.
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
				e.excess = math.Sqrt(sums.weighted[j]) * (Tolerance / (Tolerance + e.blur))
			}
			b.errors[p*width+j] = e
		}
	}
	if len(b.values) > 0 && b.values[0] < 1-Tolerance-b.errors[0].blur {
		return sparse.ErrIndefinite
	}
	return nil
}

type residualSums struct{ plain, weighted, blur simd.Lane }

// residuals sets r ← Ax − νx.
func (b *block[T]) residuals(ctx context.Context, r, x panel, values simd.Lane) (total residualSums, err error) {
	const chunk = 16 * strip
	sums := make([]residualSums, par.Chunks(len(x), chunk))
	err = par.For(ctx, len(x), chunk, func(lo, hi int) error {
		clear(r[lo:hi])
		b.Matrix.MulAdd(r[lo:hi], lo, 1, x)
		r, x, rounding, sum := r[lo:hi], x[lo:hi], b.rounding[lo:hi], &sums[lo/chunk]
		for j, value := range values {
			var plain, weighted, blur float64
			for i, noise := range rounding {
				xi := x[i][j]
				ri := r[i][j] - value*xi
				share := ri / (Tolerance*value + noise)
				r[i][j], plain, weighted, blur = ri, plain+ri*ri, weighted+share*share, blur+noise*xi*xi
			}
			sum.plain[j], sum.weighted[j], sum.blur[j] = plain, weighted, blur
		}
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
	return fmt.Errorf("%d of %d eigenpairs did not converge %s: the largest residual is %.2g and the goal is %g", left, b.count, when, residual, Tolerance)
}
