package cohomology

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/operators"
)

// Representative returns a cocycle in class i of the basis of H^k. In degree 0 it
// is a parallel section. In higher degrees its support is thin, like a cut through
// a handle. It costs one pass over the k-simplices.
func (h *Cohomology[T]) Representative(k, i int) (*bundle.Vector[T], error) {
	if i < 0 || i >= h.dimension(k) {
		return nil, fmt.Errorf("there is no class %d, as H^%d has dimension %d", i, k, h.dimension(k))
	}
	values := h.lift(k, h.d[k].kernel(h.free[k][i]), nil)
	reframe(h.bundle, k, h.gauge.frames, values)
	if !linalg.Finite(values) {
		return nil, fmt.Errorf("class %d of H^%d: %w", i, k, errOverflow)
	}
	alpha, err := bundle.NewVector(h.bundle, k, values)
	if err == nil && h.cutting {
		// Flows were cut only on their way to critical simplices. Elsewhere, errors grow unchecked.
		err = h.checkCocycle(alpha)
	}
	if err != nil {
		return nil, fmt.Errorf("class %d of H^%d has no accurate representative: %w", i, k, err)
	}
	return alpha, nil
}

func (h *Cohomology[T]) dimension(k int) int {
	if k < 0 || k >= len(h.free) {
		return 0
	}
	return len(h.free[k])
}

// lift returns the k-cochain β that has the given coordinates on the critical
// simplices, and dβ = α on the matched (k+1)-simplices. Nil stands for zero.
func (h *Cohomology[T]) lift(k int, coordinates, alpha []T) []T {
	r, stage := h.bundle.Rank(), h.stages[k]
	beta := make([]T, r*h.bundle.Complex().Len(k))
	for i := range len(coordinates) / r {
		copy(beta[r*int(stage.critical[i]):], coordinates[r*i:][:r])
	}
	newCoboundary(h.working, k).extend(stage.pairs, r, beta, alpha)
	return beta
}

// Class returns the coordinates of a cocycle in the basis of its degree.
// They are all zero if it is exact. It fails if α is not closed.
func (h *Cohomology[T]) Class(alpha *bundle.Vector[T]) ([]T, error) {
	if err := h.checkCocycle(alpha); err != nil {
		return nil, err
	}
	return h.classOf(alpha.Degree(), slices.Clone(alpha.Values())), nil
}

// classOf is [Cohomology.Class] without the checks. It destroys values.
func (h *Cohomology[T]) classOf(k int, values []T) []T {
	if h.dimension(k) == 0 {
		return nil
	}
	reframe(h.bundle, k, h.gauge.inverses, values)
	// One coboundary clears α on the matched simplices, and another in the pivot rows too.
	coordinates := h.project(k, values, nil)
	if k > 0 && len(h.d[k-1].pivots) > 0 {
		coordinates = h.project(k, values, h.d[k-1].solve(coordinates))
	}
	class := make([]T, len(h.free[k]))
	for i, j := range h.free[k] {
		class[i] = coordinates[j]
	}
	return class
}

// project returns α − dβ on the critical k-simplices, where β is lifted from below.
func (h *Cohomology[T]) project(k int, alpha, below []T) []T {
	r, critical := h.bundle.Rank(), h.stages[k].critical
	coordinates := make([]T, r*len(critical))
	if k == 0 {
		for i, v := range critical {
			copy(coordinates[r*i:][:r], alpha[r*int(v):])
		}
		return coordinates
	}
	d, beta, term := newCoboundary(h.working, k-1), h.lift(k-1, below, alpha), make([]T, r)
	for i, tau := range critical {
		d.residual(coordinates[r*i:][:r], term, int(tau), beta, alpha)
	}
	linalg.Scale(coordinates, -1)
	return coordinates
}

func (h *Cohomology[T]) checkCocycle(alpha *bundle.Vector[T]) error {
	if alpha == nil {
		return errNoCochain
	}
	if alpha.Bundle() != h.bundle {
		return errors.New("the cochain belongs to a different bundle")
	}
	k, size := alpha.Degree(), maxAbs(alpha.Values())
	slack := 10 * h.threshold() * size
	residual := maxAbs(operators.D[T](alpha).Values())
	if !(residual <= slack*max(1, maxAbs(h.bundle.Transports()))) {
		return fmt.Errorf("the cochain is not closed: its entries reach %.3g, and those of its d reach %.3g",
			size, residual)
	}
	if k < len(h.excluded) {
		part := "boundary"
		if h.onSubcomplex {
			part = "subcomplex's"
		}
		for s, excluded := range h.excluded[k] {
			if excluded && maxAbs(alpha.At(s)) > slack {
				return fmt.Errorf("the cochain is not zero on the %s simplex %v",
					part, h.bundle.Complex().Simplex(k, s))
			}
		}
	}
	return nil
}

func maxAbs[T bundle.Number](values []T) (greatest float64) {
	for _, v := range values {
		greatest = max(greatest, linalg.Abs(v))
	}
	return greatest
}

// Action returns the matrix of α ↦ α⌣w from H^k to H^(k+l), by which a scalar
// l-cocycle w acts. It is row-major, with a column for each class of H^k.
func (h *Cohomology[T]) Action(w *bundle.Scalar[T], k int) ([]T, error) {
	if w == nil {
		return nil, errNoCochain
	}
	if w.Complex() != h.bundle.Complex() {
		return nil, errors.New("the scalar cochain lives on a different complex")
	}
	residual := maxAbs(operators.D[T](w).Values())
	if !(residual <= 10*h.threshold()*maxAbs(w.Values())) {
		return nil, fmt.Errorf("the scalar cochain is not closed: the entries of its d reach %.3g", residual)
	}
	columns := h.dimension(k)
	matrix := make([]T, h.dimension(k+w.Degree())*columns)
	for j := range columns {
		alpha, err := h.Representative(k, j)
		if err != nil {
			return nil, err
		}
		product, err := operators.Cup[T](alpha, w)
		if err != nil {
			return nil, err
		}
		for i, c := range h.classOf(product.Degree(), product.Values()) {
			matrix[i*columns+j] = c
		}
	}
	return matrix, nil
}
