// Package bundle provides discrete vector bundles with connection, and their cochains.
//
// A bundle has a fibre of rank r at each vertex and an invertible matrix U_ij on
// each edge, which maps the fibre at j to the fibre at i. Matrices are row-major.
//
// A function that returns an error checks its arguments. A method that looks up
// one edge or simplex does not: like a slice, it needs an index that is in range.
package bundle

import (
	"context"
	"errors"
	"fmt"

	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/internal/limits"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/par"
)

// Number is the field of the fibres.
type Number interface{ float64 | complex128 }

// A Bundle is a discrete vector bundle with connection. It never changes, and
// the slices that its methods return must not be modified.
//
// A nil Bundle, which is what a scalar cochain has, has rank 0 and no complex.
type Bundle[T Number] struct {
	complex *simplicial.Complex
	rank    int
	// transports has U_ij for edge e = [i, j] at [e·r², (e+1)·r²).
	transports []T
	// frames has an ambient×r matrix for each vertex, or is nil.
	frames  []T
	ambient int
}

// New returns the bundle that has the r×r matrix U_ij on each edge [i, j] of x,
// in the order of the edges. It keeps transports, and fails if one is singular
// or the rank is not from 1 to 64.
func New[T Number](x *simplicial.Complex, rank int, transports []T) (*Bundle[T], error) {
	if err := checkBase(x, rank); err != nil {
		return nil, err
	}
	if len(transports) != x.Len(1)*rank*rank {
		return nil, fmt.Errorf("%d edges of rank %d need %d transport entries, not %d",
			x.Len(1), rank, x.Len(1)*rank*rank, len(transports))
	}
	e := &Bundle[T]{complex: x, rank: rank, transports: transports}
	err := par.For(context.Background(), x.Len(1), 1<<13, func(lo, hi int) error {
		for i := lo; i < hi; i++ {
			if !linalg.Invertible(rank, e.Transport(i)) {
				return fmt.Errorf("the transport on edge %v is singular or not finite", x.Simplex(1, i))
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return e, nil
}

var (
	errNoComplex = errors.New("the complex is nil")
	errNoBundle  = errors.New("the bundle is nil")
)

// checkBase fails unless there can be a bundle of the given rank on x.
func checkBase(x *simplicial.Complex, rank int) error {
	if x == nil {
		return errNoComplex
	}
	if rank < 1 {
		return fmt.Errorf("rank %d is not positive", rank)
	}
	return limits.AtMost("dimensions of a fibre", rank, limits.MaxRank)
}

// NewTrivial returns the bundle whose transports are all the identity. It fails unless the rank is from 1 to 64.
func NewTrivial[T Number](x *simplicial.Complex, rank int) (*Bundle[T], error) {
	if err := checkBase(x, rank); err != nil {
		return nil, err
	}
	return Trivial[T](x, rank), nil
}

// Trivial is [NewTrivial] for a rank that is known to be right. If x is nil or the rank is
// not positive it returns nil, which every function that takes a bundle and can fail refuses.
func Trivial[T Number](x *simplicial.Complex, rank int) *Bundle[T] {
	if x == nil || rank < 1 {
		return nil
	}
	e := &Bundle[T]{complex: x, rank: rank, transports: huge.Make[T](x.Len(1) * rank * rank)}
	for i := range x.Len(1) {
		linalg.AddIdentity(rank, e.Transport(i), 1)
	}
	return e
}

// Complex returns the base of the bundle.
func (e *Bundle[T]) Complex() *simplicial.Complex {
	if e == nil {
		return nil
	}
	return e.complex
}

// Rank returns the dimension r of the fibres.
func (e *Bundle[T]) Rank() int {
	if e == nil {
		return 0
	}
	return e.rank
}

// Transports returns U_ij for every edge [i, j], one after another.
func (e *Bundle[T]) Transports() []T {
	if e == nil {
		return nil
	}
	return e.transports
}

// Transport returns U_ij for the edge [i, j] with the given index.
func (e *Bundle[T]) Transport(edge int) []T {
	n := e.rank * e.rank
	return e.transports[edge*n : (edge+1)*n : (edge+1)*n]
}

// Between returns a copy of U_ij for neighbours i and j in either order, with U_ji = U_ij⁻¹ and U_ii = I.
func (e *Bundle[T]) Between(i, j int32) ([]T, error) {
	if e.Complex() == nil {
		return nil, errNoBundle
	}
	u := make([]T, e.rank*e.rank)
	switch edge, sign := e.complex.Index(i, j); {
	case sign > 0:
		copy(u, e.Transport(edge))
	case sign < 0:
		linalg.Inverse(e.rank, u, e.Transport(edge))
	case i == j && i >= 0 && int(i) < e.complex.Len(0):
		linalg.Identity(e.rank, u)
	default:
		return nil, fmt.Errorf("no edge joins vertices %d and %d", i, j)
	}
	return u, nil
}

// WithFrames returns the bundle with its fibres placed in a space of dimension
// ambient, as tangent planes are. Each vertex has an ambient×r matrix in frames,
// whose columns are the basis of its fibre.
func (e *Bundle[T]) WithFrames(ambient int, frames []T) (*Bundle[T], error) {
	if e.Complex() == nil {
		return nil, errNoBundle
	}
	if ambient < e.rank || len(frames) != e.complex.Len(0)*ambient*e.rank {
		return nil, fmt.Errorf("%d entries are not %d frames of shape %d×%d",
			len(frames), e.complex.Len(0), ambient, e.rank)
	}
	framed := *e
	framed.ambient, framed.frames = ambient, frames
	return &framed, nil
}

// Frames returns what [Bundle.WithFrames] was given, or 0 and nil.
func (e *Bundle[T]) Frames() (ambient int, frames []T) {
	if e == nil {
		return 0, nil
	}
	return e.ambient, e.frames
}
