package coarse

import (
	"errors"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/internal/linalg"
)

// A Coarsening C takes a bundle on sd X, and its cochains, to a coarse bundle on X.
// It commutes with both derivatives and takes curvature to curvature.
type Coarsening[T bundle.Number] struct {
	sd     *simplicial.Subdivision
	fine   *bundle.Bundle[T]
	coarse *bundle.Coarse[T]
}

var (
	errNoCochain   = errors.New("a cochain is nil")
	errOtherBundle = errors.New("the cochain does not belong to the bundle that was coarsened")
)

// NewCoarsening returns the coarsening of a bundle on sd.Complex().
func NewCoarsening[T bundle.Number](sd *simplicial.Subdivision, e *bundle.Bundle[T]) (*Coarsening[T], error) {
	if e.Complex() == nil || sd.Complex() == nil {
		return nil, errors.New("the bundle or the subdivision is nil")
	}
	if e.Complex() != sd.Complex() {
		return nil, errors.New("the base of the bundle is not the subdivision")
	}
	x := sd.Base()
	return &Coarsening[T]{sd, e, assemble(x, e.Rank(), func(u []T, k, s, j int) {
		edge, _ := sd.Complex().Index(sd.Centre(k, s), sd.Centre(k-1, int(x.Facets(k)[s*(k+1)+j])))
		copy(u, e.Transport(edge))
	})}, nil
}

// Bundle returns the coarse bundle, which keeps the transport from the centre of each facet to that of its simplex.
func (c *Coarsening[T]) Bundle() *bundle.Coarse[T] { return c.coarse }

// Vector returns (Cα)(σ), the oriented sum of α over the pieces of σ. They all have the origin c(σ).
func (c *Coarsening[T]) Vector(alpha *bundle.Vector[T]) (*bundle.CoarseVector[T], error) {
	if alpha == nil {
		return nil, errNoCochain
	}
	if alpha.Bundle() != c.fine {
		return nil, errOtherBundle
	}
	k := alpha.Degree()
	return onSimplices(c.coarse, k, func(sum, _ []T, s int) {
		for j := range k + 1 {
			c.integrate(sum, alpha, simplicial.Cube{M: k, Sigma: s, Keep: 1 << j})
		}
	}), nil
}

// Hom returns (CB)(ρ,σ), the oriented sum of B over the flags of the cube. They all run from c(σ) to c(ρ).
func (c *Coarsening[T]) Hom(b *bundle.Hom[T]) (*bundle.CoarseHom[T], error) {
	if b == nil {
		return nil, errNoCochain
	}
	if b.Bundle() != c.fine {
		return nil, errOtherBundle
	}
	return onCubes(c.coarse, b.Degree(), func(sum, _ []T, cube simplicial.Cube) { c.integrate(sum, b, cube) }), nil
}

// integrate adds to sum the value of a fine cochain on a cube.
func (c *Coarsening[T]) integrate(sum []T, fine bundle.Cochain[T], cube simplicial.Cube) {
	for flag, sign := range c.sd.Flags(cube) {
		linalg.AddScaled(sum, float64(sign), fine.At(flag))
	}
}
