package cohomology

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
)

// Integrate returns ∫α for a density: a top cochain of the orientation bundle.
// That bundle and signs are what discretize.OrientationBundle returns.
func Integrate(alpha *bundle.Vector[float64], signs []int8) (float64, error) {
	if alpha == nil {
		return 0, errNoCochain
	}
	n, values := alpha.Complex().Dim(), alpha.Values()
	if alpha.Degree() != n || alpha.Bundle().Rank() != 1 {
		return 0, fmt.Errorf("a density has degree %d and rank 1, not degree %d and rank %d",
			n, alpha.Degree(), alpha.Bundle().Rank())
	}
	if len(signs) != len(values) {
		return 0, fmt.Errorf("%d top simplices need as many signs, not %d", len(values), len(signs))
	}
	sum := 0.0
	for s, sign := range signs {
		sum += float64(sign) * values[s]
	}
	return sum, nil
}

// A Duality pairs the cohomology of a flat bundle E on an n-manifold with that of
// E*⊗or, where "or" is the orientation bundle:
//
//	H^(n−k)(E*⊗or) × H^k(E) ∋ (β, α) ↦ ∫ β⌣α,   β⌣α [0…n] = β[0…n−k]ᵀ U_(0,n−k) α[n−k…n].
//
// Exactly one of the two is relative to the boundary. By the theorem of Poincaré
// and Lefschetz the pairing is nondegenerate, which is a check on both.
type Duality[T bundle.Number] struct {
	// Dual is the cohomology of E*⊗or.
	Dual   *Cohomology[T]
	primal *Cohomology[T]
	signs  []int8
}

// Duality returns the duality of h. orientation and signs are what
// discretize.OrientationBundle returns for the same complex.
func (h *Cohomology[T]) Duality(
	ctx context.Context, orientation *bundle.Bundle[float64], signs []int8,
) (*Duality[T], error) {
	if h.onSubcomplex {
		return nil, errors.New("duality needs cohomology that is absolute, or relative to the whole boundary")
	}
	x, r := h.bundle.Complex(), h.bundle.Rank()
	if orientation.Complex() != x || orientation.Rank() != 1 || len(signs) != x.Len(x.Dim()) {
		return nil, fmt.Errorf("duality needs the orientation bundle of the same complex, "+
			"and a sign for each of its %d top simplices", x.Len(x.Dim()))
	}
	transports, inverse := make([]T, x.Len(1)*r*r), make([]T, r*r)
	for edge, sign := range orientation.Transports() {
		linalg.Inverse(r, inverse, h.bundle.Transport(edge))
		for i, u := range inverse {
			transports[(edge*r+i%r)*r+i/r] = linalg.From[T](sign) * u
		}
	}
	e, err := bundle.New(x, r, transports)
	if err != nil {
		return nil, err
	}
	opt := Options{Relative: !h.options.Relative, Tolerance: h.options.Tolerance}
	dual, err := computeFlat(ctx, e, boundaryIf(opt.Relative, x), opt)
	if err != nil {
		return nil, err
	}
	return &Duality[T]{dual, h, signs}, nil
}

// A Pairing is the matrix of a [Duality] in one degree k.
type Pairing[T bundle.Number] struct {
	// Rows is dim H^(n−k)(E*⊗or), and Columns is dim H^k(E).
	Rows, Columns int
	// Matrix is row-major.
	Matrix []T
	Rank   int
}

// maxPairing bounds the entries of a pairing.
const maxPairing = 1 << 24

// Pairing returns the pairing of H^k(E). It costs a pass over the complex for each row and column.
func (d *Duality[T]) Pairing(ctx context.Context, k int) (*Pairing[T], error) {
	h, l := d.primal, d.primal.bundle.Complex().Dim()-k
	p := &Pairing[T]{Rows: d.Dual.dimension(l), Columns: h.dimension(k)}
	if p.Rows*p.Columns > maxPairing {
		return nil, fmt.Errorf("the pairing in degree %d is %d×%d, past the limit of %d entries",
			k, p.Rows, p.Columns, maxPairing)
	}
	var cycles [][]entry[T]
	err := d.Dual.eachRepresentative(ctx, l, func(beta *bundle.Vector[T]) { cycles = append(cycles, d.cap(beta)) })
	if err != nil {
		return nil, err
	}
	a := &sparse[T]{rows: p.Rows}
	err = h.eachRepresentative(ctx, k, func(alpha *bundle.Vector[T]) {
		a.columns = append(a.columns, periods(alpha, cycles))
	})
	if err != nil {
		return nil, err
	}
	p.Matrix = make([]T, p.Rows*p.Columns)
	for j, column := range a.columns {
		for _, period := range column {
			p.Matrix[int(period.row)*p.Columns+j] = period.value
		}
	}
	e := newEchelon(a, nil, h.evident, h.threshold(), &verdict{kept: math.Inf(1)})
	if err := e.factor(ctx); err != nil {
		return nil, err
	}
	p.Rank = len(e.pivots)
	return p, nil
}

func (h *Cohomology[T]) eachRepresentative(ctx context.Context, k int, visit func(*bundle.Vector[T])) error {
	for i := range h.dimension(k) {
		if err := ctx.Err(); err != nil {
			return err
		}
		alpha, err := h.Representative(k, i)
		if err != nil {
			return err
		}
		visit(alpha)
	}
	return nil
}

// cap returns the cycle α ↦ ∫ β⌣α, as multiples of the entries of α. An entry may occur more than once.
func (d *Duality[T]) cap(beta *bundle.Vector[T]) (cycle []entry[T]) {
	e, x, l := d.primal.bundle, beta.Complex(), beta.Degree()
	n, r := x.Dim(), e.Rank()
	carried := make([]T, r)
	for s, sign := range d.signs {
		covector := beta.At(x.Front(n, s, l))
		if isZero(covector) {
			continue
		}
		if l > 0 {
			linalg.MulRect(1, r, r, carried, covector, e.Transport(x.Edge(n, s, 0, l)))
			covector = carried
		}
		back := x.Back(n, s, n-l)
		for a, value := range covector {
			cycle = append(cycle, entry[T]{row: int32(back*r + a), value: linalg.From[T](float64(sign)) * value})
		}
	}
	return cycle
}

// periods returns the values of α on the cycles that meet its support.
func periods[T bundle.Number](alpha *bundle.Vector[T], cycles [][]entry[T]) (column []entry[T]) {
	values := alpha.Values()
	for i, cycle := range cycles {
		period := entry[T]{row: int32(i)}
		for _, c := range cycle {
			if v := values[c.row]; v != 0 {
				period.value += c.value * v
				period.size += linalg.Abs(c.value * v)
			}
		}
		if period.size > 0 {
			column = append(column, period)
		}
	}
	return column
}
