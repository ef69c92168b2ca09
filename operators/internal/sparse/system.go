package sparse

import (
	"context"
	"errors"
	"sync"

	"github.com/dvb/dvb/internal/huge"
	"github.com/dvb/dvb/operators/internal/simd"
)

var (
	// ErrIndefinite reports a matrix that is not positive definite.
	ErrIndefinite = errors.New("the matrix is not positive definite")
	// ErrTooLarge reports a factor that is past its limit.
	ErrTooLarge = errors.New("the factor of the matrix would take more than 4 GiB")
)

// A System is a symmetric matrix with Block unknowns at each vertex of a graph.
// It is made of full blocks: the rows of a vertex list the same columns, their
// own among them, and the columns of a vertex lie together and in order.
type System struct {
	Matrix *Matrix
	Block  int
	// Points has three coordinates for each vertex. They only guide the dissection.
	Points []float64
	// Signed lets a factorisation take pivots of either sign. Otherwise a negative one is [ErrIndefinite].
	Signed bool

	// Links and Amplitude tell multigrid what a vector of low energy looks like:
	// x_i/Amplitude_i ≈ U_ij x_j/Amplitude_j. Block (i, j) of the links is the orthogonal
	// matrix U_ij times the strength of that coupling in Matrix, or zero.
	Links     func() *Matrix
	Amplitude []float64
}

func (s *System) vertices() int { return s.Matrix.Rows() / s.Block }

// A Solver applies the inverse of a matrix, or a symmetric positive definite approximation to it.
type Solver interface {
	// Solve replaces right-hand sides by solutions. It is safe for concurrent use.
	Solve(ctx context.Context, x []simd.Lane) error
}

// Bounds on the size of a factor. Surfaces stay below cheapFill times the
// entries of the matrix, and volumes pass it at some ten thousand vertices.
const (
	cheapFill  = 16
	smallCount = 1 << 20
	maxEntries = 1 << 29
)

// NewSolver returns a [*Factor] where that is cheap, and a multigrid cycle otherwise.
func NewSolver(ctx context.Context, s *System) (Solver, error) {
	return newSolver(ctx, s, min(maxEntries, cheapFill*len(s.Matrix.Index)))
}

// newSolver factorises s if that takes no more than the given entries, or few.
func newSolver(ctx context.Context, s *System, entries int) (Solver, error) {
	factor, err := factoriseWithin(ctx, s, max(smallCount, entries))
	if errors.Is(err, ErrTooLarge) {
		return NewMultigrid(ctx, s)
	}
	return factor, err
}

// Factorise returns the factor of s, or [ErrTooLarge].
func Factorise(ctx context.Context, s *System) (*Factor, error) {
	return factoriseWithin(ctx, s, maxEntries)
}

// A Scratch lends lanes to solvers that run at the same time. The zero value is ready.
type Scratch struct{ pool sync.Pool }

// Borrow points each slice at lanes of unknown content, as many as the matching size, until release is called.
// The sizes must be the same in every call.
func (s *Scratch) Borrow(sizes []int, slices ...*[]simd.Lane) (release func()) {
	lanes, ok := s.pool.Get().(*[][]simd.Lane)
	if !ok {
		lanes = new([][]simd.Lane)
		for _, size := range sizes {
			*lanes = append(*lanes, huge.Make[simd.Lane](size))
		}
	}
	for k, slice := range slices {
		*slice = (*lanes)[k]
	}
	return func() { s.pool.Put(lanes) }
}
