// Package check tests the exact identities of the calculus on a given bundle, and
// measures the bundle: its curvature, its unitarity and its characteristic number.
package check

import (
	"context"
	"fmt"

	"github.com/dvb/dvb/discretize"
	"github.com/dvb/dvb/discretize/bundle"
	"github.com/dvb/dvb/discretize/topology"
	"github.com/dvb/dvb/internal/linalg"
)

const (
	// MaxResidual is the largest residual that rounding explains.
	MaxResidual = 1e-12
	// maxNorm and its reciprocal bound the transports, so that products of three stay in range.
	maxNorm = 1e80
)

// Options tell how the bundle was made and how to test it.
type Options struct {
	// Seed picks the random cochains.
	Seed uint64
	// Tolerance is the relative error that the transports may have.
	Tolerance float64
	// Angles is nil, or the curvature of each triangle from [discretize.LeviCivita]. The bundle is a
	// tensor power of that one, with the given Symmetry. Zero means 1.
	Angles   []float64
	Symmetry int
	// SolidAngles is nil, or those of [discretize.DirectionBundle].
	SolidAngles []float64
	// Gap is nil, or that of [discretize.BerryBundle].
	Gap *discretize.Gap
}

// A Report is the outcome of [Run]. It does not depend on the number of threads.
type Report struct {
	// OK tells whether every identity holds. The properties below do not affect it.
	OK         bool       `json:"ok"`
	Seed       uint64     `json:"seed"`
	Identities []Identity `json:"identities"`

	Rank    int  `json:"rank"`
	Complex bool `json:"complex"`
	Flat    bool `json:"flat"`
	// Curvature is the largest ‖F_012‖ / ‖U_02‖.
	Curvature float64 `json:"curvature"`
	// HasHolonomy is set for a flat bundle. It tells whether transport around some
	// loop changes the fibre, and HolonomyPlace is then an edge of such a loop.
	HasHolonomy   *bool  `json:"has_holonomy,omitempty"`
	HolonomyPlace string `json:"holonomy_place,omitempty"`
	Unitary       bool   `json:"unitary"`
	// UnitaryDefect is the largest ‖U*U − I‖ / ‖I‖.
	UnitaryDefect float64 `json:"unitary_defect"`
	// Holonomy is nil if there are no triangles.
	Holonomy *Holonomy `json:"holonomy,omitempty"`
	// ChernNumber is set on a closed oriented surface, for a complex bundle or an
	// orientable real one of rank 2. For the latter, EulerNumber is the same number.
	ChernNumber *int `json:"chern_number,omitempty"`
	EulerNumber *int `json:"euler_number,omitempty"`
	// Degree is set for the bundle of a direction on an oriented surface: the solid angle
	// that it sweeps, over 4π. With a boundary it need not be whole.
	Degree *float64 `json:"degree,omitempty"`
	// Gap is set for a bundle of bands: their least distance from any other band, which occurs at GapPlace.
	Gap      *float64 `json:"gap,omitempty"`
	GapPlace string   `json:"gap_place,omitempty"`

	// Notes tell what was left out, and why.
	Notes []string `json:"notes,omitempty"`
}

// An Identity is the result of testing one equation.
type Identity struct {
	Name    string `json:"name"`
	Formula string `json:"formula"`
	// Residual is the largest difference between the two sides on a simplex,
	// relative to the terms that were summed there.
	Residual float64 `json:"residual"`
	OK       bool    `json:"ok"`
	// Vacuous is set if the complex has no simplex on which the equation says anything.
	Vacuous bool `json:"vacuous"`
}

// Run checks the bundle e on t.Complex.
func Run[T bundle.Number](
	ctx context.Context, t *discretize.Triangulation, e *bundle.Bundle[T], o Options,
) (*Report, error) {
	return run(ctx, t, e, o, library[T]())
}

func run[T bundle.Number](
	ctx context.Context, t *discretize.Triangulation, e *bundle.Bundle[T], o Options, ops calculus[T],
) (*Report, error) {
	for edge := range t.Complex.Len(1) {
		norm := linalg.Norm(e.Transport(edge))
		if norm > maxNorm || norm < 1/maxNorm {
			return nil, fmt.Errorf("the transport on %s has norm %.3g; products of transports can be checked only "+
				"for norms from %g to %g", t.Describe(1, edge), norm, 1/maxNorm, maxNorm)
		}
	}
	r := &Report{OK: true, Seed: o.Seed, Rank: e.Rank(), Complex: linalg.IsComplex[T]()}
	if err := testIdentities(ctx, r, e, ops); err != nil {
		return nil, err
	}
	flatness := topology.MeasureFlatness(e)
	r.Flat, r.Curvature = flatness.Flat(o.Tolerance), flatness.Curvature
	r.UnitaryDefect = unitaryDefect(e)
	r.Unitary = r.UnitaryDefect <= max(10*o.Tolerance, MaxResidual)
	if r.Flat {
		edge := twistedEdge(e, o.Tolerance)
		r.HasHolonomy = new(edge >= 0)
		if edge >= 0 {
			r.HolonomyPlace = t.Describe(1, edge)
		}
	}
	if o.Gap != nil {
		r.Gap, r.GapPlace = &o.Gap.Width, o.Gap.Place
	}
	angles, intrinsic := exactAngles(r, t, e, o)
	var err error
	if r.Holonomy, err = largestHolonomy(ctx, t, e, angles, noAngle); err != nil {
		return nil, err
	}
	if intrinsic {
		r.Holonomy.TooCoarse = false
	}
	characteristicNumber(r, t, e, angles)
	return r, ctx.Err()
}

func (r *Report) note(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

// unitaryDefect returns the largest ‖U*U − I‖ / ‖I‖.
func unitaryDefect[T bundle.Number](e *bundle.Bundle[T]) (worst float64) {
	r := e.Rank()
	adjoint, product, identity := make([]T, r*r), make([]T, r*r), make([]T, r*r)
	linalg.Identity(r, identity)
	for edge := range e.Complex().Len(1) {
		linalg.Adjoint(r, r, adjoint, e.Transport(edge))
		linalg.Mul(r, product, adjoint, e.Transport(edge))
		worst = max(worst, linalg.Distance(product, identity))
	}
	return worst / linalg.Norm(identity)
}
