package connections

import (
	"context"

	"github.com/dvb/dvb/discretize"
)

const rimAdvice = "levi-civita finds curvature at inner vertices only, so gauss_curvature is too small in the cells " +
	"at the boundary; the gauss-map connection is right up to the rim"

func leviCivita(p Parameters) (_ *Connection, err error) {
	symmetry := 1
	if p.Has("symmetry") {
		if symmetry, err = p.Integer("symmetry"); err != nil {
			return nil, err
		}
	}
	if symmetry < 1 || symmetry > discretize.MaxSymmetry {
		return nil, p.Errorf("symmetry", "expected a number of directions from 1 to %d", discretize.MaxSymmetry)
	}
	build := func(_ context.Context, flat *discretize.Triangulation, opt discretize.Options) (*Built, error) {
		t, err := flat.Mapped(opt.Map)
		if err != nil {
			return nil, err
		}
		power, err := discretize.LeviCivitaPower(t, symmetry)
		if err != nil {
			return nil, err
		}
		b := &Built{
			Real: power.Bundle, Power: power, Notes: power.Notes,
			Cochains: map[Extra][]float64{GaussCurvature: oriented(t, power.Curvature)},
		}
		if hasBoundary(t) {
			b.Advice = []string{rimAdvice}
		}
		return b, nil
	}
	return &Connection{Build: build}, nil
}

// hasBoundary reports whether a manifold surface has edges that lie in one triangle, and not in two.
func hasBoundary(t *discretize.Triangulation) bool { return 3*t.Complex.Len(2) < 2*t.Complex.Len(1) }
