package discretize

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/linalg"
)

// A descent makes a bundle on a cover and a bundle on its quotient one. At each vertex c of the cover, the transition
// τ_c takes the fibre to that of the quotient. So a transport descends as τ_i U_ij τ_j⁻¹, a vector as τ_0 α, and a
// Hom value as τ_0 B τ_k⁻¹, and the result is the same from each copy of a simplex.
type descent[T bundle.Number] struct {
	*gluing
	above, below *bundle.Bundle[T]
	// down has each τ, and up its inverse. Both are nil if all are the identity.
	down, up []T
}

// Unglue returns a bundle on a periodic triangulation, and its cochains, as they are on [Triangulation.Cover]: each
// copy of a simplex gets its value. Scalar cochains need no bundle, so e may be nil.
func Unglue[T bundle.Number](
	t *Triangulation, e *bundle.Bundle[T], cochains ...bundle.Cochain[T],
) (*bundle.Bundle[T], []bundle.Cochain[T], error) {
	if err := t.Validate(); err != nil || t.gluing == nil {
		return e, cochains, err
	}
	q, err := pullBack(t.gluing, e)
	if err != nil {
		return nil, nil, err
	}
	lifted := make([]bundle.Cochain[T], len(cochains))
	for i, c := range cochains {
		if lifted[i], err = q.lift(c); err != nil {
			return nil, nil, err
		}
	}
	return q.above, lifted, nil
}

// Unglue returns a cochain of the discretizer's bundle on the cover, in the gauge that the connection was given in.
// Unlike the function [Unglue] it undoes the transitions, so a section does not jump next to a side.
func (d *Discretizer[T]) Unglue(c bundle.Cochain[T]) (bundle.Cochain[T], error) {
	if d.descent == nil {
		return c, nil
	}
	return d.descent.lift(c)
}

// Glue is the inverse of [Discretizer.Unglue]. It warns, by the given name, of a cochain that is not periodic.
// A cochain that is on the quotient already is returned as it is.
func (d *Discretizer[T]) Glue(name string, c bundle.Cochain[T]) (bundle.Cochain[T], error) {
	q := d.descent
	switch {
	case c == nil:
		return nil, errors.New("the cochain is nil")
	case q == nil || c.Complex() == q.quotient:
		return c, nil
	case c.Complex() != q.cover.Complex || c.Bundle() != nil && c.Bundle() != q.above:
		return nil, fmt.Errorf("%s is not a cochain of this bundle", name)
	}
	values := q.transform(c.Kind(), c.Degree(), c.Values(), q.down, q.up)
	if err := q.periodic(name, c.Degree(), values, 10*d.seamSlack()); err != nil {
		if err := d.warn(fmt.Errorf("%w, which is used for both", err)); err != nil {
			return nil, err
		}
	}
	return q.cochainBelow(c.Kind(), c.Degree(), values)
}

// periodic fails if values on the k-simplices of the cover differ between copies, relative to the largest.
func (q *descent[T]) periodic(name string, k int, values []T, slack float64) error {
	if len(values) == 0 {
		return nil
	}
	width := len(values) / len(q.images[k])
	value := func(i int32) []T { return values[int(i)*width:][:width] }
	worst, gap, largest := 0, 0.0, 0.0
	for i, image := range q.images[k] {
		largest = max(largest, linalg.Norm(value(int32(i))))
		distance := linalg.Distance(value(int32(i)), value(q.lifts[k][image]))
		if distance > gap {
			worst, gap = i, distance
		}
	}
	if gap <= slack*largest {
		return nil
	}
	lift := int(q.lifts[k][q.images[k][worst]])
	return fmt.Errorf("%s is not periodic: on %s it is %.3g away from its value on %s",
		name, q.cover.Describe(k, worst), gap, q.cover.Describe(k, lift))
}

// cochainBelow returns the cochain that has, on each k-simplex of the quotient, the given value on its lift.
func (q *descent[T]) cochainBelow(kind bundle.Kind, k int, values []T) (bundle.Cochain[T], error) {
	if len(values) > 0 {
		values = submesh.Rows(values, len(values)/len(q.images[k]), q.lifts[k])
	}
	if kind == bundle.ScalarKind {
		return bundle.NewScalar(q.quotient, k, values)
	}
	return bundle.NewCochain(q.below, kind, k, values)
}

// seamSlack is how far things on two sides may differ and count as equal. It allows for single precision.
func (d *Discretizer[T]) seamSlack() float64 { return max(1e-6, 100*d.opt.Tolerance) }

// descend puts the discretizer's bundle on the quotient t of its triangulation.
func (d *Discretizer[T]) descend(ctx context.Context, t *Triangulation) error {
	q := &descent[T]{gluing: d.placedGluing(t), above: d.bundle}
	var err error
	if q.down, err = d.transitions(ctx, q.gluing); err != nil {
		return err
	}
	r := d.bundle.Rank()
	q.up = slices.Clone(q.down)
	for at := 0; at < len(q.down); at += r * r {
		linalg.Inverse(r, q.up[at:], q.down[at:])
	}
	d.descent = q
	return q.pushDown()
}

// placedGluing returns the gluing of t after the map.
func (d *Discretizer[T]) placedGluing(t *Triangulation) *gluing {
	if d.bend == nil {
		return t.gluing
	}
	return t.gluing.over(d.mapped()).gluing
}

// pushDown makes the bundle below from the one above. The transition at the lift of each vertex is the identity.
func (q *descent[T]) pushDown() (err error) {
	r := q.above.Rank()
	transports := q.transform(bundle.HomKind, 1, q.above.Transports(), q.down, q.up)
	if q.below, err = bundle.New(q.quotient, r, submesh.Rows(transports, r*r, q.lifts[1])); err != nil {
		return err
	}
	if n, frames := q.above.Frames(); frames != nil {
		q.below, err = q.below.WithFrames(n, submesh.Rows(frames, n*r, q.lifts[0]))
	}
	return err
}

// pullBack returns the descent to e from its pullback, in which every transition is the identity. e may be nil.
func pullBack[T bundle.Number](g *gluing, e *bundle.Bundle[T]) (q *descent[T], err error) {
	q = &descent[T]{gluing: g, below: e}
	if e == nil {
		return q, nil
	}
	if e.Complex() != g.quotient {
		return nil, errOtherComplex
	}
	r := e.Rank()
	if q.above, err = bundle.New(g.cover.Complex, r, submesh.Rows(e.Transports(), r*r, g.images[1])); err != nil {
		return nil, err
	}
	n, frames := e.Frames()
	if frames == nil {
		return q, nil
	}
	frames = submesh.Rows(frames, n*r, g.images[0])
	if hasTangentFrames(e) {
		for c, move := range g.outward {
			frame := frames[int(c)*n*r:][:n*r]
			linalg.MulRect(3, 3, r, frame, linalg.Promote[T](move.linear[:]), slices.Clone(frame))
		}
	}
	q.above, err = q.above.WithFrames(n, frames)
	return q, err
}

// hasTangentFrames reports whether the fibres are real planes in space, which turn with the mesh.
func hasTangentFrames[T bundle.Number](e *bundle.Bundle[T]) bool {
	n, frames := e.Frames()
	return n == 3 && e.Rank() == 2 && !slices.ContainsFunc(frames, func(z T) bool { return z != linalg.Conj(z) })
}

// lift returns a cochain of the bundle below as one of the bundle above.
func (q *descent[T]) lift(c bundle.Cochain[T]) (bundle.Cochain[T], error) {
	if c == nil || c.Complex() != q.quotient || c.Bundle() != nil && c.Bundle() != q.below {
		return nil, errors.New("a cochain belongs to another complex or bundle")
	}
	k := c.Degree()
	var values []T
	if k <= q.quotient.Dim() {
		values = submesh.Rows(c.Values(), len(c.At(0)), q.images[k])
		values = q.transform(c.Kind(), k, values, q.up, q.down)
	}
	if c.Kind() == bundle.ScalarKind {
		return bundle.NewScalar(q.cover.Complex, k, values)
	}
	return bundle.NewCochain(q.above, c.Kind(), k, values)
}

// transform returns left_0 α or left_0 B right_k on each k-simplex of the cover.
func (q *descent[T]) transform(kind bundle.Kind, k int, values, left, right []T) []T {
	if kind == bundle.ScalarKind || left == nil || len(values) == 0 {
		return values
	}
	x, r := q.cover.Complex, q.above.Rank()
	out, width := make([]T, len(values)), kind.Width(r)
	eachSimplex(x.Len(k), r*r, func(i int, product []T) {
		vertices, value := x.Simplex(k, i), values[i*width:][:width]
		if kind == bundle.HomKind {
			linalg.Mul(r, product, value, right[int(vertices[k])*r*r:])
			value = product
		}
		linalg.Apply(r, out[i*width:][:width], left[int(vertices[0])*r*r:], value)
	})
	return out
}

// coarseTransports returns the transports between the k-simplices of the quotient and their facets, from those
// of the cover, which are written in the fibres at the origins.
func (q *descent[T]) coarseTransports(k int, above []T) []T {
	x, r := q.cover.Complex, q.above.Rank()
	below := submesh.Rows(above, (k+1)*r*r, q.lifts[k])
	if q.down == nil {
		return below
	}
	eachSimplex(len(below)/(r*r), r*r, func(at int, product []T) {
		sigma := int(q.lifts[k][at/(k+1)])
		tau := int(x.Facets(k)[sigma*(k+1)+at%(k+1)])
		linalg.Mul(r, product, below[at*r*r:], q.up[int(x.Simplex(k-1, tau)[0])*r*r:])
		linalg.Mul(r, below[at*r*r:], q.down[int(x.Simplex(k, sigma)[0])*r*r:], product)
	})
	return below
}
