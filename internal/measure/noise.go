package measure

import (
	"math"

	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/linalg/quadrature"
	"github.com/dvb/dvb/internal/linalg/vec"
	"github.com/dvb/dvb/internal/sample"
)

// A value that has cancelled, as the divergence of a rotation has, is all rounding, and no two rules agree on it.
// So a bound on the rounding is integrated too, over a sample of the parts, and a doubt below it counts for nothing.

const (
	// epsilon is the relative difference that rounding alone may cause.
	epsilon = 0x1p-49
	// noiseSample is the most parts on which the bound is integrated.
	noiseSample = 32
)

// A noise is the rounding of an integral over a typical part, and that of its mean.
type noise struct{ total, mean float64 }

// on returns the rounding over a part of some size. For a total all parts count alike, so that they sum to its own.
func (n noise) on(isMean bool, size float64) float64 {
	if isMean {
		return n.mean * math.Abs(size)
	}
	return n.total
}

// roundingOf returns bounds on the rounding errors of expressions, in units of the machine epsilon.
func roundingOf(nodes []*symbolic.Node) (bounds []*symbolic.Node) {
	bound := symbolic.Rounding(func(v symbolic.Variable) *symbolic.Node {
		if v.IsGeometric() {
			return symbolic.Const(1)
		}
		v.Terms = v.Field != ""
		return symbolic.Call("abs", symbolic.Var(v))
	})
	for _, n := range nodes {
		bounds = append(bounds, bound(n))
	}
	return bounds
}

// noiseOf returns the noise of each integral among n parts.
func (in *integration) noiseOf(n int, at func(i int) part) []noise {
	noises, size := make([]noise, in.width), 0.0
	// The bounds read the fields that the expressions do, which have been found already.
	k, _ := newKernel(in.main.region, roundingOf(in.nodes))
	w, count := k.newWorker(), min(n, noiseSample)
	w.consume = func(r run) {
		for q := r.lo; q < r.hi; q++ {
			weight := math.Abs(w.columns.Weight[q])
			size += weight
			for c := range noises {
				if term := epsilon * weight * math.Abs(w.results[c][q]); vec.IsFinite(term) {
					noises[c].total += term
				}
			}
		}
	}
	for i := range count {
		w.visit(at((2*i + 1) * n / (2 * count)))
		w.add(0, &sample.Table{Rule: quadrature.Gauss(w.Basis.Type.Linear(), 2)})
	}
	w.flush()
	for c, of := range noises {
		if size > 0 {
			noises[c] = noise{of.total / float64(count), of.total / size}
		}
	}
	return noises
}
