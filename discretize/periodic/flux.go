package periodic

import (
	"fmt"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/linalg"
)

// openAt tells why the bundle does not close at a vertex, where two ways across the sides differ by the given matrix.
func (w *transitionFinder[T]) openAt(v int32, difference []T) error {
	if w.r == 1 && linalg.IsComplex[T]() {
		if err := w.fractionalFlux(cmplx.Phase(linalg.Complex(difference[0]))); err != nil {
			return err
		}
	}
	return fmt.Errorf("the bundle does not close at %s: around it, the transitions across the sides are %.3g "+
		"away from the identity; a periodic cell needs whole quanta of flux, and a fibre on an axis must not turn",
		w.Cover.Describe(0, int(v)), linalg.Distance(difference, identityMatrix[T](w.r)))
}

// fractionalFlux gives the flux that explains a phase by which a line bundle fails to close, or nil if none does.
func (w *transitionFinder[T]) fractionalFlux(phase float64) error {
	field := w.meanField()
	for i, a := range w.sides {
		for _, b := range w.sides[i+1:] {
			area := r3.Cross(submesh.Point(a.Shift[:], 0), submesh.Point(b.Shift[:], 0))
			flux := math.Abs(r3.Dot(field, area))
			explains := math.Abs(math.Abs(math.Remainder(flux, 2*math.Pi))-math.Abs(phase)) < 1e-3*math.Abs(phase)
			if !a.IsTranslation() || !b.IsTranslation() || !explains {
				continue
			}
			quanta := flux / (2 * math.Pi)
			less, more := math.Floor(quanta), math.Ceil(quanta)
			return fmt.Errorf("the flux through the periodic cell spanned by %s and %s is %.10g, "+
				"or %.8g quanta of 2π, but the bundle closes only for whole quanta; the nearest fluxes that do "+
				"are %.10g and %.10g, which are mean fields of %.10g and %.10g",
				placeText(a.Shift), placeText(b.Shift), flux, quanta,
				2*math.Pi*less, 2*math.Pi*more, 2*math.Pi*less/r3.Norm(area), 2*math.Pi*more/r3.Norm(area))
		}
	}
	return nil
}

// meanField returns the mean over the cells of the field B of a line bundle, whose holonomy is exp(−i·flux).
func (w *transitionFinder[T]) meanField() r3.Vec {
	t, x := w.Cover, w.Cover.Complex
	flux := func(triangle int) float64 {
		u := func(a, b int) complex128 { return linalg.Complex(w.e.Transport(x.Edge(2, triangle, a, b))[0]) }
		return -cmplx.Phase(u(0, 1) * u(1, 2) / u(0, 2))
	}
	var sum r3.Vec
	n, size := x.Dim(), 0.0
	for i := 0; n >= 2 && i < x.Len(n); i++ {
		if t.Size(n, i) == 0 {
			continue
		}
		size += t.Size(n, i)
		corner := func(j int) r3.Vec { return submesh.Point(t.Points, x.Simplex(n, i)[j]) }
		edge := func(j int) r3.Vec { return r3.Sub(corner(j), corner(0)) }
		normal := r3.Cross(edge(1), edge(2))
		if n == 2 {
			sum = r3.Add(sum, r3.Scale(flux(i), r3.Unit(normal)))
			continue
		}
		// With no divergence, ∫B = Σ (outward flux of a face)·(its centre) = −Σ (outward flux)·(opposite corner)/3.
		outward := math.Copysign(1, r3.Dot(normal, edge(3)))
		for j, face := range x.Facets(3)[4*i:][:4] {
			sum = r3.Add(sum, r3.Scale(-outward*flux(int(face))/3, edge(j)))
			outward = -outward
		}
	}
	return r3.Scale(1/size, sum)
}
