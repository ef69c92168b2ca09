package periodic

import (
	"errors"
	"fmt"
	"slices"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/internal/indices"
	"github.com/dvb/dvb/internal/codec/submesh"
	"github.com/dvb/dvb/internal/linalg"
)

// A Descent makes a bundle on a cover and a bundle on its quotient one. At each vertex c of the cover, the transition
// τ_c takes the fibre to that of the quotient. So a transport descends as τ_i U_ij τ_j⁻¹, a vector as τ_0 α, and a
// Hom value as τ_0 B τ_k⁻¹, and the result is the same from each copy of a simplex.
type Descent[T bundle.Number] struct {
	// Above is the bundle on the cover, and Below that on the quotient. Both are nil if there are only scalars.
	Above, Below *bundle.Bundle[T]

	gluing *Gluing
	// down has each τ, and up its inverse. Both are nil if all are the identity.
	down, up []T
}

// Options tell [Descend] what a discrete bundle does not.
type Options[T bundle.Number] struct {
	// Slack is how far, relatively, things on two sides may differ and count as equal. Zero means a millionth.
	Slack float64
	// Tangent tells that a bundle with no frames has vectors of space as its fibres, which turn with a side.
	Tangent bool
	// Transports, if not nil, gives the transport from the second end of each segment to the first. The ends have three
	// coordinates each. It bridges the holes in a side, so that the flux through a hole is the true one.
	Transports func(ends []float64) ([]T, error)
	// Note, if not nil, is told of a convention by which the bundle was made periodic.
	Note func(error)
}

var errOtherComplex = errors.New("the bundle lives on another complex")

// Descend finds the transitions that take a bundle on the cover to the quotient. Fibres on two sides are identified
// as they are if the transports are periodic. If only the curvature is, they are matched by transport along the sides
// from the lowest corner, which fails unless the flux is whole quanta.
func Descend[T bundle.Number](g *Gluing, e *bundle.Bundle[T], opt Options[T]) (*Descent[T], error) {
	if e == nil || e.Complex() != g.Cover.Complex {
		return nil, errOtherComplex
	}
	down, err := transitions(g, e, opt)
	if err != nil {
		return nil, err
	}
	q, r := &Descent[T]{gluing: g, Above: e, down: down, up: slices.Clone(down)}, e.Rank()
	for at := 0; at < len(down); at += r * r {
		linalg.Inverse(r, q.up[at:], down[at:])
	}
	return q, q.pushDown()
}

// Identify is [Descend] with the identity for every transition. It fails unless the transports of an edge and of its
// copies agree to within slack. e may be nil.
func Identify[T bundle.Number](g *Gluing, e *bundle.Bundle[T], slack float64) (*Descent[T], error) {
	q := &Descent[T]{gluing: g, Above: e}
	if e == nil {
		return q, nil
	}
	if e.Complex() != g.Cover.Complex {
		return nil, errOtherComplex
	}
	if err := q.periodic("/transport", 1, e.Transports(), slack); err != nil {
		return nil, err
	}
	return q, q.pushDown()
}

// Gluing returns that of the complexes.
func (q *Descent[T]) Gluing() *Gluing { return q.gluing }

// Transition returns τ at a vertex of the cover. It is nil if all are the identity.
func (q *Descent[T]) Transition(v int32) []T {
	if q.down == nil {
		return nil
	}
	r := q.Above.Rank()
	return q.down[int(v)*r*r:][:r*r]
}

// Lower returns a cochain of the bundle above as one of the bundle below, with the value on the lift of each simplex.
// If copies differ by more than slack times the largest value, that is an error, which uses the name. A warn that is
// not nil is given that error instead, and may return it or let it pass.
func (q *Descent[T]) Lower(
	name string, c bundle.Cochain[T], slack float64, warn func(error) error,
) (bundle.Cochain[T], error) {
	if c == nil || c.Complex() != q.gluing.Cover.Complex || c.Bundle() != nil && c.Bundle() != q.Above {
		return nil, fmt.Errorf("%s is not a cochain of this bundle", name)
	}
	values := q.transform(c.Kind(), c.Degree(), c.Values(), q.down, q.up)
	err := q.periodic(name, c.Degree(), values, slack)
	if err != nil && warn != nil {
		err = warn(fmt.Errorf("%w, which is used for both", err))
	}
	if err != nil {
		return nil, err
	}
	return q.cochainBelow(c.Kind(), c.Degree(), values)
}

// periodic fails if values on the k-simplices of the cover differ between copies, relative to the largest.
func (q *Descent[T]) periodic(name string, k int, values []T, slack float64) error {
	if len(values) == 0 {
		return nil
	}
	width := len(values) / len(q.gluing.images[k])
	value := func(i int32) []T { return values[int(i)*width:][:width] }
	worst, gap, largest := 0, 0.0, 0.0
	for i, image := range q.gluing.images[k] {
		largest = max(largest, linalg.Norm(value(int32(i))))
		distance := linalg.Distance(value(int32(i)), value(q.gluing.lifts[k][image]))
		if distance > gap {
			worst, gap = i, distance
		}
	}
	if gap <= slack*largest {
		return nil
	}
	lift := int(q.gluing.lifts[k][q.gluing.images[k][worst]])
	return fmt.Errorf("%s is not periodic: on %s it is %.3g away from its value on %s",
		name, q.gluing.Cover.Describe(k, worst), gap, q.gluing.Cover.Describe(k, lift))
}

// cochainBelow returns the cochain that has, on each k-simplex of the quotient, the given value on its lift.
func (q *Descent[T]) cochainBelow(kind bundle.Kind, k int, values []T) (bundle.Cochain[T], error) {
	if len(values) > 0 {
		values = submesh.Rows(values, len(values)/len(q.gluing.images[k]), q.gluing.lifts[k])
	}
	if kind == bundle.ScalarKind {
		return bundle.NewScalar(q.gluing.Quotient, k, values)
	}
	return bundle.NewCochain(q.Below, kind, k, values)
}

// pushDown makes the bundle below from the one above. The transition at the lift of each vertex is the identity.
func (q *Descent[T]) pushDown() (err error) {
	r := q.Above.Rank()
	transports := q.transform(bundle.HomKind, 1, q.Above.Transports(), q.down, q.up)
	if q.Below, err = bundle.New(q.gluing.Quotient, r, submesh.Rows(transports, r*r, q.gluing.lifts[1])); err != nil {
		return err
	}
	if n, frames := q.Above.Frames(); frames != nil {
		q.Below, err = q.Below.WithFrames(n, submesh.Rows(frames, n*r, q.gluing.lifts[0]))
	}
	return err
}

// PullBack returns the descent to e from its pullback, in which every transition is the identity. e may be nil.
func PullBack[T bundle.Number](g *Gluing, e *bundle.Bundle[T]) (q *Descent[T], err error) {
	q = &Descent[T]{gluing: g, Below: e}
	if e == nil {
		return q, nil
	}
	if e.Complex() != g.Quotient {
		return nil, errOtherComplex
	}
	r := e.Rank()
	if q.Above, err = bundle.New(g.Cover.Complex, r, submesh.Rows(e.Transports(), r*r, g.images[1])); err != nil {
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
			linalg.MulRect(3, 3, r, frame, linalg.Promote[T](move.Linear[:]), slices.Clone(frame))
		}
	}
	q.Above, err = q.Above.WithFrames(n, frames)
	return q, err
}

// hasTangentFrames reports whether the fibres are real planes in space, which turn with the mesh.
func hasTangentFrames[T bundle.Number](e *bundle.Bundle[T]) bool {
	n, frames := e.Frames()
	return n == 3 && e.Rank() == 2 && !slices.ContainsFunc(frames, func(z T) bool { return z != linalg.Conj(z) })
}

// Lift returns a cochain of the bundle below as one of the bundle above.
func (q *Descent[T]) Lift(c bundle.Cochain[T]) (bundle.Cochain[T], error) {
	if c == nil || c.Complex() != q.gluing.Quotient || c.Bundle() != nil && c.Bundle() != q.Below {
		return nil, errors.New("a cochain belongs to another complex or bundle")
	}
	k := c.Degree()
	var values []T
	if k <= q.gluing.Quotient.Dim() {
		values = submesh.Rows(c.Values(), len(c.At(0)), q.gluing.images[k])
		values = q.transform(c.Kind(), k, values, q.up, q.down)
	}
	if c.Kind() == bundle.ScalarKind {
		return bundle.NewScalar(q.gluing.Cover.Complex, k, values)
	}
	return bundle.NewCochain(q.Above, c.Kind(), k, values)
}

// transform returns left_0 α or left_0 B right_k on each k-simplex of the cover.
func (q *Descent[T]) transform(kind bundle.Kind, k int, values, left, right []T) []T {
	if kind == bundle.ScalarKind || left == nil || len(values) == 0 {
		return values
	}
	x, r := q.gluing.Cover.Complex, q.Above.Rank()
	out, width := make([]T, len(values)), kind.Width(r)
	indices.Each(x.Len(k), r*r, func(i int, product []T) {
		vertices, value := x.Simplex(k, i), values[i*width:][:width]
		if kind == bundle.HomKind {
			linalg.Mul(r, product, value, right[int(vertices[k])*r*r:])
			value = product
		}
		linalg.Apply(r, out[i*width:][:width], left[int(vertices[0])*r*r:], value)
	})
	return out
}

// CoarseTransports returns the transports between the k-simplices of the quotient and their facets, from those
// of the cover, which are written in the fibres at the origins.
func (q *Descent[T]) CoarseTransports(k int, above []T) []T {
	x, r := q.gluing.Cover.Complex, q.Above.Rank()
	below := submesh.Rows(above, (k+1)*r*r, q.gluing.lifts[k])
	if q.down == nil {
		return below
	}
	indices.Each(len(below)/(r*r), r*r, func(at int, product []T) {
		sigma := int(q.gluing.lifts[k][at/(k+1)])
		tau := int(x.Facets(k)[sigma*(k+1)+at%(k+1)])
		linalg.Mul(r, product, below[at*r*r:], q.up[int(x.Simplex(k-1, tau)[0])*r*r:])
		linalg.Mul(r, below[at*r*r:], q.down[int(x.Simplex(k, sigma)[0])*r*r:], product)
	})
	return below
}
