package eigen

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/par"
	"github.com/dvb/dvb/operators/internal/simd"
)

// leastNoise is the noise of a sound mesh. With more, vectors drift out of their subspace within a step.
const leastNoise = 1e-10

// step replaces x by the best vectors in the span of x, the preconditioned residuals
// and the last steps. Panels that have converged add nothing to that span.
func (b *block[T]) step(ctx context.Context) error {
	var active []int
	var w, p []panel
	for k := range b.x {
		if b.errors == nil || !(largestExcess(b.errors[k*width:][:width]) <= 1) {
			active, w, p = append(active, k), append(w, b.w[k]), append(p, b.p[k])
		}
	}
	if err := b.precondition(ctx, active); err != nil {
		return err
	}
	known := b.x[:simd.Pad(len(b.values))/width]
	basis := slices.Concat(known, w, b.steps)
	energy, mass, err := grams[T](ctx, b.Problem, basis)
	if err != nil {
		return err
	}
	b.settled = b.isSettled(energy, width*len(known), active)
	values, z, err := ritz(ctx, pencil[T]{energy, mass, width * len(known), b.noise(), b.Signed}, width*len(b.x))
	if err != nil {
		return err
	}
	z = append(z, newDense[T](len(energy), width*len(b.x)-len(z))...)
	b.values, b.steps = values, nil
	if len(known) > 0 {
		z, b.steps = append(z, steps(z, values, energy, width*len(known), active)...), p
	}
	if err := combine(ctx, slices.Concat(b.x, b.steps), basis, z); err != nil {
		return err
	}
	if b.noise() > leastNoise {
		if err := b.readmit(ctx); err != nil {
			return err
		}
	}
	return b.measure(ctx)
}

// precondition turns the active residuals into corrections. The search starts from smoothed
// noise. A vector that x lacks later is left rough, since smoothing would turn it towards the others.
func (b *block[T]) precondition(ctx context.Context, active []int) error {
	return par.For(ctx, len(active), 1, func(k, _ int) error {
		w, source := b.w[active[k]], rand.NewPCG(uint64(b.iterations), uint64(k))
		if b.values == nil {
			randomise(w[:b.unknowns()], 0, source)
		}
		if err := b.solver.Solve(ctx, w); err != nil {
			return err
		}
		if b.values != nil {
			randomise(w, len(b.values)-active[k]*width, source)
		}
		if b.Admit == nil {
			return nil
		}
		return b.Admit(ctx, w)
	})
}

// isSettled judges the wanted pairs by the energy of their corrections, which follow the known vectors of the basis.
func (b *block[T]) isSettled(energy dense[T], known int, active []int) bool {
	for k := range width * len(active) {
		j, size := active[k/width]*width+k%width, linalg.Real(energy[known+k][known+k])
		if j < b.count && (j >= len(b.values) || !(math.Sqrt(size/b.values[j]) <= b.tolerance()+b.errors[j].blur)) {
			return false
		}
	}
	return true
}

// randomise fills the vectors of w from number first on.
func randomise(w panel, first int, source *rand.PCG) {
	for i := 0; i < len(w) && first < width; i++ {
		for j := max(first, 0); j < width; j++ {
			w[i][j] = float64(int64(source.Uint64())) * 0x1p-63
		}
	}
}

// noise returns the relative error to expect in the energy of a vector, with a margin. Near a pole it is judged
// beside the distance from there, which is the scale of the cluster.
func (b *block[T]) noise() float64 {
	noise := leastNoise
	for j, value := range b.values[:min(len(b.values), len(b.errors))] {
		noise = max(noise, 10*b.errors[j].blur*value/math.Abs(value-b.pole))
	}
	return min(noise, 1e-2)
}

// steps returns, for the active panels of the Ritz vectors z, the part that is not from the first
// known vectors of the basis. It is made orthogonal to z, to keep the next basis well conditioned.
func steps[T linalg.Number](z dense[T], values []float64, energy dense[T], known int, active []int) dense[T] {
	p := newDense[T](len(energy), width*len(active))
	for j := range p {
		copy(p[j][known:], z[active[j/width]*width+j%width][known:])
	}
	p.orthogonalise(z[:len(values)], energy, values)
	return p
}
