package operators

import (
	"errors"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/internal/linalg"
)

// A Pullback carries a bundle E and its cochains back along a simplicial map f.
// Along an inclusion from [simplicial.Complex.Subcomplex], it restricts them.
type Pullback[T bundle.Number] struct {
	f         *simplicial.Map
	e, pulled *bundle.Bundle[T]
}

// NewPullback returns the pullback of e along a map into its base.
func NewPullback[T bundle.Number](f *simplicial.Map, e *bundle.Bundle[T]) (*Pullback[T], error) {
	switch {
	case f.Target() == nil:
		return nil, errors.New("the map is nil")
	case e == nil:
		return nil, errNoBundle
	case f.Target() != e.Complex():
		return nil, errors.New("the target of the map is not the base of the bundle")
	}
	r := e.Rank()
	transports := gather(e.Transports(), r*r, f.Images(1))
	for edge, image := range f.Images(1) {
		if image < 0 {
			linalg.Identity(r, transports[edge*r*r:])
		}
	}
	pulled, err := bundle.New(f.Source(), r, transports)
	if ambient, frames := e.Frames(); err == nil && frames != nil {
		pulled, err = pulled.WithFrames(ambient, gather(frames, ambient*r, f.Images(0)))
	}
	if err != nil {
		return nil, err
	}
	return &Pullback[T]{f, e, pulled}, nil
}

// Bundle returns f*E. Vertex i has the fibre and the frame of f(i), and edge [i, j]
// has the transport U_f(i)f(j), which is the identity where f collapses it.
func (p *Pullback[T]) Bundle() *bundle.Bundle[T] { return p.pulled }

// Cochain returns f*c [0…k] = c[f(0)…f(k)], which is zero where f collapses the simplex.
func (p *Pullback[T]) Cochain(c bundle.Cochain[T]) (bundle.Cochain[T], error) {
	if err := belongs(c, p.e); err != nil {
		return nil, err
	}
	values := gather(c.Values(), width(c), p.f.Images(c.Degree()))
	return bundle.NewCochain(p.pulled, c.Kind(), c.Degree(), values)
}

// gather returns the chosen rows of values, with zeros for a row number of −1.
func gather[T bundle.Number](values []T, width int, rows []int32) []T {
	out := make([]T, len(rows)*width)
	for i, row := range rows {
		if row >= 0 {
			copy(out[i*width:], values[int(row)*width:][:width])
		}
	}
	return out
}
