package eigen

import (
	"context"

	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/operators/internal/simd"
	"github.com/dvb/dvb/operators/internal/sparse"
)

// solveWhole applies the Rayleigh–Ritz method to the whole space. On slivers, multiplying out a saddle loses
// digits, which some iterations then bring back.
func (b *block[T]) solveWhole(ctx context.Context, iterations int) error {
	n := b.unknowns() / parts[T]()
	energy, err := b.densify(ctx, b.Matrix)
	if err != nil {
		return err
	}
	mass, err := b.densify(ctx, b.Mass)
	if err != nil {
		return err
	}
	values, z, err := ritz(ctx, pencil[T]{energy, mass, n, epsilon, b.Signed}, b.Excluded+b.count)
	if err != nil {
		return err
	}
	skipped := min(b.Excluded, len(z))
	b.values, z = values[skipped:], z[skipped:]
	b.widen(simd.Pad(b.count) / width)
	for j := range z {
		SetColumn(b.x[j/width], j%width, z[j])
	}
	for _, x := range b.x {
		if err := b.complete(ctx, x); err != nil {
			return err
		}
	}
	if err := b.measure(ctx); err != nil || b.worst() <= 1 {
		return err
	}
	if err := b.readmit(ctx); err != nil {
		return err
	}
	return b.iterate(ctx, 0, iterations)
}

// densify returns what a makes of each unit vector. Nil is the identity.
func (b *block[T]) densify(ctx context.Context, a *sparse.Matrix) (dense[T], error) {
	n := b.unknowns() / parts[T]()
	if a == nil {
		return identity[T](n), nil
	}
	columns, units, image := make(dense[T], n), make(panel, a.Columns), make(panel, b.unknowns())
	for first := 0; first < n; first += width {
		clear(units)
		for j := first; j < min(n, first+width); j++ {
			units[j*parts[T]()][j-first] = 1
		}
		if err := b.complete(ctx, units); err != nil {
			return nil, err
		}
		a.Mul(image, units)
		for j := first; j < min(n, first+width); j++ {
			columns[j] = Column[T](image, j-first)
		}
	}
	// Rounding leaves the two triangles a little apart.
	for j := range columns {
		for i := range j {
			columns[i][j] = linalg.Conj(columns[j][i])
		}
	}
	return columns, nil
}

// complete fills the auxiliary rows of x, if there are any.
func (b *block[T]) complete(ctx context.Context, x panel) error {
	if b.Auxiliary == 0 {
		return nil
	}
	return b.Admit(ctx, x)
}
