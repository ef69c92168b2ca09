package field

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/dvb/dvb/formats/mesh/element"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/internal/linalg/vec"
)

const (
	// seen is the share of a polynomial's mean square on a patch that its samples must have, to fix it.
	seen = 0.004
	// The second ring of cells has these weights. Cells of higher order nearly fix a fit by themselves,
	// and are large beside a peak, which a heavier ring would flatten.
	linearRing, higherRing = 0.25, 1e-3
)

// A polynomial has some components, in the coordinates y_i = axes[i]·(x − origin).
type polynomial struct {
	origin      element.Point
	axes        [3]element.Point
	dim, degree int
	// coefficients has those of the monomials for each component in turn.
	coefficients []float64
	monomials    []float64
}

func (p *polynomial) clone() polynomial {
	other := *p
	other.coefficients, other.monomials = slices.Clone(p.coefficients), nil
	return other
}

// basis returns the monomials at x, from 1 up. The next call reuses the list.
func (p *polynomial) basis(x element.Point) []float64 {
	offset := vec.Sub(x, p.origin)
	var y [3]float64
	for i := range p.dim {
		y[i] = vec.Dot(p.axes[i], offset)
	}
	// Those of each degree are y_i times those of the last that have no earlier variable, which begin at from[i].
	var from [3]int
	list := append(p.monomials[:0], 1)
	for range p.degree {
		end := len(list)
		for i := range p.dim {
			start := from[i]
			from[i] = len(list)
			for _, lower := range list[start:end] {
				list = append(list, y[i]*lower)
			}
		}
	}
	p.monomials = list
	return list
}

// addAt adds a multiple of the value at x to sums.
func (p *polynomial) addAt(sums []float64, multiple float64, x element.Point) {
	phi := p.basis(x)
	for c := range sums {
		sums[c] += multiple * floats.Dot(phi, p.coefficients[c*len(phi):][:len(phi)])
	}
}

// A patchFitter fits one patch at a time. It belongs to one goroutine.
type patchFitter struct {
	*recovery
	polynomial
	// patch lists the members, of which the leading inner ones hold the corner.
	patch []int32
	inner int
	// sampled are the moments of the monomials at the samples, and spanned those at the nodes.
	sampled, spanned, work moments
	// base is one sample's value. Taking it off keeps a large constant from costing digits.
	base []float64
	// earlier has the coefficients of a fit that is taken off too, or none.
	earlier []float64
}

// fit finds the polynomial of a corner. Its own cells are too few on the boundary,
// where they all lie to one side, so the cells that touch them join in.
func (f *patchFitter) fit(p int32) bool {
	f.patch = append(f.patch[:0], f.star(p)...)
	f.inner, f.origin, f.dim = len(f.patch), pointOf(f.Mesh, p), f.Dim
	f.base = f.best.of(f.patch[0])[3:f.best.width]
	f.degree = math.MaxInt
	for _, member := range f.patch {
		f.degree = min(f.degree, f.Mesh.Types[f.Cells[member]].Order())
	}
	if f.isPlain {
		f.degree = 1
	}
	if !f.findAxes() {
		return false
	}
	if !f.onBoundary[p] && f.fitBest() {
		return true
	}
	f.widen()
	fits := f.fitBest() || f.fitThin()
	if !fits || f.degree == 1 {
		return fits
	}
	// The light ring costs the normal equations digits, which a fit to the residual wins back.
	f.earlier = append(f.earlier, f.coefficients...)
	for c, base := range f.base {
		f.earlier[c*f.sampled.n] -= base
	}
	fits = f.fitBest() || f.fitThin()
	floats.Add(f.coefficients, f.earlier)
	f.earlier = f.earlier[:0]
	return fits
}

func (f *patchFitter) widen() {
	for _, member := range f.patch[:f.inner] {
		for _, p := range f.corners(member) {
			f.patch = append(f.patch, f.star(p)...)
		}
	}
	own, outer := f.patch[:f.inner], f.patch[f.inner:]
	slices.Sort(outer)
	outer = slices.DeleteFunc(slices.Compact(outer), func(member int32) bool { return slices.Contains(own, member) })
	f.patch = f.patch[:f.inner+len(outer)]
}

func (f *patchFitter) weight(i int) float64 {
	switch {
	case i < f.inner:
		return 1
	case f.degree == 1:
		return linearRing
	}
	return higherRing
}

// least returns [seen] for the patch, in which a light ring may be all that sees a polynomial.
func (f *patchFitter) least() float64 { return seen * min(1, f.weight(len(f.patch)-1)/linearRing) }

// findAxes makes the patch round and of size 1, whatever its aspect. On a shell it takes the two widest directions.
func (f *patchFitter) findAxes() bool {
	fills := f.Dim == f.Space
	f.work.reset(f.Space)
	for _, member := range f.patch {
		corners := f.corners(member)
		for _, p := range corners {
			offset := vec.Sub(pointOf(f.Mesh, p), f.origin)
			f.work.add(1/float64(len(corners)*len(f.patch)), offset[:])
		}
	}
	f.axes = [3]element.Point{}
	if fills {
		if !f.work.factor() {
			return false
		}
		for i := range f.dim {
			f.axes[i][i] = 1
			f.work.backward(f.axes[i][:])
		}
		return true
	}
	values, vectors := f.work.eigen()
	for i := 0; i < f.dim && values != nil; i++ {
		widest := f.Space - 1 - i
		floats.ScaleTo(f.axes[i][:f.Space], 1/math.Sqrt(values[widest]), vectors[widest])
	}
	return values != nil && values[f.Space-f.dim] > 0
}

// gather sums the normal equations of the samples of the patch. It returns their right sides, by component.
func (f *patchFitter) gather(s *samples, gram *moments, sides []float64) []float64 {
	n := len(f.basis(f.origin))
	gram.reset(n)
	sides = slices.Grow(sides[:0], n*len(f.base))[:n*len(f.base)]
	clear(sides)
	for i, member := range f.patch {
		rows := s.of(member)
		weight := f.weight(i) * float64(s.width) / float64(len(rows))
		for row := range slices.Chunk(rows, s.width) {
			phi := f.basis(element.Point(row))
			gram.add(weight, phi)
			for c, value := range row[3:] {
				if value -= f.base[c]; len(f.earlier) > 0 {
					value -= floats.Dot(phi, f.earlier[c*n:][:n])
				}
				share, side := weight*value, sides[c*n:][:n]
				for k, x := range phi {
					side[k] += share * x
				}
			}
		}
	}
	return sides
}

// fitBest is the fit by least squares. It reports false if the samples miss a polynomial that the nodes see.
func (f *patchFitter) fitBest() bool {
	f.coefficients = f.gather(f.best, &f.sampled, f.coefficients)
	n := f.sampled.n
	f.spanned.reset(n)
	for i, member := range f.patch {
		nodes := f.Mesh.Cell(int(f.Cells[member]))
		for _, p := range nodes {
			f.spanned.add(f.weight(i)/float64(len(nodes)), f.basis(pointOf(f.Mesh, p)))
		}
	}
	f.work.set(&f.sampled, -f.least(), &f.spanned)
	if !f.work.factor() || !f.sampled.factor() {
		return false
	}
	for c, base := range f.base {
		own := f.coefficients[c*n:][:n]
		f.sampled.forward(own)
		f.sampled.backward(own)
		own[0] += base
	}
	return true
}

// fitThin is the fit where the mesh is too thin for the samples, as one layer of cells is. What they
// do not see comes from within the cells, so a polynomial is still exact, and a cell field is level there.
func (f *patchFitter) fitThin() bool {
	sides := f.gather(f.best, &f.sampled, nil)
	innerSides := f.gather(f.everywhere(), &f.spanned, nil)
	if !f.spanned.factor() {
		return false
	}
	n := f.sampled.n
	shares, modes := f.sampled.modes(&f.spanned)
	clear(f.coefficients)
	for c, base := range f.base {
		own := f.coefficients[c*n:][:n]
		for k, mode := range modes {
			amount := floats.Dot(mode, innerSides[c*n:][:n])
			if shares[k] > f.least() {
				amount = floats.Dot(mode, sides[c*n:][:n]) / shares[k]
			}
			floats.AddScaled(own, amount, mode)
		}
		own[0] += base
	}
	return modes != nil && linalg.Finite(f.coefficients)
}
