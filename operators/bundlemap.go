package operators

import (
	"errors"
	"fmt"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/internal/linalg"
)

// A BundleMap φ from E' to E covers a simplicial map f. It has a matrix φ_i from the
// fibre of E' at i to the fibre of E at f(i), with φ_i U'_ij = U_f(i)f(j) φ_j on every edge.
// The two ranks may differ.
type BundleMap[T bundle.Number] struct {
	f              *simplicial.Map
	source, target *bundle.Bundle[T]
	matrices       []T
}

// NewBundleMap returns the map with the given matrices, which it keeps: one for each
// vertex, with target.Rank() rows and source.Rank() columns. It fails unless
// they commute with the transports to the relative tolerance tol.
func NewBundleMap[T bundle.Number](
	f *simplicial.Map, source, target *bundle.Bundle[T], matrices []T, tol float64,
) (*BundleMap[T], error) {
	p, err := NewPullback(f, target)
	switch {
	case err != nil:
		return nil, err
	case source == nil:
		return nil, errNoBundle
	case f.Source() != source.Complex():
		return nil, errors.New("the source of the map is not the base of the source bundle")
	}
	x, m, n := f.Source(), target.Rank(), source.Rank()
	if len(matrices) != x.Len(0)*m*n || !linalg.Finite(matrices) {
		return nil, fmt.Errorf("%d entries are not %d finite matrices of shape %d×%d", len(matrices), x.Len(0), m, n)
	}
	phi := &BundleMap[T]{f, source, target, matrices}
	left, right := make([]T, m*n), make([]T, m*n)
	for edge := range x.Len(1) {
		ends := x.Simplex(1, edge)
		at0, at1, before, after := phi.At(ends[0]), phi.At(ends[1]), source.Transport(edge), p.pulled.Transport(edge)
		linalg.MulRect(m, n, n, left, at0, before)
		linalg.MulRect(m, m, n, right, after, at1)
		linalg.AddScaled(left, -1, right)
		gap, size := linalg.Norm(left), linalg.Norm(at0)*linalg.Norm(before)+linalg.Norm(after)*linalg.Norm(at1)
		if !(gap <= tol*size) {
			return nil, fmt.Errorf("the map does not commute with the transport on edge %v: "+
				"the relative residual is %.2g", ends, gap/size)
		}
	}
	return phi, nil
}

// Map returns the bundle map from f*E to E that is the identity on every fibre.
func (p *Pullback[T]) Map() *BundleMap[T] {
	r, vertices := p.e.Rank(), p.f.Source().Len(0)
	matrices := make([]T, vertices*r*r)
	for v := range vertices {
		linalg.Identity(r, matrices[v*r*r:])
	}
	return &BundleMap[T]{p.f, p.pulled, p.e, matrices}
}

// Base returns f.
func (phi *BundleMap[T]) Base() *simplicial.Map { return phi.f }

// Source returns E'.
func (phi *BundleMap[T]) Source() *bundle.Bundle[T] { return phi.source }

// Target returns E.
func (phi *BundleMap[T]) Target() *bundle.Bundle[T] { return phi.target }

// At returns φ_v, which must not be modified.
func (phi *BundleMap[T]) At(v int32) []T {
	n := phi.target.Rank() * phi.source.Rank()
	return phi.matrices[int(v)*n:][:n:n]
}

// Compose returns φ∘ψ, which applies ψ first.
func (phi *BundleMap[T]) Compose(psi *BundleMap[T]) (*BundleMap[T], error) {
	if phi == nil || psi == nil {
		return nil, errors.New("a bundle map is nil")
	}
	if psi.target != phi.source {
		return nil, errors.New("the target of the inner bundle map is not the source of the outer one")
	}
	f, err := phi.f.Compose(psi.f)
	if err != nil {
		return nil, err
	}
	l, m, n := phi.target.Rank(), phi.source.Rank(), psi.source.Rank()
	product := &BundleMap[T]{f, psi.source, phi.target, make([]T, f.Source().Len(0)*l*n)}
	for v, middle := range psi.f.Images(0) {
		linalg.MulRect(l, m, n, product.At(int32(v)), phi.At(middle), psi.At(int32(v)))
	}
	return product, nil
}

// Factor returns the pullback p of E along f, and the only bundle map ψ from E' to
// f*E that covers the identity and has φ = p.Map()∘ψ.
func (phi *BundleMap[T]) Factor() (p *Pullback[T], psi *BundleMap[T]) {
	p, _ = NewPullback(phi.f, phi.target)
	return p, &BundleMap[T]{phi.f.Source().Identity(), phi.source, p.pulled, phi.matrices}
}

// Push returns φα [0…k] = φ_0 α[0…k], which commutes with [D]. The map must cover
// the identity, as the one from [BundleMap.Factor] does.
func (phi *BundleMap[T]) Push(alpha *bundle.Vector[T]) (*bundle.Vector[T], error) {
	if err := belongs[T](alpha, phi.source); err != nil {
		return nil, err
	}
	x, k := phi.f.Source(), alpha.Degree()
	identity := x == phi.f.Target()
	for v, image := range phi.f.Images(0) {
		identity = identity && int(image) == v
	}
	if !identity {
		return nil, errors.New("only a bundle map that covers the identity pushes cochains forward")
	}
	out, _ := bundle.NewVector(phi.target, k, nil)
	fill[T](out, func(lo, hi int) {
		for s := lo; s < hi; s++ {
			linalg.MulRect(phi.target.Rank(), phi.source.Rank(), 1, out.At(s), phi.At(x.Simplex(k, s)[0]), alpha.At(s))
		}
	})
	return out, nil
}
