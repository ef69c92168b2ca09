package discretize

import (
	"context"
	"errors"
	"fmt"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/internal/indices"
	"github.com/dvb/dvb/discretize/internal/integrate"
	"github.com/dvb/dvb/discretize/periodic"
	"github.com/dvb/dvb/internal/expr/smooth"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/smoothconn"
	"github.com/dvb/dvb/smoothconn/formula"
)

// DefaultTolerance is the tolerance when [Options] gives none.
const DefaultTolerance = 1e-9

// Options are the choices in discretizing. The zero value is the usual one.
type Options struct {
	// Tolerance bounds the relative error of every transport, and the error of
	// every integral relative to the integral of its form's size. Zero means [DefaultTolerance].
	Tolerance float64
	// Map, if not nil, is three formulas that bend the cells onto the true shape.
	Map []formula.Expr
	// Warn, if not nil, is told where the tolerance was not met or a cell holds a
	// singularity, or a form is not periodic on a periodic mesh, and the best available values are used.
	// Otherwise those are errors. It is also told of a convention by which a bundle was made periodic.
	Warn func(error)
}

// A Discretizer puts smooth forms on a triangulation, as cochains of one bundle.
// It is not safe for concurrent use; each method uses all cores.
type Discretizer[T bundle.Number] struct {
	geometry
	opt    Options
	conn   *smooth.Connection // nil for a bundle with no smooth side
	bundle *bundle.Bundle[T]

	coarse *bundle.Coarse[T]
	// toOrigin[k] has the transport from the barycentre of each k-simplex to its origin.
	toOrigin [][]T

	// On a periodic mesh all of the above is on the cover, and descent takes it to the quotient. Otherwise it is nil.
	descent *periodic.Descent[T]
}

var (
	errOtherComplex = errors.New("the bundle lives on another complex")
	errNoForm       = errors.New("there is no form")
)

// New discretizes a connection by Construction 1: U_ij is the transport along the
// edge, from j to i. Cells are curved by their high-order nodes and by opt.Map.
// Formulas may read the fields of the triangulation's mesh.
//
// On a periodic mesh, fibres on two sides are identified as they are if A is periodic. If only F is, they are
// matched by transport along the sides from the lowest corner, which fails unless the flux is whole quanta.
func New[T bundle.Number](
	ctx context.Context, t *Triangulation, c *smoothconn.Connection, opt Options,
) (*Discretizer[T], error) {
	if smooth.Open(c) == nil {
		return nil, errors.New("there is no connection; smoothconn.Trivial gives the one with no potential")
	}
	if c.IsComplex() && !linalg.IsComplex[T]() {
		return nil, errors.New("the connection is complex, and the bundle is real")
	}
	d, err := newDiscretizer[T](t, opt)
	if err != nil {
		return nil, err
	}
	d.conn = smooth.Open(c)
	if err := d.connect(ctx); err != nil {
		return nil, err
	}
	if t.gluing != nil {
		if err := d.descend(ctx, t); err != nil {
			return nil, err
		}
	}
	return d, nil
}

// connect makes the bundle of the smooth connection.
func (d *Discretizer[T]) connect(ctx context.Context) error {
	if d.conn.IsTrivial() {
		d.bundle = bundle.Trivial[T](d.t.Complex, d.conn.Size)
		return nil
	}
	rank, frames, err := d.fibres(ctx)
	if err != nil {
		return err
	}
	u, err := d.transports(ctx, 1, nil)
	if err == nil && frames != nil {
		u, err = d.restrict(u, rank, frames)
	}
	if err != nil {
		return err
	}
	if d.bundle, err = bundle.New(d.t.Complex, rank, u); err != nil {
		return d.singular(rank, u, err)
	}
	if frames != nil {
		if d.bundle, err = d.bundle.WithFrames(d.conn.Size, frames); err != nil {
			return err
		}
	}
	return d.findSingularities()
}

// OnBundle returns a discretizer for a bundle that has no smooth side, such as that of
// [LeviCivita]. It takes sections and scalar forms only, since they need no transport inside a cell.
//
// If t is periodic, e may also live on its cover, and then descends as in [New].
func OnBundle[T bundle.Number](t *Triangulation, e *bundle.Bundle[T], opt Options) (*Discretizer[T], error) {
	if e == nil {
		return nil, errors.New("there is no bundle")
	}
	d, err := newDiscretizer[T](t, opt)
	if err != nil {
		return nil, err
	}
	d.bundle = e
	switch {
	case t.gluing == nil && e.Complex() != t.Complex:
		return nil, errOtherComplex
	case t.gluing == nil:
	case e.Complex() == t.Cover().Complex:
		if err := d.descend(context.Background(), t); err != nil {
			return nil, err
		}
	default:
		if d.descent, err = periodic.PullBack(d.placedGluing(t), e); err != nil {
			return nil, err
		}
		d.bundle = d.descent.Above
	}
	return d, nil
}

func newDiscretizer[T bundle.Number](t *Triangulation, opt Options) (d *Discretizer[T], err error) {
	if err := t.Validate(); err != nil {
		return nil, err
	}
	if opt.Tolerance == 0 {
		opt.Tolerance = DefaultTolerance
	}
	if !(opt.Tolerance > 0 && opt.Tolerance < 1) {
		return nil, fmt.Errorf("the tolerance %g is not between 0 and 1", opt.Tolerance)
	}
	g, err := newGeometry(t.Cover(), opt.Map)
	if err != nil {
		return nil, err
	}
	return &Discretizer[T]{geometry: g, opt: opt}, nil
}

// Bundle returns the discrete bundle.
func (d *Discretizer[T]) Bundle() *bundle.Bundle[T] {
	if d.descent != nil {
		return d.descent.Below
	}
	return d.bundle
}

// Cochain discretizes a form by Construction 2. With P the transport back to the
// origin of σ = [0…k] along its rays, the value on σ is
//
//	∫ w for a scalar,  ∫ Pα for a vector,  (∫ PBP⁻¹) U_0k for an endomorphism.
func (d *Discretizer[T]) Cochain(ctx context.Context, form *smoothconn.Form) (bundle.Cochain[T], error) {
	f := smooth.Open(form)
	if f == nil {
		return nil, errNoForm
	}
	k, kind := f.Degree, bundle.Kind(f.Indices)
	values, err := d.integrals(ctx, f, nil)
	if err != nil {
		return nil, err
	}
	values = d.inFrames(f, values)
	if r := d.bundle.Rank(); form.Kind() == smoothconn.Endomorphism && k > 0 {
		indices.Each(d.t.Complex.Len(k), r*r, func(i int, product []T) {
			value := values[i*r*r:][:r*r]
			linalg.Mul(r, product, value, d.bundle.Transport(d.t.Complex.Edge(k, i, 0, k)))
			copy(value, product)
		})
	}
	c, err := bundle.NewCochain(d.bundle, kind, k, values)
	if err != nil {
		return nil, err
	}
	return d.Glue(f.Name, c)
}

// admit tells why a form cannot be a cochain of the bundle.
func (d *Discretizer[T]) admit(f *smooth.Form) error {
	if f.Complex && !linalg.IsComplex[T]() {
		return fmt.Errorf("%s is complex, and the bundle is real", f.Name)
	}
	if f.Indices == 0 {
		return nil
	}
	size, _ := d.bundle.Frames()
	if size == 0 || d.conn == nil && f.Size == d.bundle.Rank() {
		size = d.bundle.Rank()
	}
	if d.conn == nil && f.Degree > 0 {
		return fmt.Errorf("%s is a bundle-valued %d-form, but this connection has no transport inside a cell: "+
			"it takes only sections and scalar forms", f.Name, f.Degree)
	}
	if f.Size != size {
		return fmt.Errorf("%s has %d components, but the bundle needs %d", f.Name, f.Size, size)
	}
	return nil
}

// integrals integrates f over each simplex of its degree, or over the given pieces of each.
func (d *Discretizer[T]) integrals(ctx context.Context, f *smooth.Form, pieces []piece) ([]T, error) {
	if err := d.admit(f); err != nil || d.t.Complex.Len(f.Degree) == 0 {
		return nil, err
	}
	reads := []*smooth.Form{f}
	if d.conn != nil && f.Indices > 0 && f.Degree > 0 {
		reads = append(reads, d.conn.Potential)
	}
	domain, err := d.domain(f.Degree, f.Degree, pieces, reads...)
	if err != nil {
		return nil, err
	}
	values, misses, err := integrate.Form[T](ctx, domain, d.conn, f, d.opt.Tolerance)
	if err != nil {
		return nil, err
	}
	return values, d.report("the integral of "+f.Name, domain, misses)
}

// transports returns the transport along each edge, or along the given segments in each k-simplex.
func (d *Discretizer[T]) transports(ctx context.Context, k int, segments []piece) ([]T, error) {
	domain, err := d.domain(k, 1, segments, d.conn.Potential)
	if err != nil {
		return nil, err
	}
	u, misses, err := integrate.Transports[T](ctx, domain, d.conn, d.opt.Tolerance)
	if err != nil {
		return nil, err
	}
	return u, d.report("the transport", domain, misses)
}

func (d *Discretizer[T]) report(what string, domain integrate.Domain, m integrate.Misses) error {
	if m.Count == 0 {
		return nil
	}
	reached := fmt.Sprintf("where only %.0e is reached", m.Error)
	if m.Error >= 1 {
		reached = "where no digit is sure"
	}
	return d.warn(fmt.Errorf("%s misses the tolerance %g on %d of %d simplices, as at a singularity; "+
		"the worst is %s, %s", what, d.opt.Tolerance, m.Count, domain.Count, domain.Describe(m.Worst), reached))
}

func (d *Discretizer[T]) warn(err error) error {
	if d.opt.Warn == nil {
		return err
	}
	d.opt.Warn(err)
	return nil
}
