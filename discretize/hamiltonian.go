package discretize

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/internal/indices"
	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/par"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/smoothconn/formula"
)

// leastOverlap is the singular value of an overlap below which two fibres count as orthogonal.
const leastOverlap = 1e-7

// Bands are chosen eigenspaces of a Hermitian matrix that varies over a complex.
type Bands[T bundle.Number] struct {
	// Bundle has the sum of the eigenspaces as its fibre, and an orthonormal basis of it as its frame.
	Bundle *bundle.Bundle[T]
	// Energies has, for every band, its eigenvalue at each vertex. Band 0 is the lowest.
	Energies [][]float64
	// Gap is the least distance from a chosen band to any other. It is nil if all are chosen.
	Gap *Gap
}

// BerryBundle returns the bundle of some bands of the Hermitian matrix h, whose formulas come by rows and may read
// the mesh's fields. It lives on t.Cover(), which [OnBundle] takes to a periodic t.
//
// With E the frames, U_ij is the unitary factor of the overlap E_i†E_j. That tends to the transport of
// [smoothconn.Projector], and needs no derivative. The chosen bands may cross each other, but a gap to any
// other band that closes is an error.
func BerryBundle[T bundle.Number](
	ctx context.Context, t *Triangulation, h []formula.Expr, bands []int, opt Options,
) (*Bands[T], error) {
	form, err := smoothconn.NewForm("the hamiltonian", smoothconn.Endomorphism, smoothconn.Terms{"value": h})
	if err != nil {
		return nil, err
	}
	if form.IsComplex() && !linalg.IsComplex[T]() {
		return nil, errors.New("the hamiltonian is complex, and the bundle is real")
	}
	b := &berry[T]{t: t.Cover(), h: smooth.Open(form), n: form.Size(), rank: len(bands)}
	if err := b.choose(bands); err != nil {
		return nil, err
	}
	if err := b.diagonalise(ctx, opt); err != nil {
		return nil, err
	}
	overlaps := b.overlaps()
	gap, err := b.leastGap(ctx, overlaps, opt.Map)
	if err != nil {
		return nil, err
	}
	e, err := b.bundle(ctx, overlaps)
	if err != nil {
		return nil, err
	}
	energies := make([][]float64, b.n)
	for i, energy := range b.energies {
		energies[i%b.n] = append(energies[i%b.n], energy)
	}
	return &Bands[T]{e, energies, gap}, nil
}

// berry holds the work of [BerryBundle], for rank of the n bands.
type berry[T bundle.Number] struct {
	t       *Triangulation
	h       *smooth.Form
	n, rank int
	chosen  []bool
	// Each vertex has n energies and an n×rank frame.
	energies []float64
	frames   []T
}

func (b *berry[T]) choose(bands []int) error {
	if len(bands) == 0 {
		return errors.New("no band is chosen")
	}
	b.chosen = make([]bool, b.n)
	for _, band := range bands {
		switch {
		case band < 0 || band >= b.n:
			return fmt.Errorf("there is no band %d: those of the hamiltonian are 0 to %d", band, b.n-1)
		case b.chosen[band]:
			return fmt.Errorf("band %d is chosen twice", band)
		}
		b.chosen[band] = true
	}
	return nil
}

// diagonalise finds the energies and the frame at each vertex.
func (b *berry[T]) diagonalise(ctx context.Context, opt Options) error {
	d, err := newDiscretizer[T](b.t, opt)
	if err != nil {
		return err
	}
	h, err := d.selfAdjoint(ctx, b.h)
	if err != nil {
		return err
	}
	n, vertices := b.n, b.t.Complex.Len(0)
	b.energies, b.frames = make([]float64, vertices*n), make([]T, vertices*n*b.rank)
	return par.For(ctx, vertices, max(1, 1<<12/(n*n)), func(lo, hi int) error {
		projector := make([]T, n*n)
		for v := lo; v < hi; v++ {
			if !b.solve(h[v*n*n:][:n*n], b.energies[v*n:], projector) {
				return fmt.Errorf("the eigenvalues of the hamiltonian do not converge at %s", b.t.Describe(0, v))
			}
			orthonormalRange(n, b.rank, b.frame(int32(v)), projector)
		}
		return nil
	})
}

func (b *berry[T]) frame(v int32) []T { return b.frames[int(v)*b.n*b.rank:][:b.n*b.rank] }

// solve sets the energies of one matrix and, unless it is nil, the projector on the chosen bands.
//
// A complex matrix is solved as a real one of twice the size. That has each eigenvalue twice,
// with the eigenvectors u and iu, whose real and imaginary parts alternate.
func (b *berry[T]) solve(h []T, energies []float64, projector []T) bool {
	realified := linalg.Realify(b.n, b.n, h).RawMatrix()
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(realified.Rows, realified.Data), projector != nil) {
		return false
	}
	copies := realified.Rows / b.n
	for column, value := range eigen.RawValues() {
		energies[column/copies] = value
	}
	if projector == nil {
		return true
	}
	clear(projector)
	u := make([]T, b.n)
	for column := range realified.Rows {
		if !b.chosen[column/copies] {
			continue
		}
		mat.Col(linalg.Floats(u), column, eigen.RawQ())
		for i := range projector {
			projector[i] += u[i/b.n] * linalg.Conj(u[i%b.n])
		}
	}
	linalg.Scale(projector, 1/float64(copies))
	return true
}

// overlaps returns E_i†E_j for each edge [i, j].
func (b *berry[T]) overlaps() []T {
	x, r := b.t.Complex, b.rank
	overlaps := make([]T, x.Len(1)*r*r)
	indices.Each(x.Len(1), b.n*r, func(edge int, adjoint []T) {
		ends := x.Simplex(1, edge)
		linalg.Adjoint(b.n, r, adjoint, b.frame(ends[0]))
		linalg.MulRect(r, b.n, r, overlaps[edge*r*r:], adjoint, b.frame(ends[1]))
	})
	return overlaps
}

// bundle turns the overlaps into transports.
func (b *berry[T]) bundle(ctx context.Context, overlaps []T) (*bundle.Bundle[T], error) {
	r := b.rank
	err := par.For(ctx, b.t.Complex.Len(1), max(1, 1<<12/(r*r)), func(lo, hi int) error {
		inverse, adjoint := make([]T, r*r), make([]T, r*r)
		for edge := lo; edge < hi; edge++ {
			if !makeUnitary(r, overlaps[edge*r*r:][:r*r], inverse, adjoint) {
				return fmt.Errorf("the chosen bands are orthogonal at the two ends of %s: "+
					"the gap closes there, or the mesh is too coarse", b.t.Describe(1, edge))
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	e, err := bundle.New(b.t.Complex, r, overlaps)
	if err != nil {
		return nil, err
	}
	return e.WithFrames(b.n, b.frames)
}

// makeUnitary replaces m by the unitary factor of its polar decomposition, by Newton's iteration
// m ← (m + m⁻†)/2. It reports false if m is all but singular. inverse and adjoint are scratch.
func makeUnitary[T bundle.Number](r int, m, inverse, adjoint []T) bool {
	// The error is squared in each step, so a step this small is the last one needed.
	const settled = 1e-8
	for {
		if !linalg.Inverse(r, inverse, m) || linalg.Norm(inverse) > 1/leastOverlap {
			return false
		}
		linalg.Adjoint(r, r, adjoint, inverse)
		step := linalg.Distance(m, adjoint)
		linalg.AddScaled(m, 1, adjoint)
		linalg.Scale(m, 0.5)
		if step < settled {
			return true
		}
	}
}

// hasOthers reports whether some band is not chosen.
func (b *berry[T]) hasOthers() bool { return slices.Contains(b.chosen, false) }
