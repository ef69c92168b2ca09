package totals

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/internal/expr/symbolic"
	"github.com/dvb/dvb/internal/linalg"
	"github.com/dvb/dvb/workflow/internal/calculus"
	"github.com/dvb/dvb/workflow/internal/results"
)

// ofCochain sums a cochain, with signs, over a group of its dimension.
func (r *request) ofCochain(result results.Result) error {
	e := result.Expr
	r.TellFormJumps(result)
	if r.Mesh == nil && len(r.groups) == 0 {
		r.sum.Group = wholeMesh
		return r.onComplex(result)
	}
	if err := r.choose(e.Degree); err != nil {
		return err
	}
	if r.region.Dim != e.Degree {
		return r.fail(fmt.Errorf("it is summed over cells of dimension %d, but those of %s have dimension %d; "+
			"Options.Groups chooses others", e.Degree, r.describeGroup(), r.region.Dim))
	}
	if err := r.orient(); err != nil {
		return err
	}
	if !r.needsNoComplex(e) {
		return r.onComplex(result)
	}
	total, _ := results.Evaluator(stokes{r})(e)
	var err error
	if r.sum.Values, err = total(r.region, 1); err != nil {
		return err
	}
	r.setShape(e.Kind)
	r.sum.Complex = r.IsComplex && (r.hasImaginary() || slices.ContainsFunc(e.Leaves(false), r.isComplexForm))
	// A flux goes through the surface that its curve sweeps out, and a circulation stays in the plane.
	girth := symbolic.Const(1)
	if slices.ContainsFunc(e.Leaves(false), func(name string) bool { return strings.HasPrefix(name, "flux(") }) {
		girth = r.Girth()
	}
	_, size, err := r.integrate(r.region, []*symbolic.Node{girth})
	if err == nil {
		r.sum.Size = size[0]
	}
	return err
}

func (r *request) isComplexForm(name string) bool { return r.form(name).Complex }

func (r *request) hasImaginary() bool {
	return slices.ContainsFunc(r.sum.Values, func(z complex128) bool { return imag(z) != 0 })
}

func (r *request) describeGroup() string {
	if len(r.groups) == 0 {
		return "the mesh"
	}
	return fmt.Sprintf("group %q", r.sum.Group)
}

func (r *request) setShape(kind bundle.Kind) {
	n := len(r.sum.Values)
	side := int(math.Sqrt(float64(n)))
	if n > 1 {
		r.sum.Shape = [][]int{nil, {n}, {side, side}}[kind]
	}
}

// needsNoComplex reports whether e is made of forms by d and sums, with no transport, gauge or map in the way.
func (r *request) needsNoComplex(e *results.Expr) bool {
	isStored := func(name string) bool { return r.form(name) == nil }
	isTrivial := r.IsSmooth() && (r.Spec.Kind == "" || r.Spec.Kind == "trivial") && r.Gauge == ""
	return e.IsStokes() && !slices.ContainsFunc(e.Leaves(false), isStored) && r.Spec.Map == nil &&
		(e.Kind == bundle.ScalarKind || isTrivial)
}

// onComplex computes a cochain on the complex of the group, and sums it.
func (r *request) onComplex(result results.Result) error {
	if r.region != nil && len(r.region.Cells) == 0 {
		r.sum.Values = make([]complex128, 1)
		return nil
	}
	if r.region != nil {
		r.Restrict(r.sum.Group, r.region)
	}
	base, err := r.Build(r.ctx)
	if err != nil {
		return err
	}
	if r.isPart {
		if err := r.CheckLocal(); err != nil {
			return r.fail(err)
		}
	}
	r.sum.Dim = base.Triangulation.Complex.Dim()
	if r.sum.Dim != result.Degree {
		return r.fail(fmt.Errorf("its degree is %d, but the complex has dimension %d", result.Degree, r.sum.Dim))
	}
	if err := r.Scheme.Admits(result.Expr); err != nil {
		return r.fail(err)
	}
	if r.IsComplex {
		return sumOver[complex128](r, base, result.Expr)
	}
	return sumOver[float64](r, base, result.Expr)
}

var errFibres = errors.New("its values lie in different fibres of a bundle that is not trivial, and cannot be added; " +
	"scalars can, and so can F and logF of a line bundle")

func sumOver[T bundle.Number](r *request, base *calculus.Base, e *results.Expr) error {
	c, err := calculus.Start[T](r.ctx, base)
	if err != nil {
		return err
	}
	c.Advise(e.Leaves(false))
	rank := c.Bundle.Rank()
	// The endomorphisms of a line are numbers, whichever line it is.
	isNumber := e.Kind == bundle.HomKind && rank == 1
	if e.Kind != bundle.ScalarKind && !isNumber && !isIdentity(rank, c.Bundle.Transports()) {
		return r.fail(errFibres)
	}
	cochain, err := c.Evaluator(r.ctx, r.Scheme)(e)
	if err != nil {
		return r.fail(err)
	}
	t, k := base.Triangulation, e.Degree
	r.sum.Values = make([]complex128, e.Kind.Width(rank))
	bulk := 0.0
	for i, sign := range t.Orientation {
		factor := linalg.From[T](float64(sign))
		if isNumber && k > 0 {
			factor /= c.Bundle.Transport(t.Complex.Edge(k, i, 0, k))[0]
		}
		for j, value := range cochain.At(i) {
			r.sum.Values[j] += linalg.Complex(factor * value)
		}
		bulk += linalg.Norm(cochain.At(i))
		if t.Points != nil && k <= 3 {
			r.sum.Size += t.Size(k, i)
		}
	}
	if !linalg.Finite(r.sum.Values) {
		return r.fail(errors.New("the sum is not finite"))
	}
	r.setShape(e.Kind)
	// A real total on a complex bundle, such as that of i*logF, has only the transports' errors for an imaginary part.
	r.sum.Complex = slices.ContainsFunc(r.sum.Values, func(z complex128) bool {
		return math.Abs(imag(z)) > r.Tolerance()*bulk
	})
	if r.region != nil && r.Spec.Map == nil {
		r.sum.Size, _, err = r.integrate(r.region, nil)
	}
	return err
}

func isIdentity[T bundle.Number](rank int, transports []T) bool {
	identity := make([]T, rank*rank)
	linalg.Identity(rank, identity)
	for u := range slices.Chunk(transports, rank*rank) {
		if !slices.Equal(u, identity) {
			return false
		}
	}
	return true
}
