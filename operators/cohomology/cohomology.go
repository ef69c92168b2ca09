package cohomology

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/simplicial"
	"github.com/dvb/dvb/discretize/topology"
)

// Options tell [Compute] what to compute, and how far to trust the transports.
type Options struct {
	// Relative takes only the cochains that vanish on the boundary, which is made
	// of the facets that lie in exactly one top simplex.
	Relative bool
	// Tolerance bounds the relative error of each transport. Zero means [discretize.DefaultTolerance].
	Tolerance float64
}

// A CurvatureError tells that a bundle is not flat, so that dd ≠ 0.
type CurvatureError struct {
	// Triangle is the index of the most curved triangle, and Vertices are its own.
	Triangle int
	Vertices [3]int32
	// Curvature is ‖U_01 U_12 − U_02‖ / ‖U_02‖ there.
	Curvature float64
}

func (e *CurvatureError) Error() string {
	return fmt.Sprintf("the bundle is not flat: triangle %v has curvature %.3g", e.Vertices, e.Curvature)
}

// A Cohomology holds the spaces H^k of a flat bundle, each with a basis. It never changes.
type Cohomology[T bundle.Number] struct {
	bundle  *bundle.Bundle[T]
	options Options
	// onSubcomplex tells that the cochains vanish on a subcomplex of the caller's choice.
	onSubcomplex bool
	*reduction[T]
}

// Compute returns the cohomology of e, or a *[CurvatureError] if it is more curved than
// errors of size opt.Tolerance explain. On meshes, time and memory are about linear in size.
func Compute[T bundle.Number](ctx context.Context, e *bundle.Bundle[T], opt Options) (*Cohomology[T], error) {
	if err := admit(e, &opt); err != nil {
		return nil, err
	}
	return computeFlat(ctx, e, boundaryIf(opt.Relative, e.Complex()), opt)
}

// ComputeRelative is [Compute] for the cochains that vanish on a subcomplex, which takes the place of
// the boundary. subcomplex[k] marks its k-simplices, for each k up to the dimension of the complex.
// It must hold the faces of each of them, and is kept. opt.Relative is ignored.
func ComputeRelative[T bundle.Number](
	ctx context.Context, e *bundle.Bundle[T], subcomplex [][]bool, opt Options,
) (*Cohomology[T], error) {
	if err := admit(e, &opt); err != nil {
		return nil, err
	}
	if err := checkSubcomplex(e.Complex(), subcomplex); err != nil {
		return nil, err
	}
	h, err := computeFlat(ctx, e, subcomplex, opt)
	if err != nil {
		return nil, err
	}
	h.onSubcomplex = true
	return h, nil
}

var errNoCochain = errors.New("the cochain is nil")

// admit fills in the default tolerance, and fails unless e is flat to within it.
func admit[T bundle.Number](e *bundle.Bundle[T], opt *Options) error {
	if e.Complex() == nil {
		return errors.New("the bundle is nil")
	}
	opt.Tolerance = cmp.Or(opt.Tolerance, discretize.DefaultTolerance)
	if !(opt.Tolerance > 0 && opt.Tolerance < 1) {
		return fmt.Errorf("the tolerance %v is not between 0 and 1", opt.Tolerance)
	}
	f := topology.MeasureFlatness(e)
	if !f.Flat(opt.Tolerance) {
		return &CurvatureError{f.Triangle, [3]int32(e.Complex().Simplex(2, f.Triangle)), f.Curvature}
	}
	return nil
}

// checkSubcomplex fails unless there is a mark for every simplex, and the faces of a marked one are marked.
func checkSubcomplex(x *simplicial.Complex, marks [][]bool) error {
	if len(marks) != x.Dim()+1 {
		return fmt.Errorf("a subcomplex in dimension %d needs %d lists of marks, not %d",
			x.Dim(), x.Dim()+1, len(marks))
	}
	for k, marked := range marks {
		if len(marked) != x.Len(k) {
			return fmt.Errorf("the subcomplex has %d marks for the %d simplices of dimension %d",
				len(marked), x.Len(k), k)
		}
		for incidence, facet := range x.Facets(k) {
			s := incidence / (k + 1)
			if marked[s] && !marks[k-1][facet] {
				return fmt.Errorf("the subcomplex holds %v, but not its face %v",
					x.Simplex(k, s), x.Simplex(k-1, int(facet)))
			}
		}
	}
	return nil
}

// boundaryIf marks the simplices in the boundary of x if relative is set, and returns nil if not.
func boundaryIf(relative bool, x *simplicial.Complex) [][]bool {
	if !relative {
		return nil
	}
	return topology.Glue(x).Boundary()
}

// computeFlat returns the cohomology of the cochains that vanish on the excluded simplices.
func computeFlat[T bundle.Number](
	ctx context.Context, e *bundle.Bundle[T], excluded [][]bool, opt Options,
) (*Cohomology[T], error) {
	m, err := match(ctx, e.Complex(), excluded)
	if err != nil {
		return nil, err
	}
	r, err := reduce(ctx, m, e, opt.Tolerance)
	if err != nil {
		return nil, err
	}
	return &Cohomology[T]{bundle: e, options: opt, reduction: r}, nil
}

// Dimensions returns dim H^k for k from 0 to the dimension of the complex.
func (h *Cohomology[T]) Dimensions() []int {
	dimensions := make([]int, len(h.free))
	for k, free := range h.free {
		dimensions[k] = len(free)
	}
	return dimensions
}

// Gap returns the ratio of the least singular value that counted as nonzero to the
// greatest that counted as zero, or to the error of the transports if that is
// greater. It is +Inf if every value was exactly zero, or there were none.
func (h *Cohomology[T]) Gap() float64 {
	if math.IsInf(h.verdict.kept, 1) {
		return 1 / h.verdict.dropped
	}
	return h.verdict.kept / max(h.verdict.dropped, h.noise, h.drift)
}

// narrowGap is the gap below which dimensions are in doubt.
const narrowGap = 1e3

// Warning tells why the dimensions may be wrong, or is empty.
func (h *Cohomology[T]) Warning() string {
	switch v := h.verdict; {
	case h.Gap() < narrowGap:
		return fmt.Sprintf("the singular-value gap is only %.3g, so the dimensions depend on the tolerance", h.Gap())
	case !h.couldBeLower():
		return ""
	case v.dropped > max(h.options.Tolerance, h.evident):
		return fmt.Sprintf("a singular value of %.3g counted as zero, as it is below the threshold of %.3g; "+
			"if the transports are more accurate than %.3g, lower the tolerance", v.dropped, h.threshold(),
			h.options.Tolerance)
	case h.cutting || h.blur() > maxBlur || h.magnitude*h.threshold() > 1:
		return "at this tolerance, transport over long paths is too uncertain to tell a small holonomy from none, " +
			"so the dimensions may be too high"
	}
	return ""
}

// couldBeLower reports whether some d_k could have a higher rank, which would lower both H^k and H^(k+1).
func (h *Cohomology[T]) couldBeLower() bool {
	for k := 1; k < len(h.free); k++ {
		if len(h.free[k-1]) > 0 && len(h.free[k]) > 0 {
			return true
		}
	}
	return false
}
