package cohomology

import (
	"math"
	"slices"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/par"
)

// A treeGauge takes its frames g from one root in each component, by transport
// along a spanning tree. There g_i⁻¹ U_ij g_j is I on the tree and a holonomy
// elsewhere, so the scale of the given frames has no effect on ranks.
type treeGauge[T bundle.Number] struct {
	frames, inverses []T
	// skew is the greatest skewness of a frame.
	skew float64
}

// inTreeGauge returns e in a tree gauge, or nil if that is beyond floating point.
func inTreeGauge[T bundle.Number](e *bundle.Bundle[T]) (*bundle.Bundle[T], treeGauge[T]) {
	x, r, n := e.Complex(), e.Rank(), e.Rank()*e.Rank()
	tree := coreduce(x, 0, make([]bool, x.Len(0)))
	g := treeGauge[T]{frames: make([]T, x.Len(0)*n), inverses: make([]T, x.Len(0)*n)}
	for _, root := range tree.critical {
		linalg.Identity(r, g.frames[int(root)*n:])
	}
	newCoboundary(e, 0).extend(tree.pairs, n, g.frames, nil)
	for v := range x.Len(0) {
		g.skew = max(g.skew, skewness(r, g.inverses[v*n:][:n], g.frames[v*n:][:n]))
	}
	if math.IsInf(g.skew, 1) {
		return nil, g
	}
	transports := make([]T, x.Len(1)*n)
	par.Each(x.Len(1), 1<<12, func(lo, hi int) {
		product := make([]T, n)
		for edge := lo; edge < hi; edge++ {
			ends := x.Simplex(1, edge)
			linalg.Mul(r, product, e.Transport(edge), g.frames[int(ends[1])*n:][:n])
			linalg.Mul(r, transports[edge*n:][:n], g.inverses[int(ends[0])*n:][:n], product)
		}
	})
	gauged, _ := bundle.New(x, r, transports)
	return gauged, g
}

// reframe multiplies each value of a vector k-cochain by the matrix at its origin. Nil stands for identities.
func reframe[T bundle.Number](e *bundle.Bundle[T], k int, matrices, values []T) {
	if matrices == nil {
		return
	}
	r, rows := e.Rank(), e.Complex().Simplices(k)
	product := make([]T, r)
	for s := range len(values) / r {
		if value := values[s*r:][:r]; !isZero(value) {
			linalg.MulVec(r, product, matrices[int(rows[s*(k+1)])*r*r:][:r*r], value)
			copy(value, product)
		}
	}
}

// skewness sets inverse ← a⁻¹ and returns Skeel's condition number ‖|a⁻¹||a|‖∞,
// which tells how much a loses of one direction beside another. Scalars and
// diagonal matrices lose nothing. It is +Inf if products with a could overflow.
func skewness[T bundle.Number](r int, inverse, a []T) float64 {
	linalg.Inverse(r, inverse, a)
	if !(linalg.Norm(a) < 1e100 && linalg.Norm(inverse) < 1e100) {
		return math.Inf(1)
	}
	var small [8]float64
	sums := small[:0]
	for row := range slices.Chunk(a, r) {
		sum := 0.0
		for _, v := range row {
			sum += linalg.Abs(v)
		}
		sums = append(sums, sum)
	}
	worst := 0.0
	for row := range slices.Chunk(inverse, r) {
		sum := 0.0
		for j, v := range row {
			sum += linalg.Abs(v) * sums[j]
		}
		worst = max(worst, sum)
	}
	return worst
}

// edgeSkewness returns the greatest skewness of a transport.
func edgeSkewness[T bundle.Number](e *bundle.Bundle[T]) (worst float64) {
	inverse := make([]T, e.Rank()*e.Rank())
	for edge := range e.Complex().Len(1) {
		worst = max(worst, skewness(e.Rank(), inverse, e.Transport(edge)))
	}
	return worst
}
