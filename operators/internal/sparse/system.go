package sparse

import (
	"context"
	"errors"

	"github.com/dvb/dvb/operators/internal/simd"
)

// ErrIndefinite reports a matrix that is not positive definite.
var ErrIndefinite = errors.New("the matrix is not positive definite")

// A System is a symmetric matrix with Block unknowns at each vertex of a graph.
// It is made of full blocks: the rows of a vertex list the same columns, their
// own among them, and the columns of a vertex lie together and in order.
type System struct {
	Matrix *Matrix
	Block  int
	// Points has three coordinates for each vertex.
	Points []float64

	// Links and Amplitude tell multigrid what a vector of low energy looks like:
	// x_i/Amplitude_i ≈ U_ij x_j/Amplitude_j. Block (i, j) of Links is the orthogonal
	// matrix U_ij times the strength of that coupling in Matrix, or zero.
	Links     *Matrix
	Amplitude []float64
}

func (s *System) vertices() int { return s.Matrix.Rows() / s.Block }

// A Solver applies a symmetric positive definite approximation to the inverse of a matrix.
type Solver interface {
	// Solve replaces right-hand sides by solutions. It is safe for concurrent use.
	Solve(x []simd.Lane)
	// Exact reports whether the solutions are right up to rounding.
	Exact() bool
}

// Bounds on the size of a Cholesky factor. Surfaces stay below cheapFill times the
// entries of the matrix, and volumes pass it at some ten thousand vertices.
const (
	cheapFill  = 16
	smallCount = 1 << 20
	maxEntries = 1 << 29
)

// NewSolver factorises s where that is cheap, and builds a multigrid cycle otherwise.
// With insist, it factorises whenever the factor fits in 4 GiB.
func NewSolver(ctx context.Context, s *System, insist bool) (Solver, error) {
	root, err := dissect(ctx, s)
	if err != nil {
		return nil, err
	}
	entries := root.entries * s.Block * s.Block
	if entries <= maxEntries && (insist || entries <= max(smallCount, cheapFill*len(s.Matrix.Index))) {
		return factorise(ctx, s, root)
	}
	groups := aggregate(s)
	if 10*groups.count > 9*s.vertices() {
		return factorise(ctx, s, root)
	}
	return newMultigrid(ctx, s, groups)
}
